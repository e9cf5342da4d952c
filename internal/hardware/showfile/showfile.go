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
	"github.com/carrel/carrel/internal/media"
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

// IsSheet tells a cue sheet from a lesson. A file with an ending that a
// spreadsheet or Notepad would give it is read to find out.
func IsSheet(name string) bool {
	if namedAsSheet(name) {
		return true
	}
	ending := strings.ToLower(filepath.Ext(name))
	if ending != ".csv" && ending != ".tsv" && ending != ".txt" {
		return false
	}
	f, err := Read(name, time.Second)
	if _, faulty := errors.AsType[cuesheet.Mistake](err); faulty {
		return ending != ".txt" // which may be a lesson that mentions a time
	}
	return err == nil && f.Sheet != nil
}

// namedAsSheet allows for the second ending that Windows adds while it hides the first.
func namedAsSheet(name string) bool {
	name = strings.ToLower(name)
	stem := strings.TrimSuffix(name, filepath.Ext(name))
	return name == Builtin || filepath.Ext(name) == ".cues" ||
		filepath.Ext(stem) == ".cues" && slices.Contains([]string{".txt", ".csv", ".tsv"}, filepath.Ext(name))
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
	named := namedAsSheet(f.Name)
	sheet, sheetErr := cuesheet.Parse(f.Name, text)
	// A sheet that counts in seconds is all numbers, so with one mistake it could pass for a list.
	if cuesheet.Resembles(text) || named && cuesheet.HasCue(text) {
		f.Sheet = sheet
		return sheetErr
	}
	items, listErr := projection.ParseList(f.Name, text, each)
	if listErr != nil && (named || sheetErr == nil) {
		f.Sheet = sheet
		return sheetErr
	}
	f.Items = items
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
	pictures, found := f.picturesOf(projector)
	if !found {
		return nil
	}
	return slides.Open(pictures)
}

// TrayNotes says which files among a projector's pictures are not used, or not as their names suggest.
func (f *File) TrayNotes(projector string) []string {
	pictures, found := f.picturesOf(projector)
	if !found {
		return nil
	}
	var notes []string
	shelf := media.Slides(pictures.List(""))
	for _, note := range shelf.Notes {
		notes = append(notes, path.Join(pictures.dir, note.File)+": "+note.Text)
	}
	if len(shelf.Files) == 0 {
		notes = append(notes, fmt.Sprintf("projector %s has no pictures in %s/%[1]s, so it shows numbered stand-ins",
			projector, strings.Split(pictures.dir, "/")[0]))
	}
	return notes
}

func (f *File) picturesOf(projector string) (_ folder, found bool) {
	if f.open == nil {
		return folder{}, false
	}
	all := folder{f, "."}
	all.dir = all.find("slides")
	if all.dir == "" {
		return folder{}, false
	}
	if own := all.find(projector); own != "" {
		return folder{f, own}, true
	}
	return all, true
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
