package records

import (
	"cmp"
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/carrel/carrel/internal/access"
	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/rigs/internal/owner"
)

// A Turn is one answer that a student of a class gave, in any language, and
// what came of it. A sitting's first turn has only the lesson's opening.
type Turn struct {
	At      time.Time `json:"at"` // by the wall clock
	Serial  int64     `json:"serial"`
	Student string    `json:"student"`
	Lesson  string    `json:"lesson"`          // with its ending
	Place   string    `json:"place,omitempty"` // where the student was, such as "unit ask"
	Line    int       `json:"line,omitempty"`  // that gave the verdict
	Answer  string    `json:"answer,omitempty"`
	Verdict string    `json:"verdict,omitempty"` // one of those below, or none
	Reply   string    `json:"reply,omitempty"`
}

// The verdicts on an answer.
const (
	Right      = "right"
	Wrong      = "wrong"      // the author foresaw it, and calls it wrong
	Expected   = "expected"   // the author foresaw it
	Unexpected = "unexpected" // it fell through to the lesson's default
)

// Keep stores turns, all or none. Each replaces any with the same student, time and serial number.
func Keep(store interp.Records, turns []Turn) error {
	return store.Update(func(tx interp.Tx) error {
		for _, t := range turns {
			key := fmt.Sprintf("%s\x00%020d.%d", access.Key(t.Student), t.At.UnixNano(), t.Serial)
			if err := owner.Put(tx, owner.TurnTable, key, t); err != nil {
				return err
			}
		}
		return nil
	})
}

// Turns visits a student's turns in order or, for "", those of every student.
func Turns(store interp.Records, student string, visit func(Turn)) error {
	prefix := ""
	if student != "" {
		prefix = access.Key(student) + "\x00"
	}
	return store.View(func(tx interp.Tx) error { return owner.Scan(tx, owner.TurnTable, prefix, visit) })
}

func withoutEnding(lesson string) string { return strings.TrimSuffix(lesson, path.Ext(lesson)) }

var transcripts = kind{
	name: "transcripts", title: "Transcripts (a class)", brief: 10, whole: true,
	columns: []string{"student", "course", "lesson", "date", "place", "answer", "verdict", "reply"},
	read: func(from Source, row func(...any)) error {
		return Turns(from.Records, "", func(t Turn) {
			name, course := access.Split(t.Student)
			at, reply := t.At.Truncate(time.Second), strings.TrimSpace(t.Reply)
			row(name, course, withoutEnding(t.Lesson), at, t.Place, typed(t.Answer), t.Verdict, reply)
		})
	},
}

// A Surprise is an answer that a lesson did not expect at some place.
type Surprise struct {
	Count    int    `json:"count"`
	Students int    `json:"students"`
	Lesson   string `json:"lesson"`
	Place    string `json:"place"`
	Line     int    `json:"line"`
	Answer   string `json:"answer"` // as first given
}

// A Tally counts unexpected answers. Those that differ only in capitals and
// spacing count as one. The zero Tally is empty.
type Tally struct {
	surprises map[surpriseKey]Surprise
	givers    map[giver]bool
}

type surpriseKey struct{ lesson, place, answer string }

type giver struct {
	surpriseKey
	student string
}

func (s Surprise) key() surpriseKey {
	return surpriseKey{s.Lesson, s.Place, strings.ToLower(strings.Join(strings.Fields(s.Answer), " "))}
}

// Add counts a turn, if its answer was unexpected.
func (t *Tally) Add(turn Turn) {
	s := Surprise{Lesson: turn.Lesson, Place: turn.Place, Line: turn.Line, Answer: strings.TrimSpace(turn.Answer)}
	if turn.Verdict != Unexpected || s.Answer == "" {
		return
	}
	if t.surprises == nil {
		t.surprises, t.givers = map[surpriseKey]Surprise{}, map[giver]bool{}
	}
	key := s.key()
	s = cmp.Or(t.surprises[key], s)
	s.Count++
	if by := (giver{key, access.Key(turn.Student)}); !t.givers[by] {
		t.givers[by] = true
		s.Students++
	}
	t.surprises[key] = s
}

// Commonest returns the unexpected answers, the commonest first.
func (t *Tally) Commonest() []Surprise {
	return slices.SortedFunc(maps.Values(t.surprises), func(a, b Surprise) int {
		if a.Count != b.Count {
			return b.Count - a.Count
		}
		return cmp.Or(cmp.Compare(a.Lesson, b.Lesson), a.Line-b.Line,
			cmp.Compare(a.Place, b.Place), cmp.Compare(a.Answer, b.Answer))
	})
}
