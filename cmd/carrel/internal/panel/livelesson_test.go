package panel

import (
	"encoding/json"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"github.com/coder/websocket"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/devices"
	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/rigs"
	"github.com/carrel/carrel/rigs/lessons"
	"github.com/carrel/carrel/rigs/scenario"
	"github.com/carrel/carrel/rigs/store"
)

func TestEveryLessonIsOnTheShelfWithACover(t *testing.T) {
	f := serve(t, nil,
		"a.eliza", parrot,
		"notes.txt", "",
		"course/LOGIN.GLURP", "010.00 CRT HI\n020.00 KEYBOARD",
		"course/next.glurp", "",
	)
	var shelf struct{ Lessons []entry }
	_, body := f.get("/shelf")
	require.NoError(t, json.Unmarshal([]byte(body), &shelf))
	builtins, err := lessons.All()
	require.NoError(t, err)
	require.Len(t, shelf.Lessons, len(builtins)+2)
	assert.Equal(t, []string{"a.eliza", "course"}, []string{shelf.Lessons[0].ID, shelf.Lessons[1].ID})
	for _, e := range shelf.Lessons {
		var c cover
		_, body := f.get("/cover?lesson=" + e.ID)
		require.NoError(t, json.Unmarshal([]byte(body), &c))
		assert.Empty(t, c.Problem, e.ID)
		assert.Regexp(t, `^\w.* · \w`, c.Machine, e.ID)
		assert.True(t, c.Picture || strings.Join(c.Lines, "") != "", "%s has a blank cover", e.ID)
	}
}

func TestAFolderOfGLURPScriptsIsOneLesson(t *testing.T) {
	const script = "010.00 CRT HI\n020.00 KEYBOARD"
	dir := t.TempDir()
	files := fstest.MapFS{}
	names := []string{"course/a.glurp", "course/b.glurp", "lone/a.glurp", "mixed/a.glurp", "mixed/login.old.trac"}
	for _, name := range names {
		files[name] = &fstest.MapFile{Data: []byte(script)}
	}
	require.NoError(t, os.CopyFS(dir, files))
	for folder, want := range map[string][]string{
		".":      {"course", "lone/a.glurp", "mixed/a.glurp", "mixed/login.old.trac"},
		"course": {"course"},
	} {
		s, err := newShelf(rigs.Config{Lesson: filepath.Join(dir, folder)}, false)
		require.NoError(t, err)
		var own []string
		for _, e := range s.entries() {
			if !e.builtin() {
				own = append(own, e.ID)
			}
		}
		assert.Equal(t, want, own)
	}
}

func TestAClassSharesASiteAndATabResumes(t *testing.T) {
	f := serve(t, asClass, "a.eliza", parrot)
	ann, bob := f.open("a.eliza", teacherKey), f.open("a.eliza", "student=bob")
	bob.send(command{Do: "type", Text: "secret\n\n"})
	bob.see("YOU SAID SECRET")
	assert.Equal(t, []int{1, 2}, []int{ann.hello.Station, bob.hello.Station})
	assert.True(t, ann.clock.Owner)
	assert.False(t, bob.clock.Owner)

	for _, do := range []string{"pause", "step", "speed", "rewind", "fault", "watch"} {
		bob.notices = ""
		bob.send(command{Do: do})
		bob.until(func() bool { return bob.notices == errNotTeacher.Error() })
	}
	status, _ := f.get("/seat/" + bob.hello.Seat + "/sitting.txtar")
	assert.Equal(t, http.StatusForbidden, status)
	_, vcd := f.get("/seat/" + bob.hello.Seat + "/scope?width=100")
	assert.Contains(t, vcd, "line2.down")
	assert.NotRegexp(t, "line1|channele", vcd, "they carry other people's words")

	ann.send(command{Do: "watch", Number: 2})
	ann.see("YOU SAID SECRET")

	again := f.open("a.eliza", "seat="+bob.hello.Seat)
	again.see("YOU SAID SECRET")
	assert.Equal(t, statusReplaced, websocket.CloseStatus(bob.closed()))
}

