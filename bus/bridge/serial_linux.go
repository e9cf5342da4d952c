package bridge

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"

	"github.com/carrel/carrel/internal/sideband"
)

// openData opens a port for Go's poller, and locks it. The lock holds against
// root too, which the library's TIOCEXCL does not.
func openData(path string, relays bool) (*os.File, error) {
	if info, err := os.Stat(path); err == nil && info.Mode()&os.ModeCharDevice == 0 {
		return nil, errNotPort
	}
	f, err := os.OpenFile(path, os.O_RDWR|unix.O_NOCTTY|unix.O_NONBLOCK, 0)
	if errors.Is(err, unix.EBUSY) {
		return nil, errBusy
	} else if err != nil {
		return nil, err
	}
	err = control(f, func(fd int) error {
		if _, err := unix.IoctlGetTermios(fd, unix.TCGETS); err != nil {
			return errNotPort
		}
		if errors.Is(unix.Flock(fd, unix.LOCK_EX|unix.LOCK_NB), unix.EWOULDBLOCK) {
			return errBusy
		}
		// Opening raised both lines. Drop them before a relay has time to pull in.
		if relays && unix.IoctlSetPointerInt(fd, unix.TIOCMBIC, unix.TIOCM_DTR|unix.TIOCM_RTS) != nil {
			return sideband.ErrNoLines
		}
		return nil
	})
	if err != nil {
		_ = f.Close() // nothing was written
		return nil, err
	}
	return f, nil
}

// sharePty undoes TIOCEXCL on a pseudo-terminal, where it would outlive a
// killed process and shut out the next.
func sharePty(f *os.File) {
	_ = control(f, func(fd int) error { // at worst the port stays exclusive
		if _, err := unix.IoctlGetInt(fd, unix.TIOCMGET); err == nil {
			return nil
		}
		return unix.IoctlSetInt(fd, unix.TIOCNXCL, 0)
	})
}

// markBreaks has the kernel tell a break from a zero byte, and reports whether it
// will. A pseudo-terminal has no breaks, and its mode would outlast us.
func markBreaks(f *os.File) bool {
	return nil == control(f, func(fd int) error {
		if _, err := unix.IoctlGetInt(fd, unix.TIOCMGET); err != nil {
			return err
		}
		return setMarking(fd)
	})
}

func setMarking(fd int) error {
	mode, err := unix.IoctlGetTermios(fd, unix.TCGETS)
	if err != nil {
		return err
	}
	mode.Iflag &^= unix.IGNBRK | unix.BRKINT | unix.IGNPAR | unix.ISTRIP
	mode.Iflag |= unix.PARMRK
	return unix.IoctlSetTermios(fd, unix.TCSETS, mode)
}
