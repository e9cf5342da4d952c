package panel

import (
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"net/http/httptest"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/rigs"
	"github.com/carrel/carrel/rigs/records"
	"github.com/carrel/carrel/rigs/store"
)

var kills = flag.Int("kills", 100, "how often the simulated classes' servers are killed, in all")

// mortalRecords are a server's way to a store, which a kill cuts. As with a
// transaction on disk, an update takes a while, and is then whole or lost.
type mortalRecords struct {
	interp.Records
	mu   sync.Mutex
	dead bool
}

func (r *mortalRecords) Update(f func(interp.Tx) error) error {
	time.Sleep(200 * time.Microsecond)
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.dead {
		return errors.New("killed")
	}
	return r.Records.Update(f)
}

func (r *mortalRecords) kill() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.dead = true
}

// Each of these replies GOT and the answer. The one in TRAC runs away when told to.
var simulatedLessons = []struct{ file, text, rig, ending string }{
	{"a.eliza", "(READY)(NONE ((0) (GOT 1)))", "bare", "\n\n"},
	{"a.minorca", diary, "bare", "\n"},
	{"a.trac", "#(ds,grow,(#(ds,s,##(cl,s)##(cl,s)x)#(cl,grow)))" +
		"#(ds,ask,(#(ds,a,#(rs))#(eq,#(cl,a),away,(#(cl,grow)))#(ps,GOT #(cl,a))#(cl,ask)))" +
		"#(ps,READY)#(cl,ask)'", "bare", "'"},
	{"a.tutor", "unit a\nwrite READY\narrow 1010\nstorea n1,20\nok\nwrite GOT <<a,n1,20>>\n", "", "\n"},
}

// A simulation is a class whose server is killed again and again.
type simulation struct {
	*rand.Rand
	t            *testing.T
	dir          string
	store        interp.Records
	files        interp.Files
	acknowledged map[string]string // the student who saw the reply to each answer
	serial       int
}

var simulatedStudents = []string{"qann", "qbob", "qcyd"}

// life runs one server until it is killed, just after a reply has been seen.
func (s *simulation) life() {
	lesson, mortal := simulatedLessons[s.IntN(len(simulatedLessons))], &mortalRecords{Records: s.store}
	o := Options{Stations: 10, Grace: time.Hour, Config: rigs.Config{
		Lesson: filepath.Join(s.dir, lesson.file), Rig: lesson.rig, Speed: bus.MaxSpeed,
		Records: mortal, Files: s.files, Memory: interp.NewMemoryPool(1 << 20),
	}}
	asClass(&o)
	server, err := New(o)
	require.NoError(s.t, err)
	web := httptest.NewServer(server)
	f, tabs := &fixture{Server: server, t: s.t, url: web.URL, dir: s.dir}, map[string]*testTab{}
	defer func() {
		mortal.kill()
		for _, tab := range tabs {
			_ = tab.conn.CloseNow()
		}
		_ = server.Close() // it can save nothing
		web.Close()
	}()

	for range 1 + s.IntN(2) {
		name := simulatedStudents[s.IntN(len(simulatedStudents))]
		if tabs[name] == nil {
			tabs[name] = f.open(lesson.file, "student="+name)
		}
		s.disturb(f, tabs, name, lesson.file)
		page := tabs[name]
		f.awaitRest(page.hello.Seat)
		s.serial++
		answer := fmt.Sprint(name, "x", s.serial, "z")
		page.send(command{Do: "type", Text: answer + lesson.ending})
		page.until(func() bool { return strings.Contains(strings.ToLower(page.text), "got "+answer) })
		s.acknowledged[answer] = name
		for _, other := range simulatedStudents {
			require.Equal(s.t, other == name, strings.Contains(strings.ToLower(page.text), other+"x"), page.text)
		}
		if lesson.rig == "" {
			f.atTab(page.hello.Seat, (*tab).again) // PLATO waits for NEXT after an answer
		}
	}
}

// disturb may have something happen before a student answers.
func (s *simulation) disturb(f *fixture, tabs map[string]*testTab, name, file string) {
	seat := tabs[name].hello.Seat
	switch s.IntN(12) {
	case 0: // a reload
		_ = tabs[name].conn.CloseNow()
		tabs[name] = f.open(file, "seat="+seat)
	case 1: // an edit
		f.atTab(seat, func(t *tab) { t.lesson.revise() })
	case 2: // an export, beside the lesson
		f.save("answers.csv", f.csv("codes"))
		f.desk()
	case 3: // a rewind
		back := s.Float64()
		f.atTab(seat, func(t *tab) {
			if live := t.lesson; live.whyNoRewind() == nil {
				live.next = func() { live.rewind(time.Duration(back * float64(live.now()))) }
			}
		})
		f.atTab(seat, func(t *tab) {
			t.lesson.pacer.SetPaused(false)
			for _, each := range t.lesson.tabs {
				each.again() // whatever was half typed then
			}
		})
	case 4: // a runaway, in TRAC
		if file == "a.trac" && tabs["runaway"] == nil {
			tabs["runaway"] = f.open(file, "student=runaway")
			tabs["runaway"].send(command{Do: "type", Text: "away'"})
			tabs["runaway"].see("memory limit")
			f.atTab(tabs["runaway"].hello.Seat, (*tab).leave)
		}
	}
}

// The kills here cut the server off from its store. TestKills, of the command, kills real processes.
func TestASimulatedClassLosesNoAcknowledgedAnswer(t *testing.T) {
	// A life is mostly spent waiting for frames, so more classes run at once than t.Parallel would allow.
	const classes = 10
	var running sync.WaitGroup
	for seed := range uint64(classes) {
		running.Go(func() {
			t.Run(fmt.Sprint("seed", seed), func(t *testing.T) { simulate(t, seed, (*kills+classes-1)/classes) })
		})
	}
	running.Wait()
}

// simulate takes one class through so many lives, and checks what was kept.
func simulate(t *testing.T, seed uint64, lives int) {
	s := &simulation{
		Rand: rand.New(rand.NewPCG(17, seed)), t: t, dir: t.TempDir(),
		store: store.MemoryRecords(), files: store.MemoryFiles(), acknowledged: map[string]string{},
	}
	for _, lesson := range simulatedLessons {
		(&fixture{t: t, dir: s.dir}).save(lesson.file, lesson.text)
	}
	for range lives {
		s.life()
	}
	kept := map[string]string{}
	require.NoError(t, records.Turns(s.store, "", func(turn records.Turn) {
		if answer := strings.ToLower(strings.TrimSpace(turn.Answer)); strings.HasPrefix(answer, "q") {
			require.NotContains(t, kept, answer, "it was kept twice")
			kept[answer] = turn.Student
		}
	}))
	require.Equal(t, s.acknowledged, kept)
}
