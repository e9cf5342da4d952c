// Package kept holds a lesson's files and records in memory, and hands each
// change to someone who will keep it. In an exported site that is the browser.
package kept

import (
	"errors"
	"fmt"
	"strings"

	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/rigs/store"
)

// A Value is a record, or with no table a file.
type Value struct {
	Table string `json:"table"`
	Key   string `json:"key"`
	Data  []byte `json:"data"` // nil if it has been removed
}

// Open returns stores that begin with the old values. The changes of each write
// or transaction are passed to keep together, once they have succeeded.
func Open(old []Value, keep func(changes []Value)) (interp.Files, interp.Records, error) {
	f := files{store.MemoryFiles(), keep}
	r := records{store.MemoryRecords(), keep}
	err := r.Records.Update(func(tx interp.Tx) error {
		var errs []error
		for _, v := range old {
			if v.Table == "" {
				errs = append(errs, f.Files.Write(v.Key, v.Data))
			} else {
				errs = append(errs, tx.Put(v.Table, v.Key, v.Data))
			}
		}
		return errors.Join(errs...)
	})
	if err != nil {
		return nil, nil, fmt.Errorf("reading what was kept: %w", err)
	}
	return f, r, nil
}

// present returns a copy that is not nil, even of no bytes.
func present(data []byte) []byte { return append([]byte{}, data...) }

type files struct {
	interp.Files
	keep func([]Value)
}

func (f files) Write(name string, data []byte) error {
	return f.changed(name, present(data), f.Files.Write(name, data))
}

func (f files) Remove(name string) error { return f.changed(name, nil, f.Files.Remove(name)) }

func (f files) changed(name string, data []byte, err error) error {
	if err == nil {
		f.keep([]Value{{Key: strings.ToLower(name), Data: data}})
	}
	return err
}

type records struct {
	interp.Records
	keep func([]Value)
}

func (r records) Update(change func(interp.Tx) error) error {
	var noted notingTx
	err := r.Records.Update(func(tx interp.Tx) error {
		noted = notingTx{Tx: tx}
		return change(&noted)
	})
	if err == nil && len(noted.changes) > 0 {
		r.keep(noted.changes)
	}
	return err
}

// A notingTx remembers what a transaction has changed.
type notingTx struct {
	interp.Tx
	changes []Value
}

func (tx *notingTx) Put(table, key string, value []byte) error {
	tx.changes = append(tx.changes, Value{table, key, present(value)})
	return tx.Tx.Put(table, key, value)
}

func (tx *notingTx) Delete(table, key string) error {
	tx.changes = append(tx.changes, Value{table, key, nil})
	return tx.Tx.Delete(table, key)
}
