package glurp

import (
	"bytes"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/carrel/carrel/interp/internal/macro"
)

const (
	// The report's first example keeps a number in a string of this name, so a
	// script may. It is called by #(COUNT), and the permanent form by #(COUNT:N).
	countForm = "COUNT"
	// Strings that the permanent forms are said to use up.
	scratchA, scratchB = "A***", "B***"
)

// permanentForms are those of the report's Appendix D, and those that the
// system scripts need. They were written in TRAC and are native here, so that
// a colon or parenthesis in an argument cannot derail them.
func (s *session) permanentForms() map[string]macro.Function {
	return map[string]macro.Function{
		"AORAN": s.aOrAn, "ENDINS": s.endsInS, "NUMBER": s.number, "PB": s.printBinary, "WD": s.word, "TAKEN": s.taken,
		countForm: s.count, "COUNT***": s.countTotal, "LOOP": s.loop, "LOOP***": s.loopAgain,
		"SLIDE": s.slide, "SC1*": s.slideIfAvailable, "SC2*": s.slideFromTray, "SC3*": s.slideCommand, "MOUNT": s.mount,

		"START***": s.startScript, "SCRIPTS***": s.scriptNames, "SCRIPT***": s.scriptNamed,
		"NAMES***": s.dataNames, "NAMED***": s.dataNamed, "DONE***": s.done,
	}
}

func (s *session) definePermanentForms() {
	s.permanent = s.permanentForms()
	for _, name := range slices.Sorted(maps.Keys(permanentLists)) {
		s.Put(&macro.Form{Name: name, Text: []byte(permanentLists[name])})
		s.Lock(name)
	}
	for name := range s.permanent {
		if name != countForm {
			s.Lock(name)
		}
	}
}

// callByName performs a call whose first argument is not a function of Appendix C.
func (s *session) callByName() error {
	own := s.Form(s.Arg(0))
	if own != nil && (s.Args() == 1 || !strings.EqualFold(own.Name, countForm)) {
		return s.Expand(0)
	}
	const stepsPerSearch = 15
	if err := s.Charge(stepsPerSearch, 0); err != nil {
		return err
	}
	name := strings.ToUpper(s.Text(0))
	if name == nickForm && s.nick == "" {
		return s.Return(s.inquirer())
	} else if f := s.permanent[name]; f != nil {
		return f()
	}
	return nil
}

// call is CL, which is the same as leaving CL out.
func (s *session) call() error {
	if s.Args() == 1 {
		return nil
	}
	s.Shift()
	return s.callByName()
}

func (s *session) aOrAn() error {
	s.drop(scratchA)
	if x := s.Text(1); x != "" && strings.ContainsAny(x[:1], "AEIOUaeiou") {
		return s.Return("AN " + x)
	}
	return s.Return("A " + s.Text(1))
}

func (s *session) endsInS() error {
	s.drop(scratchA)
	x := s.Arg(1)
	return s.ChooseIf(len(x) > 0 && x[len(x)-1]|0x20 == 's', 2)
}

func (s *session) count() error {
	if s.Args() == 1 {
		return nil
	}
	text := s.contents(1)
	if err := s.Work(len(text)); err != nil {
		return err
	}
	if f := s.StringForm(s.Arg(1)); f != nil {
		f.Rewind()
	}
	s.drop(scratchA, scratchB)
	return s.ReturnInt(utf8.RuneCount(text))
}

// countTotal is COUNT***, which adds the tens in A*** to the units in B***.
func (s *session) countTotal() error {
	tens, units := s.get(scratchA), s.get(scratchB)
	s.drop(scratchA, scratchB)
	_, err := s.Reckon('+', []byte(tens+"0"), []byte(units), 0)
	return err
}

// loop is LOOP:N:D:X. N is 1 while X is first performed.
func (s *session) loop() error {
	if err := s.Define(s.Arg(1), []byte("0")); err != nil {
		return err
	}
	return s.Return("#(LOOP***:(" + s.Text(1) + "):#(AD:" + s.Text(2) + ":1):(" + s.Text(3) + "))")
}

// loopAgain is LOOP***:N:D:X, which adds 1 to N and performs X while N is less than D.
func (s *session) loopAgain() error {
	n, err := s.Reckon('+', s.contents(1), []byte("1"), 0)
	if err == nil {
		err = s.Define(s.Arg(1), n)
	}
	more := macro.Compare(n, s.Arg(2)) < 0
	s.Discard()
	if err != nil || !more {
		return err
	}
	return s.Return(s.Text(3) + "#(LOOP***:(" + s.Text(1) + "):" + s.Text(2) + ":(" + s.Text(3) + "))")
}

// either goes to the step in argument i if the condition holds, and otherwise
// to that in the next. If that argument is omitted, control stays where it is.
func (s *session) either(condition bool, i int) error {
	s.drop(scratchA)
	if !condition {
		i++
	}
	if len(bytes.TrimSpace(s.Arg(i))) == 0 {
		return nil
	}
	return s.goTo(s.Text(i))
}

func (s *session) number() error {
	return s.either(len(bytes.Trim(s.Arg(1), "0123456789")) == 0, 2)
}

func (s *session) taken() error {
	bits, err := s.scriptsTaken()
	if err != nil {
		return err
	}
	return s.either(isOn(bits, macro.ParseNumber(s.Arg(1)).Int()), 2)
}

func (s *session) printBinary() error {
	const most = 255
	bits, first, n := s.bits(s.Arg(1)), 1, most
	if len(s.Arg(2)) > 0 {
		first = macro.ParseNumber(s.Arg(2)).Int()
	}
	if len(s.Arg(3)) > 0 {
		n = min(max(macro.ParseNumber(s.Arg(3)).Int(), 0), most)
	}
	s.drop(scratchA)
	return s.printLine(string(tabulate(n, func(i int) bool { return isOn(bits, first-1+i) })))
}

func (s *session) word() error {
	const delimiters = " .?,;:!()"
	s.drop(scratchA)
	f := s.StringForm(s.Arg(1))
	text := bytes.TrimLeft(f.Rest(), delimiters)
	n := bytes.IndexAny(text, delimiters)
	if n < 0 {
		n = len(text)
	}
	if f != nil {
		next := len(f.Text) - len(bytes.TrimLeft(text[n:], delimiters))
		if err := s.Work(next - f.At); err != nil {
			return err
		}
		f.Seek(next)
	}
	if n == 0 {
		return s.notFound(2)
	}
	return s.ReturnBytes(text[:n])
}
