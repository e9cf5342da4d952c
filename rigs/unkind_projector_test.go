package rigs

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/devices/carousel"
	"github.com/carrel/carrel/devices/ektapro"
)

// Each of these shows the slide whose number is typed.
const (
	slideTutor  = "unit\tone\nnext\tone\narrow\t1010\nstore\tn1\nok\nslide\tn1\nendarrow\njump\tone\n"
	slideScript = "(PROG (SLIDES\n GOTO(POPTOP(DAHIN)).\n*START TYPE('WHICH. ').\n" +
		"*NOKEY SHOW(TOP(INPUT)), TYPE('LOOK. ').\nEND)\n"
)

// A farProjector is an Ektapro at the end of a cable. It has a bus of its own, in real time.
type farProjector struct {
	*bus.Bus
	mechanism *carousel.Projector
	model     *ektapro.Model
	down, up  *bus.Serial
}

func newFarProjector() *farProjector {
	p := &farProjector{Bus: bus.New(1, time.Time{})}
	p.down, p.up = p.NewSerial("down", ektapro.Frame()), p.NewSerial("up", ektapro.Frame())
	p.mechanism = carousel.New(p.Bus, carousel.DefaultParams(), nil)
	p.model = ektapro.NewModel(p.Bus, ektapro.DefaultParams(), 0, p.mechanism, p.down, p.up)
	return p
}

func (p *farProjector) Write(data []byte) (int, error) {
	for _, b := range data {
		p.Post(func() { p.down.Send(uint32(b)) })
	}
	return len(data), nil
}

// plug returns the computer's end of the cable.
func (p *farProjector) plug() io.ReadWriteCloser {
	replies := &cable{toUs: make(chan byte, 4096), cut: make(chan struct{})}
	p.up.OnReceive = func(value uint32, _ bus.Status) { replies.toUs <- byte(value) }
	return struct {
		io.ReadCloser
		io.Writer
	}{replies, p}
}

// runProjector is a whole sitting with an unkind projector. After each storm the slide
// that the lesson last asked for must reach the screen, with no further order.
func (o *ordeal) runProjector(dir string) {
	config := Config{Rig: pick(o.random, "ctss", "isvd", "bare", "plato")}
	name, text := "slides.script", slideScript
	if config.Rig == "plato" {
		name, text = "slides.tutor", slideTutor
	}
	config.Lesson = filepath.Join(dir, name)
	require.NoError(o, os.WriteFile(config.Lesson, []byte(text), 0o600))
	speed := pick(o.random, 1, 5, bus.MaxSpeed)
	o.Logf("rig %q, speed %.3g", config.Rig, speed)

	far := newFarProjector()
	o.boot(config, "projector=ektapro:cable")
	o.site.projectors[0].plan.Cable = far.plug()
	o.keepRunning(far.Bus, 1, func() error { return nil })
	require.NoError(o, o.site.connectProjectors())
	require.NoError(o, o.site.signOn(1, ""))
	o.keepRunning(o.site.bus, speed, o.site.Close)
	o.rest()

	for range stormsInASitting {
		wanted := 0
		for i := range faultsInAStorm {
			if i%6 == 0 {
				wanted = 1 + o.random.IntN(80)
				o.onBus(func() { o.site.stations[1].Say(fmt.Sprint(wanted)) })
			}
			o.strikeProjector(far)
			o.pause(4 * time.Second)
		}
		time.Sleep(time.Minute)
		o.rest()
		o.requireSlide(far, wanted)
	}
}

// strikeProjector starts a fault that is over within a few seconds.
func (o *ordeal) strikeProjector(p *farProjector) {
	length := time.Duration(1+o.random.IntN(3000)) * time.Millisecond
	wire, noise := pick(o.random, p.down, p.up), o.random.Uint32()&0xff
	fault := pick(o.random,
		bus.Fault{Kind: bus.Drop}, bus.Fault{Kind: bus.Flip, Bit: o.random.IntN(8)},
		bus.Fault{Kind: bus.Delay, For: length}, bus.Fault{Kind: bus.Cut, For: length},
	)
	damage := func() {
		if err := wire.Inject(fault); err != nil {
			o.Error(err)
		}
	}
	powerCycle := func() {
		p.model.SetPower(false)
		p.After(length, func() { p.model.SetPower(true) })
	}
	p.Post(pick(o.random, damage, damage, powerCycle, func() { wire.Send(noise) }))
}

func (o *ordeal) requireSlide(far *farProjector, wanted int) {
	seen := make(chan carousel.State)
	far.Post(func() { seen <- far.mechanism.State() })
	state := <-seen
	var notices string
	o.onBus(func() { notices = strings.Join(o.notices, "\n") + "\n" + o.site.stations[1].Text() })
	require.Equal(o, wanted, state.Slot, notices)
	require.True(o, state.Showing, "%+v\n%s", state, notices)
}
