package owner

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/carrel/carrel/interp"
)

// TUTOR's commons and files are found by name alone, as they were on PLATO, and
// a course may count on that across its folders. But two teachers may both think
// of "scores", and nothing tells the one case from the other. So the first lesson
// to write under a name is noted, and the operator hears of any from another folder.

// sharedKinds gives, for each table whose keys begin with such a name, what it is the name of.
var sharedKinds = map[string]string{
	"plato.common":  "common",
	"plato.file":    "file",
	"plato.dataset": "file",
	"plato.name":    "file",
}

// A usingTx notes the shared things that it touches, as "file scores" or "common quiz,tally".
type usingTx struct {
	interp.Tx
	written map[string]bool // false if it was only read
}

func (t *usingTx) note(table, key string, writing bool) {
	kind, isShared := sharedKinds[table]
	if !isShared {
		return
	}
	if t.written == nil {
		t.written = map[string]bool{}
	}
	name, _, _ := strings.Cut(key, "\x00")
	thing := kind + " " + name
	t.written[thing] = t.written[thing] || writing
}

func (t *usingTx) Get(table, key string) ([]byte, bool, error) {
	t.note(table, key, false)
	return t.Tx.Get(table, key)
}

func (t *usingTx) Put(table, key string, value []byte) error {
	t.note(table, key, true)
	return t.Tx.Put(table, key, value)
}

// use calls f on the tables of a space, and then looks whose shared things it touched.
func (r *Records) use(tx interp.Tx, space string, f func(interp.Tx) error) error {
	if r.CopiesShare {
		return f(within(tx, space))
	}
	using := &usingTx{Tx: within(tx, space)}
	err := f(using)
	for thing, written := range using.written {
		if err == nil && !r.settled[thing] {
			err = r.claim(tx, space, thing, written)
		}
	}
	return err
}

// claim tells the operator if a thing is another folder's. If it is nobody's, writing makes it the lesson's.
func (r *Records) claim(tx interp.Tx, space, thing string, written bool) error {
	key := space + "\x00" + thing + "\x00"
	var first *Lesson
	err := Scan(tx, sharedTable, key, func(l Lesson) { first = &l })
	if first == nil || first.isGone() {
		if written {
			err = errors.Join(err, Put(tx, sharedTable, key, Lesson{File: r.Lesson.File, Folder: r.Lesson.Folder}))
		}
		return err
	}
	if r.settled == nil {
		r.settled = map[string]bool{}
	}
	r.settled[thing] = true
	if first.Folder != r.Lesson.Folder && first.Folder != BuiltIn && r.Lesson.Folder != BuiltIn {
		r.Notice(fmt.Sprintf("%s shares the %s with %s; if that is not meant, rename it in one of them",
			r.Lesson.File, thing, filepath.Join(first.Folder, first.File)))
	}
	return err
}
