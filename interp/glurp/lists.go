package glurp

import (
	"bytes"
	"iter"
	"slices"

	"github.com/carrel/carrel/interp/internal/database"
	"github.com/carrel/carrel/interp/internal/macro"
)

// nextItem returns the first item of a word list, and the list after it.
// Blanks separate items, and every comma is an item too.
func nextItem(list []byte) (item, rest []byte) {
	list = bytes.TrimLeft(list, " ")
	n := bytes.IndexAny(list, " ,")
	if n < 0 {
		n = len(list)
	} else if n == 0 {
		n = 1
	}
	return list[:n], bytes.TrimLeft(list[n:], " ")
}

func items(list []byte) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		for item, rest := nextItem(list); len(item) > 0 && yield(item); {
			item, rest = nextItem(rest)
		}
	}
}

// popItem moves a list's pointer past its next item, and returns that.
func popItem(f *macro.Form) []byte {
	item, rest := nextItem(f.Rest())
	if f != nil {
		f.Seek(len(f.Text) - len(rest))
	}
	return item
}

// listWork pays for taking lists of so many characters apart.
func (s *session) listWork(characters int) error {
	const stepsPerCharacter, bytesPerCharacter = 4, 16
	if err := s.Reserve(bytesPerCharacter * characters); err != nil {
		return err
	}
	return s.Charge(stepsPerCharacter*characters, characters*s.params.Character)
}

func (s *session) popTop() error {
	before := len(s.contents(1))
	item := popItem(s.StringForm(s.Arg(1)))
	if err := s.Work(before - len(s.contents(1))); err != nil {
		return err
	} else if len(item) == 0 {
		return s.Fail(2)
	}
	return s.ReturnBytes(item)
}

func (s *session) newTop() error {
	item, list := bytes.Trim(s.Arg(2), " "), bytes.Trim(s.contents(1), " ")
	if len(item) == 0 || len(list) == 0 {
		return s.DefineJoined(s.Arg(1), item, list)
	}
	return s.DefineJoined(s.Arg(1), item, []byte(" "), list)
}

// newBottom is NB. Unlike NT, it keeps what the pointer has passed.
func (s *session) newBottom() error {
	f := s.StringForm(s.Arg(1))
	if f == nil || len(f.Text) == 0 {
		return s.Define(s.Arg(1), s.Arg(2))
	} else if len(s.Arg(2)) == 0 {
		return nil
	}
	walked := len(f.Rest()) == 0
	if err := s.Append(f, []byte(" ")); err != nil {
		return err
	}
	if walked {
		f.Seek(len(f.Text))
	}
	return s.Append(f, s.Arg(2))
}

// sift returns the items of a list that are on another, and those that are not.
func (s *session) sift(list, other []byte) (on, off []byte, err error) {
	if err := s.listWork(len(list) + len(other)); err != nil {
		return nil, nil, err
	}
	set := map[string]bool{}
	for item := range items(bytes.ToUpper(other)) {
		set[string(item)] = true
	}
	for item := range items(list) {
		if set[string(bytes.ToUpper(item))] {
			on = append(append(on, item...), ' ')
		} else {
			off = append(append(off, item...), ' ')
		}
	}
	return bytes.TrimRight(on, " "), bytes.TrimRight(off, " "), nil
}

// deleteItems is DI. The pointer stays before the same item.
func (s *session) deleteItems() error {
	f := s.StringForm(s.Arg(1))
	if f == nil {
		return nil
	}
	var unwanted []byte
	for i := 2; i < s.Args(); i++ {
		unwanted = append(append(unwanted, s.Arg(i)...), ' ')
	}
	_, passed, err := s.sift(f.Text[:f.At], unwanted)
	if err != nil {
		return err
	}
	_, rest, err := s.sift(f.Rest(), unwanted)
	if err != nil {
		return err
	}
	if len(passed) > 0 && len(rest) > 0 {
		passed = append(passed, ' ')
	}
	if err := s.DefineJoined(s.Arg(1), passed, rest); err != nil {
		return err
	}
	s.StringForm(s.Arg(1)).Seek(len(passed))
	return nil
}

// compareLists returns CE or CI, each of which takes N1:N2:Z:N3.
func (s *session) compareLists(equalities bool) macro.Function {
	return func() error {
		on, off, err := s.sift(s.contents(1), s.contents(2))
		switch {
		case err != nil:
			return err
		case len(off) == 0:
			return s.Fail(3)
		case equalities:
			return s.Define(s.Arg(4), on)
		case len(s.Arg(4)) == 0:
			return s.Define(s.Arg(1), off)
		}
		return s.Define(s.Arg(4), off)
	}
}

// printList is PL:W:X, where W is the name of a list or the list itself. One word
// that a script has written there is a name, even before the list has an item.
func (s *session) printList() error {
	list := s.Arg(1)
	if f := s.StringForm(list); f != nil {
		list = f.Rest()
	} else if !bytes.ContainsAny(list, " ,") && s.library.mentions().lists[database.Fold(s.Text(1))] {
		list = nil
	}
	if err := s.listWork(len(list)); err != nil {
		return err
	}
	all := slices.Collect(items(list))
	if err := s.Reserve(len(all) * len(s.Arg(2))); err != nil {
		return err
	}
	return s.printLine(string(bytes.Join(all, s.Arg(2))))
}
