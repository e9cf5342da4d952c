package compiler

import (
	"strings"

	"github.com/carrel/carrel/interp/tutor/internal/machine"
	"github.com/carrel/carrel/interp/tutor/internal/sixbit"
	"github.com/carrel/carrel/interp/tutor/internal/source"
)

// FileName compiles what name does, or a position of the leslist in angle brackets.
func (c *Compiler) FileName(t tag, what string) func(*machine.Machine) string {
	t = t.Trim()
	if text := t.String(); len(text) > 2 && text[0] == '<' && text[len(text)-1] == '>' {
		position := c.Expr(t.Slice(1, len(text)-1))
		return func(m *machine.Machine) string { return m.Site.ListedAt(position.Int(m)) }
	}
	return c.Name(t, what)
}

// Name compiles a name as it is written or in quotes, or a variable in brackets that holds one.
func (c *Compiler) Name(t tag, what string) func(*machine.Machine) string {
	t = t.Trim()
	text := t.String()
	if n := len(text) - 1; n > 1 && (text[0] == '(' && text[n] == ')' || text[0] == '\'' && text[n] == '\'') {
		value := c.Expr(t)
		return func(m *machine.Machine) string { return strings.TrimSpace(sixbit.Text(value.Word(m))) }
	}
	if !source.IsName(text) || len(text) > 64 {
		c.Failf(t, "the name of %s is needed here, or a variable in brackets that holds it", what)
	}
	return func(*machine.Machine) string { return text }
}

// Neighbors returns the names of this lesson and of those beside it.
func (c *Compiler) Neighbors() map[string]bool {
	if c.neighbors != nil {
		return c.neighbors
	}
	c.neighbors = map[string]bool{c.Program.Lesson.Name: true}
	for _, file := range c.Program.Lesson.Folder.List(".") {
		for _, ending := range []string{".tutor", ".txt"} {
			if name, ok := strings.CutSuffix(strings.ToLower(file), ending); ok {
				c.neighbors[name] = true
			}
		}
	}
	return c.neighbors
}
