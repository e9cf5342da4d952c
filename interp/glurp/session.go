package glurp

import (
	"bytes"
	"errors"
	"fmt"
	"strings"

	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/internal/crt"
	"github.com/carrel/carrel/interp/internal/database"
	"github.com/carrel/carrel/interp/internal/macro"
)

// Scripts and strings that the system knows by name.
const (
	loginScript = "LOGIN"
	stopScript  = "STOP"
	// The step of a lesson's own STOP script that deals with a missing script.
	retrievalStep = "473.20"

	linkList     = "LINK"
	stopList     = "STOP"
	nickForm     = "NICK"
	passwordForm = "PASSWORD"
	takenForm    = "STAKEN"
	fileForm     = "FILE"
)

var systemStrings = []string{linkList, stopList, nickForm, passwordForm, takenForm}

// A place is a step of a script, or its end.
type place struct {
	script *script
	index  int
}

// A session is one console's run of a lesson.
type session struct {
	*macro.Machine
	*program
	env       *interp.Env
	screen    *crt.Screen
	db        *database.DB
	log       logTape
	permanent map[string]macro.Function

	here, next place
	shown      []byte // what is on the screen, to put back after a detour
	quiet      int64  // the count of steps when the student last saw or typed anything
	turn       turn
	inquiry
}

// An inquiry is what is forgotten when an inquirer logs out.
type inquiry struct {
	nick     string // "" until LI
	response string
	segments []string
	detours  []detour
	decoding decoding
	activity activity
	logCRT   bool
	panicked bool // DECOMP is traced
}

var (
	errTransfer = errors.New("control is transferred") // to session.next
	errEnd      = errors.New("the lesson has ended")
)

// Run implements [interp.Program].
func (p *program) Run(env *interp.Env) error {
	s := p.newSession(env)
	defer s.log.flush() // also when the station is shut down
	for {
		err := s.step()
		switch {
		case err == nil || errors.Is(err, errTransfer):
		case errors.Is(err, interp.ErrInterrupt): // the break key starts over
			s.forget()
			s.next = place{p.library.start, 0}
		case errors.Is(err, errEnd):
			s.endTurn()
			if err := s.screen.Finish(); !errors.Is(err, interp.ErrInterrupt) {
				return err
			}
			return nil
		default:
			return s.placed(err)
		}
	}
}

func (p *program) newSession(env *interp.Env) *session {
	dialect := macro.Dialect{
		Separator:    ':',
		FoldCase:     true,
		Absent:       true,
		PerCharacter: p.params.Character,
		PerCall:      p.params.Call,
	}
	s := &session{
		Machine: macro.New(dialect, env.Meter, env.Lesson.Limits),
		program: p,
		env:     env,
		screen:  crt.New(env),
		db:      p.base.Open(env),
		log:     logTape{records: env.Records, keep: p.params.Log},
		next:    place{p.library.start, 0},
	}
	s.Bind(s.functions())
	s.definePermanentForms()
	s.Unknown, s.Chosen = s.callByName, s.branchOnStar
	if env.Explain != nil {
		s.Performed = s.explainCall
	}
	return s
}

// forget prepares for the next inquirer.
func (s *session) forget() {
	s.Clear()
	s.inquiry, s.here.script = inquiry{}, nil
}

// current returns the step being performed.
func (s *session) current() *step { return s.here.script.steps[s.here.index] }

// placed gives an error the place of the current step, unless it has one.
func (s *session) placed(err error) error {
	_, one := errors.AsType[interp.Diagnostic](err)
	if _, many := errors.AsType[interp.Diagnostics](err); one || many || s.here.script == nil {
		return err
	}
	return placedError{s.current().pos.Errorf("%v", err), err}
}

// A placedError is a diagnostic that keeps its cause.
type placedError struct {
	interp.Diagnostic
	cause error
}

func (e placedError) Unwrap() []error { return []error{e.Diagnostic, e.cause} }

// step performs the next step.
func (s *session) step() error {
	if s.next.index == len(s.next.script.steps) {
		return s.scriptEnded()
	}
	entering := s.next.script != s.here.script
	s.here = s.next
	s.next.index++
	if entering {
		if err := s.entered(); err != nil {
			return err
		}
	}
	const stepsPerStatement = 8
	if err := s.Charge(stepsPerStatement, s.params.Step); err != nil {
		return err
	}
	if s.explaining() && s.current().verb.displays() {
		s.tell(interp.KindStep, "Step %s shows its text.", s.current().number)
	}
	switch st := s.current(); st.verb {
	case verbCRT:
		return s.display(s.screen.Show, interp.Clear, st.text)
	case verbAdd:
		return s.printLine(st.text)
	case verbContinue:
		return s.display(s.screen.Continue, " ", st.text)
	case verbKeyboard:
		return s.keyboard()
	case verbDecomp:
		return s.decompose(st)
	case verbGoto:
		return s.goTo(st.branches[0])
	default:
		return s.perform(st.text)
	}
}

