package store_test

import (
	"errors"
	"fmt"
	"log"

	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/rigs/store"
)

// An update that fails changes nothing.
func ExampleMemoryRecords() {
	records := store.MemoryRecords()
	err := records.Update(func(tx interp.Tx) error {
		if err := tx.Put("scores", "ann", []byte("90")); err != nil {
			return err
		}
		return errors.New("the lesson was stopped")
	})
	fmt.Println(err)

	err = records.View(func(tx interp.Tx) error {
		_, found, err := tx.Get("scores", "ann")
		fmt.Println("found:", found)
		return err
	})
	if err != nil {
		log.Fatal(err)
	}
	// Output:
	// the lesson was stopped
	// found: false
}

// Names match in any letter case, as they did on CTSS.
func ExampleMemoryFiles() {
	files := store.MemoryFiles()
	if err := files.Write("notes.txt", []byte("tide at six")); err != nil {
		log.Fatal(err)
	}
	data, err := files.Read("NOTES.TXT")
	fmt.Println(string(data), err)
	// Output: tide at six <nil>
}
