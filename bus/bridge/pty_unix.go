//go:build unix

package bridge

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"sync"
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
	undo  []func() // for Close
}

func offerPty(link string) (dialer, error) {
	if link == "" {
		return dialer{}, errors.New("want the name of a link to make to the pseudo-terminal")
	}
	return dialer{dial: func(context.Context) (Port, error) { return openPty(link) }}, nil
}

func openPty(link string) (Port, error) {
	unlock, err := lockLink(link)
	if err != nil {
		return nil, err
	}
	p, err := makePty(link)
	if err != nil {
		unlock()
		return nil, err
	}
	p.undo = []func(){watchCloses(p.slave.Name(), p.share), unlock}
	return p, nil
}

func makePty(link string) (*ptyPort, error) {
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
	p := &ptyPort{File: os.NewFile(uintptr(fd), link), slave: slave, link: link}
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

// share undoes a departed client's TIOCEXCL. A serial port forgets that at its
// last close, which never comes here, and only root could then open it.
func (p *ptyPort) share() {
	_ = control(p.slave, func(fd int) error { // it fails only once the port is closed
		return unix.IoctlSetInt(fd, unix.TIOCNXCL, 0)
	})
}

// pollCloses is watchCloses for a system that does not tell of them.
func pollCloses(closed func()) (stop func()) {
	ctx, stop := context.WithCancel(context.Background())
	go func() {
		for sleep(ctx, time.Second/4) {
			closed()
		}
	}()
	return stop
}

// control uses a file's descriptor without making it blocking, as Fd would.
func control(f *os.File, use func(fd int) error) error {
	raw, err := f.SyscallConn()
	if err != nil {
		return err
	}
	if failed := raw.Control(func(fd uintptr) { err = use(int(fd)) }); failed != nil {
		return failed
	}
	return err
}

func linkInUse(link string) error {
	return fmt.Errorf("%s is in use by a program that is still running, perhaps a second carrel", link)
}

// lockLink keeps other Carrels from a link, by a hidden file beside it. The
// system frees the lock when its holder dies.
func lockLink(link string) (unlock func(), err error) {
	path := filepath.Join(filepath.Dir(link), "."+filepath.Base(link)+".carrel-lock")
	file, err := os.OpenFile(path, os.O_RDONLY|os.O_CREATE|unix.O_NOFOLLOW|unix.O_NONBLOCK, 0o644)
	if err != nil {
		return func() {}, nil // making the link will say what is wrong with the folder
	}
	err = control(file, func(fd int) error { return unix.Flock(fd, unix.LOCK_EX|unix.LOCK_NB) })
	if errors.Is(err, unix.EWOULDBLOCK) {
		return nil, errors.Join(linkInUse(link), file.Close())
	}
	return sync.OnceFunc(func() {
		_ = os.Remove(path) // one that is left does no harm
		_ = file.Close()
	}), nil
}

// isLive reports whether a link still leads to the pseudo-terminal that it was
// made for. One that is younger than the link has only inherited the number.
func isLive(link string) bool {
	var made, target unix.Stat_t
	if unix.Lstat(link, &made) != nil || unix.Stat(link, &target) != nil {
		return false
	}
	// On other systems the node outlasts the pseudo-terminal.
	return runtime.GOOS == "linux" && target.Ctim.Nano() <= made.Ctim.Nano()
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
	if isLive(link) {
		return linkInUse(link)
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
	for _, undo := range p.undo {
		undo()
	}
	return errors.Join(err, p.File.Close(), p.slave.Close())
}
