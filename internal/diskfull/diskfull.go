// Package diskfull explains a full disk to a person, on any system.
package diskfull

import (
	"errors"
	"fmt"
	"runtime"
	"syscall"
)

// Is reports whether the system refused a write for lack of room.
func Is(err error) bool {
	errno, ok := errors.AsType[syscall.Errno](err)
	if ok && runtime.GOOS == "windows" {
		const handleDiskFull, diskFull = 39, 112
		return errno == handleDiskFull || errno == diskFull
	}
	return ok && (errno == syscall.ENOSPC || errno == syscall.EDQUOT)
}

// Explain returns an error that says what to do about a full disk, and wraps the cause.
func Explain(cause error) error {
	return fmt.Errorf("the disk is full: free some space, or name another disk with --data; "+
		"what was saved before is safe (%w)", cause)
}
