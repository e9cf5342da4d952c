// Package course says which files of a folder are lessons, and where a folder
// of several starts.
package course

import (
	"path"
	"slices"
	"strings"
)

// Lessons returns those of a folder's files that are lessons, and not hidden.
func Lessons(files []string, isLesson func(file string) bool) []string {
	return slices.DeleteFunc(slices.Clone(files), func(name string) bool { return name[0] == '.' || !isLesson(name) })
}

// Login reports whether a folder's lessons are one course, which starts at
// LOGIN. It returns that file or, for several GLURP scripts that have none, ""
// for the built-in one.
func Login(lessons []string) (file string, ok bool) {
	glurp := len(lessons) > 1
	for _, name := range lessons {
		ending := path.Ext(name)
		if strings.EqualFold(strings.TrimSuffix(name, ending), "login") {
			return name, true
		}
		glurp = glurp && strings.EqualFold(ending, ".glurp")
	}
	return "", glurp
}
