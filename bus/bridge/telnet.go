package bridge

import "github.com/carrel/carrel/internal/telnet"

// What a [TelnetServer] reads when the client refuses its echo, and when it asks
// for it after all. They are ANSI's own sequences for those two modes.
const (
	LocalEcho = telnet.LocalEcho
	HostEcho  = telnet.HostEcho
)

// TelnetServer speaks Telnet to a client, for [Options.Wrap]. It offers to echo,
// and to work a character at a time. A return is read as CR alone, Break and
// Interrupt Process as Ctrl-C, Erase Character as a backspace, Erase Line as
// Ctrl-U, and the size of the window as xterm would report it:
// ESC [ 8 ; rows ; columns t.
func TelnetServer(port Port) Port {
	telnet.KeepUrgent(port)
	return telnet.Server(port)
}

// TelnetClient speaks Telnet to a host, for [Options.Wrap]. It asks for nothing,
// so that a host which knows no Telnet sees none, and it refuses the host's
// echo, since a typewriter prints for itself.
func TelnetClient(port Port) Port {
	telnet.KeepUrgent(port)
	return telnet.Client(port, telnet.Terminal{})
}
