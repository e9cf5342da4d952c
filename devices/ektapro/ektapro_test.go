package ektapro

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/devices/carousel"
)

const ms = time.Millisecond

// A bench is a model at address 0, with the other end of its wires free.
type bench struct {
	*bus.Bus
	down, up  *bus.Serial
	mechanism *carousel.Projector
	model     *Model
}

func newBench(seed uint64, tray int) *bench {
	b := &bench{Bus: bus.New(seed, time.Time{})}
	b.down, b.up = b.NewSerial("down", Frame()), b.NewSerial("up", Frame())
	params := carousel.DefaultParams()
	params.Tray = tray
	b.mechanism = carousel.New(b.Bus, params, nil)
	b.model = NewModel(b.Bus, DefaultParams(), 0, b.mechanism, b.down, b.up)
	return b
}

func (b *bench) run(d time.Duration) { b.RunUntil(b.Now() + d) }

// say sends bytes, and returns what is heard in the next 20 ms.
func (b *bench) say(data ...byte) (heard []byte) {
	b.up.OnReceive = func(v uint32, _ bus.Status) { heard = append(heard, byte(v)) }
	for _, c := range data {
		b.down.Send(uint32(c))
	}
	b.run(20 * ms)
	return heard
}

func TestCommandsAsRealClientsSendThem(t *testing.T) {
	for text, c := range map[string]command{
		"0: go to slot 42":   {0x01, 0x00, 0x54},
		"0: go to slot 140":  {0x01, 0x02, 0x18},
		"0: brightness 1000": {0x01, 0x1e, 0xd0},
		"0: standby off":     {0x03, 0x1c, 0},
		"all: standby on":    {0xfb, 0x1e, 0},
		"0: forward":         {0x05, 0, 0},
		"0: back":            {0x05, 0x04, 0},
		"0: open shutter":    {0x05, 0x1c, 0},
		"0: close shutter":   {0x05, 0x20, 0},
		"0: reset":           {0x05, 0x2c, 0},
		"0: position?":       {0x07, 0xa0, 0},
		"0: status?":         {0x07, 0xc0, 0},
		"0: identity?":       {0x07, 0xd0, 0},
	} {
		assert.Equal(t, text, c.String())
		assert.Equal(t, c, encode(c.decode()))
	}
}

func TestModelAnswers(t *testing.T) {
	b := newBench(1, 140)
	assert.Equal(t, []byte{0x06, 0xcd, 0x03}, b.say(0x07, 0xc0, 0))
	assert.Equal(t, []byte{0x06, 0xd0, 0x64, 0x80, 0x48}, b.say(0x07, 0xd0, 0))
	assert.Empty(t, b.say(0x01, 0x02, 0x18), "only questions are answered")
	assert.Equal(t, []byte{0x06, 0xcf, 0x03}, b.say(0x07, 0xc0, 0), "busy")
	b.run(time.Second)
	assert.Equal(t, []byte{0x06, 0xa8, 140}, b.say(0x07, 0xa0, 0))
	assert.Empty(t, b.say(0x0f, 0xc0, 0), "another address")
	assert.Empty(t, b.say(0xff, 0xc0, 0), "everyone")

	b.say(0x01, 0x02, 0x1a) // slot 141
	assert.Equal(t, []byte{0x06, 0xcc, 0x23}, b.say(0x07, 0xc0, 0))
	b.say(0x05, 0x2c, 0)
	assert.Equal(t, []byte{0x06, 0xde, 0x03}, b.say(0x07, 0xc0, 0), "resetting")
	b.run(2 * time.Second)
	assert.Equal(t, []byte{0x06, 0xcd, 0x03}, b.say(0x07, 0xc0, 0))
}

func TestModelFraming(t *testing.T) {
	for pause, target := range map[int]int{29: 42, 31: 0} { // in bit times
		b := newBench(1, 80)
		b.down.Send(0x01)
		b.down.Send(0x00)
		b.down.Pause(pause)
		b.say(0x54)
		assert.Equal(t, target, b.mechanism.Target())
	}
	b := newBench(1, 80)
	b.say(0x54, 0x01, 0x00, 0x01, 0x00, 0x18)
	assert.Equal(t, 12, b.mechanism.Target(), "a first byte starts afresh")
}

