package minorca

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/internal/crt"
	"github.com/carrel/carrel/interp/internal/heaptrim"
	"github.com/carrel/carrel/interp/internal/match"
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
	for err = env.Meter.Disk(p.first.name, p.first.size); ; err = m.step() {
		switch {
		case errors.Is(err, interp.ErrInterrupt):
			m.err = nil
			m.backUp()
		case err != nil:
			return err
		case m.ended:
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
		m.arithmetic(c)
	case doAnalyze:
		return m.analyze(c)
	case doIf:
		if m.holds(c.condition) {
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
	v := m.variable(name)
	if c.verb == doDelete {
		for _, arg := range c.args {
			m.remove(v, m.items(arg))
		}
		return
	}
	given := m.list(c.args)
	if c.verb == doSet {
		given.abutting = given.abutting && !m.lists[name]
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

func (m *machine) arithmetic(c *command) {
	v := m.variable(m.nameOf(c.name))
	x, by := m.number(c.name, v.value().String()), m.number(c.args[0], m.text(c.args[0]))
	if c.verb == doDecrease {
		by = -by
	}
	if by > 0 && x > math.MaxInt64-by || by < 0 && x < -math.MaxInt64-by {
		m.fail(c.pos.Errorf("the result is too large: numbers run to %d", int64(math.MaxInt64)))
	}
	m.assign(v, text(strconv.FormatInt(x+by, 10)))
}

// number reads the value of e as a whole number. The null string is 0.
func (m *machine) number(e *expr, s string) int64 {
	n, err := strconv.ParseInt(cmp.Or(strings.TrimSpace(s), "0"), 10, 64)
	if err != nil || n == math.MinInt64 {
		m.fail(e.pos.Errorf("got %.40q, want a whole number of up to 18 digits", s))
	}
	return n
}
