package rigkit

import (
	"time"

	"github.com/carrel/carrel/interp"
)

// BlockMode implements [interp.BlockConsole].
func (m *metered) BlockMode() bool {
	c, ok := m.ports.Console.(interp.BlockConsole)
	return ok && c.BlockMode()
}

// Hold implements [interp.TimedConsole]. Most consoles simply pause.
func (m *metered) Hold(d time.Duration, then string) error {
	if c, ok := m.ports.Console.(interp.TimedConsole); ok {
		return c.Hold(d, then)
	}
	if !m.ports.Untimed {
		m.proc.Sleep(d)
	}
	return nil
}
