// Package showfile reads a slide show: a cue sheet or a plain list, from a file
// or from inside the binary, and the pictures of its slides.
package showfile

//go:generate go run ../../../rigs/lessons/internal/drawlighthouse builtin/lighthouse/slides

import (
	"embed"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/carrel/carrel/devices/slides"
	"github.com/carrel/carrel/internal/cuesheet"
	"github.com/carrel/carrel/internal/hardware/projection"
	"github.com/carrel/carrel/internal/textfile"
)

// Builtin is the name of the show inside the binary.
const Builtin = "builtin:lighthouse"

//go:embed builtin
var builtin embed.FS

// The largest files that are read, in bytes.
const (
	mostText    = 16 << 20
	mostPicture = 256 << 20
)

// A File is a show. It has a Sheet or Items, or neither for the whole tray.
type File struct {
	Name  string // as the user gave it; empty for a list on the command line
	Sheet *cuesheet.Sheet
	Items []projection.Item

	open func(name string) (fs.File, error) // in the show's folder; nil if it has none
}

// IsSheet reports whether a name is that of a cue sheet, by its form alone.
func IsSheet(name string) bool {
	return strings.EqualFold(name, Builtin) || strings.EqualFold(filepath.Ext(name), ".cues")
}

// Read reads a show. An item of a list with no time of its own stays for each.
func Read(name string, each time.Duration) (*File, error) {
	f := &File{Name: name}
	open := func() (fs.File, error) { return os.Open(name) }
	switch {
	case strings.EqualFold(name, Builtin):
		f.open = func(name string) (fs.File, error) { return builtin.Open(path.Join("builtin/lighthouse", name)) }
		open = func() (fs.File, error) { return f.open("lighthouse.cues") }
	case strings.HasPrefix(name, "builtin:"):
		return nil, fmt.Errorf("no built-in show %q: there is %s", name, Builtin)
	default:
		// A show may come from someone else, so no link leads out of its folder.
		f.open = func(picture string) (fs.File, error) { return os.OpenInRoot(filepath.Dir(name), picture) }
	}
	data, err := readAll(open, mostText)
	if err != nil {
		return nil, err
	}
	text, err := textfile.Decode(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return f, f.parse(text, each)
}

// parse tells a sheet from a list by the file's name, unless the text says otherwise.
func (f *File) parse(text string, each time.Duration) error {
	var sheetErr, listErr error
	if IsSheet(f.Name) || cuesheet.Resembles(text) {
		f.Sheet, sheetErr = cuesheet.Parse(f.Name, text)
		if sheetErr == nil || cuesheet.Resembles(text) {
			return sheetErr
		}
	}
	f.Items, listErr = projection.ParseList(f.Name, text, each)
	if listErr != nil && sheetErr != nil {
		return sheetErr
	}
	return listErr
}

func readAll(open func() (fs.File, error), most int64) ([]byte, error) {
	file, err := open()
	if err != nil {
		return nil, err
	}
	data, err := io.ReadAll(io.LimitReader(file, most+1))
	if int64(len(data)) > most {
		err = fmt.Errorf("the file is over %d MiB", most>>20)
	}
	return data, errors.Join(err, file.Close())
}

// Tray returns the pictures of a projector's slides: those in slides/NAME beside
// the show, or else those in slides. With none, it has numbered stand-ins.
func (f *File) Tray(projector string) *slides.Set {
	if f.open == nil {
		return nil
	}
	all := folder{f, "."}
	all.dir = all.find("slides")
	if all.dir == "" {
		return nil
	}
	if own := all.find(projector); own != "" {
		return slides.Open(folder{f, own})
	}
	return slides.Open(all)
}

// A folder stands for the folder of slides, wherever under the show's it is.
type folder struct {
	file *File
	dir  string
}

func (f folder) entries() []fs.DirEntry {
	dir, err := f.file.open(f.dir)
	if err != nil {
		return nil
	}
	defer func() { _ = dir.Close() }() // it was only read
	listable, ok := dir.(fs.ReadDirFile)
	if !ok {
		return nil
	}
	entries, _ := listable.ReadDir(-1) // what cannot be listed is reported as missing
	return entries
}

// find returns the path of a subfolder in any letter case, or "".
func (f folder) find(name string) string {
	for _, e := range f.entries() {
		if strings.EqualFold(e.Name(), name) && !e.Type().IsRegular() {
			return path.Join(f.dir, e.Name())
		}
	}
	return ""
}

// List implements [slides.Folder].
func (f folder) List(string) []string {
	var names []string
	for _, e := range f.entries() {
		if e.Type().IsRegular() || e.Type() == fs.ModeSymlink {
			names = append(names, e.Name())
		}
	}
	slices.Sort(names)
	return names
}

// Read implements [slides.Folder].
func (f folder) Read(name string) ([]byte, error) {
	return readAll(func() (fs.File, error) { return f.file.open(path.Join(f.dir, path.Base(name))) }, mostPicture)
}
