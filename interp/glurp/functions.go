package glurp

import (
	"fmt"
	"strings"

	"github.com/carrel/carrel/interp/internal/macro"
)

// functions are those of the report's Appendix C.
func (s *session) functions() map[string]macro.Function {
	return map[string]macro.Function{
		"AD": s.arithmetic('+'), "SU": s.arithmetic('-'), "ML": s.arithmetic('*'), "DV": s.arithmetic('/'),
		"AN": s.andStore('+'), "SN": s.andStore('-'), "MN": s.andStore('*'), "DN": s.andStore('/'),
		"CP": s.compare, "EQ": s.equals,

		"DS": s.DefineString, "SS": s.SegmentString, "CL": s.call, "CC": s.CallCharacter, "CN": s.CallExactlyN,
		"CS": s.CallSegment, "IN": s.Initial, "CR": s.CallRestore, "CO": s.concatenate,
		"DD": s.DeleteDefinition, "SD": s.selectiveDelete, "LN": s.listNames,

		"NT": s.newTop, "NB": s.newBottom, "PT": s.popTop, "DI": s.deleteItems,
		"CE": s.compareLists(true), "CI": s.compareLists(false),

		"BA": s.combine(func(a, b bool) bool { return a && b }),
		"BO": s.combine(func(a, b bool) bool { return a || b }),
		"BE": s.combine(func(a, b bool) bool { return a != b }),
		"BC": s.complement, "CB": s.countBits, "TB": s.testBit, "TO": s.setBits('1'), "TF": s.setBits('0'),

		"FO": s.fetchOnly, "FR": s.fetchDecoded, "DF": s.deleteWithFetch, "DT": s.deleteFromDisc,
		"SR": s.storeRecord, "ID": s.insertOnDisc, "RD": s.replaceOnDisc, "RH": s.readPriority, "SH": s.storePriority,
		"DC": s.decodeBinary, "DE": s.decodeItem,

		"PS": s.printString, "PC": s.printContinuous, "PL": s.printList, "PF": s.printForm, "SC": s.scriptCurrent,
		"CK": s.callKeyboard, "KS": s.keyboardSegment, "LK": s.loadKeyboard,

		"GO": func() error { return s.goTo(s.Text(1)) },
		"RT": func() error { return s.aim(s.Text(1)) },
		"XQ": func() error { return s.execute(s.Text(1), s.Text(2)) },
		"LI": s.logIn, "LO": s.logOut,

		"LG": func() error { return s.record("message", s.Text(1)) },
		"LC": setMode(&s.logCRT, true), "NC": setMode(&s.logCRT, false),
		"YZ": setMode(&s.panicked, true), "ZZ": setMode(&s.panicked, false),
	}
}

func setMode(mode *bool, on bool) macro.Function {
	return func() error {
		*mode = on
		return nil
	}
}

// contents returns the string that an argument names, from its pointer on.
func (s *session) contents(i int) []byte { return s.StringForm(s.Arg(i)).Rest() }

// get and set are for the strings that the system knows by name.
func (s *session) get(name string) string { return string(s.StringForm([]byte(name)).Rest()) }

func (s *session) set(name, text string) error { return s.Define([]byte(name), []byte(text)) }

func (s *session) drop(names ...string) {
	for _, name := range names {
		s.Delete([]byte(name))
	}
}

func (s *session) concatenate() error {
	var texts [][]byte
	for i := 2; i < s.Args(); i++ {
		if len(s.Arg(i)) > 0 {
			texts = append(texts, s.contents(i))
		}
	}
	return s.DefineJoined(s.Arg(1), texts...)
}

func (s *session) selectiveDelete() error {
	names, err := s.Names()
	prefix := strings.ToUpper(s.Text(1))
	for _, name := range names {
		if strings.HasPrefix(strings.ToUpper(name), prefix) {
			s.drop(name)
		}
	}
	return err
}

func (s *session) listNames() error {
	names, err := s.Names()
	if err == nil {
		err = s.Reserve(len(names) * len(s.Arg(1)))
	}
	if err != nil {
		return err
	}
	return s.Return(strings.Join(names, s.Text(1)))
}

func (s *session) printString() error { return s.printLine(s.Text(1)) }

func (s *session) printContinuous() error {
	if len(s.Arg(1)) == 0 {
		return nil
	}
	return s.display(s.screen.Append, "", s.Text(1))
}

func (s *session) printForm() error {
	if f := s.StringForm(s.Arg(1)); f != nil {
		return s.printLine(f.String())
	}
	return nil
}

func (s *session) scriptCurrent() error {
	return s.printLine(fmt.Sprint(s.here.script.name, " ", s.current().number))
}

func (s *session) callKeyboard() error { return s.Return(s.response) }

func (s *session) keyboardSegment() error {
	if d := macro.ParseNumber(s.Arg(1)).Int(); 1 <= d && d <= len(s.segments) {
		return s.Return(s.segments[d-1])
	}
	return nil
}

func (s *session) loadKeyboard() error {
	// Cutting it into words takes some 20 times its room.
	if err := s.Reserve(20 * len(s.contents(1))); err != nil {
		return err
	}
	s.response = string(s.contents(1))
	return s.Work(len(s.response))
}
