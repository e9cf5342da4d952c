//go:build unix

package firmware

import (
	"context"
	"errors"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/bus/bridge"
	"github.com/carrel/carrel/devices/carousel"
	"github.com/carrel/carrel/devices/ektapro"
	"github.com/carrel/carrel/firmware/board"
	"github.com/carrel/carrel/rigs/rigtest"
)

const ms = time.Millisecond

var (
	forwardPin, reversePin, lampPin = board.Digital(2), board.Digital(3), board.Digital(4)
	zeroButton, trayJumper          = board.Digital(5), board.Digital(6)
	activeLowJumper                 = board.Digital(7)
)

// A controller is the firmware, with its relays on a model of a Carousel.
type controller struct {
	*board.Board
	t         *testing.T
	bus       *bus.Bus
	down, up  *bus.Serial
	projector *carousel.Projector
	pulses    [][2]time.Duration
}

func newController(t *testing.T, tray int, active board.Level) *controller {
	b := bus.New(1, time.Time{})
	t.Cleanup(b.Close)
	c := &controller{Board: newBoard(t, b, "carousel/carousel.hex"), t: t, bus: b}
	c.Horizon = 20 * ms
	c.down, c.up = b.NewSerial("down", ektapro.Frame()), b.NewSerial("up", ektapro.Frame())
	c.Serial(c.down, c.up)

	params := carousel.DefaultParams()
	params.Tray = tray
	c.projector = carousel.New(b, params, nil)
	forward, reverse := b.NewContact("forward", 0), b.NewContact("reverse", 0)
	c.projector.Remote(forward, reverse)
	c.Relay(forwardPin, active, forward)
	c.Relay(reversePin, active, reverse)
	c.Watch(lampPin, func(l board.Level) { c.projector.SetLamp(map[bool]int{true: carousel.FullLamp}[l == active]) })
	closed := 0
	for _, contact := range []*bus.Contact{forward, reverse} {
		contact.Tap(func(e bus.Event) {
			if e.Value == 1 {
				c.pulses = append(c.pulses, [2]time.Duration{e.Start})
			} else {
				c.pulses[len(c.pulses)-1][1] = e.Start
			}
			closed += 2*int(e.Value) - 1
			assert.Less(t, closed, 2, "both contacts are closed at %v", e.Start)
		})
	}
	c.Drive(trayJumper, tray == 80)
	c.Drive(activeLowJumper, active == board.High)
	c.Power(true)
	return c
}

func (c *controller) run(d time.Duration) { c.bus.RunUntil(c.bus.Now() + d) }

// say sends bytes, and returns what is heard in the next 50 ms.
func (c *controller) say(data ...byte) (heard []byte) {
	c.up.OnReceive = func(v uint32, _ bus.Status) { heard = append(heard, byte(v)) }
	for _, v := range data {
		c.down.Send(uint32(v))
	}
	c.run(50 * ms)
	return heard
}

func (c *controller) driver(address int) *ektapro.Driver {
	p := ektapro.DefaultDriverParams()
	p.Poll = 200 * ms
	return ektapro.Connect(c.bus, p, c.down, c.up).Driver(address, time.Second)
}

func (c *controller) await(d *ektapro.Driver) carousel.Status {
	c.t.Helper()
	for deadline := c.bus.Now() + 3*time.Minute; d.Status().Busy; {
		require.True(c.t, c.bus.Step() && c.bus.Now() < deadline, "the driver hangs")
	}
	return d.Status()
}

// cutPower runs on until the power, which fails after d, is back.
func (c *controller) cutPower(d time.Duration) {
	c.bus.After(d, func() { c.Power(false) })
	c.bus.After(d+10*ms, func() { c.Power(true) })
	c.run(d + 10*ms)
}

func (c *controller) pressZero() {
	c.projector.Place(0)
	c.Drive(zeroButton, false)
	c.run(200 * ms)
	c.Drive(zeroButton, true)
}

func TestCarouselStepsTheShorterWay(t *testing.T) {
	t.Parallel()
	for tray, active := range map[int]board.Level{80: board.High, 140: board.Low} {
		c := newController(t, tray, active)
		c.Drive(board.Digital(8), false)
		c.Drive(board.Digital(10), false)
		d := c.driver(5)
		d.Light(carousel.FullLamp, 0)
		for _, slide := range []int{2, tray - 1} {
			d.Seek(slide)
			s := c.await(d)
			number, showing := c.projector.Slide()
			assert.Equal(t, []any{slide, true, tray, slide, true}, []any{s.Slot, s.Sure, s.Tray, number, showing})
		}
		require.Len(t, c.pulses, 2+4)
		for i, p := range c.pulses {
			assert.InDelta(t, 300*ms, p[1]-p[0], float64(ms))
			if i > 0 {
				assert.GreaterOrEqual(t, p[0]-c.pulses[i-1][0], 1199*ms)
			}
		}
		d.Seek(40)
		c.run(100 * ms)
		d.Park()
		c.await(d)
		assert.Zero(t, c.projector.State().Lamp)
		assert.Len(t, c.pulses, 2+4+1, "standby stops the tray")
	}
}

