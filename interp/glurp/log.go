package glurp

import (
	"encoding/json"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/carrel/carrel/interp"
)

// The log is a table of entries under their serial numbers. A second table has
// the numbers of the first entry and of the one to come.
const (
	logTable   = "glurp.log"
	logEnds    = "glurp.log.ends"
	logVersion = 1
)

// An Entry is one message on the log tape.
type Entry struct {
	Time    time.Time `json:"time"`
	Student string    `json:"student"`
	Station int       `json:"station"`
	Script  string    `json:"script"`
	Step    string    `json:"step"`
	// Kind is login, logout, script, response, command, trac, missing, message, crt or decomp.
	Kind string `json:"kind"`
	Text string `json:"text,omitempty"`
}

type storedEntry struct {
	Version int `json:"version"`
	Entry
}

// ReadLog visits the entries of the log, oldest first.
func ReadLog(tx interp.Tx, visit func(Entry)) error {
	return tx.Scan(logTable, "", func(key string, value []byte) error {
		var e storedEntry
		if err := json.Unmarshal(value, &e); err != nil {
			return fmt.Errorf("entry %s of the GLURP log is damaged: %w", key, err)
		} else if e.Version != logVersion {
			const other = "entry %s of the GLURP log has version %d, and this Carrel reads version %d"
			return fmt.Errorf(other, key, e.Version, logVersion)
		}
		visit(e.Entry)
		return nil
	})
}

// A logTape gathers entries, to write them together before the student is waited for.
type logTape struct {
	records interp.Records
	keep    int
	pending []Entry
	failure error // why keep became 0, until the student has been told
}

// record adds an entry about the current step.
func (s *session) record(kind, text string) error {
	const (
		longestText   = 1024
		mostPending   = 1000
		stepsPerEntry = 3000
	)
	if s.log.keep == 0 {
		return nil
	}
	s.log.pending = append(s.log.pending, Entry{
		Time:    s.env.Now(),
		Student: s.inquirer(),
		Station: s.env.Station,
		Script:  s.here.script.name,
		Step:    s.current().number,
		Kind:    kind,
		Text:    strings.Clone(text[:min(len(text), longestText)]),
	})
	if len(s.log.pending) == mostPending {
		s.log.flush()
	}
	return s.Charge(stepsPerEntry, s.params.Step)
}

// flush writes what is pending. If that fails the lesson goes on without a log.
func (t *logTape) flush() {
	if len(t.pending) == 0 {
		return
	}
	if err := t.records.Update(t.write); err != nil {
		t.keep, t.failure = 0, err
	}
	t.pending = t.pending[:0]
}

func (t *logTape) write(tx interp.Tx) error {
	var first, next int64
	ends, found, err := tx.Get(logEnds, "ends")
	if err == nil && found {
		_, err = fmt.Sscan(string(ends), &first, &next)
	}
	if err != nil {
		return err
	}
	for _, e := range t.pending {
		value, err := json.Marshal(storedEntry{logVersion, e})
		if err == nil {
			err = tx.Put(logTable, serial(next), value)
		}
		next++
		if err != nil {
			return err
		}
	}
	for ; next-first > int64(t.keep); first++ {
		if err := tx.Delete(logTable, serial(first)); err != nil {
			return err
		}
	}
	return tx.Put(logEnds, "ends", fmt.Append(nil, first, next))
}

// serial spells a number so that byte order is numerical order.
func serial(n int64) string { return strconv.FormatInt(1e15+n, 10)[1:] }
