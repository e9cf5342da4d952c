package framebuffer

import (
	"errors"
	"fmt"
	"image"
	"os"
	"unsafe"
)

// The requests and structures of linux/fb.h.
const (
	getVariable, getFixed  = 0x4600, 0x4602
	trueColor, directColor = 2, 4
)

type variableInfo struct {
	width, height, _, _     uint32
	left, top, depth, grey  uint32
	red, green, blue, alpha field
	_                       [20]uint32
}

type fixedInfo struct {
	_               [16]byte
	_               uintptr
	_, _, _, visual uint32
	_               [3]uint16
	stride          uint32
	_               uintptr
	_, _            uint32
	_               [3]uint16
}

func ask(file *os.File) (Layout, error) {
	var v variableInfo
	var f fixedInfo
	err := linux.ioctl(file, getVariable, unsafe.Pointer(&v))
	if err == nil {
		err = linux.ioctl(file, getFixed, unsafe.Pointer(&f))
	}
	if err != nil {
		return Layout{}, fmt.Errorf("is not one (%w); a file of raw pixels needs size=WIDTHxHEIGHT", err)
	}
	return layoutOf(v, f)
}

func layoutOf(v variableInfo, f fixedInfo) (Layout, error) {
	if f.visual != trueColor && f.visual != directColor || v.grey != 0 {
		return Layout{}, errors.New("is not in full colour: try fbset -depth 16")
	}
	return Layout{
		size: image.Pt(int(v.width), int(v.height)), depth: int(v.depth),
		start: int(v.top*f.stride + v.left*v.depth/8), stride: int(f.stride),
		red: v.red, green: v.green, blue: v.blue, alpha: v.alpha,
		indexed: f.visual == directColor,
	}, nil
}
