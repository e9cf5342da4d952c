// Package lessons holds the lessons that are built into Carrel.
//
// Each is a folder under shelf, with a lesson.toml that describes it.
package lessons

import (
	"fmt"
	"io/fs"
	"strings"

	"github.com/pelletier/go-toml/v2"
)

// Prefix marks the name of a built-in lesson where a file's could stand.
const Prefix = "builtin:"

// A Lesson is one built-in lesson.
type Lesson struct {
	Name  string `toml:"-"`
	Title string `toml:"title"`
	About string `toml:"about"` // a sentence for a visitor
	Try   string `toml:"try"`   // what to do first
	Start string `toml:"start"` // the file to run
	Tool  bool   `toml:"tool"`  // it is for authors, more than for visitors
	Files fs.FS  `toml:"-"`
}

// All returns the lessons in order of name, with the tools last.
func All() ([]Lesson, error) {
	var all, tools []Lesson
	for _, name := range names() {
		l, err := Find(name)
		if err != nil {
			return nil, err
		}
		if l.Tool {
			tools = append(tools, l)
		} else {
			all = append(all, l)
		}
	}
	return append(all, tools...), nil
}

func names() []string {
	entries, _ := fs.ReadDir(shelf, ".") // an exported site may have none
	var names []string
	for _, e := range entries {
		names = append(names, e.Name())
	}
	return names
}

// Find returns the lesson with that name, in any letter case.
func Find(name string) (Lesson, error) {
	l := Lesson{Name: strings.ToLower(name)}
	data, err := fs.ReadFile(shelf, l.Name+"/lesson.toml")
	if err != nil {
		return Lesson{}, fmt.Errorf("no built-in lesson %q: there are %s", name, strings.Join(names(), ", "))
	}
	if err := toml.Unmarshal(data, &l); err != nil {
		return Lesson{}, fmt.Errorf("built-in lesson %s: %w", name, err)
	}
	l.Files, err = fs.Sub(shelf, l.Name)
	return l, err
}
