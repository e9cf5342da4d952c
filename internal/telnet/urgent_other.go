//go:build !unix && !windows

package telnet

func inlineUrgent(uintptr) error { return nil }
