package tutor

import (
	"fmt"

	"github.com/carrel/carrel/interp/tutor/internal/expr"
	"github.com/carrel/carrel/interp/tutor/internal/word"
)

// Local variables, which later TUTOR declares on the lines that continue a -unit-.

func localFamily() family {
	return family{commands: map[string]command{"lvars": {compile: compileLvars}}}
}

// compileLvars checks the room that a lesson asks for. Each unit is given what
// it declares, so there is nothing to set aside.
func compileLvars(c *compiler, t tag) op {
	if n := c.constant(t); n < 0 || n > expr.Local.Size() {
		c.failf(t, "there are at most %d local variables", expr.Local.Size())
	}
	return nil
}

func (c *compiler) endLocals() {
	c.defines.locals = nil
	c.showSets()
}

// declareLocals reads lines such as "i,j,row(8)", "floating: x" and
// "integer,6,signed: small".
func (c *compiler) declareLocals(t tag) {
	if t.Blank() {
		return
	}
	if c.defines.locals == nil {
		c.defines.locals = &expr.Set{}
		c.showSets()
	}
	for _, line := range t.Lines() {
		c.try(func() { c.declareLine(line) })
	}
}

func (c *compiler) declareLine(line tag) {
	prefix, field := "nl", (*word.Field)(nil)
	if i := line.Index(":"); i >= 0 {
		kind := c.args(line.Slice(0, i), 1, many)
		line = line.From(i + 1)
		switch kind[0].String() {
		case "merge": // every set is seen already
		case "floating", "f":
			prefix = "vl"
		case "integer", "i":
			if len(kind) > 1 {
				field = new(c.field(kind[0], kind[1:], false))
			}
		default:
			c.failf(kind[0], "local variables are integer or floating")
		}
	}
	items := line.Split(",")
	if len(items) > 0 && isKeyword(items[0]) {
		c.definitions(items)
		return
	}
	if len(items) > 0 && items[0].String() == "merge" {
		return
	}
	for _, item := range items {
		if isDefinition(item) {
			c.defineName(item)
		} else if !item.Blank() {
			c.declareLocal(item, prefix, field)
		}
	}
}

func (c *compiler) declareLocal(t tag, prefix string, field *word.Field) {
	nameTag, inside, indexed := t.Call()
	name, owner, size := c.newName(nameTag), c.unit.owner, 1
	if indexed {
		size = c.constant(inside)
	}
	if size < 1 || owner.locals+size > expr.Local.Size() {
		c.failf(t, "a unit has at most %d local variables", expr.Local.Size())
	}
	origin := fmt.Sprintf("%s(%d)", prefix, owner.locals+1)
	owner.locals += size
	switch {
	case indexed:
		c.check(t, c.scope.DefineArray(name, origin, []expr.Bounds{{Low: 1, High: size}}, field))
	case field != nil:
		c.check(t, c.scope.DefineField(name, origin, *field))
	default:
		c.check(t, c.scope.Define(name, nil, origin))
	}
}
