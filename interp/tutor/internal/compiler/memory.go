package compiler

import (
	"runtime"
	"strings"

	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/tutor/internal/machine"
	"github.com/carrel/carrel/interp/tutor/internal/source"
)

// What compiling a lesson takes of the memory limit. The sizes were measured,
// and what is large is counted before it is made.

// What each part of a program counts as, in bytes.
const (
	StatementBytes = 160
	PartBytes      = 48 // of an expression: once as it is parsed, and once as it is kept
	unitBytes      = 200
	exprBytes      = 128
	itemBytes      = 128 // of a list, while its statement is compiled
)

// used returns the bytes in use, and half as much again for garbage.
func (c *Compiler) used() int64 { return (c.Bytes + c.Scope.Work*PartBytes) * 3 / 2 }

// collect keeps a huge lesson's garbage within that half. Left to itself,
// the collector would let the heap grow to twice what is in use.
func (c *Compiler) collect() {
	const worthwhile = 32 << 20
	limit := c.Scope.Limits.Memory
	if used := c.used(); used > limit/2 && used > c.collected+max(limit/8, worthwhile) {
		c.collected = used
		runtime.GC()
	}
}

// Full fails once the program has outgrown the memory limit. Whatever loops
// within a statement must ask, and give up.
func (c *Compiler) Full() error { return c.Scope.Limits.CheckMemory(c.used()) }

// readBlocks reads a lesson, or returns nothing if it has no room to.
func (c *Compiler) readBlocks(l *interp.Lesson) []source.Block {
	c.Bytes += source.Size(l.Text)
	if c.Full() != nil {
		return nil
	}
	return source.Read(l.File, l.Text)
}

// reserve counts the units, and makes room for the code at once.
func (c *Compiler) reserve() {
	for i := range c.Rest {
		if BeginsUnit(c.Rest[i]) {
			c.Bytes += unitBytes
		}
	}
	n := len(c.Rest) + 1
	if c.Scope.Limits.CheckMemory(c.used()+int64(n)*StatementBytes) == nil {
		c.Program.Code, c.Program.Places = make([]machine.Statement, 0, n), make([]machine.Origin, 0, n)
	}
}

// canSplit reports whether there is room to take a tag apart. If not, the
// program is full.
func (c *Compiler) canSplit(t tag) bool {
	var need int64
	for _, separator := range Separators {
		need += itemBytes * int64(strings.Count(t.String(), string(separator)))
	}
	c.Bytes += need
	if c.Full() != nil {
		return false
	}
	c.Bytes -= need
	return true
}

// Spend counts bytes that the program is about to take up. If there is no room
// for them it abandons the statement, and the whole lesson is then refused.
func (c *Compiler) Spend(bytes int64) {
	c.Bytes += bytes
	if c.Full() != nil {
		panic(rejection{})
	}
}
