package store

import (
	"crypto/rand"
	"errors"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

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
	return errors.Join(f(root), root.Close())
}

func (d dir) Read(name string) (data []byte, err error) {
	name, err = fileName(name)
	if err != nil {
		return nil, fs.ErrNotExist
	}
	err = d.with(func(root *os.Root) (err error) {
		data, err = interp.NewFolder(root.FS(), d.path, d.limits).Read(name)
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
	return d.with(func(root *os.Root) error {
		return replace(root, onDisk(root, name), func(f *os.File) error {
			_, err := f.Write(data)
			return err
		})
	})
}

// replace fills a new file and then gives it the name, in one step.
func replace(root *os.Root, name string, fill func(*os.File) error) error {
	temp := reserved + rand.Text() + ".tmp"
	f, err := root.OpenFile(temp, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644)
	if err != nil {
		return err
	}
	err = errors.Join(fill(f), f.Sync(), f.Close())
	if err == nil {
		err = root.Rename(temp, name)
	}
	if err != nil {
		return errors.Join(err, root.Remove(temp))
	}
	return nil
}

// page is the least that a kernel writes at a time. A kill can cut a write
// short between two pages, but not within one.
const page = 4096

// Append writes in place what fits the file's last page, and otherwise
// replaces the file with a longer copy.
func (d dir) Append(name string, data []byte) error {
	name, err := fileName(name)
	if err != nil {
		return err
	}
	return d.with(func(root *os.Root) error {
		name := onDisk(root, name)
		info, err := root.Stat(name)
		if err != nil {
			return err
		}
		if err := d.limits.CheckFile(info.Size() + int64(len(data))); err != nil {
			return err
		}
		if !info.Mode().IsRegular() {
			return &fs.PathError{Op: "append", Path: name, Err: errors.New("not a plain file")}
		}
		if info.Size()%page+int64(len(data)) <= page {
			f, err := root.OpenFile(name, os.O_WRONLY|os.O_APPEND, 0)
			if err != nil {
				return err
			}
			_, err = f.Write(data)
			return errors.Join(err, f.Close())
		}
		return replace(root, name, func(f *os.File) error {
			old, err := root.Open(name)
			if err != nil {
				return err
			}
			_, err = io.Copy(f, old)
			if err == nil {
				_, err = f.Write(data)
			}
			return errors.Join(err, old.Close())
		})
	})
}

func (d dir) Remove(name string) error {
	name, err := fileName(name)
	if err != nil {
		return err
	}
	return d.with(func(root *os.Root) error { return root.Remove(onDisk(root, name)) })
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
func MemoryFiles() interp.Files { return &memoryFiles{files: map[string][]byte{}} }

type memoryFiles struct {
	mu    sync.Mutex
	files map[string][]byte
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
