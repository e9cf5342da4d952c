package site

import (
	"cmp"

	"github.com/carrel/carrel/interp/tutor/internal/compiler"
	"github.com/carrel/carrel/interp/tutor/internal/ledger"
	"github.com/carrel/carrel/interp/tutor/internal/machine"
)

// Changing a nameset: its names, and how many records each has.

// What zreturn is after these commands, and after -names-.
const (
	changeMade = iota - 1
	noNameset
	noWriting
	noName
	nameTaken // or blank
	nameReserved
	outOfRange // of the name's records, or of the room in the file
)

// taken reports whether a name cannot be added.
func (n nameset) taken(name ledger.Name) bool {
	_, found := n.Find(name)
	return found || name == ledger.Name{}
}

// heldByOther reports whether another station has reserved any part of a name.
func (n nameset) heldByOther(name ledger.Name) bool {
	return n.s.holder(n.s.wholeName(name)) != nil
}

// changeNameset returns a command that waits for the disk, and then makes its
// change within one time slice.
func changeNameset(change func(nameset) (result int)) op {
	return func(m *machine.Machine) {
		s := sittingOf(m)
		if name := s.visit.dataset; name != "" {
			m.Wait(func() error { return m.Station.Meter.Disk(name, 0) })
		}
		switch n, ok := s.attachedNameset(); {
		case !ok:
			m.Zreturn = noNameset
		case s.visit.attached().readOnly:
			m.Zreturn = noWriting
		default:
			m.Zreturn = change(n)
			m.Owe(recordSteps)
		}
	}
}

// changeName is changeNameset for a change to the selected name.
func changeName(change func(nameset) (result int)) op {
	return changeNameset(func(n nameset) int {
		switch {
		case n.index < 0:
			return noName
		case n.heldByOther(n.entry().Name):
			return nameReserved
		}
		return change(n)
	})
}

// moving counts the work of renumbering or dropping the selected name's records from one on.
func (n nameset) moving(first int) { n.s.Owe((n.entry().Records - (first - 1)) * recordSteps / 10) }

// compileAddname takes a name, and perhaps its records and extra information.
func compileAddname(c *compiler.Compiler, t tag) op {
	items := c.Args(t, 1, 3)
	name, records, info := c.Chars(items[0]), c.Defaulted(items, 1), c.Defaulted(items, 2)
	return changeNameset(func(n nameset) int {
		e := ledger.Entry{Name: n.name(name), Records: records(n.s.Machine, 1), Info: info(n.s.Machine, 0) & infoMask}
		switch {
		case n.taken(e.Name):
			return nameTaken
		case n.heldByOther(e.Name):
			return nameReserved
		case len(n.Entries()) >= mostNames || e.Records < 0 || e.Records > mostRecords-n.records():
			return outOfRange
		}
		n.s.Must(n.Reshape(cmp.Or(n.Shape, usualNameset)))
		n.s.Must(n.s.store(entryBytes))
		n.s.Must(n.Add(e))
		n.choose(e.Name)
		return changeMade
	})
}

func compileDelname(c *compiler.Compiler, t tag) op {
	c.Args(t, 0, 0)
	return changeName(func(n nameset) int {
		name := n.entry().Name
		n.moving(1)
		n.s.Must(n.Delete(n.index))
		n.s.release(func(r reservation) bool { return r.dataset == n.s.visit.dataset && r.name == name })
		n.choose(ledger.Name{})
		return changeMade
	})
}

// compileRename takes a name and extra information, either of which may be left out.
func compileRename(c *compiler.Compiler, t tag) op {
	items := c.Args(t, 1, 2)
	newName, info := func(n nameset) ledger.Name { return n.entry().Name }, c.Defaulted(items, 1)
	if !items[0].Blank() {
		text := c.Chars(items[0])
		newName = func(n nameset) ledger.Name { return n.name(text) }
	}
	return changeName(func(n nameset) int {
		s, old := n.s, n.entry()
		name, extra := newName(n), info(s.Machine, old.Info)&infoMask
		if name != old.Name {
			if n.taken(name) {
				return nameTaken
			}
			n.moving(1)
			s.Must(n.Rename(n.index, name))
			s.renameReserved(old.Name, name)
			n.choose(name)
		}
		if index, _ := n.Find(name); extra != old.Info {
			s.Must(n.Inform(index, extra))
		}
		return changeMade
	})
}

// recordSpan compiles "count", for records at the end of a name, or "first,count".
func recordSpan(c *compiler.Compiler, t tag) (first func(m *machine.Machine, otherwise int) int, count machine.Number) {
	items := c.Args(t, 1, 2)
	return c.Defaulted(items[:len(items)-1], 0), c.Expr(items[len(items)-1])
}

func compileAddrecs(c *compiler.Compiler, t tag) op {
	position, count := recordSpan(c, t)
	return changeName(func(n nameset) int {
		has := n.entry().Records
		first, more := position(n.s.Machine, has+1), count.Int(n.s.Machine)
		if more < 0 || more > mostRecords-n.records() || first < 1 || first > has+1 {
			return outOfRange
		}
		n.moving(first)
		n.s.Must(n.Splice(n.index, first, 0, more))
		return changeMade
	})
}

func compileDelrecs(c *compiler.Compiler, t tag) op {
	position, count := recordSpan(c, t)
	return changeName(func(n nameset) int {
		has, fewer := n.entry().Records, count.Int(n.s.Machine)
		if fewer < 0 || fewer > has {
			return outOfRange
		}
		first := position(n.s.Machine, has-fewer+1)
		if first < 1 || first > has-fewer+1 {
			return outOfRange
		}
		n.moving(first)
		n.s.Must(n.Splice(n.index, first, fewer, 0))
		return changeMade
	})
}
