package scenario

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/carrel/carrel/rigs/internal/sitetest"
)

// A verb is an action or a check.
type verb struct {
	usage       string
	least, most int  // arguments; most is -1 for any number
	mayFail     bool // ! expects the action to fail
	on          subject
	wires       bool // it checks the traffic, which must therefore be kept
	act         func(r *runner, args []string) error
	check       func(r *runner, args []string) (sitetest.Finding, error)
}

// A subject is what must be running for a verb to make sense.
type subject int

const (
	aLesson   subject = iota
	aModel            // on the bench
	either            // a lesson or a model
	aTerminal         // a lesson, or a model that has one
	nothing           // the verb starts one
)

var verbs = map[string]verb{
	"start": {
		usage: "start LESSON [run flags]", least: 1, most: -1,
		mayFail: true, on: nothing, act: (*runner).start,
	},
	"station":    {usage: "station N [--student NAME]", least: 1, most: 3, act: (*runner).station},
	"say":        {usage: "say TEXT", least: 1, most: -1, act: (*runner).say},
	"type":       {usage: "type TEXT", least: 1, most: -1, on: aTerminal, act: (*runner).typeText},
	"press":      {usage: "press KEY...", least: 1, most: -1, on: either, act: (*runner).press},
	"touch":      {usage: "touch X Y", least: 2, most: 2, on: aTerminal, act: (*runner).touch},
	"forgive":    {usage: "forgive on|off", least: 1, most: 1, act: (*runner).forgive},
	"wait":       {usage: "wait DURATION", least: 1, most: 1, on: either, act: (*runner).wait},
	"fault":      {usage: "fault WIRE KIND ...", least: 2, most: -1, on: either, act: (*runner).fault},
	"screenshot": {usage: "screenshot FILE", least: 1, most: 1, act: (*runner).screenshot},

	"see":   {usage: "see TEXT", least: 1, most: -1, on: aTerminal, check: (*runner).see},
	"reply": {usage: "reply TEXT", least: 1, most: -1, on: aTerminal, check: (*runner).reply},
	"at":    {usage: "at POS TEXT", least: 2, most: -1, on: aTerminal, check: (*runner).at},
	"dot":   {usage: "dot X Y", least: 2, most: 2, on: aTerminal, check: (*runner).dot},
	"slide": {usage: "slide N [PROJECTOR]", least: 1, most: 2, on: either, check: (*runner).slide},
	"took":  {usage: "took MIN MAX", least: 2, most: 2, on: either, check: (*runner).took},

	"bench": {usage: "bench MODEL [--set ...]", least: 1, most: -1, mayFail: true, on: nothing, act: (*runner).bench},
	"send":  {usage: "send BYTES", least: 1, most: -1, on: aModel, act: (*runner).send},
	"expect": {
		usage: "expect WIRE BYTES [within DURATION]", least: 2, most: -1,
		on: either, wires: true, check: (*runner).expect,
	},
	"gap":    {usage: "gap WIRE MIN MAX", least: 3, most: 3, on: either, wires: true, check: (*runner).gap},
	"golden": {usage: "golden FILE WIRE...", least: 2, most: -1, on: either, wires: true, check: (*runner).golden},
}

func verbNames() string { return strings.Join(slices.Sorted(maps.Keys(verbs)), ", ") }

type runner struct {
	*sitetest.Driver
	dir  string // holds the archive's files
	home string // holds the archive

	archive *txtar.Archive
	update  bool            // golden is to write its file
	written map[string]bool // the files that it has written
	changed bool            // one of them is not as it was
	negated bool            // the command being run has a !
}

func (r *runner) run(c command) error {
	if err := r.require(c.verb.on); err != nil {
		return err
	}
	r.negated = c.negated
	if c.verb.check != nil {
		finding, err := c.verb.check(r, c.args)
		if err != nil {
			return err
		}
		return finding.Err(!c.negated)
	}
	switch err := c.verb.act(r, c.args); {
	case !c.negated:
		return err
	case err == nil:
		return errors.New("want it to fail, and it did not")
	}
	return nil
}