// teacherKey is the part of an address that makes it the teacher's.
const teacherKey = "teacher=sesame"

func asClass(o *Options) { o.Class, o.Guard.TeacherKey = true, "sesame" }

func TestNobodyInheritsTheTeachersPlace(t *testing.T) {
	f := serve(t, asClass, "a.eliza", parrot)
	first, ann := f.open("a.eliza", teacherKey), f.open("a.eliza", "student=ann")
	borrower := f.open("a.eliza", "student=bob", "seat="+first.hello.Seat)
	assert.NotEqual(t, first.hello.Seat, borrower.hello.Seat)
	assert.False(t, borrower.clock.Owner)

	first.send(command{Do: "leave"})
	require.Error(t, first.closed())
	ann.send(command{Do: "pause"})
	ann.until(func() bool { return ann.notices == errNotTeacher.Error() })
	assert.True(t, f.open("a.eliza", teacherKey).clock.Owner)
}

func TestKioskLeavesALessonThatWasChosenAndNeverTouched(t *testing.T) {
	f := serve(t, func(o *Options) { o.Kiosk, o.Idle = true, 100*time.Millisecond }, "a.eliza", parrot)
	visitor := f.open("a.eliza")
	visitor.until(func() bool { return visitor.idled })
}

func TestAnAbandonedLessonCloses(t *testing.T) {
	f := serve(t, func(o *Options) { o.Grace = 200 * time.Millisecond }, "a.eliza", parrot)
	require.NoError(t, f.open("a.eliza").conn.CloseNow())
	require.Eventually(t, func() bool {
		f.mu.Lock()
		defer f.mu.Unlock()
		return len(f.lessons)+len(f.tabs) == 0
	}, patience, time.Millisecond)
	f.open("a.eliza").see("HELLO")
}

func TestKioskStartsAfreshWhenIdle(t *testing.T) {
	f := serve(t, func(o *Options) { o.Kiosk, o.Idle = true, 100*time.Millisecond }, "a.eliza", parrot)
	visitor := f.open("a.eliza")
	assert.False(t, visitor.clock.Owner)
	visitor.send(command{Do: "type", Text: "private\n\n"})
	visitor.until(func() bool { return visitor.idled })
	visitor.see("HELLO")
	assert.NotContains(t, visitor.text, "private")
}

func TestSavingReloadsAndShowsMistakes(t *testing.T) {
	f := serve(t, nil, "a.eliza", "(HELLO)\n(NONE ((0) (2)))")
	author := f.open("a.eliza")
	want := mistake{"a.eliza", 2, 13, "there is no part 2: the pattern has 1", false, "(NONE ((0) (2)))"}
	assert.Equal(t, []mistake{want}, author.hello.Mistakes)
	f.save("a.eliza", "(MENDED AT LAST)(NONE ((0) (1)))")
	author.see("MENDED AT LAST")
	assert.Empty(t, author.hello.Mistakes)
}

func TestPauseStepAndScope(t *testing.T) {
	f := serve(t, nil, "a.eliza", parrot)
	owner := f.open("a.eliza")
	f.awaitRest(owner.hello.Seat)
	owner.send(command{Do: "pause"})
	owner.send(command{Do: "type", Text: "hi\n\n"})
	owner.until(func() bool { return owner.clock.Paused && strings.HasSuffix(owner.text, "h") })
	before := owner.clock.Virtual
	owner.send(command{Do: "step"})
	owner.until(func() bool { return strings.HasSuffix(owner.text, "hi") })
	assert.InDelta(t, 9/134.5, owner.clock.Virtual-before, 1e-6, "one character")

	owner.send(command{Do: "fault", Wire: "line1.down", Text: "flip 0 after 12"})
	owner.send(command{Do: "play"})
	owner.see("HI\n")
	f.awaitRest(owner.hello.Seat)
	var s sweep
	_, body := f.get("/seat/" + owner.hello.Seat + "/scope?width=10")
	require.NoError(t, json.Unmarshal([]byte(body), &s))
	assert.Contains(t, body, `"status":"parity error"`)
	shares := map[string]float64{}
	for _, share := range s.Reply {
		shares[string(share.Cost)] = share.Seconds
	}
	assert.Greater(t, shares["line"], 11*9/134.5)
	assert.Positive(t, shares["carriage"]*shares["processor"])
}

