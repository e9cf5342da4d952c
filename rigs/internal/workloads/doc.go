// Package workloads holds only tests. They play a few lessons of their own on
// every rig and terminal, and check that each timing parameter changes a trace
// and that nothing else does.
package workloads
