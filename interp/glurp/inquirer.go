package glurp

import (
	"cmp"
	"slices"
	"strings"

	"github.com/carrel/carrel/internal/textfile"
	"github.com/carrel/carrel/interp/glurp/internal/decomp"
	"github.com/carrel/carrel/interp/internal/database"
)

// inquirer returns the name of the personal file: the nickname given by LI or,
// before any, the name that the station was signed on with.
func (s *session) inquirer() string { return cmp.Or(s.nick, strings.ToUpper(s.env.Student)) }

func (s *session) personal(record, attribute string) database.Key {
	return database.Key{File: s.inquirer(), Record: record, Attribute: attribute}
}

func (s *session) logIn() error {
	who, ok, err := s.db.Login(s.Text(1))
	if err != nil || !ok {
		return s.unless(ok, err, 2)
	}
	s.nick, s.activity = who.Nick, activity{}
	if err := cmp.Or(s.set(nickForm, who.Nick), s.set(passwordForm, who.Password)); err != nil {
		return err
	}
	before, _, err := s.db.Fetch(s.personal("SUMMARY", "SCRIPTS"))
	s.activity.scripts = strings.Fields(before)
	return cmp.Or(err, s.record("login", ""))
}

// logOut keeps the scripts taken, and starts again for the next inquirer.
func (s *session) logOut() error {
	if len(s.bits([]byte(takenForm))) > 0 {
		bits, err := s.scriptsTaken()
		if err == nil {
			err = s.db.Store(s.personal("TAKEN", "ETAKEN"), string(bits))
		}
		if err != nil {
			return err
		}
	}
	if err := s.record("logout", ""); err != nil {
		return err
	}
	login, err := s.locate(loginScript, "")
	if err != nil {
		return err
	}
	s.forget()
	s.next = login
	return errTransfer
}

// scriptsTaken returns the bits of the scripts taken in this session or before.
func (s *session) scriptsTaken() ([]byte, error) {
	key := s.personal("TAKEN", "ETAKEN")
	key.File = cmp.Or(s.get(nickForm), key.File)
	ever, _, err := s.db.Fetch(key)
	now := s.bits([]byte(takenForm))
	return merge([]byte(ever), now, func(a, b bool) bool { return a || b }), cmp.Or(err, s.Work(len(now)))
}

// An activity is what the SUMMARY script reports.
type activity struct {
	scripts   []string // to date
	records   []string // the last few looked at in this session
	responses int
}

func (s *session) noteScript(name string) error {
	if systemScripts()[name] != nil || slices.Contains(s.activity.scripts, name) {
		return nil
	}
	s.activity.scripts = append(s.activity.scripts, name)
	if s.nick == "" {
		return nil
	}
	return s.db.Store(s.personal("SUMMARY", "SCRIPTS"), strings.Join(s.activity.scripts, " "))
}

func (s *session) noteRecord(k database.Key) {
	const most = 8
	record, seen := strings.ToUpper(strings.TrimSpace(k.Record)), s.activity.records
	isData := !strings.EqualFold(k.Attribute, "LIST") && !strings.EqualFold(k.File, s.inquirer())
	if isData && !slices.Contains(seen, record) {
		s.activity.records = append(seen[max(len(seen)+1-most, 0):], record)
	}
}

// done is DONE***:WHAT, for SCRIPTS, RECORDS or RESPONSES.
func (s *session) done() error {
	switch strings.ToUpper(s.Text(1)) {
	case "SCRIPTS":
		return s.Return(enumerate(s.activity.scripts, 250))
	case "RECORDS":
		return s.Return(enumerate(s.activity.records, 250))
	case "RESPONSES":
		return s.ReturnInt(s.activity.responses)
	}
	return nil
}

// enumerate lists as many names as fit in the room.
func enumerate(names []string, room int) string {
	for i, name := range names {
		room -= len(name) + 2
		if room < 0 {
			return strings.Join(names[:i], ", ") + " and others"
		}
	}
	return strings.Join(names, ", ")
}

// chooseStep is where the built-in LOGIN offers a choice of scripts.
const chooseStep = "080.00"

// startScript is START***, the arguments of the XQ that opens the lesson.
func (s *session) startScript() error {
	if len(s.openings) == 1 {
		return s.Return("(" + s.openings[0] + ")")
	}
	return s.Return(loginScript + ":" + chooseStep)
}

// scriptNames is SCRIPTS***, the scripts to choose from.
func (s *session) scriptNames() error { return s.Return(enumerate(s.openings, 500)) }

// scriptNamed is SCRIPT***, the one of them that the last response mentions.
func (s *session) scriptNamed() error { return s.mentioned(s.openings) }

// catalogue returns the names of the data files or, as the call has more
// arguments, of a file's records or a record's attributes.
func (s *session) catalogue() ([]string, error) {
	switch s.Args() {
	case 1:
		files := s.base.Files()
		return files, s.Charge(100*len(files), 0)
	case 2:
		return s.db.Records(s.Text(1))
	}
	return s.db.Attributes(s.Text(1), s.Text(2))
}

// dataNames is NAMES***:FILE:RECORD, the catalogue as it fits on a screen.
func (s *session) dataNames() error {
	names, err := s.catalogue()
	return cmp.Or(err, s.Return(enumerate(names, 300)))
}

// dataNamed is NAMED***:FILE:RECORD, the name in the catalogue that the last
// response mentions.
func (s *session) dataNamed() error {
	names, err := s.catalogue()
	if err != nil {
		return err
	}
	return s.mentioned(names)
}

// mentioned returns the longest of the names that the last response has.
func (s *session) mentioned(names []string) error {
	if err := s.Charge(len(names)*(50+len(s.response)/8)+2*len(s.response), 0); err != nil {
		return err
	}
	spaced := func(text string) string { return " " + strings.Join(decomp.Keys(textfile.ASCII(text)), " ") + " " }
	response, best := spaced(s.response), ""
	for _, name := range names {
		if len(name) > len(best) && strings.Contains(response, spaced(name)) {
			best = name
		}
	}
	return s.Return(best)
}
