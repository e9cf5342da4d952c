package bridge

import (
	"os"

	"golang.org/x/sys/unix"
)

// watchCloses calls closed whenever a program closes the file, until stop.
func watchCloses(path string, closed func()) (stop func()) {
	fd, err := unix.InotifyInit1(unix.IN_CLOEXEC | unix.IN_NONBLOCK)
	if err != nil { // a user may have only so many
		return pollCloses(closed)
	}
	events := os.NewFile(uintptr(fd), "inotify")
	stop = func() { _ = events.Close() } // it was only read
	if _, err := unix.InotifyAddWatch(fd, path, unix.IN_CLOSE); err != nil {
		stop()
		return pollCloses(closed)
	}
	go func() {
		buf := make([]byte, 1024)
		for {
			if _, err := events.Read(buf); err != nil {
				return
			}
			closed()
		}
	}()
	return stop
}
