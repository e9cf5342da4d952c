package ledger

import (
	"encoding/json"
	"fmt"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/tutor/internal/word"
)

// The tables. Each value is a byte that holds the version, then JSON.
const (
	Students   = "plato.student"  // by course/name: a Student
	Progresses = "plato.progress" // by course/name, NUL, lesson: a Progress
	Data       = "plato.data"     // by course, NUL, serial number: a Datum
	commons    = "plato.common"   // by space,block: Words
	datasets   = "plato.dataset"  // by name, NUL, record number: Words
	files      = "plato.file"     // by name: a Shape
	names      = "plato.name"     // by nameset, NUL, name in 60 octal digits: an Entry
	namesets   = "plato.nameset"  // by the same, NUL, record number: Words
	leslists   = "plato.leslist"  // by leslist, NUL, position: a listing
	counters   = "plato.counter"  // "data": the last serial number

	version = '1'
)

// DefaultCourse is the course of a student who names none.
const DefaultCourse = "carrel"

// An ID is who signs on.
type ID struct {
	Name   string `json:"name"`
	Course string `json:"course"`
}

// ParseID reads NAME or NAME/COURSE. Case and extra spaces do not matter.
func ParseID(text string) ID {
	if i := strings.LastIndexByte(text, '/'); i >= 0 && Clean(text[i+1:]) != "" {
		return ID{Clean(text[:i]), Clean(text[i+1:])}
	}
	return ID{Clean(strings.TrimSuffix(text, "/")), DefaultCourse}
}

// Clean returns a name in lower case, with single spaces and no control characters.
func Clean(name string) string {
	gap := func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) }
	return strings.ToLower(strings.Join(strings.FieldsFunc(strings.ToValidUTF8(name, " "), gap), " "))
}

func (id ID) String() string { return id.Name + "/" + id.Course }

// Key returns the student's key in [Students].
func (id ID) Key() string { return id.Course + "/" + id.Name }

// A Student is one line of the roster.
type Student struct {
	ID
	Sittings   int           `json:"sittings"`
	Time       time.Duration `json:"time"`
	Last       time.Time     `json:"last,omitzero"` // the latest sign-on
	LastLesson string        `json:"lastLesson,omitempty"`
}

// Progress is where a student stands in one lesson.
type Progress struct {
	ID
	Lesson    string        `json:"lesson"`
	Entries   int           `json:"entries"`
	Time      time.Duration `json:"time"`
	Unit      string        `json:"unit,omitempty"` // the latest main unit
	Restart   string        `json:"restart,omitempty"`
	Done      int           `json:"done"` // as ldone
	Score     *int          `json:"score,omitempty"`
	Status    word.Word     `json:"status,omitempty,string"`
	Variables Words         `json:"variables,omitempty"`

	// Ungraded says that the lesson has not set Done, Score or Status since they
	// were read or added. What is stored of them stands: it may be from another
	// station, or from a part of the sitting that has been rewound.
	Ungraded bool `json:"-"`

	// For a lesson that students sign on to:
	Resume string `json:"resume,omitempty"` // the lesson of the last -restart-
	Router Words  `json:"router,omitempty"`
}

// Comment is the kind of a student's note to the author.
const Comment = "comment"

// A Datum is one entry in a course's data file.
type Datum struct {
	ID
	Kind   string    `json:"kind"` // response, request, area, output, outputl, note, comment or signoff
	At     time.Time `json:"at"`
	Lesson string    `json:"lesson"`
	Unit   string    `json:"unit,omitempty"`
	Area   string    `json:"area,omitempty"`

	Arrow    int    `json:"arrow,omitempty"`    // a response: the line of its -arrow-
	Judgment string `json:"judgment,omitempty"` // a response: ok, wrong or no; a request: found or missing
	Text     string `json:"text,omitempty"`     // a response, a request, a message or a label
	Words    Words  `json:"words,omitempty"`    // of -outputl-

	Time    time.Duration `json:"time,omitempty"` // in the area, or else since signing on
	Summary *Summary      `json:"summary,omitempty"`
}

// A Summary counts what a student did in an area.
type Summary struct {
	Arrows        int  `json:"arrows"`
	OK            int  `json:"ok"`
	OKFirst       int  `json:"okFirst"`
	Wrong         int  `json:"wrong"`
	No            int  `json:"no"`
	Helps         int  `json:"helps"`
	HelpsNotFound int  `json:"helpsNotFound"`
	Terms         int  `json:"terms"`
	TermsNotFound int  `json:"termsNotFound"`
	Complete      bool `json:"complete"`
}

// Words are stored in octal, with spaces between them.
type Words []word.Word

// Trim returns a copy of words without the zeros at their end.
func Trim(words []word.Word) Words {
	for len(words) > 0 && words[len(words)-1] == 0 {
		words = words[:len(words)-1]
	}
	return append(Words(nil), words...)
}

// MarshalText implements [encoding.TextMarshaler].
func (ws Words) MarshalText() ([]byte, error) {
	var text []byte
	for i, w := range ws {
		if i > 0 {
			text = append(text, ' ')
		}
		text = strconv.AppendUint(text, uint64(w), 8)
	}
	return text, nil
}

// UnmarshalText implements [encoding.TextUnmarshaler].
func (ws *Words) UnmarshalText(text []byte) error {
	*ws = nil
	for field := range strings.FieldsSeq(string(text)) {
		w, err := strconv.ParseUint(field, 8, 60)
		if err != nil {
			return fmt.Errorf("%q is not a 60-bit word in octal", field)
		}
		*ws = append(*ws, word.Word(w))
	}
	return nil
}

func put(tx interp.Tx, table, key string, value any) error {
	data, err := json.Marshal(value)
	if err != nil {
		return err
	}
	return tx.Put(table, key, append([]byte{version}, data...))
}

func decode(table, key string, data []byte, value any) error {
	if len(data) == 0 || data[0] != version {
		return fmt.Errorf("record %q of %s has a format that this Carrel does not know", key, table)
	}
	if err := json.Unmarshal(data[1:], value); err != nil {
		return fmt.Errorf("record %q of %s is damaged: %w", key, table, err)
	}
	return nil
}

// get leaves value alone if there is no such record.
func get(tx interp.Tx, table, key string, value any) (found bool, err error) {
	data, found, err := tx.Get(table, key)
	if !found {
		return false, err
	}
	return true, decode(table, key, data, value)
}

// Scan visits the records of a table whose keys have the prefix, in order.
func Scan[T any](tx interp.Tx, table, prefix string, visit func(key string, value *T) error) error {
	return tx.Scan(table, prefix, func(key string, data []byte) error {
		var value T
		if err := decode(table, key, data, &value); err != nil {
			return err
		}
		return visit(key, &value)
	})
}

// Enrol puts a student on the roster, and reports whether they are new.
func Enrol(tx interp.Tx, id ID) (bool, error) {
	if found, err := get(tx, Students, id.Key(), &Student{}); found || err != nil {
		return false, err
	}
	return true, put(tx, Students, id.Key(), Student{ID: id})
}