func TestModelGroupsAndFades(t *testing.T) {
	b := newBench(1, 80)
	do := func(address int, op operation, value int) {
		c := encode(address, op, value)
		b.say(c[:]...)
	}
	do(0x13, brightness, 5)
	assert.Equal(t, 1000, b.mechanism.State().Lamp)
	do(0, joinGroup, 3)
	do(0x13, fadeLow, 200)
	do(Everyone, fade, 20)
	b.run(990 * ms)
	assert.Equal(t, 600, b.mechanism.State().Lamp)
	b.run(time.Second)
	assert.Equal(t, 200, b.mechanism.State().Lamp)
	do(0, standby, 1)
	assert.Zero(t, b.mechanism.State().Lamp)
}

func (b *bench) driver(t testing.TB) *Driver {
	t.Cleanup(b.Close)
	return Connect(b.Bus, DefaultDriverParams(), b.down, b.up).Driver(0, DefaultParams().FadeUnit)
}

func (b *bench) await(t *testing.T, d *Driver) carousel.Status {
	t.Helper()
	for deadline := b.Now() + time.Hour; d.Status().Busy; {
		require.True(t, b.Step() && b.Now() < deadline, "the driver hangs")
	}
	return d.Status()
}

func TestDriverTimesAMove(t *testing.T) {
	b := newBench(1, 80)
	d := b.driver(t)
	assert.Equal(t, carousel.Status{Tray: 80, Sure: true, Empty: true}, b.await(t, d))
	assert.Equal(t, "Ektapro 5020, version 4.80, tray of 80", d.Identity())
	d.Seek(40)
	assert.False(t, d.Status().Sure)
	s := b.await(t, d)
	assert.True(t, s.Sure)
	assert.Equal(t, [2]int{0, 40}, [2]int{s.Last.From, s.Last.To})
	assert.InDelta(t, 3500*ms, s.Last.Took, float64(25*ms))
	require.NoError(t, b.Settle(time.Second), "keeping watch is background work")
}

func TestDriverFadesAndParks(t *testing.T) {
	b := newBench(1, 80)
	d := b.driver(t)
	for _, level := range []int{0, 800, 300} {
		d.Light(level, 2*time.Second)
		start, from := b.Now(), b.mechanism.State().Lamp
		b.run(time.Second)
		assert.InDelta(t, (from+level)/2, b.mechanism.State().Lamp, 25)
		b.await(t, d)
		assert.InDelta(t, 2*time.Second, b.Now()-start, float64(50*ms))
		b.run(50 * ms)
		assert.Equal(t, level, b.mechanism.State().Lamp)
	}
	d.Park()
	b.await(t, d)
	assert.True(t, d.InStandby())
	assert.Zero(t, b.mechanism.State().Lamp)
}

func TestDriverDiagnoses(t *testing.T) {
	for want, harm := range map[string]func(*bench, *Driver){
		"no reply from address 0": func(b *bench, _ *Driver) {
			_ = b.down.Inject(bus.Fault{Kind: bus.Cut})
		},
		"probably the wrong speed": func(b *bench, _ *Driver) {
			_ = b.up.Inject(bus.Fault{Kind: bus.Flip, Count: 1e6})
		},
		"hears its own commands": func(b *bench, _ *Driver) {
			b.down.OnReceive = func(v uint32, _ bus.Status) { b.up.Send(v) }
		},
		"jammed (tray motor error)": func(b *bench, _ *Driver) { b.mechanism.Jam() },
		"no slot 81: it holds 80":   func(_ *bench, d *Driver) { d.Seek(81) },
	} {
		b := newBench(1, 80)
		d := b.driver(t)
		b.await(t, d)
		d.Seek(5)
		harm(b, d)
		s := b.await(t, d)
		assert.Contains(t, s.Fault, want)
		assert.False(t, s.Sure && s.Slot == 5, want)
	}
}

func TestDriverRestoresTheSlideAfterAPowerCut(t *testing.T) {
	b := newBench(1, 80)
	d := b.driver(t)
	d.Light(400, 0)
	d.Seek(9)
	b.mechanism.Jam()
	require.Contains(t, b.await(t, d).Fault, "jammed")
	b.model.Reset()
	b.run(10 * time.Second)
	assert.Empty(t, d.Status().Fault)
	state := b.mechanism.State()
	assert.Equal(t, []any{9, 400, true}, []any{state.Slot, state.Lamp, state.Showing})
}

