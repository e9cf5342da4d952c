//go:build unix

package bridge

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"time"

	"github.com/creack/pty"
	"golang.org/x/sys/unix"
	"golang.org/x/term"
)

// A ptyPort is the master of a pseudo-terminal. It keeps the slave open too, so
// that programs may come and go at that end as they do at a serial port.
type ptyPort struct {
	*os.File
	slave *os.File
	link  string
}

func offerPty(link string) (dialer, error) {
	if link == "" {
		return dialer{}, errors.New("want the name of a link to make to the pseudo-terminal")
	}
	return dialer{dial: func(context.Context) (Port, error) { return openPty(link) }}, nil
}

func openPty(link string) (Port, error) {
	if err := clearLink(link); err != nil {
		return nil, err
	}
	master, slave, err := pty.Open()
	if err != nil {
		return nil, fmt.Errorf("making a pseudo-terminal: %w", err)
	}
	defer func() { _ = master.Close() }() // its duplicate lives on
	// Close interrupts a Read only on a descriptor that Go's poller has.
	fd, err := unix.FcntlInt(master.Fd(), unix.F_DUPFD_CLOEXEC, 0)
	if err != nil {
		return nil, errors.Join(err, slave.Close())
	}
	blockErr := unix.SetNonblock(fd, true)
	p := &ptyPort{os.NewFile(uintptr(fd), link), slave, link}
	_, rawErr := term.MakeRaw(int(slave.Fd())) // a new one echoes, and turns CR into LF
	err = errors.Join(blockErr, rawErr)
	if err == nil {
		err = os.Symlink(slave.Name(), link)
	}
	if le, ok := errors.AsType[*os.LinkError](err); ok {
		err = fmt.Errorf("making the link %s: %w", link, le.Err)
	}
	if err != nil {
		return nil, errors.Join(err, p.Close())
	}
	return p, nil
}

// clearLink removes a link that a killed process left, and nothing else.
func clearLink(link string) error {
	if _, err := os.Lstat(link); errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	target, _ := os.Readlink(link)
	if !isPty(target) {
		return fmt.Errorf("%s is already there, and is not a link to a pseudo-terminal", link)
	}
	return os.Remove(link)
}

// Close gives the far end a moment to read, since what it has not is lost.
func (p *ptyPort) Close() error {
	for range 5 {
		slave := []unix.PollFd{{Fd: int32(p.slave.Fd()), Events: unix.POLLIN}}
		if _, err := unix.Poll(slave, 0); err != nil || slave[0].Revents&unix.POLLIN == 0 {
			break
		}
		time.Sleep(10 * time.Millisecond)
	}
	var err error
	if target, _ := os.Readlink(p.link); target == p.slave.Name() {
		err = os.Remove(p.link)
	}
	return errors.Join(err, p.File.Close(), p.slave.Close())
}
