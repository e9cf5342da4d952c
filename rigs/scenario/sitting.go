package scenario

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/devices"
	"github.com/carrel/carrel/internal/action"
	"github.com/carrel/carrel/internal/textfile"
	"github.com/carrel/carrel/rigs"
)

// A Sitting is a lesson as somebody played it.
type Sitting struct {
	Config rigs.Config       // its Lesson is built in, or one of Files
	Files  map[string]string // by name
	Inputs []bus.Input       // as recorded from the site's bus
}

// Scenario writes the sitting as a scenario that passes.
//
// A scenario has its own date and empty data, and lets the rig settle after
// each action, which the student may not have. So the actions are played
// again that way, and the checks are of what happens then.
func (s Sitting) Scenario() (_ []byte, err error) {
	archive := &txtar.Archive{}
	for _, name := range slices.Sorted(maps.Keys(s.Files)) {
		archive.Files = append(archive.Files, txtar.File{Name: name, Data: []byte(s.Files[name])})
	}
	archive = txtar.Parse(txtar.Format(archive)) // as it will be read
	r, done, err := newRunner(archive, "")
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, done()) }()
	t := &transcriber{
		runner:  r,
		config:  s.Config,
		numbers: map[string]int{},
		screens: map[int][]string{},
		slides:  map[[2]int]int{},
	}
	t.lines = []string{"# A sitting, played again with each action left to settle."}
	if err := t.play(join(s.Inputs)); err != nil {
		if len(t.lines) == 1 {
			return nil, fmt.Errorf("no scenario can be made: %w", err)
		}
		t.lines = append(t.lines, "", "# The sitting went on, but "+strings.Join(strings.Fields(err.Error()), " "))
	}
	archive.Comment = []byte(strings.Join(t.lines, "\n") + "\n")
	return txtar.Format(archive), nil
}

// A step is an input that may have lasted a while.
type step struct {
	start, end time.Duration
	inlet      string
	action     action.Action // what was done, if the inlet is a station's
	command    string        // what was asked, if it is the site's
}

// join makes one step of the keys typed in a row at a station.
func join(inputs []bus.Input) []step {
	var steps []step
	for _, in := range inputs {
		next := step{start: in.At, end: in.At, inlet: in.Inlet, action: action.Parse(in.Data), command: in.Data}
		if len(steps) > 0 {
			last := &steps[len(steps)-1]
			if last.inlet == next.inlet && last.action.Verb == action.Type && next.action.Verb == action.Type {
				last.action.Text += next.action.Text
				last.end = next.end
				continue
			}
		}
		steps = append(steps, next)
	}
	return steps
}

// A transcriber plays a sitting again, and writes down the commands that passed.
type transcriber struct {
	*runner
	config  rigs.Config
	lines   []string
	numbers map[string]int // the scenario's station for each inlet that is signed on
	count   int
	screens map[int][]string // as last checked
	slides  map[[2]int]int   // by station and projector
}

// do runs a command, and writes it down if it succeeds.
func (t *transcriber) do(format string, args ...any) error {
	c := command{text: fmt.Sprintf(format, args...)}
	err := c.parse()
	if err == nil {
		err = t.run(c)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", c.text, err)
	}
	t.lines = append(t.lines, c.text)
	return nil
}

func (t *transcriber) play(steps []step) error {
	if !t.config.Vacant {
		steps = append([]step{{inlet: "site", command: "on 1 " + t.config.Student}}, steps...)
	}
	var then, now time.Duration // the last action, in the sitting and in the scenario
	for _, a := range steps {
		if t.Site() != nil {
			// Only a wait in which something was due can matter.
			until := (now + a.start - then).Round(time.Millisecond)
			if due, ok := t.Site().Bus().Next(); ok && due <= until {
				if err := t.do("wait %v", (until - t.Site().Bus().Now()).Round(time.Millisecond)); err != nil {
					return err
				}
			}
			now = t.Site().Bus().Now()
		}
		then = a.end
		if err := t.act(a); err != nil {
			return err
		}
	}
	if t.Site() == nil {
		return errors.New("nobody has signed on")
	}
	return nil
}

