package telnet

import "syscall"

// KeepUrgent has a socket leave urgent data in its place in the stream. A Synch
// is IAC and Data Mark, with one of them urgent, and the system would otherwise
// take that one out. Anything but a socket is left alone.
func KeepUrgent(port any) {
	socket, ok := port.(syscall.Conn)
	if !ok {
		return
	}
	if raw, err := socket.SyscallConn(); err == nil {
		// Where this fails, the parser still copes with a missing Data Mark.
		_ = raw.Control(func(fd uintptr) { _ = inlineUrgent(fd) })
	}
}
