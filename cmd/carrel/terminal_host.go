package main

import (
	"bytes"
	"fmt"
	"io"
	"time"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/bus/bridge"
	"github.com/carrel/carrel/devices"
)

// A host is the far end of a lone terminal's line: a port, a connection or a
// recording.
type host struct {
	*terminalFlags
	bus      *bus.Bus
	notice   func(string)
	terminal devices.Terminal
	down, up *bus.Serial

	link   *bridge.Link // nil for a recording
	unread []byte
	feed   func()    // moves it to the line
	heard  time.Time // when bytes last went either way
	gone   bool      // the host has hung up
}

// open connects to the host, or takes the recording, and joins the line to it.
func (h *host) open(o bridge.Options, put func(c byte), idle func()) error {
	h.join(put, idle)
	if h.replay != "" {
		return h.unwrap(o.Wrap)
	}
	return h.dial(o)
}

// join has put called with each byte as the line has room for it, and then idle,
// which may be nil, when the line has fallen silent.
func (h *host) join(put func(c byte), idle func()) {
	feed := func() {
		for ; len(h.unread) > 0 && h.down.Queued() == 0; h.unread = h.unread[1:] {
			put(h.unread[0])
		}
		if h.link != nil {
			h.link.HoldInput(len(h.unread) > 1024)
		}
		if idle != nil && !h.down.Busy() {
			idle()
		}
	}
	h.feed, h.down.OnIdle, h.heard = feed, feed, time.Now()
	if len(h.unread) > 0 {
		h.bus.After(0, feed)
	}
}

// dial connects to the host. What it sends waits until the line is joined.
func (h *host) dial(o bridge.Options) error {
	path := "tcp:" + h.connect
	if h.port != "" {
		spec, err := bridge.ParseSpec("port:" + h.port)
		if err == nil {
			err = spec.Allow("baud", "format", "wait")
		}
		o.Paced, o.Wrap, o.Notice = true, nil, func(m string) { h.notice(m) }
		if err == nil {
			o, err = spec.Apply(o)
		}
		path = spec.Path
		if err != nil {
			return usagef("--port: %w", err)
		}
	}
	h.link = bridge.New(h.bus, "host", o)
	h.link.OnDown = func(string) { h.gone = h.connect != "" }
	h.link.OnReceive = func(data string) {
		if !h.gone { // the link calls again by itself
			h.unread, h.heard = append(h.unread, data...), time.Now()
			if h.feed != nil {
				h.feed()
			}
		}
	}
	return h.link.Open(path)
}

// unwrap takes a protocol off a recording, which may be of a Telnet connection.
func (h *host) unwrap(wrap func(bridge.Port) bridge.Port) (err error) {
	if wrap != nil {
		h.unread, err = io.ReadAll(wrap(duplex{io.NopCloser(bytes.NewReader(h.unread)), io.Discard}))
	}
	return err
}

// frame returns the format of the bytes that the host sends and is sent.
func (h *host) frame(own bus.Frame) bus.Frame {
	if h.link != nil {
		return h.link.Frame()
	}
	return own
}

func (h *host) send(data ...byte) {
	h.heard = time.Now()
	if h.link != nil && !h.gone {
		h.link.Write(data...)
	}
}

func (h *host) sendBreak(d time.Duration) {
	if h.link != nil && !h.gone {
		h.link.Break(d)
	}
}

// over reports whether there will never be more to show.
func (h *host) over() bool { return (h.link == nil || h.gone) && h.bus.Settled() }

func (h *host) close() error {
	if h.gone {
		h.notice(fmt.Sprint(h.connect, " hung up"))
	}
	if h.link == nil {
		return nil
	}
	return h.link.Close()
}
