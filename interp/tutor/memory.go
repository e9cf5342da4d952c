package tutor

import (
	"runtime"
	"strings"

	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/tutor/internal/source"
)

// What compiling a lesson takes of the memory limit. The sizes were measured,
// and what is large is counted before it is made.

const (
	statementBytes = 160
	partBytes      = 48 // of an expression: once as it is parsed, and once as it is kept
	unitBytes      = 200
	exprBytes      = 128
	itemBytes      = 128 // of a list, while its statement is compiled
)

// used returns the bytes in use, and half as much again for garbage.
func (c *compiler) used() int64 { return (c.bytes + c.scope.Work*partBytes) * 3 / 2 }

// collect keeps a huge lesson's garbage within that half. Left to itself,
// the collector would let the heap grow to twice what is in use.
func (c *compiler) collect() {
	const worthwhile = 32 << 20
	limit := c.scope.Limits.Memory
	if used := c.used(); used > limit/2 && used > c.collected+max(limit/8, worthwhile) {
		c.collected = used
		runtime.GC()
	}
}

// full fails once the program has outgrown the memory limit. Whatever loops
// within a statement must ask, and give up.
func (c *compiler) full() error { return c.scope.Limits.CheckMemory(c.used()) }

// blocksOf reads a lesson, or returns nothing if it has no room to.
func (c *compiler) blocksOf(l *interp.Lesson) []source.Block {
	c.bytes += source.Size(l.Text)
	if c.full() != nil {
		return nil
	}
	return source.Read(l.File, l.Text)
}

// reserve counts the units, and makes room for the code at once.
func (c *compiler) reserve() {
	for i := range c.rest {
		if beginsUnit(c.rest[i]) {
			c.bytes += unitBytes
		}
	}
	n := len(c.rest) + 1
	if c.scope.Limits.CheckMemory(c.used()+int64(n)*statementBytes) == nil {
		c.prog.code, c.prog.places = make([]statement, 0, n), make([]origin, 0, n)
	}
}

// canSplit reports whether there is room to take a tag apart. If not, the
// program is full.
func (c *compiler) canSplit(t tag) bool {
	var need int64
	for _, separator := range separators {
		need += itemBytes * int64(strings.Count(t.String(), string(separator)))
	}
	c.bytes += need
	if c.full() != nil {
		return false
	}
	c.bytes -= need
	return true
}
