package trac

import (
	"bytes"
	"errors"
	"fmt"
	"iter"
	"strings"

	"github.com/carrel/carrel/internal/textfile"
	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/internal/macro"
	"github.com/carrel/carrel/interp/trac/internal/format"
)

// Steps charged to convert one number.
const stepsPerNumber = 60

// elements yields what the arguments from i on name: each is a whole array, or
// one element written NAME*1*2*. Those in error are ignored.
func (p *processor) elements(i int) iter.Seq[*float64] {
	return func(yield func(*float64) bool) {
		for ; i < p.Args(); i++ {
			named := p.span(p.Arg(i))
			for j := range named {
				if !yield(&named[j]) {
					return
				}
			}
		}
	}
}

func (p *processor) span(arg []byte) []float64 {
	if a := p.named(arg); a != nil {
		return a.Elements
	}
	name, rest, _ := bytes.Cut(arg, []byte("*"))
	a := p.named(name)
	if a == nil {
		return nil
	}
	var subscripts []int
	for s := range bytes.FieldsFuncSeq(rest, func(r rune) bool { return r == '*' }) {
		subscripts = append(subscripts, macro.ParseNumber(s).Int())
	}
	return a.Element(subscripts)
}

// readLine reads a line of numbers from the console. It passes over what is
// left of the line that the call was typed on, and over a meta character.
func (p *processor) readLine() (string, error) {
	for {
		line, err := p.console.read(interp.Line)
		line = strings.TrimSuffix(line, string(p.console.meta))
		if err != nil || strings.TrimSpace(line) != "" {
			return line, err
		}
	}
}

func (p *processor) readArray() error {
	for e := range p.elements(1) {
		line, err := p.readLine()
		if err != nil {
			return err
		}
		x, err := format.ParseReal(strings.TrimSpace(line))
		if err != nil {
			return faultf("ra: %v", err)
		}
		*e = x
	}
	return nil
}

func (p *processor) printArray() error {
	for e := range p.elements(1) {
		if err := p.Charge(stepsPerNumber, stepsPerNumber*p.params.Element); err != nil {
			return err
		}
		if err := p.console.print(fmt.Sprintf("% .14E\n", *e+0)); err != nil { // adding 0 makes -0 plain
			return err
		}
	}
	return nil
}

// A reel is a file that is being read or written in sequence.
type reel struct {
	writing bool
	text    []byte // all that was written, or what is still to be read
}

// device returns the file that the second argument names, or "" for the console.
func (p *processor) device() string {
	name := strings.ToLower(strings.TrimSpace(p.Text(2)))
	if name == "console" || name == "tty" || strings.Trim(name, "0123456789") == "" {
		return ""
	}
	return name
}

// mount returns a file's reel. A change of direction starts it afresh.
func (p *processor) mount(name string, writing bool) (*reel, error) {
	if r := p.reels[name]; r != nil && r.writing == writing && (writing || len(r.text) > 0) {
		return r, nil
	}
	held := 0
	for _, r := range p.reels {
		held += cap(r.text) + 100
	}
	if err := p.Reserve(held); err != nil {
		return nil, err
	}
	r := &reel{writing: writing}
	if !writing {
		data, err := p.read(name)
		if err != nil {
			return nil, err
		}
		text, err := textfile.Decode(data)
		if err != nil {
			return nil, faultf("%s: %v", name, err)
		}
		r.text = []byte(strings.TrimRight(text, " \t\n"))
	}
	p.reels[name] = r
	return r, nil
}

// format parses the first argument.
func (p *processor) format() (*format.Format, error) {
	if err := p.Charge(10*len(p.Arg(1)), 0); err != nil {
		return nil, err
	}
	f, err := format.Parse(p.Text(1), func(characters int) error {
		return p.Charge(stepsPerNumber/2+characters/4, stepsPerNumber*p.params.Element)
	})
	if err != nil {
		return nil, faultf("%s: %v", p.Arg(0), err)
	}
	return f, nil
}

func (p *processor) readByFormat() error {
	f, err := p.format()
	if err != nil {
		return err
	}
	next := p.readLine
	if name := p.device(); name != "" {
		r, err := p.mount(name, false)
		if err != nil {
			return err
		}
		next = func() (string, error) {
			if len(r.text) == 0 {
				return "", faultf("rf: %s has no more lines", name)
			}
			line, rest, _ := bytes.Cut(r.text, []byte("\n"))
			r.text = rest
			return string(line), nil
		}
	}
	return formatFault("rf", f.Read(next, p.elements(3)))
}

func (p *processor) printByFormat() error {
	f, err := p.format()
	if err != nil {
		return err
	}
	name := p.device()
	if name == "" {
		return formatFault("pf", f.Write(p.console.print, p.elements(3)))
	}
	r, err := p.mount(name, true)
	if err != nil {
		return err
	}
	text := r.text
	err = f.Write(func(line string) error {
		text = append(text, line...)
		return p.env.Lesson.Limits.CheckFile(int64(len(text)))
	}, p.elements(3))
	if err == nil {
		err = p.write(name, text)
	}
	if err == nil {
		r.text = text
	}
	return formatFault("pf", err)
}

// formatFault makes a fault of a mistake in a format or its data.
func formatFault(function string, err error) error {
	if mistake, ok := errors.AsType[format.Error](err); ok {
		return faultf("%s: %v", function, mistake)
	}
	return err
}
