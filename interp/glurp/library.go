package glurp

import (
	"embed"
	"errors"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/carrel/carrel/interp"
)

const ending = ".glurp"

//go:embed system
var systemFiles embed.FS

// systemScripts returns the scripts that a lesson need not supply, by name.
var systemScripts = sync.OnceValue(func() map[string]*script {
	scripts := map[string]*script{}
	folder := interp.NewFolder(systemFiles, "", interp.DefaultLimits())
	for _, file := range folder.List("system") {
		l, err := folder.Lesson("system/" + file)
		if err != nil {
			panic(err) // it is embedded
		}
		s := readScript(l)
		scripts[s.name] = s
	}
	return scripts
})

// Login returns the built-in LOGIN as a lesson beside the given one, for a
// folder of scripts that has no LOGIN of its own.
func Login(beside *interp.Lesson) *interp.Lesson {
	login := *beside
	login.Name = "login"
	login.File = filepath.Join(filepath.Dir(beside.File), "login"+ending)
	login.Text = loginText
	return &login
}

//go:embed system/login.glurp
var loginText string

// A library finds a lesson's scripts, and reads each once.
type library struct {
	lesson *interp.Lesson
	start  *script
	hosted bool // the lesson is a folder, and start is the built-in LOGIN
	// mentions reads every script of the folder, when it is first called.
	mentions func() *mentions

	mu      sync.Mutex
	scripts map[string]*script
}

func newLibrary(l *interp.Lesson) *library {
	start := readScript(l)
	lib := &library{
		lesson:  l,
		start:   start,
		hosted:  start.name == loginScript && l.Text == loginText,
		scripts: map[string]*script{start.name: start},
	}
	lib.mentions = sync.OnceValue(lib.gatherMentions)
	return lib
}

// find returns the lesson's script of that name, else the system's, else nil.
// One that cannot be read has the reason among its errors.
func (lib *library) find(name string) *script {
	if name == lib.start.name { // whatever is in the name of its file
		return lib.start
	}
	name = strings.ToUpper(strings.TrimSpace(name))
	lib.mu.Lock()
	defer lib.mu.Unlock()
	noFileName := name == "" || len(name) > longestName || strings.ContainsAny(name, "/\\\x00")
	if s := lib.scripts[name]; s != nil || noFileName {
		return s
	}
	l, err := lib.lesson.Folder.Lesson(strings.ToLower(name) + ending)
	s := systemScripts()[name]
	if d, ok := errors.AsType[interp.Diagnostic](err); ok {
		s = &script{name: name, errors: interp.Diagnostics{d}}
	} else if err == nil {
		s = readScript(l)
	} else if !errors.Is(err, fs.ErrNotExist) {
		s = &script{name: name, errors: interp.Diagnostics{interp.Pos{File: lib.lesson.File}.Errorf("%v", err)}}
	}
	if s != nil {
		lib.scripts[name] = s
	}
	return s
}

const longestName = 200

// reachable returns the named scripts and all that they name, directly or not.
func (lib *library) reachable(names ...string) []*script {
	var all []*script
	seen := map[*script]bool{nil: true}
	add := func(name string) {
		if s := lib.find(name); !seen[s] {
			all, seen[s] = append(all, s), true
		}
	}
	for _, name := range names {
		add(name)
	}
	for i := 0; i < len(all); i++ {
		for _, link := range all[i].links {
			add(link.script)
		}
	}
	return all
}

// folder returns the names of the scripts beside the lesson.
func (lib *library) folder() []string {
	var names []string
	for _, file := range lib.lesson.Folder.List(".") {
		if name, ok := strings.CutSuffix(strings.ToUpper(file), strings.ToUpper(ending)); ok && file[0] != '.' {
			names = append(names, name)
		}
	}
	return names
}

// openings returns the scripts that an inquirer may be sent to after the
// built-in LOGIN. That is the one that was started or, for a folder, the one
// that leads to all the rest. If there is no such one, it is all of them.
func (lib *library) openings() []string {
	if !lib.hosted {
		return []string{lib.start.name}
	}
	all := slices.DeleteFunc(lib.folder(), func(name string) bool { return systemScripts()[name] != nil })
	named := map[string]bool{}
	for _, name := range all {
		for _, link := range lib.linksOf(name) {
			if to := strings.ToUpper(link.script); to != name {
				named[to] = true
			}
		}
	}
	if i := slices.IndexFunc(all, func(name string) bool { return !named[name] }); i >= 0 {
		reached := map[string]bool{}
		for _, s := range lib.reachable(all[i]) {
			reached[s.name] = true
		}
		if !slices.ContainsFunc(all, func(name string) bool { return !reached[name] }) {
			return all[i : i+1]
		}
	}
	return all
}

func (lib *library) linksOf(name string) []link {
	if s := lib.find(name); s != nil {
		return s.links
	}
	return nil
}
