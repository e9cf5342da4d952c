package store

import (
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/carrel/carrel/interp"
)

// Folders are files that also have folders of files, which no lesson can name.
// What [Dir] and [MemoryFiles] return are Folders.
type Folders interface {
	interp.Files
	// Folder returns the folder with a plain name. It is made when first written to.
	Folder(name string) Folders
	// Folders returns the names of the folders, in order.
	Folders() ([]string, error)
	// RemoveFolder removes a folder with all that is in it, if there is one.
	RemoveFolder(name string) error
}

func (d dir) Folder(name string) Folders {
	return dir{filepath.Join(d.path, filepath.Base(name)), d.limits}
}

func (d dir) Folders() ([]string, error) {
	entries, err := os.ReadDir(d.path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	var names []string
	for _, e := range entries {
		if e.IsDir() {
			names = append(names, e.Name())
		}
	}
	return names, err
}

func (d dir) RemoveFolder(name string) error {
	err := d.with(func(root *os.Root) error { return root.RemoveAll(name) })
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return err
}

func (m *memoryFiles) Folder(name string) Folders {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.folders[name] == nil {
		m.folders[name] = newMemoryFiles()
	}
	return m.folders[name]
}

func (m *memoryFiles) Folders() ([]string, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	return slices.Sorted(maps.Keys(m.folders)), nil
}

func (m *memoryFiles) RemoveFolder(name string) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	delete(m.folders, name)
	return nil
}

// Students names the folder of a data directory that has a folder for each
// student of a class, and in that a folder for each lesson.
const Students = reserved + "students"

// Sweep clears a data directory of what killed processes have left: it removes
// their temporary files, and finishes their appends. Other processes may be at work there.
func Sweep(path string) error {
	errs := []error{sweepFolder(path)}
	students := os.DirFS(filepath.Join(path, Students))
	folders, _ := fs.Glob(students, "*/*") // it fails only on a malformed pattern
	for _, folder := range folders {
		errs = append(errs, sweepFolder(filepath.Join(path, Students, folder)))
	}
	return errors.Join(errs...)
}

func sweepFolder(path string) error {
	entries, _ := os.ReadDir(path) // whoever comes to use a folder that cannot be read is told
	var errs []error
	for _, e := range entries {
		rest, ours := strings.CutPrefix(e.Name(), reserved)
		if !ours || e.IsDir() {
			continue
		}
		errs = append(errs, dir{path: path}.with(func(root *os.Root) error {
			if name, isNote := strings.CutSuffix(rest, noteEnding); isNote {
				return finishAppend(root, name)
			} else if strings.HasSuffix(rest, temporaryEnding) {
				return removeIfThere(root, e.Name())
			}
			return nil
		}))
	}
	return errors.Join(errs...)
}