func (t *transcriber) act(a step) error {
	verb, rest, _ := strings.Cut(a.command, " ")
	switch number, ok := t.numbers[a.inlet]; {
	case a.inlet == "site" && verb == "on":
		station, student, _ := strings.Cut(rest, " ")
		return t.signOn("station "+station, student)
	case a.inlet == "site" && verb == "admit": // a scenario is one person's, and has no terms
		station, rest, _ := strings.Cut(rest, " ")
		_, student, _ := strings.Cut(rest, " ")
		return t.signOn("station "+station, student)
	case a.inlet == "site" && verb == "fault":
		_ = t.do("fault %s", rest) // its station may have another number here
		return nil
	case !ok:
		return nil
	case a.action.Verb == action.SignOff:
		delete(t.numbers, a.inlet)
		return nil
	case number != t.Current().Number():
		if err := t.do("station %d", number); err != nil {
			return err
		}
	}
	switch done := a.action; done.Verb {
	case action.Type:
		return t.typeKeys(done.Text)
	case action.Forgive:
		return t.do("forgive %s", done.Text)
	case action.Touch:
		return t.checked("touch %d %d", done.X, done.Y)
	case action.Press, action.Say:
		return t.checked("%s %s", done.Verb, word(done.Text))
	}
	return nil
}

func (t *transcriber) signOn(inlet, student string) error {
	if student != "" {
		student = " --student " + word(student)
	}
	t.count++
	if len(t.numbers) > 0 {
		t.numbers[inlet] = t.count
		return t.checked("station %d%s", t.count, student)
	}
	c := t.config
	flags := fmt.Sprint(" --seed ", c.Seed, student)
	for _, f := range [][2]string{{"lang", c.Lang}, {"rig", c.Rig}, {"terminal", c.Terminal}} {
		if f[1] != "" {
			flags += " --" + f[0] + " " + word(f[1])
		}
	}
	for _, s := range c.Set {
		flags += " --set " + word(s)
	}
	t.count, t.numbers[inlet] = 1, 1
	clear(t.screens)
	return t.checked("start %s%s", word(c.Lesson), flags)
}

var controlKeys = map[rune]string{'\n': "ENTER", '\b': "RUBOUT", '\t': "TAB"}

func (t *transcriber) typeKeys(text string) error {
	for text != "" {
		var err error
		switch i := strings.IndexFunc(text+"\n", unicode.IsControl); {
		case i == len(text):
			text, err = "", t.checked("type %s", quote(textfile.Plain(text)))
		case i > 0:
			text, err = text[i:], t.do("type %s", quote(textfile.Plain(text[:i])))
		default:
			var keys []string
			rest := strings.TrimLeftFunc(text, unicode.IsControl)
			for _, r := range text[:len(text)-len(rest)] {
				if name, ok := controlKeys[r]; ok {
					keys = append(keys, name)
				}
			}
			text = rest
			if len(keys) > 0 {
				err = t.checked("press %s", strings.Join(keys, " "))
			}
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// checked does an action, and writes down what came of it. A check that does
// not read back as it was written, as of a curly quote, is left out.
func (t *transcriber) checked(format string, args ...any) error {
	if err := t.do(format, args...); err != nil {
		return err
	}
	st, news := t.Current(), len(t.lines)
	if screen, ok := st.Terminal().(devices.Screen); ok {
		t.checkScreen(st.Number(), screen.Lines())
	} else {
		t.checkPaper()
	}
	for i, p := range st.Projectors() {
		if n, showing := p.Slide(); showing && n != t.slides[[2]int{st.Number(), i}] {
			t.slides[[2]int{st.Number(), i}] = n
			_ = t.do("slide %d %d", n, i+1)
		}
	}
	if took := t.Elapsed(); len(t.lines) > news {
		const step = 100 * time.Millisecond
		_ = t.do("took %v %v", (took * 9 / 10).Truncate(step), (took*11/10).Truncate(step)+step)
		t.lines = append(t.lines, "")
	}
	return nil
}

func (t *transcriber) checkPaper() {
	const longestReply = 300
	text := strings.TrimSpace(t.Text())
	if text != "" && len(text) <= longestReply && !strings.HasPrefix(t.lines[len(t.lines)-1], "start ") {
		_ = t.do("reply %s", quote(strings.Join(strings.Fields(text), " ")))
	} else if text != "" {
		_ = t.do("see %s", quote(text[strings.LastIndexByte(text, '\n')+1:]))
	}
}

func (t *transcriber) checkScreen(station int, lines []string) {
	const mostChecks = 4
	old, checks := append(t.screens[station], make([]string, len(lines))...), 0
	for i, line := range lines {
		text := strings.TrimSpace(line)
		if text != "" && line != old[i] && checks < mostChecks {
			checks++
			_ = t.do("at %d %s", 100*(i+1)+strings.Index(line, text)+1, quote(text))
		}
	}
	t.screens[station] = slices.Clone(lines)
}

// word quotes text only if it must.
func word(text string) string {
	text = textfile.Plain(text) // as it will be read
	if text == "" || strings.ContainsAny(text, " \t'#") {
		return quote(text)
	}
	return text
}
