// Package interptest runs a program against a scripted student, with no bus.
package interptest

import (
	"fmt"
	"io"
	"math/rand/v2"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"github.com/carrel/carrel/interp"
)

// Lesson returns a lesson from pairs of file name and content. The first is
// the lesson itself, and the rest are beside it.
func Lesson(t testing.TB, limits interp.Limits, namesAndTexts ...string) *interp.Lesson {
	t.Helper()
	fsys := fstest.MapFS{}
	for i := 0; i < len(namesAndTexts); i += 2 {
		fsys[namesAndTexts[i]] = &fstest.MapFile{Data: []byte(namesAndTexts[i+1])}
	}
	l, err := interp.NewFolder(fsys, "", limits).Lesson(namesAndTexts[0])
	if err != nil {
		t.Skip(err) // a fuzzer's input that is not text
	}
	return l
}

// A Student is a console, projector and processor that note what they are asked.
type Student struct {
	Inputs       []string // still to be typed; after them Read fails with io.EOF
	Printed      strings.Builder
	Slides       []int
	Instructions int64
	Columns      int
}

// Env returns an environment that has no data directory and no records.
func (s *Student) Env(l *interp.Lesson) *interp.Env {
	meter := interp.NewMeter(s, false, l.Limits)
	return &interp.Env{
		Console: console{s, meter}, Projector: s, Meter: meter, Lesson: l, Student: "ann", Station: 1,
		Now:  func() time.Time { return time.Date(1968, 3, 4, 9, 0, 0, 0, time.UTC) },
		Rand: rand.New(rand.NewPCG(1, 1)),
		Ask:  func(_, usual string) (string, error) { return usual, nil },
	}
}

// Execute implements [interp.Processor].
func (s *Student) Execute(n int64) error {
	s.Instructions += n
	return nil
}

// Disk implements [interp.Processor].
func (s *Student) Disk(string, int) error { return nil }

// Show implements [interp.Projector].
func (s *Student) Show(slide int) error {
	s.Slides = append(s.Slides, slide)
	return nil
}

type console struct {
	*Student
	meter *interp.Meter
}

// Print fails after a megabyte, so that a lesson which prints for ever ends.
func (c console) Print(text string) error {
	c.Printed.WriteString(text)
	if c.Printed.Len() > 1<<20 {
		return io.ErrShortWrite
	}
	return c.meter.Progress()
}

func (c console) Read(interp.Input) (string, error) {
	if err := c.meter.Progress(); err != nil {
		return "", err
	}
	if len(c.Inputs) == 0 {
		return "", io.EOF
	}
	input := c.Inputs[0]
	c.Inputs = c.Inputs[1:]
	return input, nil
}

func (c console) Size() (columns, rows int) { return c.Columns, 0 }

// Reasons notes what a program explains, as lines such as "matched 3: text".
func Reasons(env *interp.Env) *strings.Builder {
	told := new(strings.Builder)
	env.Explain = func(r interp.Reason) { fmt.Fprintf(told, "%s %d: %s\n", r.Kind, r.Line, r.Text) }
	return told
}
