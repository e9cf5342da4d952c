// Package typewriter lets a person at a text terminal use a printing terminal.
package typewriter

import (
	"bufio"
	"context"
	"errors"
	"os"
	"slices"
	"time"

	"golang.org/x/term"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/cmd/carrel/internal/status"
	"github.com/carrel/carrel/devices/paper"
	"github.com/carrel/carrel/rigs"
)

// A FrontEnd joins a person's terminal to a station that has paper.
type FrontEnd struct {
	In, Out *os.File
	Site    *rigs.Site
	Station *rigs.Station
	Roll    *paper.Roll
	Pacer   *bus.Pacer
	Stream  *paper.Stream
	Welcome string // said first, if not empty

	page   page
	status *status.Line
	left   bool
}

const help = `Esc: attention. Ctrl-\: quit. Up, Down: speed. Ctrl-C: leave.`

// Note prints a message of Carrel's own, while Play is running.
func (fe *FrontEnd) Note(message string) { fe.page.note(message) }

// Play runs until the lesson ends or the person leaves.
func (fe *FrontEnd) Play(ctx context.Context) (err error) {
	cooked, err := term.MakeRaw(int(fe.In.Fd()))
	if err != nil {
		return err
	}
	fe.page = page{out: bufio.NewWriter(fe.Out), stream: fe.Stream}
	fe.status = status.New(fe.Site, fe.Station, fe.Pacer)
	defer func() { err = errors.Join(err, fe.page.close(), term.Restore(int(fe.In.Fd()), cooked)) }()

	fe.refresh()
	if fe.Welcome != "" {
		fe.Note(fe.Welcome)
	}
	fe.Note(help)
	fe.Station.OnHint(fe.Note)
	defer fe.Roll.Watch(fe.page.mark)()
	fe.Pacer.BeforeSleep = func() { _ = fe.page.out.Flush() } // close reports the error

	ctx, stop := context.WithCancel(ctx)
	defer stop()
	go fe.tick(ctx)
	go fe.readKeys()
	return fe.Pacer.Run(ctx, func() bool { return fe.left || fe.Station.Ended() && fe.Site.Bus().Settled() })
}

func (fe *FrontEnd) tick(ctx context.Context) {
	ticker := time.NewTicker(250 * time.Millisecond)
	defer ticker.Stop()
	for {
		select {
		case <-ticker.C:
			fe.Site.Bus().Post(fe.refresh)
		case <-ctx.Done():
			return
		}
	}
}

func (fe *FrontEnd) refresh() {
	if width, height, err := term.GetSize(int(fe.Out.Fd())); err == nil {
		fe.page.resize(width, height)
	}
	machine := fe.Site.Rig() + " " + fe.Station.Terminal().Model()
	fe.page.setFooter(" " + fe.status.Text(fe.page.width-2, machine, "Up, Down: speed", "Ctrl-C: leave"))
	_ = fe.page.out.Flush() // close reports the error
}

// readKeys ends with the process, since a read of a terminal cannot be cancelled.
func (fe *FrontEnd) readKeys() {
	var decoder keyDecoder
	for buf := make([]byte, 4096); ; {
		n, err := fe.In.Read(buf)
		strokes := decoder.decode(buf[:n])
		if err != nil {
			strokes = append(strokes, stroke{control: leave})
		}
		fe.Site.Bus().Post(func() {
			for _, s := range strokes {
				fe.strike(s)
			}
		})
		if err != nil {
			return
		}
	}
}

func (fe *FrontEnd) strike(s stroke) {
	switch {
	case s.control == leave:
		fe.left = true
	case s.control == faster:
		fe.status.Faster()
	case s.control == slower:
		fe.status.Slower()
	case fe.Site.Replaying():
	case s.control == attention:
		fe.press("ATTN", "BREAK")
	case s.control == quit:
		fe.press("QUIT", "ATTN", "BREAK")
	default:
		fe.Station.Type(s.text)
	}
}

// press strikes the first of the keys that the terminal has.
func (fe *FrontEnd) press(keys ...string) {
	for _, key := range keys {
		if slices.Contains(fe.Station.Terminal().Keys(), key) && fe.Station.Press(key) == nil {
			return
		}
	}
}