// tally counts its visitors' keys in permanent common, and shows a random number.
const tally = `common  tally,counts,1
unit    count
next    count
calc    vc1⇐vc1+1
randu   v1,1000000
write   visit «s,vc1» drew «s,v1» now
`

type countingRecords struct {
	interp.Records
	updates int
}

func (r *countingRecords) Update(f func(interp.Tx) error) error {
	r.updates++
	return r.Records.Update(f)
}

func TestRewindRepeatsThePastButNotItsWrites(t *testing.T) {
	records := &countingRecords{Records: store.MemoryRecords()}
	f := serve(t, func(o *Options) { o.Config.Records, o.Fresh = records, true }, "tally.tutor", tally)
	owner := f.open("tally.tutor")
	owner.see("visit 1 ")
	owner.send(command{Do: "again"}) // signing out saves
	owner.see("visit 2 ")
	then, picture, updates := f.awaitRest(owner.hello.Seat), "", 0
	f.atTab(owner.hello.Seat, func(s *tab) { picture = s.station().Text() })
	time.Sleep(5 * time.Millisecond) // so that the next key comes at a later instant
	owner.send(command{Do: "again"})
	owner.see("visit 3 ")
	f.atTab(owner.hello.Seat, func(s *tab) {
		s.lesson.pacer.SetPaused(true)
		assert.NoError(t, s.lesson.site.Save()) // as a rewind does first
		updates = records.updates
	})
	require.NotZero(t, updates)

	owner.send(command{Do: "rewind", Number: (then + time.Microsecond).Seconds()})
	owner.see("visit 2 ")
	f.atTab(owner.hello.Seat, func(s *tab) {
		assert.Equal(t, picture, s.station().Text())
		assert.Equal(t, updates, records.updates)
		assert.True(t, s.lesson.pacer.Paused())
	})
}

// A rewind would call the host again, and type the whole sitting at it.
func TestSomeoneElsesHostIsNeverRewound(t *testing.T) {
	host, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	require.NoError(t, err)
	t.Cleanup(func() { _ = host.Close() })
	f := serve(t, func(o *Options) { o.Config.Lesson, o.Config.Connect = "", host.Addr().String() })
	owner := f.open("remote")
	owner.until(func() bool { return owner.clock.Owner })
	assert.True(t, owner.clock.Remote)
	assert.NotEmpty(t, owner.clock.NoTest)
	require.NotEmpty(t, owner.clock.NoRewind)

	owner.send(command{Do: "rewind"})
	owner.until(func() bool { return strings.Contains(owner.notices, "host cannot be rewound") })
	assert.Equal(t, 1, owner.hellos)
}

func TestAReplaySeesTheDataAsItWas(t *testing.T) {
	files, c := store.MemoryFiles(), rigs.Config{}
	require.NoError(t, files.Write("old", []byte("first")))
	require.NoError(t, files.Write("talk", []byte("hello")))
	live := newHistory(rigs.Config{Files: files})
	live.wrap(&c)
	state := func() (s string) {
		names, err := c.Files.List()
		require.NoError(t, err)
		for _, name := range names {
			data, err := c.Files.Read(name)
			require.NoError(t, err)
			s += name + "=" + string(data) + " "
		}
		require.NoError(t, c.Records.View(func(tx interp.Tx) error {
			return tx.Scan("t", "", func(key string, _ []byte) error { s += key; return nil })
		}))
		return s
	}
	change := func(key string) {
		require.NoError(t, c.Files.Remove("OLD"))
		require.NoError(t, c.Files.Write("new", []byte(key)))
		require.NoError(t, c.Files.(interp.Appender).Append("talk", []byte("+"+key)))
		require.ErrorIs(t, c.Files.(interp.Appender).Append("old", nil), os.ErrNotExist)
		require.NoError(t, c.Records.Update(func(tx interp.Tx) error { return tx.Put("t", key, nil) }))
	}
	change("live")
	live.begin(0)
	live.forgetWrites()
	assert.Equal(t, "old=first talk=hello ", state())
	change("replayed")
	assert.Equal(t, "new=replayed talk=hello+replayed replayed", state())
	live.end()
	assert.Equal(t, "new=live talk=hello+live live", state())
}

