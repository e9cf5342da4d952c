package store

import (
	"crypto/rand"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/carrel/carrel/internal/diskfull"
	"github.com/carrel/carrel/interp"
)

// reserved begins the names of Carrel's own files in the data directory.
const reserved = "carrel."

var errName = errors.New("not a name that a lesson's file may have")

// fileName returns the name under which a lesson's file is kept.
func fileName(name string) (string, error) {
	name = strings.ToLower(name)
	if !filepath.IsLocal(name) || len(name) > 200 || name[0] == '.' || strings.HasPrefix(name, reserved) ||
		strings.ContainsFunc(name, func(r rune) bool { return r < ' ' || r == '/' || r == '\\' || r == ':' }) {
		return "", &fs.PathError{Op: "open", Path: name, Err: errName}
	}
	return name, nil
}

// Dir returns the files of a data directory, which is made when first written to.
func Dir(path string, limits interp.Limits) interp.Files { return dir{path, limits} }

type dir struct {
	path   string
	limits interp.Limits
}

func (d dir) with(f func(*os.Root) error) error {
	root, err := os.OpenRoot(d.path)
	if err != nil {
		return err
	}
	err = errors.Join(f(root), root.Close())
	if diskfull.Is(err) {
		return diskfull.Explain(err)
	}
	return err
}

// withFile gives f a file's name as it is spelled on disk, once any append that
// a kill cut short has been finished.
func (d dir) withFile(name string, f func(root *os.Root, spelled string) error) error {
	return d.with(func(root *os.Root) error {
		if err := finishAppend(root, name); err != nil {
			return err
		}
		return f(root, onDisk(root, name))
	})
}

func (d dir) Read(name string) (data []byte, err error) {
	name, err = fileName(name)
	if err != nil {
		return nil, fs.ErrNotExist
	}
	err = d.withFile(name, func(root *os.Root, spelled string) (err error) {
		data, err = interp.NewFolder(root.FS(), d.path, d.limits).Read(spelled)
		return err
	})
	return data, err
}

// onDisk returns the spelling that an existing file has, or else the name.
func onDisk(root *os.Root, name string) string {
	if _, err := root.Lstat(name); err == nil {
		return name
	}
	entries, _ := fs.ReadDir(root.FS(), ".")
	for _, e := range entries {
		if strings.EqualFold(e.Name(), name) {
			return e.Name()
		}
	}
	return name
}

func (d dir) Write(name string, data []byte) error {
	name, err := fileName(name)
	err = errors.Join(err, d.limits.CheckFile(int64(len(data))))
	if err != nil {
		return err
	}
	if err := os.MkdirAll(d.path, 0o755); err != nil {
		return err
	}
	return d.withFile(name, func(root *os.Root, spelled string) error { return replace(root, spelled, data) })
}

const temporaryEnding = ".tmp"

// replace fills a temporary file and then gives it the name, in one step. It
// starts again if another process's [Sweep] takes the temporary file away.
func replace(root *os.Root, name string, data []byte) (err error) {
	const tries = 20
	for range tries {
		temp := reserved + rand.Text() + temporaryEnding
		var f *os.File
		f, err = root.OpenFile(temp, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644)
		if err != nil {
			return err
		}
		_, err = f.Write(data)
		err = errors.Join(err, f.Sync(), f.Close())
		if err == nil {
			err = root.Rename(temp, name)
		}
		if err == nil {
			return nil
		} else if !errors.Is(err, fs.ErrNotExist) {
			return errors.Join(err, removeIfThere(root, temp))
		}
	}
	return err
}

func (d dir) Remove(name string) error {
	name, err := fileName(name)
	if err != nil {
		return err
	}
	return d.withFile(name, func(root *os.Root, spelled string) error { return root.Remove(spelled) })
}

func (d dir) List() ([]string, error) {
	entries, err := os.ReadDir(d.path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	var names []string
	for _, e := range entries {
		if name, err := fileName(e.Name()); err == nil && !e.IsDir() {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return slices.Compact(names), err
}

// MemoryFiles returns an empty data directory that is kept in memory.
func MemoryFiles() interp.Files { return newMemoryFiles() }

func newMemoryFiles() *memoryFiles {
	return &memoryFiles{files: map[string][]byte{}, folders: map[string]*memoryFiles{}}
}

type memoryFiles struct {
	mu      sync.Mutex
	files   map[string][]byte
	folders map[string]*memoryFiles
}

func (m *memoryFiles) Read(name string) ([]byte, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	data, ok := m.files[strings.ToLower(name)]
	if !ok {
		return nil, &fs.PathError{Op: "reading", Path: name, Err: fs.ErrNotExist}
	}
	return slices.Clone(data), nil
}

func (m *memoryFiles) Write(name string, data []byte) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	name, err := fileName(name)
	if err == nil {
		m.files[name] = slices.Clone(data)
	}
	return err
}

func (m *memoryFiles) Append(name string, data []byte) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	name = strings.ToLower(name)
	old, ok := m.files[name]
	if !ok {
		return &fs.PathError{Op: "append", Path: name, Err: fs.ErrNotExist}
	}
	m.files[name] = append(old, data...)
	return nil
}

func (m *memoryFiles) Remove(name string) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	name = strings.ToLower(name)
	if _, ok := m.files[name]; !ok {
		return &fs.PathError{Op: "remove", Path: name, Err: fs.ErrNotExist}
	}
	delete(m.files, name)
	return nil
}

func (m *memoryFiles) List() ([]string, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	return slices.Sorted(maps.Keys(m.files)), nil
}