// work returns the steps charged so far, at the processor and at the disc.
func (s *session) work() int64 { return s.Steps + s.db.Steps() }

// perform evaluates a TRAC statement. After a runaway procedure the processor
// is reset and, as in the report's chart I, waits at the keyboard. A limit that
// the steps of the script have run up between them ends the lesson instead.
func (s *session) perform(text string) error {
	before := s.work()
	err := s.Eval(text)
	if err == nil || errors.Is(err, errTransfer) {
		return err
	}
	limit, ok := errors.AsType[*interp.LimitError](err)
	if !ok || limit.Name == "steps" && s.work()-before < before-s.quiet {
		return err
	}
	if err := s.printLine(s.placed(err).Error() + "; TRAC is reset"); err != nil {
		return err
	}
	return s.keyboard()
}

// display puts text on the screen by one of the screen's methods, which sets
// it off from what is there as the joint does.
func (s *session) display(method func(string) error, joint, text string) error {
	if joint == interp.Clear || len(s.shown) > 2*crt.Capacity {
		s.shown = s.shown[:0]
	} else if len(s.shown) > 0 {
		s.shown = append(s.shown, joint...)
	}
	s.shown = append(s.shown, text[:min(len(text), 2*crt.Capacity)]...)
	if s.logCRT {
		if err := s.record("crt", text); err != nil {
			return err
		}
	}
	if text != "" {
		s.quiet = s.work()
	}
	return method(text)
}

func (s *session) printLine(text string) error { return s.display(s.screen.Add, "\n", text) }

// aim makes a step of the current script the next.
func (s *session) aim(number string) error {
	number = strings.TrimPrefix(strings.TrimSpace(number), "*")
	i, ok := s.here.script.index[number]
	if !ok {
		return mistake(s.here.script.noStep(number))
	}
	s.next = place{s.here.script, i}
	return nil
}

// A mistake is an error in what a statement asks for.
type mistake string

func (m mistake) Error() string { return string(m) }

// goTo transfers control to a step of the current script, at once.
func (s *session) goTo(number string) error {
	if err := s.aim(number); err != nil {
		return err
	}
	if s.explaining() {
		s.tell(interp.KindStep, "The script goes to step %s.", s.next.script.steps[s.next.index].number)
	}
	return errTransfer
}

// branchOnStar gives a Z argument such as *010.00 its meaning.
func (s *session) branchOnStar(value []byte) error {
	value = bytes.TrimSpace(value)
	if len(value) > 0 && value[0] == '*' && isStepNumber(value[1:]) {
		return s.goTo(string(value))
	}
	return nil
}

// locate finds a step of a script, or its first for "". The script is nil if
// there is no such place.
func (s *session) locate(name, number string) (place, error) {
	const stepsPerSearch, stepsPerMiss = 30, 50_000
	target := s.library.find(name)
	if target == nil {
		return place{}, s.Charge(stepsPerMiss, s.params.Step)
	} else if err := target.errors.Err(); err != nil {
		return place{}, err
	}
	i, ok := target.index[strings.TrimSpace(number)]
	if !ok && strings.TrimSpace(number) != "" {
		target = nil
	}
	return place{target, i}, s.Charge(stepsPerSearch, s.params.Step)
}

// execute transfers control to a script or, failing that, to the top of LINK.
func (s *session) execute(name, number string) error {
	to, err := s.locate(name, number)
	switch {
	case err != nil:
		return err
	case to.script != nil:
		if s.explaining() {
			s.tell(interp.KindStep, "Control passes to the script %s.", to.script.name)
		}
		s.next = to
		return errTransfer
	case strings.TrimSpace(name) == "": // a return with nowhere to return to
		return s.followLink(errEnd)
	}
	missing := strings.TrimSpace(fmt.Sprintf("%.40s %.10s", name, number))
	if err := s.record("missing", missing); err != nil {
		return err
	}
	to, err = s.locate(stopScript, retrievalStep)
	if err != nil {
		return err
	} else if to.script != nil && s.here.script != to.script {
		s.next = to
		return errTransfer
	}
	return s.followLink(mistake("there is no script or step " + missing + ", and the LINK list is empty"))
}

// followLink transfers control to the first place on LINK that exists, and
// otherwise returns the error it is given.
func (s *session) followLink(otherwise error) error {
	for list := s.StringForm([]byte(linkList)); ; {
		name := string(popItem(list))
		if name == "" {
			return otherwise
		}
		to, err := s.locate(name, string(popItem(list)))
		if err != nil {
			return err
		} else if to.script != nil {
			s.next = to
			return errTransfer
		}
	}
}

// scriptEnded finds somewhere to go after a script's last step.
func (s *session) scriptEnded() error {
	if n := len(s.detours); n > 0 && s.detours[n-1].to == s.next.script {
		return s.comeBack()
	}
	return s.followLink(errEnd)
}
