package panel

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/coder/websocket"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/rigs/records"
	"github.com/carrel/carrel/rigs/store"
)

const quiz = `unit    ask
write   Name the even prime.
arrow   1210
answer  two
unit    more
write   Second page.
pause
`

const diary = `SCRIPT R
LEVEL 0
     RECORD
     CRT "READY"
L    KEYBOARD
     CRT "GOT " INPUT
     GO TO L
END SCRIPT
`

func (t *testTab) say(text string) { t.send(command{Do: "type", Text: text + "\n"}) }

func (f *fixture) desk() (d desk) {
	f.t.Helper()
	status, body := f.get("/desk/stations?" + teacherKey)
	require.Equal(f.t, http.StatusOK, status, body)
	require.NoError(f.t, json.Unmarshal([]byte(body), &d))
	return d
}

func (f *fixture) order(what string, pairs ...string) {
	f.t.Helper()
	form := url.Values{}
	for i := 0; i < len(pairs); i += 2 {
		form.Set(pairs[i], pairs[i+1])
	}
	status, body := f.post("/desk/"+what+"?"+teacherKey, form)
	require.Equal(f.t, http.StatusOK, status, body)
}

func (f *fixture) csv(kind string) string {
	f.t.Helper()
	status, body := f.get("/desk/csv/" + kind + ".csv?" + teacherKey)
	require.Equal(f.t, http.StatusOK, status, body)
	return body
}

// eventually tries on the test's own goroutine, where a check may fail.
func eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patience); !holds(); time.Sleep(5 * time.Millisecond) {
		require.True(t, time.Now().Before(deadline), "never: %s", what)
	}
}

func TestTheDeskFollowsAllSevenLanguages(t *testing.T) {
	f := serve(t, asClass, "quiz.tutor", quiz, "ask.trac", "#(ps,(NAME? ))#(ps,HELLO #(rs))'")
	lessons := []string{
		"quiz.tutor", "ask.trac", "builtin:adviser", "builtin:moon",
		"builtin:interview", "builtin:careers", "builtin:crossroads",
	}
	for _, lesson := range lessons {
		ann := f.open(lesson, "student=Ann")
		f.awaitRest(ann.hello.Seat)
		ann.say("xyzzy")
	}
	eventually(t, "an answer in each language", func() bool {
		return strings.Count(strings.ToLower(f.csv("transcripts")), ",xyzzy") == len(lessons)
	})
	for _, lesson := range f.desk().Lessons {
		require.Len(t, lesson.Stations, 1)
		st := lesson.Stations[0]
		assert.Equal(t, "Ann", st.Student)
		assert.Contains(t, strings.ToLower(st.Answer), "xyzzy", lesson.ID)
		assert.NotEmpty(t, st.Place, lesson.ID)
	}
}

func TestTheDeskShowsWhoIsStuckAndErasesThem(t *testing.T) {
	f := serve(t, asClass, "quiz.tutor", quiz)
	ann, bob := f.open("quiz.tutor", "student=Ann"), f.open("quiz.tutor", "student=bob")
	answer := func(tab *testTab, text string) {
		before := strings.Count(f.csv("transcripts"), ",unexpected,")
		tab.say(text)
		eventually(t, text, func() bool { return strings.Count(f.csv("transcripts"), ",unexpected,") > before })
		f.awaitRest(tab.hello.Seat)
	}
	for _, text := range []string{"four", "six", "FOUR"} {
		answer(ann, text)
	}
	answer(bob, "four")
	d := f.desk()
	assert.Equal(t, "3 wrong or unexpected answers in a row", d.Lessons[0].Stations[0].Stuck)
	assert.Empty(t, d.Lessons[0].Stations[1].Stuck)
	assert.Equal(t, "unit ask", d.Lessons[0].Stations[1].Place)
	assert.Regexp(t, `\n3,2,quiz,ask,\d,four\n1,1,quiz,ask,\d,six\n$`, f.csv("answers"))

	f.order("erase", "student", "ANN")
	assert.Equal(t, statusSignOn, websocket.CloseStatus(ann.closed()))
	for _, kind := range records.Kinds() {
		assert.NotRegexp(t, "(?i)ann|six", f.csv(kind), kind)
	}
	assert.Equal(t, 1, f.desk().Surprises[0].Count)
	assert.Contains(t, f.csv("progress"), "bob")
	f.order("erase", "all", "true")
	for _, kind := range records.Kinds() {
		assert.Equal(t, 1, strings.Count(f.csv(kind), "\n"), kind)
	}
}

// gatedRecords hold each update until they are opened, and may then fail it.
type gatedRecords struct {
	interp.Records
	gate   atomic.Pointer[chan error]
	waiter chan struct{}
}

func (r *gatedRecords) Update(f func(interp.Tx) error) error {
	if gate := r.gate.Swap(nil); gate != nil {
		close(r.waiter)
		if err := <-*gate; err != nil {
			return err
		}
	}
	return r.Records.Update(f)
}

