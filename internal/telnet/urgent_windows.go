package telnet

import "syscall"

func inlineUrgent(fd uintptr) error {
	const oobInline = 0x100 // SO_OOBINLINE of winsock.h
	return syscall.SetsockoptInt(syscall.Handle(fd), syscall.SOL_SOCKET, oobInline, 1)
}
