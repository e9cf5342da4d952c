package sqlite

import (
	"database/sql"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	driver "modernc.org/sqlite"
	codes "modernc.org/sqlite/lib"

	"github.com/carrel/carrel/internal/diskfull"
)

// This file deals with a database that is damaged, or that cannot be written.

// logEnding ends the name of the write-ahead log, which is there only while the
// database is open, or after a kill.
const logEnding = "-wal"

// primaryCode returns SQLite's code for an error, without its detail, or 0.
func primaryCode(err error) int {
	if e, ok := errors.AsType[*driver.Error](err); ok {
		return e.Code() & 0xff
	}
	return 0
}

// explain puts in plain words the failures that a person can do something about.
func (s *Store) explain(err error) error {
	switch code := primaryCode(err); {
	case code == codes.SQLITE_FULL || diskfull.Is(err):
		return diskfull.Explain(err)
	case code == codes.SQLITE_CORRUPT || code == codes.SQLITE_NOTADB:
		return fmt.Errorf("the file is damaged or cut off: put back a copy, or move it away to start afresh (%w)", err)
	case mayBeUnwritable(err):
		// SQLite does not pass on why, so find out.
		if why := tryWriting(filepath.Dir(s.path)); diskfull.Is(why) {
			return diskfull.Explain(err)
		} else if why != nil || code == codes.SQLITE_READONLY {
			return fmt.Errorf("the file or its directory cannot be written (%w)", err)
		}
	}
	return err
}

func mayBeUnwritable(err error) bool {
	code := primaryCode(err)
	return code == codes.SQLITE_READONLY || code == codes.SQLITE_CANTOPEN ||
		code == codes.SQLITE_IOERR || code == codes.SQLITE_FULL
}

// tryWriting writes as much to a directory as opening a database does.
func tryWriting(dir string) error {
	f, err := os.CreateTemp(dir, "carrel.*.tmp")
	if err != nil {
		return err
	}
	_, err = f.Write(make([]byte, 64<<10))
	return errors.Join(err, f.Close(), os.Remove(f.Name()))
}

func hasLog(path string) bool {
	_, err := os.Stat(path + logEnding)
	return !errors.Is(err, fs.ErrNotExist)
}

// checkWhole fails if a database at rest is shorter than its header says. SQLite
// reads the missing part of a last page as zeros, and so as no records.
func checkWhole(path string) error {
	// With a log the file may be behind. It may also be open in this process,
	// whose locks closing another descriptor would drop.
	if hasLog(path) {
		return nil
	}
	f, err := os.Open(path)
	if err != nil {
		return nil //nolint:nilerr // it is new, or else SQLite will say what is wrong
	}
	defer func() { _ = f.Close() }() // it was only read
	var header [100]byte
	n, _ := io.ReadFull(f, header[:])
	info, err := f.Stat()
	if err != nil || n == 0 {
		return err
	}
	want := int64(len(header))
	if n == len(header) && string(header[:6]) == "SQLite" {
		pageSize, pages := binary.BigEndian.Uint16(header[16:]), binary.BigEndian.Uint32(header[28:])
		want = int64(pageSize) * int64(pages)
	}
	if info.Size() < want && !hasLog(path) {
		return fmt.Errorf("the file is cut off, at %d bytes of %d: put back a copy, or move it away to start afresh",
			info.Size(), want)
	}
	return nil
}

// openToRead opens a database in a place that cannot be written. One with a log
// must be recovered, and that is done on a copy.
func (s *Store) openToRead() (*sql.DB, error) {
	if info, err := os.Stat(s.path + logEnding); err != nil || info.Size() == 0 {
		return open(s.path, "mode=ro&immutable=1")
	}
	var err error
	s.scratch, err = os.MkdirTemp("", "carrel-records-")
	if err != nil {
		return nil, err
	}
	copied := filepath.Join(s.scratch, fileName)
	if err := errors.Join(copyFile(s.path, copied), copyFile(s.path+logEnding, copied+logEnding)); err != nil {
		return nil, err
	}
	return open(copied, "")
}

func copyFile(from, to string) error {
	source, err := os.Open(from)
	if err != nil {
		return err
	}
	defer func() { _ = source.Close() }() // it is only read
	copied, err := os.Create(to)
	if err != nil {
		return err
	}
	_, err = io.Copy(copied, source)
	return errors.Join(err, copied.Close())
}
