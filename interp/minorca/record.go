package minorca

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/carrel/carrel/interp"
)

// A recorder keeps what RECORD asks for, in numbered files of the data
// directory. A file is rewritten at each KEYBOARD, so none grows large.
type recorder struct {
	env    *interp.Env
	on     bool
	name   string // of the file, once it is chosen
	number int
	text   []byte
	saved  int // bytes of text
}

const (
	recordHeading = "# MINORCA record, version 1: time, script, frame, statement, direction, text\n"
	recordSize    = 32 << 10
)

func (r *recorder) note(at place, direction, text string) error {
	if !r.on {
		return nil
	}
	if len(r.text) == 0 {
		r.text = append(r.text, recordHeading...)
	}
	s := at.script.statements[at.index]
	label := s.label
	if label == "" {
		label = fmt.Sprint("line ", s.pos.Line)
	}
	now := r.env.Now().Format(time.DateTime)
	r.text = fmt.Appendf(r.text, "%s\t%q\t%q\t%q\t%s\t%.1024q\n", now, at.script.name, s.frame, label, direction, text)
	if len(r.text) < recordSize {
		return nil
	}
	err := r.flush()
	r.name, r.text, r.saved = "", r.text[:0], 0
	return err
}

func (r *recorder) flush() error {
	if r.saved == len(r.text) {
		return nil
	}
	r.saved = len(r.text)
	err := r.choose()
	if err == nil {
		err = r.env.Files.Write(r.name, r.text)
	}
	if err != nil {
		return interp.Pos{File: r.env.Lesson.File}.Errorf("RECORD: %v", err)
	}
	return nil
}

// choose names the file minorca.STUDENT.STATION.NUMBER.txt, with a number not yet used.
func (r *recorder) choose() error {
	if r.name != "" {
		return nil
	}
	taken, err := r.env.Files.List()
	student := strings.ToLower(strings.Join(split(r.env.Student), "-"))
	for used := true; used; _, used = slices.BinarySearch(taken, r.name) {
		r.number++
		r.name = fmt.Sprintf("minorca.%.40s.%d.%04d.txt", student, r.env.Station, r.number)
	}
	return err
}
