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

// A Site is what a desk needs of a rigs.Site.
type Site interface {
	Bus() *bus.Bus
	Rig() string
	Replaying() bool
}

// A Station is what a desk needs of a rigs.Station, or of a terminal without one.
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

	status *status.Line
	camera camera
	notes  []string // not yet in a snapshot
	left   bool
}

const framePeriod = 40 * time.Millisecond

// Note shows a message of Carrel's own. It belongs to the bus's goroutine.
func (d *FrontEnd) Note(message string) {
	const most = 3
	d.notes = append(d.notes[max(len(d.notes)-most+1, 0):], message)
}

// Play runs until the person leaves. When the lesson ends its last screen stays
// until they do.
func (d *FrontEnd) Play(ctx context.Context) error {
	if err := d.Window.Init(); err != nil {
		return err
	}
	d.Window.EnableMouse(tcell.MouseButtonEvents)
	d.Window.EnablePaste()
	d.status = status.New(d.Site, d.Station, d.Pacer)
	d.Station.OnHint(d.Note)
	if d.Welcome != "" {
		d.Note(d.Welcome)
	}
	w := newWindow(d.Window, d.Station.Terminal().Keys(), d.post)

	ctx, stop := context.WithCancel(ctx)
	var drawing sync.WaitGroup
	drawing.Go(func() { d.attend(ctx, w) })
	defer func() {
		stop()
		drawing.Wait()
		d.Window.Fini()
	}()
	return d.Pacer.Run(ctx, func() bool { return d.left })
}

// attend serves the window until ctx ends.
func (d *FrontEnd) attend(ctx context.Context, w *window) {
	events, snapshots := make(chan tcell.Event), make(chan *snapshot, 1)
	go d.Window.ChannelEvents(events, ctx.Done())
	ticker := time.NewTicker(framePeriod)
	defer ticker.Stop()
	for asked := false; ; {
		select {
		case <-ctx.Done():
			return
		case event, open := <-events:
			if !open {
				d.post(action{verb: leave})
				return
			}
			w.handle(event)
		case <-ticker.C:
			if width, _ := d.Window.Size(); !asked {
				asked = true
				d.Site.Bus().Post(func() { snapshots <- d.snapshot(width) })
			}
		case s := <-snapshots:
			asked = false
			w.show(s, time.Now())
		}
	}
}

func (d *FrontEnd) snapshot(width int) *snapshot {
	s := d.camera.take(d.Station)
	s.status = d.status.Text(width-2, "Ctrl-C: leave", "PgUp/Dn speed", d.Site.Rig()+" "+d.Station.Terminal().Model())
	s.ended = d.Station.Ended() && d.Site.Bus().Settled()
	s.notes, d.notes = d.notes, nil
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
	leave
)

func (d *FrontEnd) post(a action) { d.Site.Bus().Post(func() { d.act(a) }) }

func (d *FrontEnd) act(a action) {
	var err error
	switch {
	case a.verb == leave:
		d.left = true
	case a.verb == faster:
		d.status.Faster()
	case a.verb == slower:
		d.status.Slower()
	case d.Site.Replaying():
	case a.verb == typeText:
		d.Station.Type(a.text)
	case a.verb == press:
		err = d.Station.Press(a.text)
	case a.verb == touch:
		err = d.Station.Touch(a.x, a.y)
	}
	if err != nil {
		d.Note(err.Error())
	}
}
