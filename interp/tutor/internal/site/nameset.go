package site

import (
	"bytes"
	"cmp"

	"github.com/carrel/carrel/interp/tutor/internal/compiler"
	"github.com/carrel/carrel/interp/tutor/internal/ledger"
	"github.com/carrel/carrel/interp/tutor/internal/machine"
	"github.com/carrel/carrel/interp/tutor/internal/sixbit"
	"github.com/carrel/carrel/interp/tutor/internal/word"
)

// Namesets: files in which each name has its own records. -datain- and
// -dataout- move those of the selected name.

func namesetCommands() compiler.Group {
	ofNameset := func(get func(n nameset) int) compiler.IntVariable {
		return func(m *machine.Machine) int {
			if n, ok := sittingOf(m).attachedNameset(); ok {
				return get(n)
			}
			return 0
		}
	}
	return compiler.Group{
		Regular: compiler.Commands{
			"nameset": compileNameset,
			"setname": compileSetname,
			"getname": compileGetname,
			"names":   compileNames,
			"addname": compileAddname,
			"delname": compileDelname,
			"rename":  compileRename,
			"addrecs": compileAddrecs,
			"delrecs": compileDelrecs,
		},
		Variables: compiler.IntVariables{
			"zinfo":   ofNameset(func(n nameset) int { return n.entry().Info }),
			"znindex": ofNameset(func(n nameset) int { return n.index + 1 }),
			"znscpn":  ofNameset(nameset.characters),
			"znsnams": ofNameset(func(n nameset) int { return len(n.Entries()) }),
			"znsrecs": ofNameset(nameset.records),
			"znsmaxn": ofNameset(func(nameset) int { return mostNames }),
			"znsmaxr": ofNameset(func(nameset) int { return mostRecords }),
		},
	}
}

const (
	mostNames = 10000
	infoMask  = 1<<24 - 1
)

var usualNameset = ledger.Shape{Words: leastRecord, Characters: ledger.MostCharacters}

// What zreturn is after -setname-.
const (
	matchedExactly = iota - 1
	matchedOne
	matchedSeveral
	matchedNone
	nothingToMatch // no nameset is attached
)

// A nameset is the attached file as one station sees it, until that next waits.
type nameset struct {
	*ledger.File
	s     *sitting
	index int // of the selected name, or -1
}

// attachedNameset reports false if no file is attached, or a dataset is. One that has
// not been made counts as an empty nameset.
func (s *sitting) attachedNameset() (nameset, bool) {
	f := s.attachedFile()
	if f == nil || f.Words > 0 && f.Characters == 0 {
		return nameset{}, false
	}
	index, found := f.Find(s.visit.attached().selected)
	s.Owe(20)
	if !found {
		index = -1
	}
	return nameset{f, s, index}, true
}

func (n nameset) characters() int { return cmp.Or(n.Shape, usualNameset).Characters }

// entry returns the selected name, or a blank one.
func (n nameset) entry() ledger.Entry {
	if n.index < 0 {
		return ledger.Entry{}
	}
	return n.Entries()[n.index]
}

func (n nameset) records() (sum int) {
	n.s.Owe(len(n.Entries()) / 4)
	for _, e := range n.Entries() {
		sum += e.Records
	}
	return sum
}

// name evaluates as much of a string as a name has room for.
func (n nameset) name(text machine.Characters) (name ledger.Name) {
	sixbit.Pack(name[:], text.Codes(n.s.Machine, n.characters()))
	return name
}

func (n nameset) choose(name ledger.Name) { n.s.visit.attach().selected = name }

// compileNameset makes a nameset, if there is none, and attaches it. It takes a
// name, and perhaps the words in a record and the characters in a name.
func compileNameset(c *compiler.Compiler, t tag) op {
	items := c.Args(t, 1, 3)
	name := c.FileName(items[0], "a nameset")
	var given ledger.Shape
	if len(items) > 1 {
		given.Words = recordSize(c, items[1])
	}
	if len(items) > 2 {
		given.Characters = c.Constant(items[2])
		if given.Characters < 1 || given.Characters > ledger.MostCharacters {
			c.Failf(items[2], "a name has from 1 to %d characters", ledger.MostCharacters)
		}
	}
	return func(m *machine.Machine) {
		s := sittingOf(m)
		s.attachFile(name(m), given.Words, access{})
		n, ok := s.attachedNameset()
		ok = ok && (n.Characters == 0 || cmp.Or(given.Characters, n.Characters) == n.Characters)
		if ok {
			old := cmp.Or(n.Shape, usualNameset)
			m.Must(n.Reshape(ledger.Shape{
				Words:      cmp.Or(given.Words, old.Words),
				Characters: cmp.Or(given.Characters, old.Characters),
			}))
		} else {
			s.visit.dataset = ""
		}
		m.Zreturn = machine.Truth(ok)
	}
}

