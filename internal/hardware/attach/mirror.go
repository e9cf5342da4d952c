package attach

import (
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/devices"
	"github.com/carrel/carrel/internal/action"
)

// glance is how often a screen is looked at while the machine is at work.
const glance = 40 * time.Millisecond

type cell struct {
	glyph rune
	blink bool
}

// A mirror keeps an ANSI terminal like a modelled screen of text. It sends the
// difference whenever the link is empty, so a slow link skips pictures and never
// falls behind.
type mirror struct {
	cleanup
	*ascii
	screen devices.Screen
	timer  *bus.Timer
	shown  [][]cell // nil if what is there is not known
	cursor string   // the sequence that last placed it
	out    []byte
}

func newMirror(station Station, screen devices.Screen, t *ascii) *mirror {
	m := &mirror{ascii: t, screen: screen}
	m.timer = station.Bus.NewTimer(func() {
		// The model's own timers may change it yet, but need not keep the bus busy.
		m.paint()
		if !station.Bus.Settled() {
			m.timer.SetBackground(true)
			m.timer.After(glance)
		}
	})
	m.claim(t.link)
	m.cleanup = append(m.cleanup, m.timer.Stop)
	m.after(station.Down, m.Poke)
	m.after(station.Up, m.Poke)
	t.enter = func() {
		if t.admit(1) {
			station.Act(action.Action{Verb: action.Say})
		}
	}
	t.redraw = func() {
		m.shown = nil
		m.Poke()
	}
	t.link.OnSent = m.paint
	dropped := !t.link.Up()
	t.link.OnDown = func(string) { dropped = true }
	t.link.OnUp = func() {
		if dropped {
			t.redraw()
		}
	}
	m.Poke()
	return m
}

// Poke looks at the screen soon.
func (m *mirror) Poke() {
	m.timer.SetBackground(false)
	if !m.timer.Pending() {
		m.timer.After(glance)
	}
}

func (m *mirror) paint() {
	if !m.link.Up() || m.link.Queued() > 0 {
		return
	}
	m.out = m.out[:0]
	if m.shown == nil {
		m.out, m.shown = append(m.out, "\x1b[m\x1b[H\x1b[J"...), make([][]cell, m.rows)
	}
	lines, line, column, marked := m.screen.Lines(), 0, 0, false
	if c, ok := m.screen.(devices.Cursor); ok {
		line, column, marked = c.Cursor()
	}
	kept := fit(lines, m.rows, line, marked)
	for row := range m.shown {
		var cells []cell
		if row < len(kept) {
			cells = m.cells(kept[row], lines[kept[row]])
		}
		m.update(row, cells)
	}
	cursor := fmt.Sprintf("\x1b[%d;1H", min(len(kept)+1, m.rows))
	if row := slices.Index(kept, line); marked && row >= 0 {
		cursor = fmt.Sprintf("\x1b[%d;%dH", row+1, column+1)
	}
	if len(m.out) > 0 || cursor != m.cursor {
		m.cursor = cursor
		m.write(append(m.out, cursor...))
	}
}

func (m *mirror) cells(line int, text string) []cell {
	blinker, blinks := m.screen.(devices.Blinker)
	var cells []cell
	for column, r := range []rune(strings.TrimRight(text, " ")) {
		if m.columns == 0 || column < m.columns {
			cells = append(cells, cell{m.glyph(r), blinks && blinker.Blinks(line, column)})
		}
	}
	return cells
}

// update sends the part of a row from its first change to its last.
func (m *mirror) update(row int, cells []cell) {
	old, first, last := m.shown[row], 0, len(cells)
	if slices.Equal(old, cells) {
		return
	}
	for first < min(len(old), len(cells)) && old[first] == cells[first] {
		first++
	}
	for len(old) == len(cells) && old[last-1] == cells[last-1] {
		last--
	}
	for first >= len(old) && first < last && cells[first].glyph == ' ' {
		first++
	}
	m.out = fmt.Appendf(m.out, "\x1b[%d;%dH", row+1, first+1)
	blinking := false
	for _, c := range cells[first:last] {
		if c.blink != blinking {
			m.out, blinking = append(m.out, map[bool]string{true: "\x1b[5m", false: "\x1b[m"}[c.blink]...), c.blink
		}
		m.out = utf8.AppendRune(m.out, c.glyph)
	}
	if blinking {
		m.out = append(m.out, "\x1b[m"...)
	}
	if len(cells) < len(old) {
		m.out = append(m.out, "\x1b[K"...)
	}
	m.shown[row] = cells
}

// fit returns the numbers of the lines to show on a terminal with fewer rows than
// the screen. Blank lines go first, from the bottom up, and then the top lines.
// The cursor's line always stays.
func fit(lines []string, rows, cursor int, marked bool) []int {
	var kept []int
	excess := len(lines) - rows
	for i, text := range slices.Backward(lines) {
		if excess > 0 && strings.TrimSpace(text) == "" && (!marked || i != cursor) {
			excess--
		} else {
			kept = append(kept, i)
		}
	}
	slices.Reverse(kept)
	first := max(excess, 0)
	if at := slices.Index(kept, cursor); marked && at >= 0 {
		first = min(first, at)
	}
	return kept[first:min(first+rows, len(kept))]
}
