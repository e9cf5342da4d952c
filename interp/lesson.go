package interp

import (
	"errors"
	"io"
	"io/fs"
	"path"
	"path/filepath"
	"strings"

	"github.com/carrel/carrel/internal/textfile"
)

// A Lesson is a source file, and the folder where its other files are.
type Lesson struct {
	Name   string // the file's name in lower case, without its ending
	File   string // the file's path, for diagnostics
	Text   string // clean UTF-8, with \n line ends and straight quotes
	Folder *Folder
	Limits Limits
}

// A Folder reads the files beside a lesson, whatever the case of their names.
type Folder struct {
	fsys   fs.FS
	dir    string
	limits Limits
}

// NewFolder returns the folder fsys, which diagnostics call dir. The file
// system must confine its user, as that of an [os.Root] does.
func NewFolder(fsys fs.FS, dir string, limits Limits) *Folder { return &Folder{fsys, dir, limits} }

// Lesson reads a file as text.
func (f *Folder) Lesson(name string) (*Lesson, error) {
	name = f.find(name)
	data, err := f.Read(name)
	if err != nil {
		return nil, err
	}
	text, err := textfile.Decode(data)
	if err != nil {
		return nil, Pos{File: f.path(name)}.Errorf("%v", err)
	}
	base := strings.TrimSuffix(path.Base(name), path.Ext(name))
	return &Lesson{strings.ToLower(base), f.path(name), text, f, f.limits}, nil
}

// Read returns the bytes of a file, whose name may have slashes.
// It fails with [fs.ErrNotExist] if there is none.
func (f *Folder) Read(name string) ([]byte, error) {
	name = f.find(name)
	data, err := f.read(name)
	if pe, ok := errors.AsType[*fs.PathError](err); ok {
		err = pe.Err
	}
	if err != nil {
		return nil, &fs.PathError{Op: "reading", Path: f.path(name), Err: err}
	}
	return data, nil
}

func (f *Folder) read(name string) ([]byte, error) {
	info, err := fs.Stat(f.fsys, name)
	if err != nil {
		return nil, err
	}
	if !info.Mode().IsRegular() {
		return nil, errors.New("not a plain file")
	}
	if err := f.limits.CheckFile(info.Size()); err != nil {
		return nil, err
	}
	file, err := f.fsys.Open(name)
	if err != nil {
		return nil, err
	}
	data, err := io.ReadAll(io.LimitReader(file, f.limits.File))
	return data, errors.Join(err, file.Close())
}

// InCase returns the folder, for reading a file that the lesson may never use.
// Whoever watches which files the lesson reads is not told of such a reading.
func (f *Folder) InCase() *Folder {
	if watched, ok := f.fsys.(interface{ Unwatched() fs.FS }); ok {
		return NewFolder(watched.Unwatched(), f.dir, f.limits)
	}
	return f
}

// List returns the names of the files in a subfolder, or in "." for the
// folder itself, in order. A missing folder has none.
func (f *Folder) List(dir string) []string {
	entries, _ := fs.ReadDir(f.fsys, f.find(dir))
	var names []string
	for _, e := range entries {
		if !e.IsDir() {
			names = append(names, e.Name())
		}
	}
	return names
}

// find returns the name as it is spelled on disk, or as given if it is not there.
func (f *Folder) find(name string) string {
	if _, err := fs.Stat(f.fsys, name); err == nil || !fs.ValidPath(name) || name == "." {
		return name
	}
	dir := f.find(path.Dir(name))
	entries, _ := fs.ReadDir(f.fsys, dir)
	for _, e := range entries {
		if strings.EqualFold(e.Name(), path.Base(name)) {
			return path.Join(dir, e.Name())
		}
	}
	return name
}

func (f *Folder) path(name string) string { return filepath.Join(f.dir, filepath.FromSlash(name)) }