func TestAReplyWaitsForItsAnswerToBeSaved(t *testing.T) {
	gated, gate := &gatedRecords{Records: store.MemoryRecords(), waiter: make(chan struct{})}, make(chan error, 1)
	f := serve(t, func(o *Options) { asClass(o); o.Config.Records = gated }, "a.eliza", parrot)
	t.Cleanup(func() { close(gate) })
	ann := f.open("a.eliza", "student=ann")
	f.awaitRest(ann.hello.Seat)
	f.csv("transcripts") // which saves the opening
	gated.gate.Store(&gate)
	ann.say("mine")
	<-gated.waiter
	f.awaitRest(ann.hello.Seat)
	f.atTab(ann.hello.Seat, func(tab *tab) {
		assert.Contains(t, tab.station().Text(), "YOU SAID MINE")
		assert.True(t, tab.awaitsSaving())
	})
	gate <- errors.New("no room")
	ann.see("YOU SAID MINE")
	assert.Contains(t, f.csv("transcripts"), "MINE", "it is tried again")
}

func TestAStudentMustGiveANameAndWithARosterACode(t *testing.T) {
	open := serve(t, asClass, "a.eliza", parrot)
	for _, name := range []string{"", "%20", "%E2%80%8B", "ann/author", "ann/%20AUTHOR", "ann/consultant", "/botany"} {
		assert.Equal(t, statusSignOn, websocket.CloseStatus(open.dial("a.eliza", "student="+name).closed()), name)
	}
	roster := records.Roster{{Name: "Zoë O'Brien", Code: "K7M"}, {Name: "Bob", Code: "P3X"}}
	f := serve(t, func(o *Options) { asClass(o); o.Identify = roster.Identify }, "a.eliza", parrot)
	for _, query := range []string{"student=bob", "student=bob&code=K7M", "student=eve&code=K7M"} {
		assert.Equal(t, statusSignOn, websocket.CloseStatus(f.dial("a.eliza", query).closed()), query)
	}
	f.open("a.eliza", "student="+url.QueryEscape("zoe\u0308 o’brien"), "code=k7m")
	assert.Equal(t, "Zoë O'Brien", f.desk().Lessons[0].Stations[0].Student)
	for range mostGuesses {
		f.post("/signon", url.Values{"student": {"bob"}, "code": {"AAA"}})
	}
	_, body := f.post("/signon", url.Values{"student": {"bob"}, "code": {"AAA"}})
	assert.Contains(t, body, "too many")
}

func TestToolsAreForTheTeacherUntilAllowed(t *testing.T) {
	f := serve(t, asClass)
	assert.Equal(t, statusRefused, websocket.CloseStatus(f.dial("builtin:trac", "student=ann").closed()))
	_, shelf := f.get("/shelf")
	assert.NotContains(t, shelf, "builtin:eval")
	f.order("allow", "rights", "tools")
	ann := f.open("builtin:trac", "student=ann")
	f.awaitRest(ann.hello.Seat)
	ann.say("#(ad,4000,711)")
	ann.see("4711")
	f.order("allow", "rights", "")
	assert.Equal(t, statusRefused, websocket.CloseStatus(ann.closed()))
}

func TestTheScopeDoesNotShowTheLastStudentsWords(t *testing.T) {
	f := serve(t, asClass, "a.eliza", parrot)
	f.open("a.eliza", teacherKey)
	ann := f.open("a.eliza", "student=ann")
	ann.say("zzz")
	ann.see("YOU SAID ZZZ")
	then := f.awaitRest(ann.hello.Seat)
	_, hers := f.get("/seat/" + ann.hello.Seat + "/scope?width=5")
	require.Regexp(t, `(?i)"text":"z"`, hers)
	ann.send(command{Do: "leave"})
	require.Error(t, ann.closed())
	bob := f.open("a.eliza", "student=bob")
	require.Equal(t, ann.hello.Station, bob.hello.Station)
	_, his := f.get(fmt.Sprintf("/seat/%s/scope?width=5&end=%f", bob.hello.Seat, then.Seconds()))
	assert.NotRegexp(t, `(?i)"text":"z"`, his)
}

func TestASavedChangeReachesEachStudentAtTheirNextStart(t *testing.T) {
	for file, text := range map[string]string{"a.eliza": parrot, "a.tutor": "write HELLO\narrow 1010\nanswer x\n"} {
		f := serve(t, asClass, file, text)
		author, ann, bob := f.open(file, teacherKey), f.open(file, "student=ann"), f.open(file, "student=bob")
		ann.see("HELLO")
		f.save(file, strings.Replace(text, "HELLO", "REVISED", 1))
		author.see("REVISED")
		bob.send(command{Do: "again"})
		bob.see("REVISED")
		f.atTab(ann.hello.Seat, func(tab *tab) { assert.Contains(t, tab.station().Text(), "HELLO") })
		assert.True(t, f.desk().Lessons[0].Revised)
		f.order("restart", "lesson", file)
		ann.see("REVISED")
	}
}

