package main

import (
	"errors"
	"slices"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/bus/bridge"
	"github.com/carrel/carrel/internal/uart"
)

// checkPlaces sees that the flags name one place for each end of the emulation.
func (e *emulation) checkPlaces() error {
	places := slices.Concat(e.ptys, e.ports, e.servers)
	repeated := len(slices.Compact(slices.Clone(places))) < len(places)
	switch {
	case e.lockstep && len(places) > 0:
		return usagef("--lockstep uses standard input and output, and no port")
	case e.lockstep || len(places) == len(e.ends) && !repeated:
		return nil
	case len(e.ends) == 1:
		return usagef("want one --pty LINK, or --port PATH, --rfc2217 HOST:PORT or --lockstep")
	}
	return usagef("want --pty A --pty B, or --port or --rfc2217 for either, or --lockstep")
}

// connect leads each end out to its place, and returns the names of the places.
// The caller must call closeAll, even after an error.
func (e *emulation) connect(notice func(string)) (places []string, closeAll func() error, err error) {
	var links []*bridge.Link
	closeAll = func() error {
		var errs []error
		for _, link := range links {
			errs = append(errs, link.Close())
		}
		return errors.Join(errs...)
	}
	var paths []string
	for _, link := range e.ptys {
		paths = append(paths, "pty:"+link)
	}
	for i, path := range append(paths, e.ports...) {
		link := e.plainLink(e.ends[i], path, notice)
		links = append(links, link)
		if err := link.Open(path); err != nil {
			return nil, closeAll, err
		}
	}
	for _, address := range e.servers {
		link := e.rfc2217Link(e.ends[len(links)], address, notice)
		links = append(links, link)
		if err := link.Open("listen:" + address); err != nil {
			return nil, closeAll, err
		}
	}
	return slices.Concat(e.ptys, e.ports, e.servers), closeAll, nil
}

// plainLink joins an end to a stream of bytes, which says nothing of its speed or
// format. The end therefore stays in the model's own.
func (e *emulation) plainLink(end *uart.Port, path string, notice func(string)) *bridge.Link {
	if e.checkBit || bridge.IsSerial(path) { // a link leaves a real port's check bit to its caller
		end.SetFormat(withCheckBitAsData(end))
	}
	end.SetOutputs(true, true)
	link := bridge.New(e.bus, path, bridge.Options{Frame: e.portFrame(end), Notice: notice})
	join(end, link)
	return link
}

// portFrame returns the format for a real port at an end.
func (e *emulation) portFrame(end *uart.Port) bus.Frame {
	frame, serial := e.wires[0].Frame()
	if end.Adapted() || !serial {
		return bridge.Plain(9600)
	}
	return frame
}

// withCheckBitAsData returns an end's format with any check bit that fits in a
// byte counted as one more data bit.
func withCheckBitAsData(end *uart.Port) uart.Format {
	format := end.Format()
	if format.Parity != uart.None && format.Data < 8 {
		format.Data, format.Parity = format.Data+1, uart.None
	}
	return format
}

// join moves bytes both ways. A sender that outruns the wire has to wait.
func join(end *uart.Port, link *bridge.Link) {
	const backlog = 256
	held := false
	end.OnSent = func() {
		if full := end.Queued() > backlog; full != held {
			held = full
			link.HoldInput(held)
		}
	}
	end.OnReceive = func(c byte, _ bus.Status) { link.Write(c) }
	link.OnReceive = func(data string) {
		for _, c := range []byte(data) {
			end.Write(c)
		}
	}
}
