package rigs

import (
	"context"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/devices"
	"github.com/carrel/carrel/devices/paper"
)

var (
	unkindFaults = flag.Int("unkind.faults", 1500, "how many faults the unkind far ends suffer in all")
	unkindSeed   = flag.Uint64("unkind.seed", 0, "the seed of the first sitting")
)

const (
	parrot = "(HELLO)\nSTART\n(SAY ((0 SAY 0) (HEARD 3)))\n(NONE ((0) (WHAT)))\n" +
		"(MEMORY ZZZ (0 = A) (0 = A) (0 = A) (0 = A))\n(ZZZ ((0) (Z)))\n()\n"
	parrotTutor = "unit\tone\nnext\tone\narrow\t1010\nstorea\tn1,10\nok\nat\t1210\nwrite\theard\nshowa\tn1\n"

	faultsInAStorm, stormsInASitting = 25, 4
)

var unkindKinds = []string{
	"tty33", "tty35", "tty37", "ascii", "ansi", "telnet", "baudot", "ibm2741",
	"plato-classic", "plato-ascii", "plato-adapter", "ansi on a screen", "telnet on a screen", "ektapro",
}

// An ordeal is a lesson at a site that outlives it, with an unkind far end attached.
type ordeal struct {
	*testing.T
	random  *rand.Rand
	site    *Site
	far     *farEnd
	notices []string // belongs to the bus
}

// TestUnkindFarEnds runs each kind of terminal, and an Ektapro, on each rig, at several speeds, with
// seeded habits and faults. A failure names its seed.
func TestUnkindFarEnds(t *testing.T) {
	dir := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(dir, "parrot.eliza"), []byte(parrot), 0o600))
	require.NoError(t, os.WriteFile(filepath.Join(dir, "parrot.tutor"), []byte(parrotTutor), 0o600))
	faults, failures := 0, 0
	for seed := *unkindSeed; faults < *unkindFaults && failures < 12; seed++ {
		kind := unkindKinds[seed%uint64(len(unkindKinds))]
		passed := t.Run(fmt.Sprint(kind, " seed ", seed), func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				o := &ordeal{T: t, random: rand.New(rand.NewPCG(seed, 15))}
				if kind == "ektapro" {
					o.runProjector(dir)
					return
				}
				o.open(dir, kind)
				for range stormsInASitting {
					o.storm()
				}
			})
		})
		faults += faultsInAStorm * stormsInASitting
		if !passed {
			failures++
		}
	}
	t.Logf("%d faults, %d sittings failed", faults, failures)
}

