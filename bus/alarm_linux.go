package bus

import (
	"fmt"
	"os"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// An alarm is a timerfd read through the runtime's poller, which wakes about
// six times nearer to its deadline than time.Sleep does.
type alarm struct {
	file *os.File
	conn syscall.RawConn
	buf  [8]byte
}

func newAlarm() (*alarm, error) {
	fd, err := unix.TimerfdCreate(unix.CLOCK_MONOTONIC, unix.TFD_NONBLOCK|unix.TFD_CLOEXEC)
	if err != nil {
		return nil, fmt.Errorf("creating the pacer's timer: %w", err)
	}
	a := &alarm{file: os.NewFile(uintptr(fd), "timerfd")}
	a.conn, err = a.file.SyscallConn()
	if err != nil {
		return nil, fmt.Errorf("creating the pacer's timer: %w", err)
	}
	return a, nil
}

// set arms the alarm. With a positive time it fails only on a closed alarm,
// for which nobody waits.
func (a *alarm) set(d time.Duration) {
	_ = a.conn.Control(func(fd uintptr) {
		_ = unix.TimerfdSettime(int(fd), 0, &unix.ItimerSpec{Value: unix.NsecToTimespec(int64(d))}, nil)
	})
}

// ring ends a wait early. Any goroutine may call it.
func (a *alarm) ring() { a.set(1) }

// wait blocks until the alarm rings. The pacer looks at the clock afterwards,
// so returning early is harmless.
func (a *alarm) wait() { _, _ = a.file.Read(a.buf[:]) }

func (a *alarm) close() error { return a.file.Close() }
