package main

import (
	"bufio"
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"golang.org/x/term"

	"github.com/carrel/carrel/internal/hardware/projection"
)

// openTriggers lets the keys and the pins of --trigger work the show.
func (p *performance) openTriggers(ctx context.Context, stdin io.Reader, quit func()) error {
	stage := p.control.Stage
	isKey := func(trigger string) bool { return strings.EqualFold(trigger, "key") }
	for _, pin := range slices.DeleteFunc(slices.Clone(p.triggers), isKey) {
		button, err := projection.OpenButton(pin)
		if err != nil {
			return fmt.Errorf("--trigger: %w", err)
		}
		go button.Watch(ctx, func() { stage.Bus.Post(stage.Trigger) })
	}
	if !slices.ContainsFunc(p.triggers, isKey) {
		if len(p.triggers) == 0 {
			stage.HowToTrigger = `give one with "carrel projector ... trigger"`
		}
		return nil
	}
	stage.HowToTrigger = "press Enter"
	if file, ok := stdin.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		fmt.Fprintln(p.out, "Enter or Space is the trigger. The arrows step, P pauses, and Q ends the show.")
		before, err := term.MakeRaw(int(file.Fd()))
		if err != nil {
			return fmt.Errorf("--trigger key: %w", err)
		}
		p.out, p.errOut = rawLines{p.out}, rawLines{p.errOut}
		p.closers = append(p.closers, func() { _ = term.Restore(int(file.Fd()), before) }) // it may have hung up
	}
	go p.readKeys(stdin, quit)
	return nil
}

// readKeys obeys keys until the input ends. A presenter's remote control is a
// keyboard with Page Down, Page Up and B or a full stop.
func (p *performance) readKeys(stdin io.Reader, quit func()) {
	stage := p.control.Stage
	keys := bufio.NewReader(stdin)
	for {
		key, err := readKey(keys)
		if err != nil {
			return
		}
		switch key {
		case "\r", "\n", " ":
			stage.Bus.Post(stage.Trigger)
		case "\x1b[C", "\x1b[B", "\x1b[6~":
			stage.Bus.Post(stage.Next)
		case "\x1b[D", "\x1b[A", "\x1b[5~":
			stage.Bus.Post(func() { p.control.Show.Step(true) })
		case "p", "P", "b", "B", ".":
			stage.Bus.Post(stage.TogglePause)
		case "q", "Q", "\x03":
			quit()
		}
	}
}

// readKey reads a byte, or all of an escape sequence or a CR LF that came together.
func readKey(keys *bufio.Reader) (string, error) {
	first, err := keys.ReadByte()
	if err != nil {
		return "", err
	}
	rest, _ := keys.Peek(keys.Buffered()) // which cannot fail
	length := 0
	switch {
	case first == '\r' && bytes.HasPrefix(rest, []byte("\n")):
		_, err = keys.Discard(1)
		return "\n", err
	case first == '\x1b' && bytes.HasPrefix(rest, []byte("[")):
		length = 2 + bytes.IndexFunc(rest[1:], func(r rune) bool { return r >= '@' })
	}
	key := string(first) + string(rest[:length])
	_, err = keys.Discard(length)
	return key, err
}

// rawLines ends lines as a terminal in raw mode needs them. A file is left as it is.
type rawLines struct{ io.Writer }

func (w rawLines) Write(data []byte) (int, error) {
	if file, ok := w.Writer.(*os.File); !ok || !term.IsTerminal(int(file.Fd())) {
		return w.Writer.Write(data)
	}
	_, err := w.Writer.Write(bytes.ReplaceAll(data, []byte("\n"), []byte("\r\n")))
	return len(data), err
}