func pick[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

func (o *ordeal) open(dir, kind string) {
	kind, screen := strings.CutSuffix(kind, " on a screen")
	o.far = &farEnd{kind: kind, eighth: o.random.IntN(4), fill: "\n"}
	config := Config{Lesson: filepath.Join(dir, "parrot.eliza"), Rig: pick(o.random, "ctss", "thor", "bare")}
	if screen {
		o.far.tube, config.Rig = &tube{}, pick(o.random, "isvd", "plato")
	}
	switch {
	case o.far.isPlato() || config.Rig == "plato":
		config.Lesson, config.Rig, config.Terminal = filepath.Join(dir, "parrot.tutor"), "", "plato5"
	case strings.HasPrefix(kind, "tty"):
		o.far.fill = pick(o.random, "\n", "\n\x00\x00", "\r\n\x7f\x7f", "\n\x00")
		o.far.loop = o.random.IntN(4) == 0
	case kind == "baudot":
		o.far.loop = o.random.IntN(4) == 0
	}
	speed := pick(o.random, 1, 5, bus.MaxSpeed)
	config.Vacant = pick(o.random, true, false) // as for "carrel serve", or "carrel run"
	o.Logf("rig %q, served %v, speed %.3g, eighth bit %d, loop %v, fill %q",
		config.Rig, config.Vacant, speed, o.far.eighth, o.far.loop, o.far.fill)
	o.start(config, speed)
	o.rest()
}

// start opens a site with the far end attached, and runs it until the test ends.
func (o *ordeal) start(config Config, speed float64) {
	o.boot(config, "terminal="+o.far.kind+":cable")
	require.NoError(o, o.site.signOn(1, ""))
	link := o.site.terminals[0].link
	o.far.frame = link.Frame()
	o.far.switchOn()
	link.Adopt(o.far.plug())
	o.keepRunning(o.site.bus, speed, o.site.Close)
}

// boot opens a site with nobody signed on, and its attachment not yet connected.
func (o *ordeal) boot(config Config, attachment string) {
	served := config.Vacant
	config.Vacant = true
	config.Notice = func(message string) { o.notices = append(o.notices, message) }
	var err error
	o.site, err = Open(config)
	require.NoError(o, err)
	o.site.config.Vacant = served
	require.NoError(o, o.site.plan([]string{attachment}))
}

// keepRunning runs a bus until the test ends, and then calls finish.
func (o *ordeal) keepRunning(b *bus.Bus, speed float64, finish func() error) {
	pacer, err := bus.NewPacer(b, speed)
	require.NoError(o, err)
	ctx, stop := context.WithCancel(context.Background())
	stopped := make(chan error)
	go func() { stopped <- pacer.Run(ctx, nil) }()
	o.Cleanup(func() {
		stop()
		require.ErrorIs(o, <-stopped, context.Canceled)
		require.NoError(o, finish())
		require.NoError(o, pacer.Close())
		time.Sleep(time.Minute) // for a write that is stalled
	})
}

// onBus runs f on the bus's goroutine.
func (o *ordeal) onBus(f func()) {
	done := make(chan struct{})
	o.site.bus.Post(func() {
		f()
		close(done)
	})
	<-done
}

// rest waits until all is still, and fails if it never is.
func (o *ordeal) rest() {
	for calm, waited := 0, 0; calm < 3; waited++ {
		require.Less(o, waited, 2000, "it hangs, or prints for ever")
		time.Sleep(3070 * time.Millisecond) // out of step with the probes of a PLATO terminal
		calm++
		o.onBus(func() {
			if st := o.site.stations[1]; !o.site.bus.Settled() || st.kit.Down != nil && st.kit.Down.Busy() {
				calm = 0
			}
		})
	}
}

func (o *ordeal) pause(most time.Duration) { time.Sleep(time.Duration(o.random.Int64N(int64(most)))) }

func (o *ordeal) word() string {
	word := make([]byte, 6)
	for i := range word {
		word[i] = pick(o.random, []byte("bcdfgjkmnpqvw")...)
	}
	return string(word)
}

// cut unplugs the far end for a while, perhaps switching it off too.
func (o *ordeal) cut(power bool) {
	time.Sleep(time.Second) // a key that is on its way would be lost, which is no fault of ours
	require.NoError(o, o.far.cable.Close())
	link := o.site.terminals[0].link
	for up := true; up; o.onBus(func() { up = link.Up() }) {
		time.Sleep(time.Second)
	}
	o.pause(5 * time.Second)
	if power {
		o.far.switchOn()
	}
	o.onBus(func() { link.Adopt(o.far.plug()) })
	time.Sleep(time.Second)
}

func (o *ordeal) stall() {
	o.far.mu.Lock()
	defer o.far.mu.Unlock()
	o.far.stalledUntil = time.Now().Add(time.Duration(o.random.Int64N(int64(2 * time.Second))))
}

func (o *ordeal) noise() {
	for range 1 + o.random.IntN(6) {
		o.far.put(pick(o.random, byte(o.random.Uint32()), byte(o.random.IntN(32)), 0, 0xff))
	}
}

// storm is a run of faults, after which the lesson must still answer.
func (o *ordeal) storm() {
	if o.far.isPlato() || o.far.tube != nil || o.far.loop || o.random.IntN(2) == 0 {
		o.noisyStorm()
	} else {
		o.silentStorm(pick(o.random, true, false))
	}
	o.converse()
}

func (o *ordeal) noisyStorm() {
	for range faultsInAStorm {
		pick(o.random, o.noise, o.noise, o.stall, func() { o.far.put(0) }, func() { o.cut(true) })()
		o.pause(time.Second)
	}
	if o.far.tube != nil && o.random.IntN(2) == 0 {
		time.Sleep(time.Second)
		o.far.put(0x1c) // noise may spell a quit all alone, though too seldom to be waited for
		time.Sleep(time.Second)
	}
	if o.far.kind == "ascii" || o.far.kind == "ansi" {
		o.far.put(0x11) // noise may have been an XOFF, and the notice says to type this
	}
	if o.far.kind == "telnet" { // its connections have no noise of their own, so a new one has none
		o.cut(false)
	}
	o.rest()
}

// silentStorm reads a tape through faults that damage no byte. Each line of it must
// be answered once, and the far end must print what the model did.
func (o *ordeal) silentStorm(cuts bool) {
	o.converse()
	var roll *paper.Roll
	var from int64
	o.onBus(func() {
		roll = o.site.stations[1].Terminal().(devices.Printer).Paper()
		from, o.notices = roll.Len(), nil
	})
	var words []string
	for i := range faultsInAStorm {
		if i%3 == 0 {
			words = append(words, o.word())
			o.say("say " + words[len(words)-1])
		}
		if cuts && o.random.IntN(3) == 0 {
			o.cut(pick(o.random, true, false))
		} else {
			o.stall()
		}
	}
	o.rest()
	var model, notices string
	o.onBus(func() { model, notices = paper.Text(roll.Since(from)), strings.Join(o.notices, "\n") })
	printed := o.far.tearOff()
	for _, word := range words {
		answer := squeeze("heard" + word)
		require.Equal(o, 1, strings.Count(squeeze(model), answer), "%s in\n%s\n%s", answer, model, notices)
		if glass := o.far.kind == "ascii" || o.far.kind == "ansi" || o.far.kind == "telnet"; !glass || !cuts {
			require.Contains(o, printed, answer, notices)
		}
	}
	if notices == "" && o.far.kind != "ibm2741" { // which prints its keys for itself
		require.Equal(o, squeeze(model), printed, "something was lost or repeated, with no notice")
	}
}

// say types a line and makes the gesture that sends it, once the reader may run.
func (o *ordeal) say(text string) {
	for off, waited := true, 0; off; waited++ {
		require.Less(o, waited, 2000, "the reader is never started again")
		o.far.mu.Lock()
		off = o.far.readerOff
		o.far.mu.Unlock()
		if off {
			time.Sleep(time.Second)
		}
	}
	if o.far.kind == "ibm2741" { // its keyboard is locked until then
		o.rest()
	}
	switch {
	case o.far.isPlato() || o.far.tube != nil:
		o.far.typeLine(text)
	case o.site.rig == "thor":
		o.far.typeLine(text + " /")
	default:
		o.far.typeLine(text)
		o.far.typeLine("")
	}
}

// converse fails unless a visitor gets an answer within a few tries. The first may
// only finish a line of noise, or start the lesson again.
func (o *ordeal) converse() {
	var printed string
	for range 5 {
		o.far.tearOff()
		word := o.word()
		if o.site.rig == "plato" {
			o.say(word)
		} else {
			o.say("say " + word)
		}
		o.rest()
		printed = o.far.tearOff()
		if strings.Contains(printed, squeeze("heard"+word)) {
			o.requireSameScreen(printed)
			return
		}
	}
	var text string
	o.onBus(func() { text = o.site.stations[1].Text() + strings.Join(o.notices[max(len(o.notices)-3, 0):], "\n") })
	o.Fatalf("no answer; the far end has %q, and the model\n%s", printed, text[max(len(text)-500, 0):])
}

// requireSameScreen fails if a screen at the far end shows other than the model does.
func (o *ordeal) requireSameScreen(shown string) {
	if o.far.tube != nil {
		var model string
		o.onBus(func() { model = strings.Join(o.site.stations[1].Terminal().(devices.Screen).Lines(), "") })
		require.Equal(o, squeeze(model), shown)
	}
}