// compileSetname takes a name or its beginning, nextname, backname or a blank tag.
func compileSetname(c *compiler.Compiler, t tag) op {
	find := func(nameset) (index, result int) { return -1, matchedExactly }
	if items := c.Args(t, 0, 1); len(items) == 1 {
		switch text := items[0].String(); {
		case text == "nextname" && !c.Defined(text):
			find = nameset.next
		case text == "backname" && !c.Defined(text):
			find = nameset.previous
		default:
			name := c.Chars(items[0])
			find = func(n nameset) (int, int) { return n.match(n.name(name)) }
		}
	}
	return func(m *machine.Machine) {
		n, ok := sittingOf(m).attachedNameset()
		m.Zreturn = nothingToMatch
		if ok {
			n.index, m.Zreturn = find(n)
			n.choose(n.entry().Name)
		}
	}
}

// next goes on from where the selected name is, or was until another station deleted it.
func (n nameset) next() (index, result int) {
	index, found := n.Find(n.s.visit.attached().selected)
	if found {
		index++
	}
	return n.at(index)
}

func (n nameset) previous() (index, result int) {
	index = len(n.Entries())
	if from := n.s.visit.attached().selected; from != (ledger.Name{}) {
		index, _ = n.Find(from)
	}
	return n.at(index - 1)
}

func (n nameset) at(index int) (_, result int) {
	if index < 0 || index >= len(n.Entries()) {
		return -1, matchedNone
	}
	return index, matchedExactly
}

// match finds a name, or else the first that begins with it.
func (n nameset) match(name ledger.Name) (index, result int) {
	index, found := n.Find(name)
	start := bytes.TrimRight(sixbit.Unpack(name[:], ledger.MostCharacters), "\x00")
	begins := func(i int) bool {
		return i < len(n.Entries()) && bytes.Equal(start, sixbit.Unpack(n.Entries()[i].Name[:], len(start)))
	}
	switch {
	case found:
		return index, matchedExactly
	case len(start) == 0 || !begins(index):
		return -1, matchedNone
	case begins(index + 1):
		return index, matchedSeveral
	}
	return index, matchedOne
}

// compileGetname stores the selected name, and perhaps its extra information.
func compileGetname(c *compiler.Compiler, t tag) op {
	items := c.Args(t, 1, 2)
	to, info := c.WholeVariable(items[0]), compiler.Each(items[1:], c.Variable)
	return func(m *machine.Machine) {
		n, ok := sittingOf(m).attachedNameset()
		if !ok {
			m.Failf("no nameset is attached")
		}
		e := n.entry()
		copy(to.Text(m, n.characters()), e.Name[:])
		if len(info) > 0 {
			info[0].SetInt(m, e.Info)
		}
	}
}

// compileNames takes "first name's position,buffer,its length,count". Each name
// in the buffer is followed by a word with its records and extra information.
func compileNames(c *compiler.Compiler, t tag) op {
	const recordsShift = word.Bits - 15
	items := c.Args(t, 4, 4)
	from, to, room, count := c.Expr(items[0]), c.WholeVariable(items[1]), c.Expr(items[2]), c.Variable(items[3])
	return func(m *machine.Machine) {
		first, buffer, stored := from.Int(m), to.Words(m, room.Int(m)), 0
		switch n, ok := sittingOf(m).attachedNameset(); {
		case !ok:
			m.Zreturn = noNameset
		case first < 1 || first > len(n.Entries()):
			m.Zreturn = outOfRange
		default:
			size := sixbit.Words(n.characters())
			stored, m.Zreturn = min(len(n.Entries())-(first-1), len(buffer)/(size+1)), -1
			for i, e := range n.Entries()[first-1:][:stored] {
				words := buffer[i*(size+1):]
				copy(words, e.Name[:size])
				words[size] = word.Word(e.Records)<<recordsShift | word.Word(e.Info&infoMask)
			}
		}
		count.SetInt(m, stored)
	}
}
