package database

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/carrel/carrel/interp"
)

// Files returns the names of the lesson's data files, in capitals and in order.
// Personal files and the roster are not among them.
func (b *Base) Files() []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(b.files)), func(name string) bool { return name == rosterFile })
}

// Records returns the names of a file's records, lists included, in capitals
// and in order.
func (db *DB) Records(file string) ([]string, error) {
	names := map[string]bool{}
	err := db.access(Key{File: file}, 0, false, func(tx interp.Tx, k Key) error {
		if f := db.base.file(k.File); f != nil {
			for name := range f.records {
				names[name] = true
			}
			for name := range f.lists {
				names[name] = true
			}
		}
		return tx.Scan(recordTable, k.File+"\t", func(key string, data []byte) error {
			if string(data) != deletedMark {
				names[strings.Split(key, "\t")[1]] = true
			}
			return nil
		})
	})
	return db.sorted(names, err)
}

// Attributes returns the names of the items in a record, in capitals and in order.
func (db *DB) Attributes(file, record string) ([]string, error) {
	names := map[string]bool{}
	err := db.access(Key{File: file, Record: record}, 0, false, func(tx interp.Tx, k Key) error {
		if f := db.base.file(k.File); f != nil {
			for _, name := range slices.AppendSeq([]string{listAttribute}, maps.Keys(f.columns)) {
				if _, ok := db.base.item(Key{k.File, k.Record, name}); ok {
					names[name] = true
				}
			}
		}
		prefix := k.stored()
		return tx.Scan(recordTable, prefix, func(key string, data []byte) error {
			names[key[len(prefix):]] = true
			if string(data) == deletedMark {
				delete(names, key[len(prefix):])
			}
			return nil
		})
	})
	return db.sorted(names, err)
}

func (db *DB) sorted(names map[string]bool, err error) ([]string, error) {
	const stepsPerName = 50
	if err == nil {
		err = db.charge(stepsPerName*len(names), len(names))
	}
	if err != nil {
		return nil, err
	}
	return slices.Sorted(maps.Keys(names)), nil
}

// Written visits every item that lessons have stored, in order of name.
func Written(tx interp.Tx, visit func(k Key, value string)) error {
	return tx.Scan(recordTable, "", func(key string, data []byte) error {
		names := strings.Split(key, "\t")
		value, ok := strings.CutPrefix(string(data), storedMark)
		if ok && len(names) == 3 {
			visit(Key{names[0], names[1], names[2]}, value)
		} else if string(data) != deletedMark {
			name := strings.Join(names, ":")
			return fmt.Errorf("the item %s was stored in a format that this Carrel does not read", name)
		}
		return nil
	})
}
