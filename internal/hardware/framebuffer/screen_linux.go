package framebuffer

import (
	"errors"
	"fmt"
	"os"
	"unsafe"

	"golang.org/x/sys/unix"
)

// The requests of linux/fb.h, linux/vt.h and linux/kd.h.
const (
	putPalette, getConsoleMap = 0x4605, 0x460f
	getConsoleState           = 0x5603
	setConsoleMode            = 0x4b3a
	textMode, graphicsMode    = 0, 1
)

// A palette is the kernel's fb_cmap.
type palette struct {
	start, length           uint32
	red, green, blue, alpha *uint16
}

// A consoleMap is the kernel's fb_con2fbmap.
type consoleMap struct{ console, framebuffer uint32 }

// A kernel is the calls that a real screen needs, so that a test can stand in for it.
type kernel struct {
	ioctl    func(file *os.File, request uintptr, argument unsafe.Pointer) error
	setMode  func(console *os.File, mode int) error
	consoles []string // where to look for the virtual console
}

var linux = kernel{
	ioctl: func(file *os.File, request uintptr, argument unsafe.Pointer) error {
		if _, _, errno := unix.Syscall(unix.SYS_IOCTL, file.Fd(), request, uintptr(argument)); errno != 0 {
			return errno
		}
		return nil
	},
	setMode: func(console *os.File, mode int) error {
		return unix.IoctlSetInt(int(console.Fd()), setConsoleMode, mode)
	},
	consoles: []string{"/dev/tty0", "/dev/tty"},
}

// loadPalette makes each level of a DIRECTCOLOR screen stand for itself. There a
// pixel's fields are indices, into tables that hold the console's sixteen colours.
func (k kernel) loadPalette(file *os.File, l Layout) error {
	length := 1 << max(l.red.length, l.green.length, l.blue.length)
	ramp := func(f field) *uint16 {
		levels, top := make([]uint16, length), max(1<<f.length-1, 1)
		for i := range levels {
			levels[i] = uint16(uint32(min(i, top)) * 0xffff / uint32(top))
		}
		return &levels[0]
	}
	p := palette{length: uint32(length), red: ramp(l.red), green: ramp(l.green), blue: ramp(l.blue)}
	if err := k.ioctl(file, putPalette, unsafe.Pointer(&p)); err != nil {
		return fmt.Errorf("takes no palette: %w", err)
	}
	return nil
}

// hideConsole stops the kernel from drawing text and a cursor on a framebuffer.
// A console that is on another screen is left alone.
func (k kernel) hideConsole(screen *os.File) (restore func() error, err error) {
	var info unix.Stat_t
	if err := unix.Fstat(int(screen.Fd()), &info); err != nil {
		return nil, err
	}
	console, number, err := k.openConsole()
	if console == nil {
		return nil, err
	}
	m := consoleMap{console: number}
	mapped := k.ioctl(screen, getConsoleMap, unsafe.Pointer(&m)) == nil
	if !mapped || m.framebuffer != unix.Minor(uint64(info.Rdev)) { //nolint:unconvert // its type varies
		return nil, console.Close()
	}
	if err := k.setMode(console, graphicsMode); err != nil {
		return nil, errors.Join(err, console.Close())
	}
	return func() error { return errors.Join(k.setMode(console, textMode), console.Close()) }, nil
}

// openConsole returns the virtual console that is showing, or nil. There is no
// error if the system has none.
func (k kernel) openConsole() (console *os.File, number uint32, denied error) {
	for _, path := range k.consoles {
		file, err := os.OpenFile(path, os.O_WRONLY|unix.O_NOCTTY, 0)
		if errors.Is(err, os.ErrPermission) {
			denied = err
		}
		if err != nil {
			continue
		}
		var state [3]uint16 // vt_stat, which starts with the console's number
		if k.ioctl(file, getConsoleState, unsafe.Pointer(&state)) == nil {
			return file, uint32(state[0]), nil
		}
		_ = file.Close() // it is some other kind of terminal
	}
	return nil, 0, denied
}

func loadPalette(file *os.File, l Layout) error { return linux.loadPalette(file, l) }

func hideConsole(screen *os.File) (func() error, error) { return linux.hideConsole(screen) }
