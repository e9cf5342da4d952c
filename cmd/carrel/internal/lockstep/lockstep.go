// Package lockstep lets a program in any language work a model in exact virtual
// time. Each line of JSON that it sends is answered with one, and time passes
// only as it asks. docs/guides/emulate.md describes the requests.
package lockstep

import (
	"bufio"
	"bytes"
	"context"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/internal/uart"
)

// A Bench is what the requests work on.
type Bench struct {
	Bus   *bus.Bus
	Ports []*uart.Port // a cable has two, called a and b

	Fault func(words string) error
	Type  func(text string) error
	Press func(key string) error
	State func() any // marshals to JSON
}

// A request does each thing that it names, in the order of these fields.
type request struct {
	End string `json:"end"`

	Baud   *float64 `json:"baud"`
	Format *string  `json:"format"`
	DTR    *bool    `json:"dtr"`
	RTS    *bool    `json:"rts"`
	Cable  *bool    `json:"cable"`
	Flush  *string  `json:"flush"`
	Fault  *string  `json:"fault"`
	Type   *string  `json:"type"`
	Press  *string  `json:"press"`

	Write   *string   `json:"write"`
	Break   *duration `json:"break"`
	Drain   bool      `json:"drain"`
	Sleep   *duration `json:"sleep"`
	Read    *int      `json:"read"`
	Timeout *duration `json:"timeout"`

	Status bool `json:"status"`
	State  bool `json:"state"`
}

type reply struct {
	Time   time.Duration `json:"t"`
	Data   *string       `json:"data,omitempty"`
	Status *status       `json:"status,omitempty"`
	State  any           `json:"state,omitempty"`
	Error  string        `json:"error,omitempty"`
}

// A status is what an operating system could say of the port.
type status struct {
	Baud    float64 `json:"baud"`
	Format  string  `json:"format"`
	Waiting int     `json:"waiting"` // bytes that a read would return at once
	Queued  int     `json:"queued"`  // bytes that have not begun to leave

	CTS bool `json:"cts"`
	DSR bool `json:"dsr"`
	DCD bool `json:"dcd"`
	RI  bool `json:"ri"`

	Framing int `json:"framing"`
	Parity  int `json:"parity"`
	Overrun int `json:"overrun"`
	Breaks  int `json:"breaks"`
}

const (
	mostBytes = 1 << 20 // in one read, or queued to be written
	longest   = 366 * 24 * time.Hour
	// patience is how long a wait with no limit of its own may take.
	patience = 24 * time.Hour
)

type duration time.Duration

func (d *duration) UnmarshalJSON(data []byte) error {
	var text string
	_ = json.Unmarshal(data, &text) // what is no string is no duration either
	parsed, err := time.ParseDuration(text)
	if err != nil || parsed < 0 || parsed > longest {
		return fmt.Errorf(`got %.40s, want a duration in quotes, such as "200ms", of up to a year`, data)
	}
	*d = duration(parsed)
	return nil
}

// Serve answers requests until in ends, or ctx does. A request that is wrong is
// answered with an error, and does not end the session.
func (b Bench) Serve(ctx context.Context, in io.Reader, out io.Writer) error {
	scanner := bufio.NewScanner(in)
	scanner.Buffer(nil, 4*mostBytes)
	lines := make(chan []byte)
	go func() { // so that an interrupt need not wait for a line
		defer close(lines)
		for scanner.Scan() {
			select {
			case lines <- bytes.Clone(scanner.Bytes()):
			case <-ctx.Done():
				return
			}
		}
	}()
	replies := json.NewEncoder(out)
	replies.SetEscapeHTML(false)
	for {
		select {
		case <-ctx.Done():
			return nil
		case line, more := <-lines:
			if !more {
				return scanner.Err()
			}
			line = bytes.TrimSpace(bytes.TrimPrefix(line, []byte("\ufeff")))
			if len(line) == 0 {
				continue
			}
			if err := replies.Encode(b.answer(line)); err != nil {
				return err
			}
		}
	}
}

func (b Bench) answer(line []byte) reply {
	var answer reply
	r, err := parse(line)
	if err == nil {
		err = b.obey(r, &answer)
	}
	if err != nil {
		answer.Error = err.Error()
	}
	answer.Time = b.Bus.Now()
	return answer
}

func parse(line []byte) (r request, err error) {
	decoder := json.NewDecoder(bytes.NewReader(line))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&r); err != nil {
		const example = `a request is an object such as {"write":"07c000"} or {"read":3,"timeout":"200ms"}`
		return r, fmt.Errorf("%s; %s", strings.TrimPrefix(err.Error(), "json: "), example)
	}
	switch {
	case decoder.More():
		return r, errors.New("want one request on a line")
	case r.Timeout != nil && r.Read == nil:
		return r, errors.New("a timeout belongs to a read")
	case r.Read != nil && (*r.Read < 0 || *r.Read > mostBytes):
		return r, fmt.Errorf("read: want 0 to %d bytes", mostBytes)
	}
	return r, nil
}