func TestOnlyFilesThatTheLessonReadRestartItOrGoInATest(t *testing.T) {
	const script = "010.00 CRT TYPE YOUR ANSWERS\n020.00 KEYBOARD"
	for file, text := range map[string]string{"quiz.tutor": quiz + "* grades answers exam\n", "quiz.glurp": script} {
		f := serve(t, nil, file, text, "exam.tutor", "write ANSWERKEY", "grades.csv", "name,grade\nann,FAILED\n")
		owner := f.open(file, "student="+url.QueryEscape("O’Brien"))
		f.awaitRest(owner.hello.Seat)
		status, archive := f.get("/seat/" + owner.hello.Seat + "/sitting.txtar")
		require.Equal(t, http.StatusOK, status, archive)
		assert.NotRegexp(t, "ANSWERKEY|FAILED", archive)

		_, listed := stampOf(entry{lesson: filepath.Join(f.dir, file)})
		f.save("answers.csv", "\"broken\n,,,\x00")
		f.save("exam.tutor", "write changed")
		f.atTab(owner.hello.Seat, func(tab *tab) {
			assert.False(t, tab.lesson.reads.refresh(), file)
			assert.False(t, tab.lesson.wouldRead(configFor(tab.lesson.config, tab.lesson.entry, true), listed), file)
		})
	}
}

func TestARewindAsksFirstAndNeitherLosesNorDoubles(t *testing.T) {
	const scored = "dataon\nunit a\nwrite READY\narrow 1010\nanswer first\noutput once\n" +
		"unit b\nwrite GOT first\narrow 1010\nanswer second\nscore 90\nwrite GOT second\n"
	data := t.TempDir()
	f := serve(t, func(o *Options) { asClass(o); o.Config.Data = data }, "d.minorca", diary, "s.tutor", scored)
	for lesson, first := range map[string]string{"d.minorca": "first", "s.tutor": "first\n"} {
		staff, ann := f.open(lesson, teacherKey), f.open(lesson, "student=ann")
		ann.see("READY")
		ann.say(first)
		ann.see("GOT first")
		f.awaitRest(ann.hello.Seat)
		var typed time.Duration // so that the rewind falls between an answer and its being saved
		f.atTab(ann.hello.Seat, func(tab *tab) {
			typed = tab.lesson.history.inputs[len(tab.lesson.history.inputs)-1].At
		})
		ann.say("second")
		ann.see("GOT second")
		f.awaitRest(ann.hello.Seat)

		rewind, hellos := command{Do: "rewind", Number: (typed + time.Microsecond).Seconds()}, ann.hellos
		f.atTab(staff.hello.Seat, func(tab *tab) {
			assert.NoError(t, tab.obey(rewind))
			assert.Nil(t, tab.lesson.next)
			assert.Equal(t, "This rewinds the one other station too. Go on?", tab.question.Text)
			rewind = tab.question.Command
		})
		staff.send(rewind)
		staff.send(command{Do: "play"})
		ann.until(func() bool { return ann.hellos > hellos })
		ann.see("GOT first")
		ann.say("third")
		third := regexp.MustCompile(`,` + lesson[:1] + `,.*,third,`)
		eventually(t, "the third answer", func() bool { return third.MatchString(f.csv("transcripts")) })
		f.awaitRest(ann.hello.Seat)
		ann.send(command{Do: "leave"})
		require.Error(t, ann.closed())
	}
	for _, answer := range []string{",first,", ",second,", ",third,"} {
		assert.Equal(t, 2, strings.Count(f.csv("transcripts"), answer), answer)
		assert.Equal(t, 1, strings.Count(f.csv("data"), answer), answer)
	}
	assert.Equal(t, 1, strings.Count(f.csv("data"), ",once,"))
	assert.Regexp(t, `\nann,.*,90\n`, f.csv("progress"))
	files, err := filepath.Glob(filepath.Join(data, store.Students, "ann-*", "*", "minorca*"))
	require.NoError(t, err)
	require.Len(t, files, 1)
	record, err := os.ReadFile(files[0])
	require.NoError(t, err)
	for _, answer := range []string{"first", "second", "third"} {
		assert.Equal(t, 1, strings.Count(string(record), "\tIN\t\""+answer), "%s in\n%s", answer, record)
	}
}

func TestAKioskDoesNotRestAtAnEndedLesson(t *testing.T) {
	f := serve(t, func(o *Options) { asKiosk(o); o.Config.Lesson = filepath.Join(o.Config.Lesson, "a.trac") },
		"a.trac", "#(ps,BYE)#(hl)'")
	visitor := f.open("a.trac")
	visitor.until(func() bool { return visitor.clock.Ended })
	f.atTab(visitor.hello.Seat, func(tab *tab) {
		tab.lesson.tendKiosk(time.Now())
		tab.lesson.tendKiosk(time.Now().Add(endTime + time.Second))
	})
	visitor.until(func() bool { return visitor.idled })
}
