package workloads

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/devices/plato"
	"github.com/carrel/carrel/rigs/rigtest"
)

// A workload is a sitting that puts some part of a rig to work.
type workload struct {
	name    string
	start   string // the lesson, in testdata, and its flags
	devices string // the groups of parameters that it uses
	play    func(*rigtest.Rig)
}

var workloads = []workload{
	{"ibm2741", "kites.eliza", "eliza66 ctss ibm7094 ibm7909 ibm7750 ibm2741", talkOfKites},
	{"ibm1050", "kites.eliza --terminal ibm1050", "ibm1050", talkOfKites},
	{"tty35", "kites.eliza --terminal tty35", "tty35", talkOfKites},
	{"tty37", "kites.eliza --terminal tty37", "tty37", talkOfKites},
	{"ibm2741-interrupted", "count.trac", "ibm2741 ibm7750", interrupt},
	{"ibm1050-interrupted", "count.trac --terminal ibm1050", "ibm1050", interrupt},
	{"tty35-interrupted", "count.trac --terminal tty35", "tty35", interrupt},
	{"tty37-interrupted", "count.trac --terminal tty37", "tty37", interrupt},
	{"ctss-crowded", "count.trac --set ctss.users=25", "ctss trac", computeTogether},
	{"ctss-long-printout", "count.trac --terminal tty37 --set ibm7750.pool=1200", "ibm7750", printTogether},
	{"ctss-noisy", "kites.eliza", "ibm7750", loseSignals},
	{"ctss-slides", "lantern.script", "eliza carousel selector", showSlides},
	{"thor", "garden.colby", "colby thor pdp1 link ibm7090 ibm1301 tty33", talkOfRoses},
	{"thor-philco", "garden.colby --terminal philco", "philco", talkOfRoses},
	{"thor-crowded", "garden.colby --set thor.users=15", "thor pdp1 ibm1301", talkOfRoses},
	{"thor-stalled", "garden.colby", "link", stallTheLink},
	{"thor-interrupted", "count.trac --rig thor --set thor.slash=false", "tty33", interrupt},
	{"thor-computing", "count.trac --rig thor --set thor.slash=false", "thor", computeTogether},
	{"isvd", "farm.glurp", "glurp spectra70 sanders720", talkOfAnimals},
	{"isvd-minorca", "lunch.minorca", "minorca", orderLunch},
	{"isvd-computing", "count.trac --rig isvd", "spectra70", computeTogether},
	{"isvd-matrices", "count.trac --rig isvd", "spectra70 trac", storeAMatrix},
	{"plato", "studio.tutor", "plato platoline microfiche audio tutor", visitTheStudio},
	{"plato-ascii", "studio.tutor --set platoline.protocol=ascii", "platoline", visitTheStudio},
	{"plato-together", "studio.tutor", "plato tutor", shareTheStudio},
	{"plato-noisy", "studio.tutor", "plato platoline", garbleTheStudio},
}

func talkOfKites(r *rigtest.Rig) {
	for _, input := range []string{"my dog", "a red kite", "a red kite", "the glider", "hm", "well", "so", "yes"} {
		r.Say(input)
	}
}

// interrupt presses the attention key during a printout, and later twice in a row.
func interrupt(r *rigtest.Rig) {
	station := r.Current()
	attention := func() { _ = station.Press("ATTN") } // every typewriter has it
	r.Bus().After(9*time.Second, attention)
	r.Say("#(cl,ROWS,9)")
	r.Bus().After(time.Second, attention)
	r.Bus().After(1700*time.Millisecond, attention)
	r.Wait(10 * time.Second)
}

// together has three stations say their inputs at the same moment.
func together(r *rigtest.Rig, first, second, third string) {
	r.Station(2, "bo")
	r.Station(1, "")
	one := r.Current()
	r.Station(3, "cy")
	three := r.Current()
	r.Station(2, "")
	one.Say(first)
	three.Say(third)
	r.Say(second)
}

func computeTogether(r *rigtest.Rig) {
	together(r, "#(cl,COUNT,9000)", "#(cl,COUNT,4000)", "#(cl,COUNT,30)")
}

func loseSignals(r *rigtest.Rig) {
	r.Fault("channele.attention", "cut", "10s")
	r.Say("my kite")
	r.Wait(20 * time.Second)
	r.Fault("line1.up", "flip", "2", "after", "2")
	r.Say("my string")
}

func printTogether(r *rigtest.Rig) { together(r, "#(cl,ROWS,12)", "#(cl,ROWS,6)", "#(cl,ROWS,1)") }