func (b Bench) obey(r request, answer *reply) error {
	port, err := b.port(r.End)
	if err != nil {
		return err
	}
	b.Bus.RunUntil(b.Bus.Now())
	if err := setUp(port, r); err != nil {
		return err
	}
	if err := b.act(r); err != nil {
		return err
	}
	if err := b.send(port, r); err != nil {
		return err
	}
	if r.Sleep != nil {
		b.Bus.RunUntil(b.Bus.Now() + time.Duration(*r.Sleep))
	}
	if r.Read != nil {
		var data []byte
		data, err = b.read(port, *r.Read, r.Timeout)
		answer.Data = new(hex.EncodeToString(data))
	}
	b.Bus.RunUntil(b.Bus.Now())
	if r.Status {
		answer.Status = statusOf(port)
	}
	if r.State {
		answer.State = b.State()
	}
	return err
}

func (b Bench) port(end string) (*uart.Port, error) {
	switch {
	case end == "" || end == "a":
		return b.Ports[0], nil
	case end == "b" && len(b.Ports) > 1:
		return b.Ports[1], nil
	}
	return nil, fmt.Errorf("no end %q: a line has a and b, and any other model only a", end)
}

// setUp does the parts of a request that change the port.
func setUp(port *uart.Port, r request) error {
	if r.Baud != nil || r.Format != nil {
		if err := setFormat(port, r); err != nil {
			return err
		}
	}
	dtr, rts := port.Outputs()
	if r.DTR != nil {
		dtr = *r.DTR
	}
	if r.RTS != nil {
		rts = *r.RTS
	}
	port.SetOutputs(dtr, rts)
	if r.Cable != nil {
		port.SetPlugged(*r.Cable)
	}
	switch {
	case r.Flush == nil:
	case *r.Flush == "input":
		port.DiscardInput()
	case *r.Flush == "output":
		port.DiscardOutput()
	default:
		return fmt.Errorf("flush %q: want input or output", *r.Flush)
	}
	return nil
}

func setFormat(port *uart.Port, r request) (err error) {
	if port.Adapted() {
		return errors.New("this model is behind an adapter, which has no speed or format to set")
	}
	format := port.Format()
	if r.Baud != nil {
		format, err = format.WithBaud(*r.Baud)
	}
	if r.Format != nil && err == nil {
		format, err = format.WithLayout(*r.Format)
	}
	if err == nil {
		port.SetFormat(format)
	}
	return err
}

// act does the parts of a request that happen at the model.
func (b Bench) act(r request) (err error) {
	if r.Fault != nil {
		err = b.Fault(*r.Fault)
	}
	if r.Type != nil && err == nil {
		err = b.Type(*r.Type)
	}
	if r.Press != nil && err == nil {
		err = b.Press(*r.Press)
	}
	return err
}

func (b Bench) send(port *uart.Port, r request) error {
	if r.Write != nil {
		data, err := hex.DecodeString(strings.ReplaceAll(*r.Write, " ", ""))
		if err != nil {
			return fmt.Errorf("write %.40q: want two hexadecimal digits for each byte", *r.Write)
		}
		if port.Queued()+len(data) > mostBytes {
			return fmt.Errorf("write: at most %d bytes can wait to leave; drain or sleep first", mostBytes)
		}
		for _, c := range data {
			port.Write(c)
		}
	}
	if r.Break != nil {
		port.Break(time.Duration(*r.Break))
	}
	drained := func() bool { return !port.Busy() }
	if (r.Drain || r.Break != nil) && !b.runUntil(b.Bus.Now()+longest, drained) {
		return errors.New("drain: the output is stuck")
	}
	return nil
}

// read waits for n bytes, and returns fewer only when the time is up.
func (b Bench) read(port *uart.Port, n int, timeout *duration) ([]byte, error) {
	data, got := make([]byte, n), 0
	full := func() bool {
		got += port.Read(data[got:])
		return got == n
	}
	if timeout == nil {
		if !b.runUntil(b.Bus.Now()+patience, full) {
			return data[:got], errors.New("this read would wait for ever: give it a timeout")
		}
		return data, nil
	}
	deadline := b.Bus.Now() + time.Duration(*timeout)
	if !b.runUntil(deadline, full) {
		b.Bus.RunUntil(deadline)
	}
	return data[:got], nil
}

// runUntil runs events until done, and reports false if none is left before the deadline.
func (b Bench) runUntil(deadline time.Duration, done func() bool) bool {
	for !done() {
		next, ok := b.Bus.Next()
		if !ok || next > deadline {
			return false
		}
		b.Bus.Step()
	}
	return true
}

func statusOf(port *uart.Port) *status {
	format, lines, errs := port.Format(), port.Inputs(), port.Errors()
	return &status{
		Baud: format.Baud(), Format: format.Layout(), Waiting: port.Unread(), Queued: port.Queued(),
		CTS: lines.CTS, DSR: lines.DSR, DCD: lines.DCD, RI: lines.RI,
		Framing: errs.Framing, Parity: errs.Parity, Overrun: errs.Overrun, Breaks: errs.Breaks,
	}
}
