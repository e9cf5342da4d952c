package tutor

import (
	"math/rand/v2"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/internal/interptest"
)

// A blindStation is a host and a terminal that keep nothing, with a student who
// presses the given keys and then signs out.
type blindStation struct {
	interptest.Student
	keys  []Key
	now   time.Time
	waits int // left before the student gives up
}

func (*blindStation) Clear()                           {}
func (*blindStation) Text(Mode, int, int, []rune)      {}
func (*blindStation) Dot(Mode, int, int)               {}
func (*blindStation) Line(Mode, int, int, int, int)    {}
func (*blindStation) Slowly(_ SlowFigure, draw func()) { draw() }
func (*blindStation) Block(Mode, int, int, int, int)   {}
func (*blindStation) Load(int, [8]uint16)              {}
func (*blindStation) Delay(time.Duration)              {}
func (*blindStation) Flow() error                      { return nil }
func (*blindStation) Catchup() error                   { return nil }
func (*blindStation) Enable(bool, bool)                {}
func (*blindStation) Slide(int, bool, bool)            {}
func (*blindStation) Play(int, int, int)               {}
func (*blindStation) Record(int, int, int)             {}
func (*blindStation) Beep()                            {}
func (*blindStation) Ext(int)                          {}
func (b *blindStation) Press(k Key)                    { b.keys = append(b.keys, k) }

func (b *blindStation) Sleep(d time.Duration) error {
	b.now = b.now.Add(d)
	b.waits--
	if b.waits < 0 {
		return interp.ErrInterrupt
	}
	return nil
}

func (b *blindStation) Key(timeout time.Duration) (k Key, err error) {
	switch {
	case timeout == 0:
		return KeyTimeUp, nil
	case len(b.keys) > 0:
		k, b.keys = b.keys[0], b.keys[1:]
		return k, nil
	case timeout > 0:
		return KeyTimeUp, b.Sleep(timeout)
	}
	return 0, interp.ErrInterrupt
}

func (b *blindStation) host(records interp.Records) Host {
	return Host{
		Timing:  DefaultTiming(),
		Records: records,
		Now:     func() time.Time { return b.now },
		After:   func(time.Duration, func()) {},
		Notice:  func(string) {},
	}
}

// blindRecords is a store that is always empty.
type blindRecords struct{}

func (r blindRecords) View(f func(interp.Tx) error) error                  { return f(r) }
func (r blindRecords) Update(f func(interp.Tx) error) error                { return f(r) }
func (blindRecords) Get(string, string) ([]byte, bool, error)              { return nil, false, nil }
func (blindRecords) Put(string, string, []byte) error                      { return nil }
func (blindRecords) Delete(string, string) error                           { return nil }
func (blindRecords) Scan(string, string, func(string, []byte) error) error { return nil }

// runBlind plays a lesson, and returns its mistakes and its execution error.
func runBlind(t testing.TB, limits interp.Limits, text string, keys ...Key) (interp.Diagnostics, error) {
	b := &blindStation{keys: keys, waits: 100}
	site, mistakes := NewSite(interptest.Lesson(t, limits, "l.tutor", text), b.host(blindRecords{}))
	if site == nil {
		return mistakes, nil
	}
	err := site.Run(&Station{
		Number: 1, Student: "ann", Meter: interp.NewMeter(b, false, limits), Rand: rand.New(rand.NewPCG(1, 1)),
		Display: b, Keyboard: b, Peripherals: b,
	})
	require.NoError(t, site.Close())
	return mistakes, err
}

// BenchmarkDoto reports the time of one pass through a loop of two assignments.
func BenchmarkDoto(b *testing.B) {
	const passes, loop = 1_000_000, `
unit    loop
doto    1,j⇐1,10000
doto    1,i⇐1,100
calc    A(i)⇐A(i)/2+3i
        total⇐total+A(i)
1
`
	for _, c := range []struct{ name, define string }{
		{"array", "define  array,A(100)=v1,i=v101,j=v102,total=v103"},
		{"integer", "define  array,A(100)=n1,i=n101,j=n102,total=n103"},
		{"indexed", "define  A(k)=v(10+k),i=n1,j=n2,total=v3"},
	} {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				mistakes, err := runBlind(b, interp.DefaultLimits(), c.define+loop)
				require.Empty(b, mistakes)
				require.NoError(b, err)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*passes), "ns/pass")
		})
	}
}

// check returns the mistakes of a lesson that has no other files.
func check(t testing.TB, text string) interp.Diagnostics {
	return Check(interptest.Lesson(t, interp.DefaultLimits(), "l.tutor", text))
}
