//go:build !linux

package main

// availableMemory returns 0, for not known.
func availableMemory() int64 { return 0 }