func TestAChainOfTwo(t *testing.T) {
	b := newBench(1, 80)
	second := carousel.New(b.Bus, carousel.DefaultParams(), nil)
	NewModel(b.Bus, DefaultParams(), 7, second, b.down, b.up)
	d0 := b.driver(t)
	d7 := d0.line.Driver(7, time.Second)
	d0.Seek(3)
	d7.Seek(70)
	assert.Equal(t, []int{3, 70}, []int{b.await(t, d0).Slot, b.await(t, d7).Slot})
	assert.Equal(t, []int{3, 70}, []int{b.mechanism.State().Slot, second.State().Slot})
	all := d0.line.Driver(Everyone, time.Second)
	all.Standby(true)
	assert.False(t, b.await(t, all).Sure)
	b.run(20 * ms)
	assert.Zero(t, b.mechanism.State().Lamp+second.State().Lamp)
}

// Each seed strikes a run of moves with up to six faults. Whenever the driver
// says that an order is done, it must be; and once the faults are over, the
// last order must be carried out unaided.
func TestAThousandFaults(t *testing.T) {
	confirmed := 0
	for seed := range uint64(1000) {
		b := newBench(seed, 80+int(seed%2)*60)
		random, d := b.Rand("faults"), b.driver(t)
		wanted, last := 0, carousel.Status{}
		d.Watch(func() {
			s, state := d.Status(), b.mechanism.State()
			if s.Sure && !s.Busy && s.Fault == "" && (last.Busy || !last.Sure) {
				confirmed++
				require.Equal(t, []int{wanted, wanted}, []int{s.Slot, state.Slot}, "seed %d at %v", seed, b.Now())
			}
			last = s
		})
		for range 1 + random.IntN(6) {
			wire := []*bus.Serial{b.down, b.up}[random.IntN(2)]
			fault := bus.Fault{
				Skip:  random.IntN(40),
				Count: 1 + random.IntN(1<<random.IntN(6)),
				Bit:   random.IntN(8),
				For:   time.Duration(1+random.IntN(1<<random.IntN(14))) * ms,
			}
			kind := random.IntN(6)
			b.After(time.Duration(random.IntN(8000))*ms, func() {
				switch kind {
				case 4: // garbage
					for range fault.Count {
						wire.Send(random.Uint32())
					}
				case 5: // a hang-up
					d.line.SetOffline("unplugged")
					b.After(fault.For, func() { d.line.SetOffline("") })
				default:
					fault.Kind = []bus.FaultKind{bus.Drop, bus.Flip, bus.Delay, bus.Cut}[kind]
					require.NoError(t, wire.Inject(fault))
				}
			})
		}
		for range 4 {
			wanted = 1 + random.IntN(80)
			d.Light(carousel.FullLamp, 0)
			d.Seek(wanted)
			b.run(time.Duration(random.IntN(3000)) * ms)
			if random.IntN(2) == 0 {
				b.await(t, d)
			}
		}
		b.run(10 * time.Second)
		require.NoError(t, b.down.Inject(bus.Fault{Kind: bus.Mend}))
		require.NoError(t, b.up.Inject(bus.Fault{Kind: bus.Mend}))
		b.run(30 * time.Second)
		s := b.await(t, d)
		slide, showing := b.mechanism.Slide()
		got := []any{s.Slot, s.Sure, s.Fault, slide, showing}
		require.Equal(t, []any{wanted, true, "", wanted, true}, got, "seed %d", seed)
		require.Less(t, b.down.Queued()+b.up.Queued(), 16, "seed %d", seed)
	}
	assert.Greater(t, confirmed, 2000)
}

func FuzzModel(f *testing.F) {
	f.Add([]byte{0x01, 0x00, 0x54, 0x07, 0xd0, 0x00, 0x01, 0x62, 0x08})
	f.Fuzz(func(t *testing.T, data []byte) {
		b := newBench(1, 80)
		b.model.Log = NewLog(b.Bus, "log")
		b.Tap(func(e bus.Event) { _ = e.Text() })
		b.say(data...)
		require.NoError(t, b.Settle(time.Hour))
		require.True(t, answers(b.say(0x07, 0xc0, 0), askSystem))
		_ = describeReply(data)
	})
}
