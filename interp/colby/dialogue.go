package colby

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/carrel/carrel/internal/textfile"
	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/internal/match"
	"github.com/carrel/carrel/interp/internal/prose"
)

// A dialogue is one student's state.
type dialogue struct {
	*program
	selection
	env     *interp.Env
	shelves [lastShelf + 1][]word
	flags   [lastFlag + 1]bool
	cursors []int // each reader GO's next label

	page    *page // in core; nil when the supervisor waits for the student
	next    int   // the statement to run
	frames  []frame
	handled int  // words compared or moved, and not yet paid for
	wordy   bool // the input has a sentence of more than half a shelf

	stored  [lastShelf + 1]string // the beliefs, as last read from the records
	unsaved bool
	full    bool // the student has been told that no belief shelf is free

	explain  interp.Explainer // nil when nobody listens, or this reply has said enough
	told     int              // reasons, for this reply
	expected bool             // the pivotal key was in the input or on the stack; kept only while explaining

	// Scratch space.
	matcher    match.Matcher[symbol]
	subject    []symbol
	built, run []word
}

// What work costs in the meter's steps.
const (
	stepsPerStatement = 4
	stepsPerWord      = 4
	stepsPerPage      = 40
	// Waiting for the disk counts too, so that an endless TRANSFER meets the
	// default limit within a virtual hour.
	waitPerStep = 20 * time.Microsecond
)

// Run implements [interp.Program]. A dialogue has no end of its own.
func (p *program) Run(env *interp.Env) (err error) {
	d := &dialogue{program: p, env: env, cursors: make([]int, p.readers), selection: newSelection(p.pages)}
	if err := d.loadBeliefs(); err != nil {
		return err
	}
	defer func() { // also when the station hangs up
		if unsaved := d.saveBeliefs(); unsaved != nil {
			err = unsaved
		}
	}()
	for err := d.open(); ; err = d.exchange() {
		if err != nil && !errors.Is(err, interp.ErrInterrupt) {
			return err
		}
	}
}

// open reads the lesson in and runs its page START.
func (d *dialogue) open() error {
	if err := d.env.Meter.Disk(d.env.Lesson.Name, d.size); err != nil {
		return err
	}
	if err := d.env.Meter.Load(int64(d.lines) * int64(d.params.Load)); err != nil || d.start == nil {
		return err
	}
	d.key, d.chosen = d.start, -1
	d.explain = d.env.Explain
	if err := d.fetch(d.start, 0); err != nil {
		return err
	}
	return d.execute()
}

// exchange answers one input.
func (d *dialogue) exchange() error {
	d.unwind()
	if err := d.saveBeliefs(); err != nil {
		return err
	}
	input, err := d.env.Console.Read(interp.Input{End: interp.Line, Raw: true})
	if err != nil {
		return err
	}
	if err := d.accept(input); err != nil {
		return err
	}
	if err := d.choose(); err != nil {
		return err
	}
	return d.execute()
}

// accept transforms the sentences of an input and shelves the first ten.
func (d *dialogue) accept(input string) error {
	d.begin()
	d.explain, d.told = d.env.Explain, 0
	d.wordy = false
	input = strings.ToUpper(textfile.Printable(typography.Replace(textfile.Plain(input))))
	input = strings.TrimRight(input, "/ \t\n") // a slash typed from habit, on a rig with another send key
	var memory int64
	for typed := range sentences(input, d.lookUp) {
		ws := transform(nil, typed, &d.formal)
		if d.explain != nil {
			d.tellChange("FORMAL", join(typed), ws)
			d.tellChange("CUT", join(ws), truncate(slices.Clone(ws), &d.cut))
		}
		if err := d.env.Meter.Charge(len(ws)*stepsPerWord, len(typed)*d.params.Typed); err != nil {
			return err
		}
		memory += int64(len(ws)+1) * 4 * wordBytes
		if d.env.Lesson.Limits.CheckMemory(memory) != nil {
			break // the rest of an input of many megabytes goes unread
		}
		for sentence := range slices.Chunk(truncate(ws, &d.cut), shelfWords) {
			d.wordy = d.wordy || len(sentence) > shelfWords/2
			d.input = append(d.input, d.scan(withoutPause(sentence)))
		}
	}
	clear(d.shelves[firstSentence : lastProtected+1])
	for i := range min(len(d.input), lastProtected+1-firstSentence) {
		d.shelves[firstSentence+i] = d.input[i].words
	}
	return nil
}

func (d *dialogue) lookUp(text string) symbol { return d.symbols[prose.Fold(text)] }

// fetch brings a page from the disk, to go on at one of its statements.
func (d *dialogue) fetch(p *page, at int) error {
	d.page, d.next = p, at
	if d.explain != nil && len(d.frames) == 0 {
		d.explain.Place(p.pos, "page "+p.name)
	}
	if err := d.env.Meter.Pay(); err != nil {
		return err
	}
	start := d.env.Now()
	if err := d.env.Meter.Disk(p.file, p.size); err != nil {
		return err
	}
	return d.env.Meter.Charge(stepsPerPage+int(min(d.env.Now().Sub(start), time.Hour)/waitPerStep), 0)
}

// execute runs statements until control passes back to the supervisor.
func (d *dialogue) execute() error {
	for d.page != nil && d.next < len(d.page.code) {
		p, s := d.page, d.page.code[d.next]
		d.next++
		if d.explain != nil {
			d.tellStatement(s)
		}
		err := s.verb.run(d, s)
		if err == nil {
			words := min(d.handled, 1<<16) // keeps the product within an int of 32 bits
			steps := stepsPerStatement + d.handled*stepsPerWord
			d.handled = 0
			err = d.env.Meter.Charge(steps, d.params.Statement+words*d.params.Word)
		}
		if err != nil {
			return d.failed(p, s, err)
		}
	}
	return nil
}

// A portError is a failure of the console or the records, and no mistake of the lesson's.
type portError struct{ error }

func (e portError) Unwrap() error { return e.error }

// failed gives a statement's error its page and line. An overflow that a wordy
// student brought about costs the reply, and not the lesson.
func (d *dialogue) failed(p *page, s *statement, err error) error {
	_, limit := errors.AsType[*interp.LimitError](err)
	if _, port := errors.AsType[portError](err); port && !limit || errors.Is(err, interp.ErrInterrupt) {
		return err
	}
	mistake := s.pos.Errorf("page %s, line %d: %v", p.name, s.pos.Line, err)
	if d.wordy && errors.Is(err, errOverflow) {
		return d.print(fmt.Sprintln(mistake) + "PLEASE USE SHORTER SENTENCES.\n")
	}
	return mistake
}

// print types text, once the beliefs that led to it are safe.
func (d *dialogue) print(text string) error {
	err := d.saveBeliefs()
	if err == nil {
		columns, _ := d.env.Console.Size()
		err = d.env.Console.Print(prose.Wrap(text, columns))
	}
	if err != nil {
		return portError{err}
	}
	return nil
}
