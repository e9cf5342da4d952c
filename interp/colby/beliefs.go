package colby

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/carrel/carrel/interp"
)

// believe copies a shelf to the first empty one above 50. Beliefs outlast the
// sitting, so to end the lesson when all are full would shut the student out for good.
func (d *dialogue) believe(s *statement) error {
	if len(d.shelves[s.a]) == 0 {
		return nil
	}
	d.handled += lastShelf - firstBelief
	for n := firstBelief; n <= lastShelf; n++ {
		if len(d.shelves[n]) == 0 {
			return d.shelve(n, d.shelves[s.a])
		}
	}
	if d.full {
		return nil
	}
	d.full = true
	warning := s.pos.Warnf("page %s, line %d: %v: shelves %d to %d are full, so no more beliefs are kept",
		d.page.name, s.pos.Line, errOverflow, firstBelief, lastShelf)
	return d.print(fmt.Sprintln(warning))
}

// dump types the beliefs as figure 25 shows them.
func (d *dialogue) dump(*statement) error {
	var b strings.Builder
	for _, ws := range d.shelves[firstBelief:] {
		if text := join(ws); text != "" {
			b.WriteString(text)
			if !strings.ContainsAny(text[len(text)-1:], stops) {
				b.WriteByte('.')
			}
			b.WriteByte('\n')
		}
	}
	d.handled += lastShelf - firstBelief
	if b.Len() == 0 {
		return nil
	}
	return d.print("BELIEFS -\n" + b.String())
}

// The records hold a beliefRecord for each student, under the name in lower case.
const (
	beliefTable   = "colby.beliefs"
	beliefVersion = 1
)

type beliefRecord struct {
	Version int      `json:"version"`
	Student string   `json:"student"`
	Beliefs []Belief `json:"beliefs"`
}

// A Belief is what lies on one of a student's shelves 51 to 100.
type Belief struct {
	Shelf  int       `json:"shelf"`
	Text   string    `json:"text"`
	Lesson string    `json:"lesson"` // that put it there
	Date   time.Time `json:"date"`   // by the rig's calendar
}

// Beliefs visits each student who has beliefs in the records, in order of name.
func Beliefs(tx interp.Tx, visit func(student string, beliefs []Belief)) error {
	return tx.Scan(beliefTable, "", func(key string, value []byte) error {
		r, err := decodeBeliefs(key, value)
		if err == nil {
			visit(r.Student, r.Beliefs)
		}
		return err
	})
}

func decodeBeliefs(student string, value []byte) (beliefRecord, error) {
	var r beliefRecord
	err := json.Unmarshal(value, &r)
	if err == nil && r.Version != beliefVersion {
		err = fmt.Errorf("they have version %d, and this Carrel reads version %d", r.Version, beliefVersion)
	}
	for _, b := range r.Beliefs {
		if err == nil && (b.Shelf < firstBelief || b.Shelf > lastShelf) {
			err = fmt.Errorf("one is on shelf %d", b.Shelf)
		}
	}
	if err != nil {
		return r, fmt.Errorf("reading the beliefs of %s: %w", student, err)
	}
	return r, nil
}

// A bookcase is a student's beliefs by shelf. An empty shelf has no text.
type bookcase [lastShelf + 1]Belief

func (d *dialogue) recordKey() string { return strings.ToLower(d.env.Student) }

func (d *dialogue) readBeliefs(tx interp.Tx, into *bookcase) error {
	value, found, err := tx.Get(beliefTable, d.recordKey())
	if err != nil || !found {
		return err
	}
	r, err := decodeBeliefs(d.env.Student, value)
	if err != nil {
		return err
	}
	for _, b := range r.Beliefs {
		into[b.Shelf] = b
	}
	return nil
}

// adopt makes the belief shelves agree with the records.
func (d *dialogue) adopt(all *bookcase) {
	for n := firstBelief; n <= lastShelf; n++ {
		d.stored[n] = all[n].Text
		if d.stored[n] != join(d.shelves[n]) {
			ws := split(d.stored[n], d.lookUp)
			d.shelves[n] = ws[:min(len(ws), shelfWords)]
			d.stored[n] = join(d.shelves[n])
		}
	}
}

func (d *dialogue) loadBeliefs() error {
	var all bookcase
	err := d.env.Records.View(func(tx interp.Tx) error { return d.readBeliefs(tx, &all) })
	d.adopt(&all)
	return err
}

// saveBeliefs writes the shelves that have changed. The same student may be at
// another station, so a new belief whose shelf has been taken goes on a free one.
func (d *dialogue) saveBeliefs() error {
	if !d.unsaved {
		return nil
	}
	d.unsaved = false
	var all bookcase
	err := d.env.Records.Update(func(tx interp.Tx) error {
		if err := d.readBeliefs(tx, &all); err != nil {
			return err
		}
		for n := firstBelief; n <= lastShelf; n++ {
			text, at := join(d.shelves[n]), n
			if text == d.stored[n] {
				continue
			}
			for d.stored[n] == "" && at <= lastShelf && all[at].Text != "" {
				at++
			}
			if at <= lastShelf {
				all[at] = Belief{at, text, d.env.Lesson.Name, d.env.Now().Truncate(time.Second)}
			}
		}
		return d.writeBeliefs(tx, all)
	})
	if err == nil {
		d.adopt(&all)
	}
	return err
}

func (d *dialogue) writeBeliefs(tx interp.Tx, all bookcase) error {
	kept := slices.DeleteFunc(all[:], func(b Belief) bool { return b.Text == "" })
	if len(kept) == 0 {
		return tx.Delete(beliefTable, d.recordKey())
	}
	value, err := json.Marshal(beliefRecord{beliefVersion, d.env.Student, kept})
	if err != nil {
		return err
	}
	return tx.Put(beliefTable, d.recordKey(), value)
}
