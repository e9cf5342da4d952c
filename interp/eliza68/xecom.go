package eliza68

import (
	"errors"
	"io/fs"
	"slices"
	"strings"

	"github.com/carrel/carrel/internal/textfile"
)

// A ctssCommand is one that XECOM can reach. None leaves the student's files.
type ctssCommand struct {
	usage       string
	least, each int // it takes least arguments, and then any multiple of each
	run         func(m *machine, args []datum)
}

var ctssCommands = map[word]ctssCommand{
	"LISTF":  {"LISTF", 0, 0, listFiles},
	"PRINT":  {"PRINT NAME1 NAME2", 2, 0, printFile},
	"PRINTF": {"PRINTF NAME1 NAME2", 2, 0, printFile},
	"DELETE": {"DELETE NAME1 NAME2 ...", 2, 2, deleteFiles},
	"RENAME": {"RENAME OLD1 OLD2 NEW1 NEW2", 4, 0, renameFile},
	"ARCHIV": {"ARCHIV KEY NAME1 NAME2 FILE ...", 3, 1, archive},
	"LOGOUT": {"LOGOUT", 0, 0, func(m *machine, _ []datum) { m.raise(errQuit) }},
}

// fnXecom runs commands that are sublists, or are separated by commas.
func fnXecom(m *machine, a []datum) datum {
	var line []atom
	for _, w := range m.words(m.list(a[0])) {
		if w.List() == nil && !w.Is(",") {
			line = append(line, w)
			continue
		}
		m.command(line)
		line = nil
		if w.List() != nil {
			m.command(m.words(w.List()))
		}
	}
	m.command(line)
	return a[0]
}

func (m *machine) command(line []atom) {
	if len(line) == 0 {
		return
	}
	c, ok := ctssCommands[line[0].Word()]
	if !ok {
		m.say(" '" + brief(line[0].Datum) + "' NOT FOUND.")
		return
	}
	var args []datum
	for _, a := range line[1:] {
		args = append(args, a.Datum)
	}
	if extra := len(args) - c.least; extra < 0 || extra > 0 && (c.each == 0 || extra%c.each != 0) {
		m.failf("want %s", c.usage)
	}
	m.charge(stepsPerWrite, m.params.Start)
	m.onDisk(m.flush())
	c.run(m, args)
}

// named reads a file for a command, or says that it is not there.
func (m *machine) named(file string) (source, bool) {
	src, ok := m.open(file)
	if !ok {
		m.say("FILE " + ctssName(file) + " NOT FOUND.")
	}
	return src, ok
}

func listFiles(m *machine, _ []datum) {
	names, err := m.env.Files.List()
	m.onDisk(err)
	for _, name := range m.lesson.Folder.List(".") {
		name = strings.ToLower(name)
		if !m.disk.deleted[name] && !strings.HasPrefix(name, ".") {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	for _, name := range slices.Compact(names) {
		m.say(textfile.Printable(ctssName(name)))
	}
}

func printFile(m *machine, a []datum) {
	if src, ok := m.named(m.fileName(a[0], a[1])); ok {
		m.printText(textfile.Printable(src.text))
	}
}

func deleteFiles(m *machine, a []datum) {
	for names := range slices.Chunk(a, 2) {
		file := m.fileName(names[0], names[1])
		if _, ok := m.named(file); ok {
			m.delete(file)
		}
	}
}

// delete removes a file from the data directory. One beside the lesson is only
// hidden, for this sitting.
func (m *machine) delete(file string) {
	if err := m.env.Files.Remove(file); !errors.Is(err, fs.ErrNotExist) {
		m.onDisk(err)
	}
	if _, ok := m.peek(file); ok {
		m.disk.deleted[file] = true
	}
}

func (m *machine) replaceFile(file, text string) {
	m.charge(stepsPerWrite, 0)
	m.onDisk(m.env.Files.Write(file, []byte(text)))
	m.transferred(file, len(text))
}

// renameFile replaces any file of the new name in one step.
func renameFile(m *machine, a []datum) {
	from, to := m.fileName(a[0], a[1]), m.fileName(a[2], a[3])
	if src, ok := m.named(from); ok && from != to {
		m.replaceFile(to, src.text)
		m.delete(from)
	}
}

// archive creates an archive (C), replaces (R), deletes (D) or extracts (X) its
// components, or prints its table of contents (T).
func archive(m *machine, a []datum) {
	key, file := m.word(a[0]), m.fileName(a[1], a[2])
	if !slices.Contains([]word{"C", "R", "D", "X", "T"}, key) {
		m.wrong(key, "C, R, D, X or T after ARCHIV")
	}
	var components []component
	if key != "C" {
		src, ok := m.named(file)
		if !ok {
			return
		}
		components = m.readArchive(src)
	}
	if key == "T" {
		for _, c := range components {
			m.say(textfile.Printable(ctssName(c.file)))
		}
		return
	}
	for _, first := range a[3:] {
		components = m.changeArchive(components, key, m.fileName(first, a[2]))
	}
	if key != "X" {
		m.replaceFile(file, writeArchive(components))
	}
}

func (m *machine) changeArchive(components []component, key word, file string) []component {
	m.charge(len(components), 0)
	i := slices.IndexFunc(components, func(c component) bool { return c.file == file })
	switch {
	case key == "C" || key == "R":
		src, ok := m.named(file)
		if ok && i >= 0 {
			components[i].text = src.text
		} else if ok {
			components = append(components, component{file, src.text})
		}
	case i < 0:
		m.say("FILE " + ctssName(file) + " NOT FOUND.")
	case key == "D":
		components = slices.Delete(components, i, i+1)
	default:
		m.replaceFile(file, components[i].text)
	}
	return components
}
