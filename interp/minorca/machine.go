package minorca

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/internal/crt"
	"github.com/carrel/carrel/interp/internal/heaptrim"
	"github.com/carrel/carrel/interp/internal/match"
	"github.com/carrel/carrel/interp/internal/prose"
)

// A machine is one student's run of a program.
type machine struct {
	*program
	env    *interp.Env
	screen *crt.Screen
	log    recorder

	flow
	current place // the statement being run
	ended   bool
	turn    turn

	variables map[scopedName]*variable
	used      int64 // bytes in them
	trimmer   heaptrim.Trimmer

	matcher match.Matcher[string]
	parts   []string // of the rule being obeyed
	depth   int      // of commands within commands

	// err is the first mistake or interruption within a command. Evaluation
	// does nothing while it is set, and the command then has no effect.
	err error
}

// A scopedName has no script if it is common.
type scopedName struct {
	script *script
	name   string
}

// Run implements [interp.Program]. The interrupt key backs up.
func (p *program) Run(env *interp.Env) (err error) {
	m := &machine{
		program:   p,
		env:       env,
		screen:    crt.New(env),
		log:       recorder{env: env},
		variables: map[scopedName]*variable{},
	}
	defer func() { err = cmp.Or(err, m.log.flush()) }()
	m.next.place = place{p.first, 0}
	m.explainPlace(m.next.place)
	for err = env.Meter.Disk(p.first.name, p.first.size); ; err = m.step() {
		switch {
		case errors.Is(err, interp.ErrInterrupt):
			m.err = nil
			m.backUp()
		case err != nil:
			return err
		case m.ended:
			m.endTurn()
			err = m.screen.Finish()
			if errors.Is(err, interp.ErrInterrupt) {
				return nil
			}
			return err
		}
	}
}

func (m *machine) step() error {
	s := m.next.script
	if m.next.index == len(s.statements) {
		m.goBack()
		return nil
	}
	m.current = m.next.place
	m.next.index++
	c := s.statements[m.current.index].command
	_, err := m.execute(c)
	if err == nil && m.next.script != s { // scripts are kept on the disc
		m.explainPlace(m.next.place)
		err = m.env.Meter.Disk(m.next.script.name, m.next.script.size)
	}
	return placed(c.pos, err)
}

// placed gives a limit the place where it was met.
func placed(pos interp.Pos, err error) error {
	if _, ok := errors.AsType[*interp.LimitError](err); ok {
		return pos.Errorf("%v", err)
	}
	return err
}

func (m *machine) fail(err error) {
	if m.err == nil {
		m.err = err
	}
}

func (m *machine) charge(steps, instructions int) {
	if m.err == nil {
		m.err = m.env.Meter.Charge(steps, instructions)
	}
}

// reserve checks that so much more memory could be used.
func (m *machine) reserve(size int64) {
	m.fail(m.env.Lesson.Limits.CheckMemory(m.used + m.next.returns.size() + size))
}

// execute runs a command, and reports whether it chose what runs next.
func (m *machine) execute(c *command) (jumped bool, err error) {
	m.depth++
	defer func() { m.depth-- }()
	m.fail(m.env.Lesson.Limits.CheckNesting(m.depth))
	m.charge(stepsPerCommand, m.params.Statement)
	if m.err != nil {
		return false, m.err
	}
	switch c.verb {
	case doShow, doAdd:
		m.display(c)
	case doKeyboard:
		m.keyboard()
	case doRecord, doRecordOff:
		m.log.on = c.verb == doRecord
	case doSet, doPutTop, doPutBottom, doDelete:
		m.change(c)
	case doIncrease, doDecrease:
		return m.arithmetic(c), m.err
	case doAnalyze:
		return m.analyze(c)
	case doIf:
		holds := m.holds(c.condition)
		if m.explaining() {
			m.explainIf(c, holds)
		}
		if holds {
			return m.execute(c.then)
		} else if c.otherwise != nil {
			return m.execute(c.otherwise)
		}
	case doStore:
		m.store(m.locate(c.name))
	case doBackupPoint:
		m.backupPoints.add(m.next)
	case doGoto:
		m.next.index = m.locate(c.name)
		jumped = true
	case doCall:
		m.call(c)
		jumped = true
	case doReturn:
		m.goBack()
		jumped = true
	case doPunt:
		m.punt()
		jumped = true
	case doBackup:
		m.backUp()
		jumped = true
	}
	if jumped && m.explaining() {
		m.explainJump(c)
	}
	return jumped, m.err
}

func (m *machine) display(c *command) {
	var s string
	if len(c.args) > 0 {
		s = m.text(c.args[0])
		if m.err != nil {
			return
		}
	}
	show := m.screen.Add
	if c.verb == doShow {
		show = m.screen.Show
	}
	if m.explaining() {
		m.tell(interp.KindStep, c.pos, "CRT shows %s.", prose.Quote(s))
	}
	m.noteDisplay(c.verb == doShow)
	m.fail(m.log.note(m.current, "OUT", s))
	m.fail(show(s))
	if m.err == nil && c.time > 0 {
		m.fail(m.screen.Hold(c.time))
	}
}

func (m *machine) keyboard() {
	m.fail(m.log.flush())
	if m.err != nil {
		return
	}
	m.endTurn()
	m.explainPlace(m.current)
	m.noteQuestion()
	response, err := m.screen.Read()
	m.fail(err)
	if err == nil {
		m.assign(m.variable(inputName), text(strings.TrimSpace(response)))
		m.fail(m.log.note(m.current, "IN", response))
	}
}

func (m *machine) scope(name string) scopedName {
	if s := m.current.script; !s.common[name] {
		return scopedName{s, name}
	}
	return scopedName{nil, name}
}

// lookup returns the value of a name, which is null until it is set.
func (m *machine) lookup(name string) value {
	if v := m.variables[m.scope(name)]; v != nil {
		return v.value()
	}
	return value{}
}

func (m *machine) variable(name string) *variable {
	k := m.scope(name)
	v := m.variables[k]
	if v == nil {
		v = &variable{}
		m.variables[k] = v
		m.used += perVariable + int64(len(name))
		m.reserve(0)
	}
	return v
}

func (m *machine) assign(v *variable, to value) {
	m.reserve(sizeOf(to.items) - v.size)
	if m.err == nil {
		m.used -= v.size
		v.set(to)
		m.used += v.size
	}
}

// change runs SET, ON, ONBOTTOM OF or FROM.
func (m *machine) change(c *command) {
	name := m.nameOf(c.name)
	defer m.explainChange(c, name)
	v := m.variable(name)
	if c.verb == doDelete {
		for _, arg := range c.args {
			m.remove(v, m.items(arg))
		}
		return
	}
	given := m.list(c.args)
	if c.verb == doSet {
		m.assign(v, given)
		return
	}
	size := sizeOf(given.items)
	m.reserve(size)
	if m.err != nil {
		return
	}
	m.used += size
	if c.verb == doPutTop {
		v.putTop(given.items)
	} else {
		v.putBottom(given.items)
	}
}

// remove deletes the first match of a string, or every match of a list's items.
func (m *machine) remove(v *variable, unwanted value) {
	items := m.scan(v.value().items)
	if unwanted.list {
		m.assign(v, sift(items, m.scan(unwanted.items), false))
	} else if i := indexOf(items, unwanted.String()); i >= 0 {
		m.assign(v, value{items: slices.Concat(items[:i], items[i+1:]), list: true})
	}
}
