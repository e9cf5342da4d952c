package glurp

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/internal/database"
)

// key returns the three-part name in the first three arguments.
func (s *session) key() database.Key {
	return database.Key{File: s.Text(1), Record: s.Text(2), Attribute: s.Text(3)}
}

// notFound takes the Z of a disc function. As in the report's examples, the
// number of one of the script's steps needs no asterisk there.
func (s *session) notFound(z int) error {
	if _, ok := s.here.script.index[s.Text(z)]; ok {
		return s.goTo(s.Text(z))
	}
	return s.Fail(z)
}

// fetch is a function of FILE:RECORD:ATTRIBUTE:N:Z.
func (s *session) fetch(from func(database.Key) (string, bool, error)) error {
	name, z := s.Arg(4), 5
	// The report also writes FO:FILE:RECORD:LIST:*003.00, to fetch into LIST.
	if s.Args() == 5 && bytes.HasPrefix(name, []byte("*")) && isStepNumber(name[1:]) {
		name, z = s.Arg(3), 4
	}
	value, found, err := from(s.key())
	switch {
	case err != nil:
		return err
	case !found:
		if s.explaining() {
			s.tell(interp.KindStep, "The data base has no item %.60s:%.60s:%.60s.", s.Arg(1), s.Arg(2), s.Arg(3))
		}
		return s.notFound(z)
	case len(name) == 0:
		return s.Return(value)
	}
	return s.Define(name, []byte(value))
}

func (s *session) fetchOnly() error       { return s.fetch(s.db.Fetch) }
func (s *session) deleteWithFetch() error { return s.fetch(s.db.Delete) }

// fetchDecoded is FR, which a script uses for what it will show the student.
func (s *session) fetchDecoded() error {
	return s.fetch(func(k database.Key) (value string, found bool, err error) {
		value, found, err = s.db.FetchDecoded(k)
		if found {
			s.noteRecord(k)
		}
		return value, found, err
	})
}

// unless takes the Z argument if an access to the disc was refused.
func (s *session) unless(done bool, err error, z int) error {
	if err != nil || done {
		return err
	}
	return s.notFound(z)
}

// deleteFromDisc is DT:FILE:RECORD:ATTRIBUTE::Z. The empty argument may be left out.
func (s *session) deleteFromDisc() error {
	_, done, err := s.db.Delete(s.key())
	return s.unless(done, err, min(max(s.Args()-1, 4), 5))
}

// write is a function of FILE:RECORD:ATTRIBUTE:X:Z. A name with an empty part is refused.
func (s *session) write(to func(database.Key, string) (bool, error)) error {
	for i := 1; i <= 3; i++ {
		if len(bytes.TrimSpace(s.Arg(i))) == 0 {
			return s.notFound(5)
		}
	}
	done, err := to(s.key(), s.Text(4))
	return s.unless(done, err, 5)
}

func (s *session) storeRecord() error {
	return s.write(func(k database.Key, value string) (bool, error) { return true, s.db.Store(k, value) })
}

func (s *session) insertOnDisc() error  { return s.write(s.db.Insert) }
func (s *session) replaceOnDisc() error { return s.write(s.db.Replace) }

func (s *session) readPriority() error {
	value, found, err := s.db.Priority(s.Text(1), s.Text(2))
	if err == nil && found {
		return s.Return(value)
	}
	return s.unless(found, err, 3)
}

func (s *session) storePriority() error {
	found, err := s.db.SetPriority(s.Text(1), s.Text(2), s.Text(3))
	return s.unless(found, err, 4)
}

func (s *session) decodeItem() error {
	if err := s.listWork(len(s.contents(3))); err != nil {
		return err
	}
	if meaning, ok := s.base.Decode(s.Text(1), s.Text(2), string(s.contents(3))); ok {
		return s.Return(meaning)
	}
	return s.notFound(4)
}

// A decoding is how far DC has come through a list on the disc.
type decoding struct {
	list database.Key
	at   int
}

// decodeBinary is DC:FILE:ATTRIBUTE:N:Z. N keeps a mark of where it left off.
func (s *session) decodeBinary() error {
	names, ok := s.base.Entries(s.Text(1), s.Text(2))
	f := s.StringForm(s.Arg(3))
	switch {
	case !ok:
		return s.notFound(4)
	case f == nil || !isBoolean(f.Text[:min(len(f.Text), 256)]):
		return s.decodeList(names)
	}
	text, next := entries(names, f.Text, f.Mark)
	if err := s.Work(next - f.Mark); err != nil {
		return err
	}
	f.Mark = next
	if text == "" {
		return s.notFound(4)
	}
	return s.Return(text)
}

// decodeList is DC as part I of the report uses it, where N is not yet a
// Boolean string: the second argument names a list on the disc, and N gets its entries.
func (s *session) decodeList(names []string) error {
	list := database.Key{File: s.Text(1), Record: s.Text(2), Attribute: "LIST"}
	bits, _, err := s.db.Fetch(list)
	if err != nil {
		return err
	}
	if s.decoding.list != list || s.StringForm(s.Arg(3)) == nil {
		s.decoding = decoding{list: list}
	}
	var text string
	text, s.decoding.at = entries(names, []byte(bits), s.decoding.at)
	if text == "" {
		s.decoding = decoding{}
		return s.notFound(4)
	}
	return s.Define(s.Arg(3), []byte(text))
}

// entries joins the names of the bits that are on, from index at, for as long
// as they fit in 256 characters, and tells where to go on from.
func entries(names []string, bits []byte, at int) (text string, next int) {
	const most = 256
	var taken []string
	for length := -1; at < min(len(bits), len(names)); at++ {
		if bits[at] != '1' || names[at] == "" {
			continue
		}
		length += 1 + utf8.RuneCountInString(names[at])
		if length > most && taken != nil {
			break
		}
		taken = append(taken, names[at])
	}
	return strings.Join(taken, ","), at
}
