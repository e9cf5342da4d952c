package tutor

import (
	"slices"
	"strings"
	"time"

	"github.com/carrel/carrel/interp/tutor/internal/ledger"
	"github.com/carrel/carrel/interp/tutor/internal/screen"
	"github.com/carrel/carrel/interp/tutor/internal/sixbit"
)

// Student response data: what goes into a course's data file.

func dataFamily() family {
	counter := func(get func(*ledger.Summary) int) variableFunc {
		return func(s *station) int { return get(&s.site.visit.summary) }
	}
	return family{
		commands: map[string]command{
			"dataon":  {compile: compileCollecting(true)},
			"dataoff": {compile: compileCollecting(false)},
			"area":    {compile: compileArea},
			"output":  {compile: compileOutput},
			"outputl": {compile: compileOutputl},
			"readset": {compile: compileReadset},
			"readd":   {compile: compileReadd},
			"readr":   {compile: compileReadr},
		},
		variables: map[string]variableFunc{
			"dataon":  func(s *station) int { return truth(s.site.visit.collecting) },
			"atime":   func(s *station) int { return int(s.host.Now().Sub(s.site.visit.areaBegan).Milliseconds()) },
			"aarrows": counter(func(a *ledger.Summary) int { return a.Arrows }),
			"aok":     counter(func(a *ledger.Summary) int { return a.OK }),
			"aokist":  counter(func(a *ledger.Summary) int { return a.OKFirst }),
			"asno":    counter(func(a *ledger.Summary) int { return a.Wrong }),
			"auno":    counter(func(a *ledger.Summary) int { return a.No }),
			"ahelp":   counter(func(a *ledger.Summary) int { return a.Helps }),
			"ahelpn":  counter(func(a *ledger.Summary) int { return a.HelpsNotFound }),
			"aterm":   counter(func(a *ledger.Summary) int { return a.Terms }),
			"atermn":  counter(func(a *ledger.Summary) int { return a.TermsNotFound }),
		},
		asked: (*station).logRequest,
		words: map[string]func(*station) int64{
			"aarea": func(s *station) int64 { return sixbit.Left(s.site.visit.area).Int() },
		},
	}
}

// dataState is what a visit keeps for data files and datasets.
type dataState struct {
	collecting bool // after -dataon-
	silenced   bool // after -dataoff-
	area       string
	areaBegan  time.Time
	summary    ledger.Summary

	dataset    string
	recordSize int

	reading *reading
}

// log adds to the data file of the student's course. A -dataoff- does not hold
// back what the student has chosen to send.
func (s *station) log(d ledger.Datum) {
	me, v := &s.site, s.site.visit
	if v.silenced && d.Kind != ledger.Comment {
		return
	}
	d.ID, d.At, d.Lesson, d.Area = me.id, s.host.Now(), v.lesson.name, v.area
	if d.Unit == "" && s.main != nil {
		d.Unit = s.main.name
	}
	if d.Summary == nil {
		d.Time = d.At.Sub(me.signedOn)
	}
	err := me.ledger.Log(d)
	if err != nil && !me.overflowed {
		s.host.Notice("student data are being dropped: " + err.Error())
	}
	me.overflowed, me.worthSaved = err != nil, true
	s.owe(2000)
}

// scripts spells the codes of a response that move the writing, for people.
var scripts = strings.NewReplacer(
	string(screen.Super), "^", string(screen.SuperLock), "^(", string(screen.SubLock), ")", string(screen.Sub), "_",
	string(screen.Font), "", string(screen.Leftward), "", string(screen.Rightward), "", "\b", "", "\n", " ")

func (s *station) logResponse(a *arrow, in *unit) {
	if a.outcome == ignored || a.outcome == exited || a.judged == notJudged {
		return
	}
	v, result := s.site.visit, "no"
	switch a.judged {
	case judgedOK:
		result, v.summary.OK = "ok", v.summary.OK+1
		if a.tries == 1 {
			v.summary.OKFirst++
		}
	case judgedWrong:
		result, v.summary.Wrong = "wrong", v.summary.Wrong+1
	default:
		v.summary.No++
	}
	if v.collecting {
		text := scripts.Replace(sixbit.Decode(sixbit.Encode(string(a.typing(0)))))
		s.log(ledger.Datum{Kind: "response", Unit: in.name, Arrow: a.line, Judgment: result, Text: text})
	}
}

func (s *station) logRequest(k Key, found bool) {
	v := s.site.visit
	count, missing, name, result := &v.summary.Terms, &v.summary.TermsNotFound, "term", "found"
	if k != KeyTerm {
		count, missing, name = &v.summary.Helps, &v.summary.HelpsNotFound, pointerKeys[pointerOf(k)].name
	}
	if !found {
		count, result = missing, "missing"
	}
	*count++
	if v.collecting {
		s.log(ledger.Datum{Kind: "request", Judgment: result, Text: name})
	}
}

func compileCollecting(on bool) func(*compiler, tag) op {
	return func(c *compiler, t tag) op {
		c.args(t, 0, 0)
		return func(s *station) { s.site.visit.collecting, s.site.visit.silenced = on, !on }
	}
}

// endArea files the summary of the present area, if there is one.
func (s *station) endArea(complete bool) {
	v, now := s.site.visit, s.host.Now()
	if summary := v.summary; v.area != "" {
		summary.Complete = complete
		s.log(ledger.Datum{Kind: "area", Time: now.Sub(v.areaBegan), Summary: &summary})
	}
	v.area, v.areaBegan, v.summary = "", now, ledger.Summary{}
}

func compileArea(c *compiler, t tag) op {
	switch t.Trim().String() {
	case "", "incomplete":
		return func(s *station) { s.endArea(t.Blank()) }
	case "cancelled":
		return func(s *station) {
			s.site.visit.area = ""
			s.endArea(false)
		}
	}
	name := c.name(t, "an area")
	return func(s *station) {
		// Coming back from a help sequence does not cut an area in two.
		if next := name(s); next != s.site.visit.area {
			s.endArea(true)
			s.site.visit.area = next
		}
	}
}

// file logs what the lesson itself has to say, which takes the disk's time.
func (s *station) file(d ledger.Datum) {
	s.log(d)
	s.wait(func() error { return s.env.Meter.Disk("data", len(d.Text)+sixbit.PerWord*len(d.Words)) })
}

func compileOutput(c *compiler, t tag) op {
	const most = 1000
	text := c.text(t)
	return func(s *station) {
		message := []rune(scripts.Replace(text(s)))
		s.file(ledger.Datum{Kind: "output", Text: string(message[:min(len(message), most)])})
	}
}

// compileOutputl takes perhaps a label, and then a first variable and a count.
func compileOutputl(c *compiler, t tag) op {
	items, label := c.args(t, 2, 3), func(*station) string { return "" }
	if len(items) == 3 {
		label, items = c.name(items[0], "a label"), items[1:]
	}
	first, length := c.wholeVariable(items[0]), c.expr(items[1])
	return func(s *station) {
		s.file(ledger.Datum{Kind: "outputl", Text: label(s), Words: slices.Clone(first.words(s, length.int(s)))})
	}
}
