package bus

import (
	"fmt"
	"os"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// An fdAlarm is a timerfd read through the runtime's poller, which wakes about
// six times nearer to its deadline than time.Sleep does.
type fdAlarm struct {
	file *os.File
	conn syscall.RawConn
	buf  [8]byte
}

func newSystemAlarm() (alarm, error) {
	fd, err := unix.TimerfdCreate(unix.CLOCK_MONOTONIC, unix.TFD_NONBLOCK|unix.TFD_CLOEXEC)
	if err != nil {
		return nil, fmt.Errorf("creating the pacer's timer: %w", err)
	}
	a := &fdAlarm{file: os.NewFile(uintptr(fd), "timerfd")}
	a.conn, err = a.file.SyscallConn()
	if err != nil {
		return nil, fmt.Errorf("creating the pacer's timer: %w", err)
	}
	return a, nil
}

// set arms the alarm. With a positive time it fails only on a closed alarm,
// for which nobody waits.
func (a *fdAlarm) set(d time.Duration) {
	_ = a.conn.Control(func(fd uintptr) {
		_ = unix.TimerfdSettime(int(fd), 0, &unix.ItimerSpec{Value: unix.NsecToTimespec(int64(d))}, nil)
	})
}

func (a *fdAlarm) ring() { a.set(1) }

func (a *fdAlarm) wait() { _, _ = a.file.Read(a.buf[:]) }

func (a *fdAlarm) close() error { return a.file.Close() }