func TestCarouselAnswersAsAnEktaproDoes(t *testing.T) {
	t.Parallel()
	c := newController(t, 80, board.High)
	c.run(2 * time.Second)
	ready, refused := []byte{0x06, 0xcd, 0x03}, []byte{0x06, 0xcd, 0x23}
	assert.Equal(t, ready, c.say(0x07, 0xc0, 0))
	assert.Equal(t, []byte{0x06, 0xd0, 0x01, 0x00, 0x00}, c.say(0x07, 0xd0, 0))
	assert.Empty(t, c.say(0x0f, 0xc0, 0, 0xff, 0xc0, 0), "questions to another address, and to everyone")
	c.say(0x01, 0x00)
	assert.Equal(t, ready, c.say(0x18, 0x07, 0xc0, 0), "a pause ends a command")
	assert.Equal(t, refused, c.say(0x01, 0x00, 0xa2, 0x07, 0xc0, 0), "slot 81")
	assert.Equal(t, ready, c.say(0x05, 0x34, 0, 0x07, 0xc0, 0))

	c.say(0x01, 0x30, 0x06, 0x9d, 0, 0, 0xfd, 0, 0) // join group 3; forward for it, and for everyone
	c.run(3 * time.Second)
	assert.Equal(t, []byte{0x06, 0xa8, 2}, c.say(0x07, 0xa0, 0))
	assert.Equal(t, []byte{0x06, 0xde, 0x03}, c.say(0x05, 0x2c, 0, 0x07, 0xc0, 0), "resetting")
	c.run(3 * time.Second)
	assert.Equal(t, ready, c.say(0x07, 0xc0, 0))
	assert.Zero(t, c.projector.State().Slot)
}

// Whenever the power fails, the count afterwards is right or is said to be lost.
func TestCarouselSurvivesAPowerCutAtAnyMoment(t *testing.T) {
	t.Parallel()
	c := newController(t, 80, board.High)
	d := c.driver(0)
	kept, lost := 0, 0
	for at := 60 * ms; at < 1400*ms; at += 180 * ms {
		slide := c.await(d).Slot + 2
		d.Seek(slide)
		c.cutPower(at)
		if s := c.await(d); s.Fault == "" {
			kept++
			assert.Equal(t, []any{slide, true, slide}, []any{s.Slot, s.Sure, c.projector.State().Slot}, "cut at %v", at)
			continue
		}
		lost++
		assert.Contains(t, d.Status().Fault, "lost count")
		d.Seek(0)
		c.pressZero()
		c.run(3 * time.Second)
		assert.Empty(t, c.await(d).Fault)
	}
	assert.Equal(t, []int{5, 3}, []int{kept, lost}, "only a cut within a pulse loses the count")
}

func TestCarouselLogLapsAndIgnoresATornRecord(t *testing.T) {
	t.Parallel()
	c := newController(t, 80, board.High)
	c.Power(false)
	record := func(i, serial, slot int) {
		c.SetEEPROM(4*i, byte(slot), 0x10, byte(serial), byte(slot^0x10^serial^0x5a))
	}
	for i := range 255 { // a lap with one record to go, which is still of the lap before
		record(i, (i+5)%251, 7)
	}
	record(255, 4, 60)
	c.Power(true)
	c.projector.Place(7)
	d := c.driver(0)
	d.Seek(9)
	c.await(d)
	c.Power(false)
	c.SetEEPROM(4*3, 44) // the first byte of what would have been the next
	c.Power(true)
	c.run(5 * time.Second)
	assert.Equal(t, []any{9, true, 9}, []any{c.await(d).Slot, d.Status().Sure, c.projector.State().Slot})
	assert.Len(t, c.pulses, 2)
}

func TestCarouselWatchdogOpensTheContact(t *testing.T) {
	t.Parallel()
	c := newController(t, 80, board.High)
	c.run(2 * time.Second)
	c.say(0x01, 0x00, 0x18)
	c.run(200 * ms)
	c.Hang()
	c.run(3 * time.Second)
	require.Len(t, c.pulses, 1)
	assert.InDelta(t, 500*ms, c.pulses[0][1]-c.pulses[0][0], float64(30*ms), "too soon for a second change")
	assert.Equal(t, []byte{0x06, 0xcd, 0x43}, c.say(0x07, 0xc0, 0), "alive again, and in doubt")
}

func TestCarouselKeepsCountUnderNoise(t *testing.T) {
	t.Parallel()
	c := newController(t, 80, board.High)
	random := c.bus.Rand("noise")
	for range 1500 {
		c.down.Send(random.Uint32() & 0x87 &^ (random.Uint32() & 0x81)) // much of it for address 0
	}
	c.run(2 * time.Second)
	require.NotEmpty(t, c.pulses)
	d := c.driver(0)
	d.Seek(3)
	assert.Equal(t, []int{3, 3}, []int{c.await(d).Slot, c.projector.State().Slot})
}

func TestALessonShowsASlideThroughTheFirmware(t *testing.T) {
	t.Parallel()
	c := newController(t, 80, board.High)
	c.Horizon = 5 * ms
	path := filepath.Join(t.TempDir(), "uno")
	link := bridge.New(c.bus, "usb", bridge.Options{})
	link.Join(c.up, c.down)
	require.NoError(t, link.Open("pty:"+path))
	pacer, err := bus.NewPacer(c.bus, 8) // twelve steps would take 14 s
	require.NoError(t, err)
	ctx, stop := context.WithCancel(t.Context())
	done := make(chan struct{})
	go func() {
		defer close(done)
		_ = pacer.Run(ctx, nil)
	}()
	t.Cleanup(func() {
		stop()
		<-done
		assert.NoError(t, errors.Join(link.Close(), pacer.Close()))
		assert.NoFileExists(t, path)
	})
	screen := func() carousel.State {
		state := make(chan carousel.State)
		c.bus.Post(func() { state <- c.projector.State() })
		return <-state
	}

	r := rigtest.New(t).Write("twelve.script", `(PROG (TWELVE
 GOTO(POPTOP(DAHIN)).
*START SHOW(12), TYPE('LOOK. ').
*NOKEY TYPE('WHAT. ').
END)
`)
	r.Start("twelve.script", "--attach", "projector=ektapro:"+path)
	r.See("LOOK.")
	r.Slide(12)
	assert.Equal(t, []any{12, true}, []any{screen().Slot, screen().Showing})
}
