package tutor

import (
	"testing"

	"github.com/carrel/carrel/interp/tutor/internal/machine"
)

// Commands returns the name of every command.
func Commands() []string { return language.Commands() }

// Appendix is appendix, for the tests that need a whole rig.
var Appendix = appendix

// WatchCommands tells note of each command that runs until the test ends. One
// that only declares something counts once a statement of its lesson has run.
// No two lessons may run at once meanwhile.
func WatchCommands(t *testing.T, note func(command string)) {
	declared := map[*machine.Program][]string{}
	language.Declared = func(p *machine.Program, command string) { declared[p] = append(declared[p], command) }
	language.Hooks.Ran = func(m *machine.Machine) {
		note(m.Program.Places[m.At].Command)
		for _, command := range declared[m.Program] {
			note(command)
		}
		delete(declared, m.Program)
	}
	t.Cleanup(func() { language.Declared, language.Hooks.Ran = nil, nil })
}
