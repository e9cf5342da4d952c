package telnet

import (
	"fmt"
	"io"
	"sync/atomic"
	"time"

	"github.com/carrel/carrel/internal/sideband"
)

// The bits of a modem's state. Four bits lower, each says that its line has changed.
const (
	CTS = 0x10
	DSR = 0x20
	RI  = 0x40
	DCD = 0x80
)

// A PortServer offers a serial port to a client. Besides Break, its signals are
// "mode BAUD DATA PARITY STOP", in the numbers of a [Mode], and "lines DTR RTS",
// each true or false.
type PortServer struct {
	*Conn
	mode     Mode
	dtr, rts bool
	breaking bool

	agreed    atomic.Bool // the client speaks RFC 2217
	modem     atomic.Uint32
	modemMask atomic.Uint32
	lineMask  atomic.Uint32
}

// ServePort returns the server's end of a connection. The port starts in the
// given mode, with DTR and RTS off, and with CTS, DSR and DCD on.
func ServePort(port io.ReadWriteCloser, mode Mode) *PortServer {
	s := &PortServer{Conn: newComConn(port, []byte{optEcho}, nil), mode: mode}
	s.modem.Store(CTS | DSR | DCD)
	s.modemMask.Store(0xff)
	s.request(&s.theirs, optComPort)
	s.onChange = func(side *side, option byte) {
		if option == optComPort && side.states[option] == on && !s.agreed.Swap(true) {
			s.answer(comModemState, byte(s.modem.Load()))
		}
	}
	s.onCommand = func(command byte) {
		if command == cmdBreak {
			s.queue.Signal(sideband.Break)
		}
	}
	s.onSub = func(option byte, value []byte) {
		if option == optComPort && len(value) > 0 {
			s.obeyCom(value[0], value[1:])
		}
	}
	return s
}

func (s *PortServer) answer(command byte, value ...byte) {
	s.replies = appendCom(s.replies, command+fromServer, value...)
}

func (s *PortServer) obeyCom(command byte, value []byte) {
	n := number(value)
	switch command {
	case comSignature:
		if len(value) == 0 { // or else it is the client's own
			s.answer(command, []byte("Carrel")...)
		}
	case comBaud, comDataSize, comParity, comStopSize:
		s.set(command, n)
	case comControl:
		s.answer(command, s.control(byte(n)))
	case comModemState: // pyserial asks so
		s.answer(command, byte(s.modem.Load()))
	case comLineStateMask:
		s.lineMask.Store(uint32(n))
		s.answer(command, byte(n))
	case comModemMask:
		s.modemMask.Store(uint32(n))
		s.answer(command, byte(n))
	case comPurge: // nothing is buffered here
		s.answer(command, byte(n))
	}
}

// ranges are the least and greatest value of each setting.
var ranges = [][2]int{comBaud: {10, 4e6}, comDataSize: {5, 8}, comParity: {1, 5}, comStopSize: {1, 3}}

// set changes a part of the mode if the value is possible, and answers with what it now is.
func (s *PortServer) set(command byte, n int) {
	field := s.mode.field(command)
	if ranges[command][0] <= n && n <= ranges[command][1] && n != *field {
		*field = n
		m := s.mode
		s.queue.Signal(sideband.Signal(fmt.Sprint("mode ", m.Baud, m.Data, m.Parity, m.Stop)))
	}
	s.answer(command, s.mode.encode(command)...)
}

// control obeys a value of comControl, and returns the answer. There is no flow
// control, and a request for any is answered so.
func (s *PortServer) control(value byte) byte {
	switch value {
	case askBreak, breakOn, breakOff:
		if value == breakOn && !s.breaking {
			s.queue.Signal(sideband.Break)
		}
		s.breaking = value == breakOn || value == askBreak && s.breaking
		return choose(s.breaking, breakOn, breakOff)
	case dtrOn, dtrOff:
		s.setLines(value == dtrOn, s.rts)
		return value
	case rtsOn, rtsOff:
		s.setLines(s.dtr, value == rtsOn)
		return value
	case askDTR:
		return choose(s.dtr, dtrOn, dtrOff)
	case askRTS:
		return choose(s.rts, rtsOn, rtsOff)
	}
	return choose(value >= askInFlow, noInFlow, noFlow)
}

func (s *PortServer) setLines(dtr, rts bool) {
	if dtr != s.dtr || rts != s.rts {
		s.dtr, s.rts = dtr, rts
		s.queue.Signal(sideband.Signal(fmt.Sprint("lines ", dtr, rts)))
	}
}

// SetModem tells the client which of CTS, DSR, RI and DCD are on.
func (s *PortServer) SetModem(state byte) error {
	changed := byte(s.modem.Swap(uint32(state))) ^ state
	if state&RI != 0 {
		changed &^= RI // only the end of a ring counts as a change
	}
	report := (state | changed>>4) & byte(s.modemMask.Load())
	if !s.agreed.Load() || report == 0 {
		return nil
	}
	return s.send(appendCom(nil, comModemState+fromServer, report))
}

// SendBreak reports a break to a client that has asked for such reports. Any
// other is sent the zero byte that a serial port would read.
func (s *PortServer) SendBreak(time.Duration) error {
	if s.lineMask.Load()&breakDetected == 0 {
		return s.send([]byte{0})
	}
	return s.send(appendCom(nil, comLineState+fromServer, breakDetected))
}
