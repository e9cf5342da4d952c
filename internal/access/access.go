// Package access says what a person at a station may do, and whose the data
// are that they leave. The front ends decide it, once, when someone signs on,
// and the rigs enforce it.
package access

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Rights are a set of things that students and visitors lack unless the teacher
// allows them. They can be the value of a flag.
type Rights uint

// The rights. Recordings hold their values, so add only at the end.
const (
	Programs   Rights = 1 << iota // typing a program: ELIZA's $, and TRAC
	Tools                         // the built-in lessons that are tools
	Calc                          // TERM-calc
	Author                        // TUTOR's author mode: TERM-step, and the lesson's own names in TERM-calc
	Supervisor                    // the commands of CTSS
	Explain                       // the reasons for a reply, which show the lesson's source
	Common                        // on a kiosk, sharing TUTOR's common with the other stations

	All Rights = 1<<iota - 1
)

var rightNames = []string{"programs", "tools", "calc", "author", "supervisor", "explain", "common"}

// Has reports whether the set includes a right.
func (r Rights) Has(right Rights) bool { return r&right != 0 }

// Names returns the names of the rights in the set.
func (r Rights) Names() []string {
	names := []string{}
	for i, name := range rightNames {
		if r.Has(1 << i) {
			names = append(names, name)
		}
	}
	return names
}

// String returns the names, with commas between them.
func (r Rights) String() string { return strings.Join(r.Names(), ",") }

// Set adds the rights that are named, with commas or spaces between them.
func (r *Rights) Set(names string) error {
	for name := range strings.FieldsSeq(strings.ReplaceAll(names, ",", " ")) {
		i := slices.Index(rightNames, strings.ToLower(name))
		if i < 0 {
			return fmt.Errorf("cannot allow %.40q: want some of %s", name, All)
		}
		*r |= 1 << i
	}
	return nil
}

// Type names the value in a flag's help.
func (*Rights) Type() string { return "list" }

// Keeping is what becomes of the things that a station stores.
type Keeping int

// The ways of keeping. Recordings hold their values.
const (
	KeepTogether Keeping = iota // in the data directory, which is one person's
	KeepApart                   // for this student and this lesson
	KeepNothing                 // in memory, until the station signs off
)

// Asking is what a station asks on its own terminal before the lesson starts.
type Asking int

// The questions. Recordings hold their values.
const (
	AskNothing Asking = iota
	AskName
	AskNameAndCode
)

// Terms are the conditions on which someone has a station. The zero Terms are
// those of a person alone with their own lessons.
type Terms struct {
	Withheld Rights
	Keep     Keeping
	Ask      Asking
}

// String returns one word, which [ParseTerms] reads.
func (t Terms) String() string { return fmt.Sprintf("%d.%d.%d", uint(t.Withheld), t.Keep, t.Ask) }

// ParseTerms reads terms from a recording.
func ParseTerms(word string) (Terms, error) {
	most := []uint64{uint64(All), uint64(KeepNothing), uint64(AskNameAndCode)}
	var numbers []uint64
	for field := range strings.SplitSeq(word, ".") {
		n, err := strconv.ParseUint(field, 10, 16)
		if err != nil || len(numbers) == len(most) || n > most[len(numbers)] {
			numbers = nil
			break
		}
		numbers = append(numbers, n)
	}
	if len(numbers) != len(most) {
		return Terms{}, fmt.Errorf("%.40q are not terms of signing on that this Carrel knows", word)
	}
	return Terms{Rights(numbers[0]), Keeping(numbers[1]), Asking(numbers[2])}, nil
}