// require says why a verb makes no sense now, if it does not.
func (r *runner) require(want subject) error {
	switch {
	case want == nothing:
		return nil
	case r.Site() == nil && !r.OnBench():
		return errors.New("no lesson is running: begin with start, or with bench")
	case want == aLesson && r.OnBench():
		return errors.New("this command needs a lesson, and the bench has none")
	case want == aModel && !r.OnBench():
		return errors.New("this command needs a model: use bench in place of start")
	case want == aTerminal:
		return r.NeedTerminal()
	}
	return nil
}

// start looks for the lesson in the archive and, if the archive lacks it,
// beside the scenario's file.
func (r *runner) start(args []string) error {
	exists := func(dir string) bool {
		_, err := os.Stat(filepath.Join(dir, args[0]))
		return err == nil
	}
	if !exists(r.dir) && exists(r.home) {
		return r.Start(r.home, args...)
	}
	return r.Start(r.dir, args...)
}

func (r *runner) station(args []string) error {
	n, err := numbers(args[:1])
	if err != nil {
		return err
	}
	student, ok := strings.CutPrefix(strings.Join(args[1:], "="), "--student=")
	if !ok && len(args) > 1 {
		return errors.New("usage: station N [--student NAME]")
	}
	return r.Station(n[0], student)
}

func (r *runner) say(args []string) error { return r.Say(text(args)) }

func (r *runner) typeText(args []string) error { return r.Type(text(args)) }

func (r *runner) press(args []string) error { return r.Press(args...) }

func (r *runner) forgive(args []string) error {
	if args[0] != "on" && args[0] != "off" {
		return fmt.Errorf("want on or off, not %q", args[0])
	}
	r.Current().Forgive(args[0] == "on")
	return nil
}

func (r *runner) fault(args []string) error { return r.Fault(args[0], args[1:]...) }

func (r *runner) screenshot(args []string) error { return r.Current().Screenshot(args[0]) }

func (r *runner) see(args []string) (sitetest.Finding, error) { return r.See(text(args)), nil }

func (r *runner) reply(args []string) (sitetest.Finding, error) { return r.Reply(text(args)) }

func (r *runner) touch(args []string) error {
	n, err := numbers(args)
	if err != nil {
		return err
	}
	return r.Touch(n[0], n[1])
}

func (r *runner) wait(args []string) error {
	d, err := durations(args)
	if err != nil {
		return err
	}
	return r.Wait(d[0])
}

func (r *runner) at(args []string) (sitetest.Finding, error) {
	n, err := numbers(args[:1])
	if err != nil {
		return sitetest.Finding{}, err
	}
	return r.At(n[0], text(args[1:]))
}

func (r *runner) dot(args []string) (sitetest.Finding, error) {
	n, err := numbers(args)
	if err != nil {
		return sitetest.Finding{}, err
	}
	return r.Dot(n[0], n[1])
}

func (r *runner) slide(args []string) (sitetest.Finding, error) {
	n, err := numbers(args)
	if err != nil {
		return sitetest.Finding{}, err
	}
	return r.Slide(n[0], append(n, 0)[1])
}

func (r *runner) took(args []string) (sitetest.Finding, error) {
	d, err := durations(args)
	if err != nil {
		return sitetest.Finding{}, err
	}
	if d[0] > d[1] {
		return sitetest.Finding{}, errors.New("usage: took MIN MAX, the shorter first")
	}
	return r.Took(d[0], d[1]), nil
}

func text(args []string) string { return strings.Join(args, " ") }

func numbers(args []string) ([]int, error) { return each(args, strconv.Atoi, "a whole number") }

func durations(args []string) ([]time.Duration, error) {
	return each(args, time.ParseDuration, "a duration such as 1.5s")
}

func each[T any](args []string, parse func(string) (T, error), want string) ([]T, error) {
	values := make([]T, len(args))
	for i, arg := range args {
		var err error
		values[i], err = parse(arg)
		if err != nil {
			return nil, fmt.Errorf("got %q, want %s", arg, want)
		}
	}
	return values, nil
}
