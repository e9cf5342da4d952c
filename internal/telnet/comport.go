package telnet

import (
	"encoding/binary"
	"io"
)

// The commands of RFC 2217, as a client sends them. A server adds fromServer.
const (
	comSignature     = 0
	comBaud          = 1
	comDataSize      = 2
	comParity        = 3
	comStopSize      = 4
	comControl       = 5
	comLineState     = 6
	comModemState    = 7
	comSuspend       = 8
	comResume        = 9
	comLineStateMask = 10
	comModemMask     = 11
	comPurge         = 12
	fromServer       = 100
)

// The values of comControl.
const (
	noFlow                      = 1
	askBreak, breakOn, breakOff = 4, 5, 6
	askDTR, dtrOn, dtrOff       = 7, 8, 9
	askRTS, rtsOn, rtsOff       = 10, 11, 12
	askInFlow, noInFlow         = 13, 14
)

// breakDetected is a bit of comLineState.
const breakDetected = 0x10

// The values of [Mode.Parity] and [Mode.Stop] that are not plain numbers.
const (
	NoParity    = 1
	OddParity   = 2
	EvenParity  = 3
	MarkParity  = 4
	SpaceParity = 5

	StopAndAHalf = 3
)

// A Mode is the rate and format of a serial port, in the numbers of RFC 2217.
type Mode struct{ Baud, Data, Parity, Stop int }

// settings are the commands that set a Mode, and what a person calls each.
var settings = []string{comBaud: "rate", comDataSize: "data bits", comParity: "parity", comStopSize: "stop bits"}

// field returns the part of the mode that a command sets, or nil.
func (m *Mode) field(command byte) *int {
	switch command {
	case comBaud:
		return &m.Baud
	case comDataSize:
		return &m.Data
	case comParity:
		return &m.Parity
	case comStopSize:
		return &m.Stop
	}
	return nil
}

// encode returns the value of a command that sets a part of the mode.
func (m *Mode) encode(command byte) []byte {
	if command == comBaud {
		return binary.BigEndian.AppendUint32(nil, uint32(m.Baud))
	}
	return []byte{byte(*m.field(command))}
}

// number reads the value of a command. A malformed one is 0, which asks and sets nothing.
func number(value []byte) int {
	switch len(value) {
	case 1:
		return int(value[0])
	case 4:
		return int(min(binary.BigEndian.Uint32(value), 1<<30))
	}
	return 0
}

func appendCom(out []byte, command byte, value ...byte) []byte {
	return appendSub(out, optComPort, append([]byte{command}, value...)...)
}

// newComConn returns what both ends have in common. Bytes pass as they are even
// if the peer never answers about binary, as pyserial's server may not.
func newComConn(port io.ReadWriteCloser, mine, theirs []byte) *Conn {
	common := []byte{optBinary, optNoGoAhead, optComPort}
	c := newConn(port, append(mine, common...), append(theirs, common...))
	c.rawLines = true
	c.request(&c.mine, optBinary, optNoGoAhead)
	c.request(&c.theirs, optBinary, optNoGoAhead)
	return c
}

// choose returns the first value if the condition holds, and otherwise the second.
func choose(condition bool, ifSo, ifNot byte) byte {
	if condition {
		return ifSo
	}
	return ifNot
}
