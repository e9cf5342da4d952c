package site

import (
	"github.com/carrel/carrel/interp/tutor/internal/machine"
	"github.com/carrel/carrel/interp/tutor/internal/screen"
)

// A mirror is a station's display, which another station may be watching.
type mirror struct {
	machine.Display
	watcher machine.Display
	hurried bool // nothing may wait
}

func (m *mirror) Clear() {
	m.Display.Clear()
	if m.watcher != nil {
		m.watcher.Clear()
	}
}

func (m *mirror) Text(mode screen.Mode, x, y int, text []rune) {
	m.Display.Text(mode, x, y, text)
	if m.watcher != nil {
		m.watcher.Text(mode, x, y, text)
	}
}

func (m *mirror) Dot(mode screen.Mode, x, y int) {
	m.Display.Dot(mode, x, y)
	if m.watcher != nil {
		m.watcher.Dot(mode, x, y)
	}
}

func (m *mirror) Line(mode screen.Mode, x1, y1, x2, y2 int) {
	m.Display.Line(mode, x1, y1, x2, y2)
	if m.watcher != nil {
		m.watcher.Line(mode, x1, y1, x2, y2)
	}
}

func (m *mirror) Block(mode screen.Mode, x1, y1, x2, y2 int) {
	m.Display.Block(mode, x1, y1, x2, y2)
	if m.watcher != nil {
		m.watcher.Block(mode, x1, y1, x2, y2)
	}
}

func (m *mirror) Flow() error {
	if m.hurried {
		return nil
	}
	return m.Display.Flow()
}

func (m *mirror) Catchup() error {
	if m.hurried {
		return nil
	}
	return m.Display.Catchup()
}
