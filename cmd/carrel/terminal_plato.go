package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/gdamore/tcell/v2"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/bus/bridge"
	"github.com/carrel/carrel/cmd/carrel/internal/textscreen"
	"github.com/carrel/carrel/devices"
	"github.com/carrel/carrel/devices/plato"
	"github.com/carrel/carrel/devices/plato/line"
	"github.com/carrel/carrel/devices/plato/protocol"
	"github.com/carrel/carrel/internal/param"
)

// firstWords is how long a host has to show which protocol it speaks.
const firstWords = 2 * time.Second

func buildPlato(h *host, model string, chosen param.Set) (devices.Terminal, error) {
	c := plato.Configure(model, chosen)
	c.Line.Protocol = param.Get(chosen, "platoline", line.Params{}).Protocol // empty unless it was set
	switch {
	case h.fullDuplex:
		return nil, usagef("the %s needs no --full-duplex: it never echoes", model)
	case h.code == "own":
		c.Line.Protocol = "classic"
	case h.code == "ascii":
		c.Line.Protocol = "ascii"
	case h.code != "":
		return nil, usagef("--code %s: want ascii or own", h.code)
	}
	if h.replay == "" {
		if err := h.dialPlato(c.Line); err != nil {
			return nil, err
		}
	}
	if c.Line.Protocol == "" {
		c.Line.Protocol = "ascii"
		if protocol.IsClassic(h.unread) {
			c.Line.Protocol = "classic"
		}
	}
	if h.port != "" {
		c.Line.ASCII = h.link.Frame().Rate
	}
	t := plato.New(h.bus, "line1", c)
	h.down, h.up = t.Line().Down, t.Line().Up
	switch {
	case h.replay != "":
		t.Replay(h.unread)
		h.unread = nil
	case t.Line().ASCII:
		joinPlatoASCII(h)
	default:
		joinPlatoClassic(h)
	}
	return t, nil
}

// dialPlato connects. If the protocol is not known it waits for the host's first
// bytes, which tell. A classic host speaks at once, so a silent one is not that.
func (h *host) dialPlato(p line.Params) error {
	frame := bus.Frame{Rate: p.ASCII, Data: 7, Parity: bus.EvenParity, Stop: 1} // its bytes pass whole
	if p.Protocol == "classic" {
		frame = bridge.Plain(9600)
	}
	if err := h.dial(bridge.Options{Frame: frame}); err != nil || p.Protocol != "" {
		return err
	}
	ctx, cancel := context.WithTimeout(context.Background(), firstWords)
	defer cancel()
	err := pace(ctx, h.bus, 1, func() bool { return h.gone || len(h.unread) >= 12 || protocol.IsClassic(h.unread) })
	if !errors.Is(err, context.DeadlineExceeded) {
		return err
	} else if len(h.unread) == 0 {
		h.notice("the host has said nothing, so it is taken to speak the ASCII protocol; --code own chooses the classic one")
	}
	return nil
}

func joinPlatoClassic(h *host) {
	h.up.OnReceive = func(value uint32, _ bus.Status) { h.send(protocol.Input(value).AppendTCP(nil)...) }
	var words protocol.TCPWords
	h.join(func(c byte) {
		if w, whole := words.Feed(c); whole {
			h.down.Send(uint32(w))
		}
	}, nil)
}

// joinPlatoASCII sends parity only on a port. On a network it reads past Telnet's
// commands, none of which needs an answer.
func joinPlatoASCII(h *host) {
	h.up.OnReceive = func(value uint32, _ bus.Status) {
		if h.port != "" {
			value = uint32(bridge.Pack(h.link.Frame(), value))
		}
		h.send(byte(value))
	}
	const iac, will = 0xFF, 0xFB
	var command, option bool // is next
	h.join(func(c byte) {
		switch {
		case option:
			option = false
		case command && c != iac:
			command, option = false, c >= will
		case c == iac && !command && h.port == "":
			command = true
		default:
			command = false
			h.down.Send(uint32(c))
		}
	}, nil)
}

// sitAtPlato gives the lone terminal the front end of "carrel run", which has
// drawings, every function key and touch.
func (h *host) sitAtPlato(ctx context.Context, t *plato.Terminal, in, out *os.File) error {
	window, err := tcell.NewScreen()
	if err != nil {
		return h.sitAt(ctx, in, out)
	}
	pacer, err := bus.NewPacer(h.bus, float64(h.Speed))
	if err != nil {
		return err
	}
	desk := &textscreen.FrontEnd{Window: window, Site: lonePlato{h, t}, Station: lonePlato{h, t}, Pacer: pacer}
	defer func(notice func(string)) { h.notice = notice }(h.notice)
	h.notice = desk.Note
	err = desk.Play(ctx)
	if errors.Is(err, context.Canceled) {
		err = nil
	}
	return errors.Join(err, pacer.Close())
}

// A lonePlato is a terminal on another host, as a site and its only station.
type lonePlato struct {
	host     *host
	terminal *plato.Terminal
}

func (l lonePlato) Bus() *bus.Bus                 { return l.host.bus }
func (l lonePlato) Rig() string                   { return l.host.connect + l.host.port + l.host.replay }
func (l lonePlato) Replaying() bool               { return l.host.replay != "" }
func (l lonePlato) Terminal() devices.Terminal    { return l.terminal }
func (lonePlato) Projectors() []devices.Projector { return nil }
func (lonePlato) Extras() []any                   { return nil }
func (lonePlato) OnHint(func(string))             {}
func (l lonePlato) Ended() bool                   { return l.host.over() }
func (l lonePlato) Type(text string)              { l.terminal.Type(text) }

func (l lonePlato) Press(key string) error {
	key = strings.ToUpper(key)
	if !slices.Contains(l.terminal.Keys(), key) {
		return fmt.Errorf("the %s has no key %q", l.terminal.Model(), key)
	}
	l.terminal.Press(key)
	return nil
}

func (l lonePlato) Touch(x, y int) error {
	l.terminal.Touch(x, y)
	return nil
}
