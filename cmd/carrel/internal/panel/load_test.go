package panel

import (
	"context"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/rigs/store/sqlite"
)

// busy echoes each key on the top line, and then writes fresh text below it
// for a little longer than the 2 s until the next key.
var busy = `unit    busy
mode    rewrite
calc    n1⇐n2⇐0
1loop
pause
at      101+n2
write   #
calc    n2⇐n2+1
doto    1lines,n3⇐1,6
calc    n1⇐n1+1
at      201+100(n1 $mod$ 31)
writec  (n1 $mod$ 2)=0,` + strings.Repeat("ab", 28) + "," + strings.Repeat("xy", 28) + `
1lines
branch  1loop
`

// A pupil is one tab of a class, and what was seen of it.
type pupil struct {
	*testTab
	sent, echoed    []time.Time     // by the tab
	echoes          atomic.Int64    // how many, for other goroutines
	keyed, modelled []time.Duration // in virtual time: each key, and how long its echo took
}

// listen notes each echo as it arrives.
func (p *pupil) listen(ctx context.Context) {
	for ctx.Err() == nil && p.read(context.Background()) == nil {
		if column := len(p.echoed); p.dots[7][column]|p.dots[8][column] != 0 {
			p.echoed = append(p.echoed, time.Now())
			p.echoes.Add(1)
		}
	}
}

// tap notes the same on the model, and counts words.
func (p *pupil) tap(b *testing.B, s *tab, words *int) {
	wire, err := s.lesson.bus.Wire("line" + strconv.Itoa(s.number) + ".down")
	require.NoError(b, err)
	panel := s.station().Terminal().(plasmaTerminal).Panel()
	seen := panel.Changes()
	wire.Tap(func(bus.Event) { // as a word starts, the one before has just been drawn
		if n := len(p.modelled); n < len(p.keyed) && panel.ChangedSince(seen)&1 != 0 {
			p.modelled = append(p.modelled, s.lesson.bus.Now()-p.keyed[n])
		}
		*words, seen = *words+1, panel.Changes()
	})
}

// BenchmarkClass has 1,008 students on loopback, in this process, each with a full
// line and a key every 2 s. The desk is open, and transcripts go to the disk.
// One op is one key at each; try -benchtime 10x.
//
// It reports the words that each line carried and the frames that each tab got
// in a second of wall time, and how much longer than on the modelled line a key
// took to be echoed.
func BenchmarkClass(b *testing.B) {
	const stations, keyTime = 1008, 2 * time.Second
	db := sqlite.Open(b.TempDir())
	b.Cleanup(func() { require.NoError(b, db.Close()) })
	f := serve(b, func(o *Options) {
		asClass(o)
		o.Config.Speed, o.Config.Records, o.Stations = 1, db, stations
	}, "busy.tutor", busy)
	ctx, stop := context.WithCancel(b.Context())
	var listeners sync.WaitGroup
	class, byInlet, words := make([]*pupil, stations), map[string]*pupil{}, 0
	for i := range class {
		p := &pupil{testTab: f.open("busy.tutor", "student=pupil"+strconv.Itoa(i))}
		class[i], byInlet["station "+strconv.Itoa(p.hello.Station)] = p, p
	}
	owner := class[0].hello.Seat
	f.awaitRest(owner)
	f.atTab(owner, func(s *tab) {
		s.lesson.bus.Record(func(in bus.Input) { byInlet[in.Inlet].keyed = append(byInlet[in.Inlet].keyed, in.At) })
	})
	for _, p := range class {
		f.atTab(p.hello.Seat, func(s *tab) { p.tap(b, s, &words) })
		listeners.Go(func() { p.listen(ctx) })
	}
	listeners.Go(func() {
		for ; ctx.Err() == nil; time.Sleep(time.Second) {
			f.get("/desk/stations?" + teacherKey)
		}
	})
	round := func() {
		start := time.Now()
		for i, p := range class {
			p.sent = append(p.sent, time.Now())
			p.send(command{Do: "type", Text: "a"})
			time.Sleep(time.Until(start.Add(keyTime * time.Duration(i+1) / stations)))
		}
	}
	count := func() (allWords, frames float64, at time.Time) {
		f.atTab(owner, func(s *tab) {
			for _, t := range s.lesson.tabs {
				frames += float64(t.link.sent)
			}
			allWords, at = float64(words), time.Now()
		})
		return allWords, frames, at
	}

	round() // fills the lines
	round()
	b.ResetTimer()
	words0, frames0, start := count()
	for range min(b.N, 30) {
		round()
	}
	words1, frames1, end := count()
	isWaiting := func(p *pupil) bool { return int(p.echoes.Load()) < len(p.sent) }
	for slices.ContainsFunc(class, isWaiting) { // a busy machine may be far behind
		require.Less(b, time.Since(end), 3*patience, "a key was never echoed")
		time.Sleep(keyTime / 10)
	}
	stop()
	listeners.Wait()

	var over []time.Duration
	f.atTab(owner, func(*tab) {
		for _, p := range class {
			for k := range min(len(p.echoed), len(p.modelled)) {
				over = append(over, p.echoed[k].Sub(p.sent[k])-p.modelled[k])
			}
		}
	})
	require.Equal(b, stations*len(class[0].sent), len(over), "echoes")
	slices.Sort(over)
	b.ReportMetric((words1-words0)/stations/end.Sub(start).Seconds(), "words/s")
	b.ReportMetric((frames1-frames0)/stations/end.Sub(start).Seconds(), "frames/s")
	b.ReportMetric(over[len(over)/2].Seconds()*1000, "p50-ms-over")
	b.ReportMetric(over[len(over)*99/100].Seconds()*1000, "p99-ms-over")
}
