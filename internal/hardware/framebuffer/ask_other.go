//go:build !linux

package framebuffer

import (
	"errors"
	"os"
)

func ask(*os.File) (Layout, error) {
	return Layout{}, errors.New("can be asked its size only on Linux: give size=WIDTHxHEIGHT")
}
