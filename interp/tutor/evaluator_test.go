package tutor

import (
	"crypto/sha256"
	"encoding/hex"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/internal/interptest"
)

var (
	madeUp     = flag.Int("lessons", 0, "print the digests of so many made-up lessons, to compare two builds by")
	showMadeUp = flag.Int("lesson", -1, "print one made-up lesson, and all that it does")
)

// A witness writes down all that a lesson shows, and each payment for its work.
type witness struct {
	blindStation
	log strings.Builder
}

func (w *witness) Text(_ Mode, x, y int, text []rune) { fmt.Fprintln(&w.log, x, y, string(text)) }

func (w *witness) Execute(instructions int64) error {
	fmt.Fprintln(&w.log, "paid", instructions)
	return nil
}

// witnessed plays a made-up lesson, in time slices whose length depends on the seed.
func witnessed(t testing.TB, seed uint64, adjust func(*Station)) string {
	w := &witness{blindStation: blindStation{keys: []Key{KeyNext}, waits: 100}}
	limits, host := interp.DefaultLimits(), w.host(blindRecords{})
	limits.Steps = 200_000
	host.Timing.Steps = []int{4096, 4096, 500, 61, 7}[seed%5]
	site, mistakes := NewSite(interptest.Lesson(t, limits, "l.tutor", madeUpLesson(seed)), host)
	st := &Station{
		Number: 1, Student: "ann", Meter: interp.NewMeter(w, false, limits), Rand: rand.New(rand.NewPCG(1, 1)),
		Display: w, Keyboard: w, Peripherals: w,
	}
	adjust(st)
	err := site.Run(st)
	return fmt.Sprintln(w.log.String(), mistakes.Err() != nil, err)
}

func digestOf(t testing.TB, seed uint64) string {
	sum := sha256.Sum256([]byte(witnessed(t, seed, func(*Station) {})))
	return hex.EncodeToString(sum[:4])
}

// Results, execution errors and charged time are those of release 0d090df,
// whose evaluator was of another design. The digests were printed by this test
// with -lessons, on that release.
func TestMadeUpLessonsRunAsReleased(t *testing.T) {
	for seed := range uint64(*madeUp) {
		fmt.Println(digestOf(t, seed))
	}
	if seed := uint64(*showMadeUp); *showMadeUp >= 0 {
		fmt.Println(madeUpLesson(seed), witnessed(t, seed, func(*Station) {}))
	}
	text, err := os.ReadFile(filepath.Join("testdata", "released-digests.txt"))
	require.NoError(t, err)
	for seed, want := range strings.Fields(string(text)) {
		require.Equal(t, want, digestOf(t, uint64(seed)), "see it with -lesson %d", seed)
	}
}
