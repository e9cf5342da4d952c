//go:build !linux

package bridge

import "os"

// openData opens nothing: here bytes go through the library.
func openData(string, bool) (*os.File, error) { return nil, nil }

func sharePty(*os.File) {}

func markBreaks(*os.File) bool { return false }
