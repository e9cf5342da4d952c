package store

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strconv"
)

// page is the least that a kernel writes at a time. A kill can cut a write
// short between two pages, but not within one.
const page = 4096

// Append writes in place, so that its cost does not grow with the file. What
// does not fit the file's last page is first put in a note beside the file,
// from which whoever next uses the file can finish the work after a kill.
func (d dir) Append(name string, data []byte) error {
	name, err := fileName(name)
	if err != nil {
		return err
	}
	return d.withFile(name, func(root *os.Root, spelled string) error {
		info, err := root.Stat(spelled)
		if err != nil {
			return err
		}
		if err := d.limits.CheckFile(info.Size() + int64(len(data))); err != nil {
			return err
		}
		if !info.Mode().IsRegular() {
			return &fs.PathError{Op: "append", Path: spelled, Err: errors.New("not a plain file")}
		}
		if info.Size()%page+int64(len(data)) > page {
			note := append(fmt.Appendf(nil, "%s%d\n", noteHeading, info.Size()), data...)
			if err := replace(root, noteName(name), note); err != nil {
				return err
			}
			return finishAppend(root, name)
		}
		f, err := root.OpenFile(spelled, os.O_WRONLY|os.O_APPEND, 0)
		if err != nil {
			return err
		}
		_, err = f.Write(data)
		return errors.Join(err, f.Close())
	})
}

// A note is this heading, the file's old size on the same line, and the bytes to go there.
const noteHeading, noteEnding = "carrel-append 1 ", ".append"

func noteName(name string) string { return reserved + name + noteEnding }

// finishAppend carries out a file's note, if it has one. To do so twice is
// harmless. If the bytes cannot be written, the file is left as it was before.
func finishAppend(root *os.Root, name string) error {
	note, err := root.ReadFile(noteName(name))
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	first, data, _ := bytes.Cut(note, []byte("\n"))
	size, known := bytes.CutPrefix(first, []byte(noteHeading))
	at, err := strconv.ParseInt(string(size), 10, 64)
	if !known || err != nil || at < 0 {
		return fmt.Errorf("%s has a format that this Carrel does not know", noteName(name))
	}
	return errors.Join(writeAt(root, onDisk(root, name), at, data), removeIfThere(root, noteName(name)))
}

func writeAt(root *os.Root, name string, at int64, data []byte) error {
	if info, err := root.Stat(name); errors.Is(err, fs.ErrNotExist) || err == nil && info.Size() < at {
		return nil // somebody has since removed the file, or put another in its place
	}
	f, err := root.OpenFile(name, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	if _, err := f.WriteAt(data, at); err != nil {
		return errors.Join(err, f.Truncate(at), f.Close())
	}
	return errors.Join(f.Sync(), f.Close())
}

func removeIfThere(root *os.Root, name string) error {
	if err := root.Remove(name); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}
