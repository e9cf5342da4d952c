package main

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"
	"time"

	"golang.org/x/term"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/bus/bridge"
	"github.com/carrel/carrel/devices"
	"github.com/carrel/carrel/devices/paper"
	"github.com/carrel/carrel/internal/action"
	"github.com/carrel/carrel/internal/hardware/attach"
	"github.com/carrel/carrel/internal/textfile"
)

// sitAt lets a person use the lone terminal, by attaching their own to it.
func (h *host) sitAt(ctx context.Context, in, out *os.File) (err error) {
	spec := bridge.Spec{Kind: "ansi", Options: map[string]string{"charset": "utf-8", "columns": "0"}}
	if columns, rows, err := term.GetSize(int(out.Fd())); err == nil && rows > 0 {
		spec.Options["columns"], spec.Options["rows"] = strconv.Itoa(min(columns, 1000)), strconv.Itoa(min(rows, 1000))
	}
	kind, err := attach.Find(spec)
	if err != nil {
		return err
	}
	cooked, err := term.MakeRaw(int(in.Fd()))
	if err != nil {
		return err
	}
	link, left := bridge.New(h.bus, "desk", bridge.Options{}), false
	defer func() {
		err = errors.Join(err, link.Close(), term.Restore(int(in.Fd()), cooked))
		fmt.Fprintln(out, "\x1b[m")
	}()
	link.Adopt(newDesk(in, out, func() { h.bus.Post(func() { left = true }) }))
	binding, err := kind.Bind(attach.Station{Bus: h.bus, Terminal: h.terminal, Down: h.down, Up: h.up, Act: h.act, Notice: h.notice}, link, spec)
	if err != nil {
		return err
	}
	defer binding.Close()
	return pace(ctx, h.bus, h.Speed, func() bool { return left || h.over() })
}

func (h *host) act(a action.Action) {
	switch a.Verb {
	case action.Say:
		h.terminal.Type(a.Text + "\n")
	case action.Type:
		h.terminal.Type(a.Text)
	case action.Press:
		h.terminal.Press(a.Text)
	}
}

// A duplex is a [bridge.Port] made of two halves.
type duplex struct {
	io.ReadCloser
	io.Writer
}

// newDesk makes a port of this process's own terminal, where Ctrl-C leaves and
// Esc is the attention key, as in "carrel run".
func newDesk(in io.Reader, out io.Writer, leave func()) bridge.Port {
	r, w := io.Pipe() // a read of the terminal itself could not be ended
	go func() {
		defer leave()
		for buf := make([]byte, 256); ; {
			n, err := in.Read(buf)
			keys := buf[:n]
			if err != nil || bytes.IndexByte(keys, 3) >= 0 {
				return
			} else if string(keys) == "\x1b" {
				keys[0] = 3
			}
			if _, err := w.Write(keys); err != nil {
				return
			}
		}
	}()
	return duplex{r, out}
}

// pipe types each line of input when the host has fallen quiet. It writes paper
// as it is printed, and a screen's text at the end.
func (h *host) pipe(ctx context.Context, in io.Reader, stdout io.Writer) (err error) {
	out := bufio.NewWriter(stdout) // keeps its first error for the last Flush
	pacer, err := bus.NewPacer(h.bus, float64(h.Speed))
	if err != nil {
		return err
	}
	pacer.BeforeSleep = func() { _ = out.Flush() }
	defer func() {
		if screen, ok := h.terminal.(devices.Screen); ok {
			fmt.Fprintln(out, textfile.Printable(strings.TrimRight(strings.Join(screen.Lines(), "\n"), "\n ")))
		}
		if errors.Is(err, context.Canceled) {
			err = nil
		}
		err = errors.Join(err, out.Flush(), pacer.Close())
	}()
	if p, ok := h.terminal.(devices.Printer); ok {
		var stream paper.Stream
		defer p.Paper().Watch(func(m paper.Mark) { _, _ = out.Write(stream.Append(out.AvailableBuffer(), m)) })()
	}
	if h.link == nil {
		return pacer.Run(ctx, h.over)
	}
	input := newLineReader(in)
	defer close(input.done)
	for {
		line, err := input.nextRunning(ctx, pacer, h.bus, h.over)
		if err != nil && !errors.Is(err, io.EOF) {
			return err
		}
		if failed := h.awaitQuiet(ctx, pacer); failed != nil || err != nil || h.over() {
			return failed
		}
		h.heard = time.Now()
		h.terminal.Type(line + "\n")
	}
}

func (h *host) awaitQuiet(ctx context.Context, pacer *bus.Pacer) error {
	for {
		if err := pacer.Run(ctx, h.bus.Settled); err != nil || h.over() || time.Since(h.heard) >= h.quiet {
			return err
		}
		nap, cancel := context.WithDeadline(ctx, h.heard.Add(h.quiet))
		_ = pacer.Run(nap, h.over) // the end of ctx is seen above
		cancel()
		if ctx.Err() != nil {
			return ctx.Err()
		}
	}
}
