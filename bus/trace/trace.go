// Package trace writes what happens on a bus to files, and reads recorded
// input back. The formats are described in docs/formats.md.
package trace

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/carrel/carrel/bus"
)

// A Writer writes the events on a bus's wires until it is closed.
type Writer struct {
	finish []func() error
}

// Close stops tracing, completes the output and reports any error in writing it.
func (w *Writer) Close() error {
	var errs []error
	for _, f := range w.finish {
		errs = append(errs, f())
	}
	w.finish = nil
	return errors.Join(errs...)
}

// Create traces b to a new file, whose name must end in .jsonl or .vcd.
func Create(b *bus.Bus, path string) (*Writer, error) {
	ext := strings.ToLower(filepath.Ext(path))
	if ext != ".jsonl" && ext != ".vcd" {
		return nil, fmt.Errorf("trace %s: the name must end in .jsonl or .vcd", path)
	}
	f, err := os.Create(path)
	if err != nil {
		return nil, err
	}
	var w *Writer
	if ext == ".jsonl" {
		w = JSONL(b, f)
	} else {
		w, err = spooledVCD(b, f)
		if err != nil {
			return nil, errors.Join(err, f.Close())
		}
	}
	w.finish = append(w.finish, f.Close)
	return w, nil
}

// spooledVCD keeps the events in a temporary file until the dump can be written.
func spooledVCD(b *bus.Bus, out io.Writer) (*Writer, error) {
	spool, err := os.CreateTemp("", "carrel-*.spool")
	if err != nil {
		return nil, err
	}
	v := newVCD(spool)
	for _, w := range b.Wires() {
		v.signal(w)
	}
	cancel := b.Tap(func(e bus.Event) { v.add(e, b.Now()) })
	complete := func() error {
		cancel()
		if err := v.spool.Flush(); err != nil {
			return err
		}
		if _, err := spool.Seek(0, io.SeekStart); err != nil {
			return err
		}
		return v.write(out, spool, b.Now())
	}
	return &Writer{[]func() error{complete, spool.Close, func() error { return os.Remove(spool.Name()) }}}, nil
}

// JSONL traces b to out as JSON Lines: a header, then a line an event.
func JSONL(b *bus.Bus, out io.Writer) *Writer {
	j := &jsonl{out: bufio.NewWriterSize(out, 1<<16)}
	j.header()
	cancel := b.Tap(j.add)
	return &Writer{[]func() error{func() error {
		cancel()
		return j.out.Flush()
	}}}
}