func storeAMatrix(r *rigtest.Rig) {
	r.Say("#(as,A,2,1,9,1,9)#(as,B,2,1,9,1,9)#(am,A,A,B)")
	r.Say("#(sb,SHELF,COUNT)#(fb,SHELF)#(sb,DRAWER,ROWS)#(fb,DRAWER)")
}

func showSlides(r *rigtest.Rig) {
	for _, input := range []string{"1", "far", "1", "$ SHOW(2)", "$ SHOW(0)"} {
		r.Say(input)
	}
}

func talkOfRoses(r *rigtest.Rig) {
	for _, input := range []string{"my rose climbs", "it is raining on the whole of the garden and on the shed"} {
		r.Say(input)
	}
	together(r, "the rose is red", "a fern", "one rose fell")
}

func stallTheLink(r *rigtest.Rig) {
	r.Fault("link.up", "flip", "3")
	r.Say("a wrong bit")
	r.Fault("link.up", "cut", "20s")
	r.Say("anyone there")
	r.Wait(time.Minute)
	r.Fault("link.down.taken", "cut", "8s")
	r.Say("and now")
	r.Wait(time.Minute)
}

func talkOfAnimals(r *rigtest.Rig) {
	r.Press("RUN")
	r.Wait(12 * time.Second)
	r.Say("i like sheep")
	r.Press("COPY")
	r.Fault("line1.up", "cut")
	r.Say("are you there")
	r.Fault("line1.up", "mend")
	r.Press("SEND")
	together(r, "cows", "goats", "horses")
}

func orderLunch(r *rigtest.Rig) {
	r.Say("i would like soup")
	r.Say("thanks")
}

func visitTheStudio(r *rigtest.Rig) {
	strike(r, "a b c ")
	listen(r)
	strike(r, " d e f ")
}

// listen waits for the end of a message. The audio unit has no wire of its own,
// so its length shows in the trace as the time of the listener's next key.
func listen(r *rigtest.Rig) {
	message, _ := r.Current().Terminal().(*plato.Terminal).Audio().Playing()
	r.Wait(max(message.End-r.Bus().Now(), 0)) // the ASCII protocol has no audio
}

// strike types keys one at a time, and lets the rig settle after each.
func strike(r *rigtest.Rig, keys string) {
	for _, key := range keys {
		r.Type(string(key))
	}
}

func shareTheStudio(r *rigtest.Rig) {
	first := r.Current()
	r.Station(2, "bo")
	for _, keys := range [][2]string{{"d", "d"}, {" ", " "}, {"e", "d"}, {" ", " "}, {"g", "h"}, {" ", " "}} {
		first.Type(keys[0])
		r.Type(keys[1])
		r.Wait(5 * time.Second)
	}
}

func garbleTheStudio(r *rigtest.Rig) {
	r.Fault("line1.down", "flip", "4", "after", "5")
	r.Fault("line1.up", "drop", "after", "1")
	strike(r, "a ")
	r.Fault("line1.up", "drop", "after", "1")
	strike(r, "a ")
}

// An outcome is all that a workload was seen to do.
type outcome struct {
	trace string // as --trace writes it
	rest  string // where the time went, and what the first station shows at the end
}

// A sitting is a test whose rig can be shut down early, to complete its trace.
type sitting struct {
	*testing.T
	cleanups []func()
}

func (s *sitting) Cleanup(f func()) { s.cleanups = append(s.cleanups, f) }

func (s *sitting) end() {
	for _, f := range slices.Backward(s.cleanups) {
		f()
	}
	s.cleanups = nil
}

// run plays the workload, with more flags.
func (w workload) run(t *testing.T, more ...string) outcome {
	lesson, flags, _ := strings.Cut(w.start, " ")
	source, err := os.ReadFile(filepath.Join("testdata", lesson))
	require.NoError(t, err)
	trace := filepath.Join(t.TempDir(), "trace.jsonl")

	s := &sitting{T: t}
	defer s.end()
	r := rigtest.New(s).Write(lesson, string(source))
	r.Start(lesson, slices.Concat(strings.Fields(flags), []string{"--trace", trace}, more)...)
	var rest strings.Builder
	r.Bus().Account(func(span bus.Span) { fmt.Fprintln(&rest, span) })
	w.play(r)
	r.Station(1, "")
	fmt.Fprintln(&rest, r.Bus().Now(), r.Current().Text())
	s.end()

	data, err := os.ReadFile(trace)
	require.NoError(t, err)
	return outcome{string(data), rest.String()}
}