const ticker = `unit    go
next    go
doto    1end,v1⇐1,300
at      101+100int(v1/12)+5frac(v1/12)×12
show    v1
1end
write   done
`

func (f *fixture) requireSameDots(id string, has func(x, y int) bool) {
	f.t.Helper()
	lit, wrong := 0, 0
	f.atTab(id, func(s *tab) {
		panel := s.station().Terminal().(devices.DotPanel)
		for i := range 512 * 512 {
			if panel.Dot(i%512, i/512) {
				lit++
			}
			if panel.Dot(i%512, i/512) != has(i%512, i/512) {
				wrong++
			}
		}
	})
	require.Greater(f.t, lit, 100)
	require.Zero(f.t, wrong)
}

func (t *testTab) dot(x, y int) bool { return t.dots[511-y][x/8]&(0x80>>(x%8)) != 0 }

func TestASlowTabFallsBehindAloneAndCatchesUp(t *testing.T) {
	f := serve(t, func(o *Options) { o.Config.Speed = 2 }, "ticker.tutor", ticker)
	quick, slow := f.open("ticker.tutor"), f.open("ticker.tutor")
	quick.until(func() bool { return quick.frames > 2*window })
	f.atTab(slow.hello.Seat, func(s *tab) {
		assert.LessOrEqual(t, s.link.sent, int64(window+1))
		s.lesson.pacer.SetSpeed(1000)
	})
	f.awaitRest(slow.hello.Seat)
	slow.see("done")
	f.requireSameDots(slow.hello.Seat, slow.dot)
}

func TestTheSittingBecomesAScenarioThatPasses(t *testing.T) {
	const timed = "unit a\nenable\npause\nat 505\nwrite touched\ntime 30\nnext b\npause\n" +
		"unit b\narrow 1010\nanswer it's so\nwrite agreed\n"
	f := serve(t, func(o *Options) { o.Fresh = true },
		"my parrot.eliza", parrot, "timed.tutor", timed, "other.tutor", "unit x")
	for lesson, steps := range map[string][]command{
		"my parrot.eliza": {
			{Do: "type", Text: "it'x\b"}, {Do: "type", Text: "s\n\n"}, {Do: "press", Text: "ATTN"}, {Do: "again"},
		},
		"timed.tutor": {
			{Do: "touch", X: 9, Y: 9}, {Do: "press", Text: "NEXT"}, {Do: "press", Text: "NEXT"},
			{Do: "type", Text: "it's so\n"},
		},
	} {
		owner := f.open(lesson, "student=ann%20lee")
		for _, c := range steps {
			f.awaitRest(owner.hello.Seat)
			f.atTab(owner.hello.Seat, func(s *tab) { assert.NoError(t, s.obey(c)) })
		}
		status, archive := f.get("/seat/" + owner.hello.Seat + "/sitting.txtar")
		require.Equal(t, http.StatusOK, status, archive)
		assert.Regexp(t, `reply 'YOU SAID IT''S'|at \d+ 'agreed'`, archive)
		assert.NotContains(t, archive, "other.tutor")
		path := filepath.Join(t.TempDir(), "sitting.txtar")
		require.NoError(t, os.WriteFile(path, []byte(archive), 0o600))
		require.NoError(t, scenario.RunFile(path), archive)
		changed := strings.NewReplacer("(YOU SAID", "(I HEARD", "write agreed", "write nonsense").Replace(archive)
		require.Error(t, scenario.Run(path, []byte(changed)), "it would not notice a change in the lesson")
		t.Log(archive)
	}
}
