package eliza68

import (
	"bytes"
	"errors"
	"fmt"
	"hash/fnv"
	"io/fs"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/carrel/carrel/internal/textfile"
	"github.com/carrel/carrel/interp"
)

// commonPrefix begins the names of the embedded files.
const commonPrefix = "builtin:common/"

// A source is the text of a file.
type source struct{ file, text string }

func commonFile(name string) (source, bool) {
	data, err := common.ReadFile("common/" + name)
	return source{commonPrefix + name, string(data)}, err == nil
}

// A disk is the state of a student's files.
type disk struct {
	// Output waits here until the program does, so that a file is written
	// once for an exchange and not once for a line.
	pending  map[string][]byte
	buffered int
	writing  bool // a file is open for writing

	reading string // the file that is open for reading
	unread  *list  // its lists that are still to come

	plain   map[string]bool // files known to be UTF-8, which can be added to unread
	deleted map[string]bool // files beside the lesson, which can only be hidden
	scripts map[word]string // the files of scripts whose second name is not SCRIPT
}

func newDisk() disk {
	return disk{
		pending: map[string][]byte{},
		plain:   map[string]bool{},
		deleted: map[string]bool{},
		scripts: map[word]string{},
	}
}

// fileName returns the plain name of the CTSS file with two names.
func (m *machine) fileName(first, second datum) string {
	if second == word("OUT") {
		second = m.programmer()
	}
	var names [2]string
	for i, d := range []datum{first, second} {
		name, _ := word(spelling(d)).Cut()
		if name == "" || strings.ContainsAny(string(name), `./\:*()`) {
			m.wrong(d, "a file's name")
		}
		names[i] = strings.ToLower(string(name))
	}
	return names[0] + "." + names[1]
}

// ctssName undoes fileName.
func ctssName(file string) string { return strings.ToUpper(strings.Replace(file, ".", " ", 1)) }

func (m *machine) programmer() word {
	n := m.params.Programmer
	if n == 0 {
		h := fnv.New32a()
		h.Write([]byte(strings.ToLower(m.env.Student)))
		n = 10_000 + int(h.Sum32()%90_000)
	}
	return word(strconv.Itoa(n))
}

// transferred waits for the disk.
func (m *machine) transferred(file string, characters int) {
	m.charge(characters/2, 0)
	if !m.uncharged {
		m.must(m.env.Meter.Disk(file, characters))
	}
}

// contents returns a file of the data directory, or else of the lesson's folder.
func (m *machine) contents(file string) ([]byte, error) {
	if m.disk.deleted[file] {
		return m.env.Files.Read(file)
	}
	return m.env.ReadFile(file)
}

// peek returns a file of the student's, the lesson's or the common ones,
// without waiting for the disk.
func (m *machine) peek(file string) (source, bool) {
	m.charge(stepsPerFile, 0)
	if _, written := m.disk.pending[file]; written {
		m.charge(stepsPerWrite, 0)
		m.onDisk(m.flush())
	}
	data, err := m.contents(file)
	if errors.Is(err, fs.ErrNotExist) {
		return commonFile(file)
	}
	m.onDisk(err)
	m.charge(2*len(data), 0)
	text, err := textfile.Decode(data)
	if err != nil {
		m.failf("%s: %v", file, err)
	}
	return source{filepath.Join(filepath.Dir(m.lesson.File), file), text}, true
}

// open reads a file.
func (m *machine) open(file string) (source, bool) {
	src, ok := m.peek(file)
	m.transferred(file, len(src.text))
	return src, ok
}

func (m *machine) onDisk(err error) {
	if err != nil {
		m.failf("%v", err)
	}
}

const (
	// stepsPerWrite is the cost of replacing a file, which waits for real storage.
	stepsPerWrite = 200_000
	// mostBuffered is the most output that waits to be written.
	mostBuffered = 1 << 20
)

// write appends to a file.
func (m *machine) write(file, text string) {
	d := &m.disk
	if _, ok := d.pending[file]; !ok {
		m.charge(stepsPerWrite, 0)
	}
	d.pending[file] = append(d.pending[file], text...)
	d.buffered += len(text)
	d.writing = true
	if d.buffered > mostBuffered {
		m.onDisk(m.flush())
	}
	m.transferred(file, len(text))
}

// flush writes what has been added to each file. It takes no virtual time,
// so no other station can come between its reading and its writing.
func (m *machine) flush() error {
	if len(m.disk.pending) == 0 {
		return nil
	}
	var errs []error
	for _, file := range slices.Sorted(maps.Keys(m.disk.pending)) {
		if err := m.extend(file, m.disk.pending[file]); err != nil {
			errs = append(errs, fmt.Errorf("cannot write %s: %w", ctssName(file), err))
		}
	}
	clear(m.disk.pending)
	m.disk.buffered = 0
	return errors.Join(errs...)
}

// extend adds to a file. What was there is kept byte for byte, unless it is in
// another encoding.
func (m *machine) extend(file string, more []byte) error {
	if files, ok := m.env.Files.(interp.Appender); ok && m.isPlain(file) {
		if err := files.Append(file, more); !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	old, err := m.contents(file)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if !isUTF8(old) {
		text, err := textfile.Unicode(old)
		if err != nil {
			return err
		}
		old = []byte(text)
	}
	return m.env.Files.Write(file, append(old, more...))
}

// isPlain reports whether the data directory has the file, in UTF-8. Once it
// has, the file is not read again.
func (m *machine) isPlain(file string) bool {
	if !m.disk.plain[file] {
		data, err := m.env.Files.Read(file)
		m.disk.plain[file] = err == nil && isUTF8(data)
	}
	return m.disk.plain[file]
}

func isUTF8(data []byte) bool { return utf8.Valid(data) && bytes.IndexByte(data, 0) < 0 }
