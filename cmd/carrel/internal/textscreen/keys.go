package textscreen

import (
	"fmt"
	"slices"
	"strings"

	"github.com/gdamore/tcell/v2"
)

// A binding is a key of the modelled terminal, and the keys here that stand for it.
type binding struct {
	key    string
	chords []string
}

// usual is what each key is given, in order of need, unless a key higher up has
// taken it. A shifted key, such as HELP1, also gets Shift and its plain key's F key.
var usual = []binding{
	{"NEXT", []string{"Enter"}}, {"SEND", []string{"Enter"}}, {"RETURN", []string{"Enter"}},
	{"HELP", []string{"F1", "Ctrl-G"}}, {"BACK", []string{"F2", "Ctrl-B"}}, {"RUN", []string{"F2", "Ctrl-R"}},
	{"LAB", []string{"F3", "Ctrl-L"}}, {"DATA", []string{"F4", "Ctrl-D"}}, {"TERM", []string{"F5", "Ctrl-T"}},
	{"ANS", []string{"F6", "Ctrl-A"}}, {"STOP1", []string{"Ctrl-X"}}, {"NEXT1", []string{"Ctrl-N"}},
	{"EDIT", []string{"F7", "Ctrl-E"}}, {"STOP", []string{"F8"}}, {"COPY", []string{"F3", "F9", "Ctrl-P"}},
	{"ATTN", []string{"Esc"}}, {"BREAK", []string{"Esc"}}, {"CLEAR", []string{"Ctrl-U"}},
	{"ERASE", []string{"Backspace"}}, {"ERASE1", []string{"Ctrl-W"}},
	{"SUPER", []string{"Up"}}, {"SUB", []string{"Down"}}, {"MICRO", []string{"F10"}}, {"FONT", []string{"Ctrl-F"}},
	{"SQUARE", []string{"F11"}}, {"ACCESS", []string{"F12"}}, {"TAB", []string{"Tab"}}, {"CR", []string{"Backtab"}},
	{"LEFT", []string{"Left"}}, {"RIGHT", []string{"Right"}}, {"UP", []string{"Up"}}, {"DOWN", []string{"Down"}},
	{"HOME", []string{"Home"}}, {"INSERT", []string{"Insert"}}, {"DELETE", []string{"Delete"}},
}

// The keys that are the front end's own.
const (
	menuChord = "Ctrl-K"
	viewChord = "Ctrl-O"
)

// bind returns a binding for every one of a terminal's keys, the most needed
// first. One with no chord is reached from the menu.
func bind(keys []string) []binding {
	var all []binding
	for _, u := range usual {
		if slices.Contains(keys, u.key) {
			taken := func(chord string) bool { return keyFor(all, chord) != "" }
			all = append(all, binding{u.key, slices.DeleteFunc(slices.Clone(u.chords), taken)})
		}
	}
	index := func(key string) int { return slices.IndexFunc(all, func(b binding) bool { return b.key == key }) }
	for _, key := range keys {
		if index(key) < 0 {
			all = append(all, binding{key: key})
		}
	}
	for _, b := range all {
		if i := index(b.key + "1"); i >= 0 && len(b.chords) > 0 && b.chords[0][0] == 'F' {
			all[i].chords = append(all[i].chords, "Shift-"+b.chords[0])
		}
	}
	return all
}

// keyFor returns the terminal's key that a chord stands for, or "".
func keyFor(bindings []binding, chord string) string {
	for _, b := range bindings {
		if slices.Contains(b.chords, chord) {
			return b.key
		}
	}
	return ""
}

// label returns what was written on a key.
func (b binding) label() string {
	if b.key == "SEND" {
		return "SEND BLOCK"
	}
	return b.key
}

// chordOf names a key that is not a character, as the bindings do.
func chordOf(e *tcell.EventKey) string {
	switch key := e.Key(); {
	case key == tcell.KeyBackspace || key == tcell.KeyBackspace2 || key == tcell.KeyCtrlH:
		return "Backspace"
	case key == tcell.KeyEnter || key == tcell.KeyCtrlM || key == tcell.KeyCtrlJ || key == tcell.KeyLF:
		return "Enter"
	case key == tcell.KeyCtrlI:
		return "Tab"
	case key >= tcell.KeyF1 && key <= tcell.KeyF12 && e.Modifiers()&tcell.ModShift != 0:
		return fmt.Sprint("Shift-F", int(key-tcell.KeyF1)+1)
	case key >= tcell.KeyF13 && key <= tcell.KeyF24:
		return fmt.Sprint("Shift-F", int(key-tcell.KeyF13)+1)
	case key == tcell.KeyRune && e.Modifiers()&tcell.ModCtrl != 0:
		return "Ctrl-" + strings.ToUpper(string(e.Rune()))
	default:
		return tcell.KeyNames[key]
	}
}
