// Package textscreen lets a person at a text terminal use a terminal that has a
// screen. It knows no model: it draws what the views of the package devices
// show, and acts through the station's keys.
//
// The bus's goroutine takes snapshots and strikes keys. Another draws and reads
// the keyboard, so that a slow window never makes the machine late.
package textscreen

import (
	"context"
	"sync"
	"time"

	"github.com/gdamore/tcell/v2"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/cmd/carrel/internal/status"
	"github.com/carrel/carrel/devices"
)

// A Site is what a front end needs of a rigs.Site.
type Site interface {
	Bus() *bus.Bus
	Rig() string
	Replaying() bool
}

// A Station is what a front end needs of a rigs.Station, or of a terminal without one.
type Station interface {
	status.Station
	Terminal() devices.Terminal
	Extras() []any
	Ended() bool
	OnHint(func(advice string))
	Type(text string)
	Press(key string) error
	Touch(x, y int) error
}

// A FrontEnd joins a window to a station whose terminal is a devices.Screen.
type FrontEnd struct {
	Window  tcell.Screen // not yet initialised
	Site    Site
	Station Station
	Pacer   *bus.Pacer
	Welcome string // said first, if not empty
	// Again, if set, starts an ended lesson afresh, and returns its new station.
	Again func() (Station, error)
	// Successor, if set, returns the station that has just taken this one's place, or nil.
	Successor func() Station

	status *status.Line
	camera camera
	notes  []string // not yet in a snapshot
	left   bool
}

const framePeriod = 40 * time.Millisecond

// Note shows a message of Carrel's own. It belongs to the bus's goroutine.
func (fe *FrontEnd) Note(message string) {
	const most = 3
	fe.notes = append(fe.notes[max(len(fe.notes)-most+1, 0):], message)
}

// Play runs until the person leaves. When the lesson ends its last screen stays
// until they do.
func (fe *FrontEnd) Play(ctx context.Context) error {
	if err := fe.Window.Init(); err != nil {
		return err
	}
	fe.Window.EnableMouse(tcell.MouseButtonEvents)
	fe.Window.EnablePaste()
	fe.join(fe.Station)
	if fe.Welcome != "" {
		fe.Note(fe.Welcome)
	}
	w := newWindow(fe.Window, fe.Station.Terminal().Keys(), fe.post)

	ctx, stop := context.WithCancel(ctx)
	var drawing sync.WaitGroup
	drawing.Go(func() { fe.attend(ctx, w) })
	defer func() {
		stop()
		drawing.Wait()
		fe.Window.Fini()
	}()
	return fe.Pacer.Run(ctx, func() bool { return fe.left })
}

// join has the window follow a station.
func (fe *FrontEnd) join(st Station) {
	fe.Station, fe.camera = st, camera{}
	fe.status = status.New(fe.Site, st, fe.Pacer)
	st.OnHint(fe.Note)
}

func (fe *FrontEnd) startAgain() error {
	if !fe.Station.Ended() {
		return nil // the key was struck twice
	}
	st, err := fe.Again()
	if err == nil {
		fe.join(st)
	}
	return err
}

// attend serves the window until ctx ends.
func (fe *FrontEnd) attend(ctx context.Context, w *window) {
	events, snapshots := make(chan tcell.Event), make(chan *snapshot, 1)
	go fe.Window.ChannelEvents(events, ctx.Done())
	ticker := time.NewTicker(framePeriod)
	defer ticker.Stop()
	for asked := false; ; {
		select {
		case <-ctx.Done():
			return
		case event, open := <-events:
			if !open {
				fe.post(action{verb: leave})
				return
			}
			w.handle(event)
		case <-ticker.C:
			if width, _ := fe.Window.Size(); !asked {
				asked = true
				fe.Site.Bus().Post(func() { snapshots <- fe.snapshot(width) })
			}
		case s := <-snapshots:
			asked = false
			w.show(s, time.Now())
		}
	}
}

func (fe *FrontEnd) snapshot(width int) *snapshot {
	if fe.Successor != nil {
		if st := fe.Successor(); st != nil {
			fe.join(st)
		}
	}
	s := fe.camera.take(fe.Station)
	machine := fe.Site.Rig() + " " + fe.Station.Terminal().Model()
	s.status = fe.status.Text(width-2, "Ctrl-C: leave", "PgUp/Dn speed", machine)
	s.ended = fe.Station.Ended() && fe.Site.Bus().Settled()
	s.repeatable = fe.Again != nil
	s.notes, fe.notes = fe.notes, nil
	return s
}

// An action is something that the person has done.
type action struct {
	verb verb
	text string // to type, or the key to press
	x, y int
}

type verb uint8

const (
	typeText verb = iota
	press
	touch
	faster
	slower
	again
	leave
)

func (fe *FrontEnd) post(a action) { fe.Site.Bus().Post(func() { fe.act(a) }) }

func (fe *FrontEnd) act(a action) {
	var err error
	switch {
	case a.verb == leave:
		fe.left = true
	case a.verb == faster:
		fe.status.Faster()
	case a.verb == slower:
		fe.status.Slower()
	case fe.Site.Replaying():
	case a.verb == again:
		err = fe.startAgain()
	case a.verb == typeText:
		fe.Station.Type(a.text)
	case a.verb == press:
		err = fe.Station.Press(a.text)
	case a.verb == touch:
		err = fe.Station.Touch(a.x, a.y)
	}
	if err != nil {
		fe.Note(err.Error())
	}
}
