package textscreen

import (
	"fmt"
	"image"
	"slices"
	"strings"
)

// A menu lists every key of the terminal. Typing narrows it.
type menu struct {
	filter string
	chosen int
	rows   int // in a column, as last drawn
}

func (w *window) choices() []binding {
	ruledOut := func(b binding) bool { return !strings.HasPrefix(b.key, w.menu.filter) }
	matches := slices.DeleteFunc(slices.Clone(w.bindings), ruledOut)
	slices.SortFunc(matches, func(a, b binding) int { return strings.Compare(a.key, b.key) })
	return matches
}

func (w *window) menuKey(chord string, r rune) {
	m := w.menu
	switch chord {
	case "Esc", menuChord:
		w.menu = nil
		return
	case "Enter":
		if choices := w.choices(); len(choices) > 0 {
			w.press(choices[m.chosen].key)
		}
		return
	case "Up":
		m.chosen--
	case "Down", "Tab":
		m.chosen++
	case "Left":
		m.chosen -= m.rows
	case "Right":
		m.chosen += m.rows
	case "Backspace":
		letters := []rune(m.filter)
		m.filter, m.chosen = string(letters[:max(len(letters)-1, 0)]), 0
	case "":
		m.filter, m.chosen = m.filter+strings.ToUpper(string(r)), 0
	}
	m.chosen = max(min(m.chosen, len(w.choices())-1), 0)
}

func (w *window) drawMenu(area image.Rectangle) {
	const width = 26
	prompt := "Choose a key and press Enter, or Esc to go back: " + w.menu.filter
	w.text(area.Min.X+1, area.Min.Y, area.Max.X, prompt, plainStyle.Bold(true))
	choices, across := w.choices(), max(area.Dx()/width, 1)
	rows := max(min((len(choices)+across-1)/across, area.Dy()-2), 1)
	w.menu.rows = rows
	first := w.menu.chosen / (rows * across) * (rows * across)
	for i, b := range choices[first:min(len(choices), first+rows*across)] {
		style := plainStyle.Reverse(first+i == w.menu.chosen)
		x, y := area.Min.X+1+i/rows*width, area.Min.Y+2+i%rows
		entry := fmt.Sprintf("%-8s %s", b.label(), strings.Join(b.chords, " "))
		w.button(x, y, min(x+width-1, area.Max.X), entry, style, func() { w.press(b.key) })
	}
}
