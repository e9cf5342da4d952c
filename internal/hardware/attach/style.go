package attach

import (
	"errors"
	"fmt"
	"slices"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/bus/bridge"
	"github.com/carrel/carrel/devices/baudot"
)

// A style is what a terminal that deals in characters can do, and how it stands.
// It outlasts each binding, since the next lesson meets the same terminal.
type style struct {
	glass     bool // a character replaces the one under it, and a screenful is lost with the power
	escapes   bool // it obeys ANSI sequences
	utf8      bool
	telnet    bool
	capitals  bool // it has no lower case, and no backspace
	fiveBit   bool
	localEcho bool // it prints what is typed for itself
	localFeed bool // and its return key starts a new line
	columns   int  // 0 if it folds long lines itself
	rows      int
	fill      int    // NULs that give its carriage time to return
	parity    string // what to send in the eighth bit of a frame that has no check bit
	reader    bool   // XOFF and XON stop and start what it sends
	paced     bool

	// A five-bit machine's shifts.
	printing, typing baudot.Shift
}

var (
	glassStyle  = style{glass: true, columns: 80, rows: 24, reader: true}
	ansiStyle   = style{glass: true, escapes: true, columns: 80, rows: 24, reader: true}
	modernStyle = style{glass: true, escapes: true, utf8: true, telnet: true, rows: 24}
	baudotStyle = style{capitals: true, fiveBit: true, columns: baudot.Columns, rows: 24, fill: 1}
)

func teletypeStyle(columns int, capitals bool) style {
	return style{capitals: capitals, columns: columns, rows: 24, fill: 2, reader: true}
}

// options returns the names of the options that such a terminal has.
func (s style) options() []string {
	names := []string{"echo", "columns", "rows", "fill"}
	switch {
	case s.telnet:
		return append(names, "charset")
	case s.fiveBit:
		return slices.Concat(names, sieveOptions, []string{"figures", "unshift"})
	}
	return slices.Concat(names, sieveOptions, []string{"charset", "parity", "reader", "rubout"})
}

// with returns the style as the user's options change it.
func (s style) with(spec bridge.Spec) (style, error) {
	var errs []error
	choice := func(name string, choices ...string) string {
		value, err := spec.Choice(name, choices...)
		errs = append(errs, err)
		return value
	}
	number := func(name string, otherwise, most int) int {
		value, err := spec.Int(name, otherwise, most)
		errs = append(errs, err)
		return value
	}
	s.localEcho = choice("echo", "host", "local") == "local" || spec.Options["loop"] == "true"
	s.columns = number("columns", s.columns, 1000)
	s.rows = max(number("rows", s.rows, 1000), 1)
	s.fill = number("fill", s.fill, 100)
	s.parity = choice("parity", "space", "mark", "even", "odd")
	s.reader = choice("reader", "xon", "none") == "xon" && s.reader
	if spec.Options["charset"] != "" {
		s.utf8 = choice("charset", "ascii", "utf-8") == "utf-8"
	}
	machine := baudot.Params{
		Figures: choice("figures", "ita2", "us"),
		Unshift: choice("unshift", "false", "true") == "true",
	}
	s.printing = machine.Shift()
	s.typing = machine.Shift()
	return s, errors.Join(errs...)
}

// fits fails if the line cannot carry the terminal's code.
func (s style) fits(spec bridge.Spec, line bridge.Options) error {
	format := spec.Options["format"]
	switch bits := line.Frame.Data; {
	case s.fiveBit && (bits != 5 || line.Frame.Parity != bus.NoParity):
		return fmt.Errorf("format=%s: Baudot has five bits and no parity", format)
	case s.fiveBit && line.XONXOFF:
		return errors.New("flow=xon: Baudot has no XON or XOFF")
	case s.fiveBit:
	case bits < 7:
		return fmt.Errorf("format=%s: ASCII needs 7 or 8 bits; a five-bit machine is of the kind baudot", format)
	case bits < 8 && s.utf8:
		return fmt.Errorf("format=%s: UTF-8 needs 8 bits; give charset=ascii", format)
	case spec.Options["parity"] != "" && (bits < 8 || s.utf8):
		return errors.New("parity= sets the eighth bit, so it needs charset=ascii and a format such as 8N2")
	}
	return nil
}

// asciiKind returns the kind for a terminal that deals in characters. A five-bit
// machine is one too: only its last step, to and from the line, is different.
func asciiKind(base style, line bridge.Options, model string, names ...string) Kind {
	prepare := func(k *Kind, spec bridge.Spec) error {
		s, err := base.with(spec)
		if err != nil {
			return err
		}
		if err := s.fits(spec, k.Link); err != nil {
			return err
		}
		s.paced = k.Link.Paced
		k.Bind = func(station Station, link *bridge.Link, _ bridge.Spec) (Binding, error) {
			return bindASCII(station, link, &s)
		}
		if s.telnet {
			return nil
		}
		rubouts, err := spec.Choice("rubout", "auto", "erase")
		tape := !s.glass && rubouts == "auto"
		return errors.Join(err, k.sift(spec, habits{tape: tape, sevenBit: !s.utf8}))
	}
	return Kind{Names: names, Model: model, Link: line, Options: base.options(), prepare: prepare}
}
