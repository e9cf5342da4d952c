package rigkit

import (
	"errors"
	"strings"

	"github.com/carrel/carrel/internal/access"
	"github.com/carrel/carrel/interp"
)

// A Desk is a terminal, as far as it is needed to ask who is there.
type Desk interface {
	// Say shows a line of at most 60 characters.
	Say(line string) error
	// Answer waits for a line. One that is secret is hidden, if the terminal can do that.
	Answer(secret bool) (string, error)
}

// mostTries is how often a station asks before it gives up, which slows a guesser.
const mostTries = 5

// AskName has a student sign on at the terminal, if the station's terms say so.
// It is called on the station's coroutine, before the lesson.
func (s *Station) AskName(d Desk) error {
	if s.Terms.Ask == access.AskNothing || s.Admit == nil {
		return nil
	}
	_ = d.Say("Your teacher will see your name, answers and progress.") // an interrupt only cuts it short
	for range mostTries {
		name, err := ask(d, "Please type your name.", false)
		code := ""
		if err == nil && s.Terms.Ask == access.AskNameAndCode {
			code, err = ask(d, "Please type your code.", true)
		}
		if err == nil {
			err = s.Admit(name, code)
		}
		if err == nil {
			s.Admit = nil // should the lesson be started again from the supervisor
			return nil
		} else if !errors.Is(err, interp.ErrInterrupt) {
			_ = d.Say("Sorry, " + err.Error() + ".")
		}
	}
	return errors.New("nobody signed on")
}

func ask(d Desk, question string, secret bool) (string, error) {
	if err := d.Say(question); err != nil {
		return "", err
	}
	answer, err := d.Answer(secret)
	return strings.TrimSpace(answer), err
}

// A consoleDesk goes round the lesson's own port, so that nobody who listens to
// the lesson hears a code.
type consoleDesk struct{ *metered }

func (d consoleDesk) Say(line string) error {
	if err := d.progress(true); err != nil {
		return err
	}
	return d.ports.Console.Print(line + "\n")
}

func (d consoleDesk) Answer(bool) (string, error) {
	for {
		// Someone used to ELIZA ends with two returns.
		line, err := d.ports.Console.Read(interp.Input{End: interp.Line})
		if err != nil || strings.TrimSpace(line) != "" {
			return line, err
		}
	}
}

// defuse keeps typed text from being taken for a call of TRAC, however often a
// lesson scans it and whatever it is joined to: it puts a blank after each #
// that a letter, digit or blank does not follow already.
func defuse(typed string) string {
	var b strings.Builder
	for {
		before, after, found := strings.Cut(typed, "#")
		b.WriteString(before)
		if !found {
			return b.String()
		}
		b.WriteByte('#')
		if after == "" || !isPlain(after[0]) {
			b.WriteByte(' ')
		}
		typed = after
	}
}

func isPlain(c byte) bool {
	return c == ' ' || '0' <= c && c <= '9' || 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z'
}
