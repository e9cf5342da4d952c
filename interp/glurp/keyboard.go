package glurp

import (
	"errors"
	"slices"
	"strings"

	"github.com/carrel/carrel/internal/textfile"
	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/internal/prose"
)

// A detour is a visit to the DATA or SUMMARY script, from which @STOP returns.
type detour struct {
	to    *script
	from  place
	shown string
}

// keyboard waits for a response, dealing with student commands and typed TRAC.
func (s *session) keyboard() error {
	for {
		typed, err := s.read()
		switch {
		case err != nil:
		case strings.HasPrefix(typed, "@"):
			err = s.command(typed)
		case s.params.TypedTRAC && (strings.HasPrefix(typed, "#(") || strings.HasPrefix(typed, "##(")):
			err = s.typedTRAC(typed)
		default:
			// A script may show a response again, and it must then be only text.
			s.response = strings.ReplaceAll(typed, `\`, "/")
			s.activity.responses++
			return s.record("response", typed)
		}
		if err != nil {
			return err
		}
	}
}

func (s *session) read() (string, error) {
	s.endTurn()
	s.explainPlace()
	s.log.flush()
	if s.log.failure != nil {
		notice := "The log is off, as it cannot be written: " + s.log.failure.Error()
		s.log.failure = nil
		if err := s.printLine(notice); err != nil {
			return "", err
		}
	}
	if err := s.screen.Finish(); err != nil {
		return "", err
	}
	// Raw, or CTSS would take # and @ for its erase and kill characters.
	typed, err := s.env.Console.Read(interp.Input{End: interp.Line, Raw: true})
	s.quiet = s.work()
	return strings.TrimSpace(strings.Map(blankControl, textfile.Plain(typed))), err
}

func blankControl(r rune) rune {
	if r < ' ' {
		return ' '
	}
	return r
}

// typedTRAC performs a statement from the console. Its mistakes are only shown.
func (s *session) typedTRAC(text string) error {
	if err := s.record("trac", text); err != nil {
		return err
	}
	next := s.next
	err := s.Eval(text)
	_, limit := errors.AsType[*interp.LimitError](err)
	if _, wrong := errors.AsType[mistake](err); limit || wrong {
		s.next = next
		return s.printLine("keyboard: " + err.Error() + "; TRAC is reset")
	}
	return err
}

// command obeys a student command. It returns nil if the keyboard is to be read again.
func (s *session) command(typed string) error {
	if err := s.record("command", typed); err != nil {
		return err
	}
	name, _, _ := strings.Cut(strings.TrimSpace(strings.ToUpper(typed[1:])), " ")
	name = strings.TrimRight(name, ".!?")
	if s.explaining() {
		s.tell(interp.KindMatched, "%s is a student command, which works at every question.", prose.Quote(typed))
	}
	switch name {
	case "HELP":
		if st := s.current(); st.verb == verbKeyboard && st.branches != nil {
			return s.goTo(st.branches[0])
		}
		return s.printLine("No hint has been provided. Answer the best that you can.")
	case "STOP":
		if len(s.detours) > 0 {
			return s.comeBack()
		}
		return s.execute(name, "")
	case "QUIT":
		s.detours = nil
		return s.execute(name, "")
	case "DATA", "SUMMARY":
		to := s.library.find(name)
		if i := slices.IndexFunc(s.detours, func(d detour) bool { return d.to == to }); i >= 0 {
			s.detours = s.detours[:i+1]
		} else {
			s.detours = append(s.detours, detour{to, s.here, string(s.shown)})
		}
		return s.execute(name, "")
	}
	return s.printLine("The commands are @HELP, @STOP, @DATA, @SUMMARY and @QUIT.")
}

// comeBack returns from a detour to the CRT statement that began the question.
// If the question has none, it puts the screen back and waits again.
func (s *session) comeBack() error {
	d := s.detours[len(s.detours)-1]
	s.detours, s.next = s.detours[:len(s.detours)-1], d.from
	for i, st := range slices.Backward(d.from.script.steps[:d.from.index]) {
		if st.verb == verbCRT {
			s.next.index = i
			return errTransfer
		} else if !st.verb.displays() && (st.verb != verbTRAC || mayLeave(st.text)) {
			break
		}
	}
	if err := s.display(s.screen.Show, interp.Clear, d.shown); err != nil {
		return err
	}
	return errTransfer
}

// mayLeave reports whether a TRAC statement calls GO, RT or XQ, so that the
// steps after it may be another question's.
func mayLeave(text string) bool {
	text = strings.ToUpper(text)
	return strings.Contains(text, "#(GO:") || strings.Contains(text, "#(RT:") || strings.Contains(text, "#(XQ:")
}

// entered notes that control has come to another script.
func (s *session) entered() error {
	script := s.here.script
	s.explainPlace()
	// A script that finds its own way back from a detour has ended it.
	began := func(d detour) bool { return d.from.script == script && d.to != script }
	if i := slices.IndexFunc(s.detours, began); i >= 0 {
		s.detours = s.detours[:i]
	}
	if err := s.record("script", ""); err != nil {
		return err
	}
	return s.noteScript(script.name)
}
