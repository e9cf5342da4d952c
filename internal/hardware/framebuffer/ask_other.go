//go:build !linux

package framebuffer

import (
	"errors"
	"os"
)

func ask(*os.File) (Layout, error) {
	return Layout{}, errors.New("can be asked its size only on Linux: give size=WIDTHxHEIGHT")
}

func loadPalette(*os.File, Layout) error { return nil }

func hideConsole(*os.File) (func() error, error) { return nil, nil }
