package tutor

import (
	"maps"
	"slices"

	"github.com/carrel/carrel/interp/tutor/internal/expr"
	"github.com/carrel/carrel/interp/tutor/internal/word"
)

// -define-: sets of names for variables, functions, segments, arrays and units.

func defineFamily() family {
	return family{commands: map[string]command{"define": {compile: compileDefine}}}
}

type defineCompiler struct {
	sets    map[string]*expr.Set // by name; "" is the set that has none
	order   []*expr.Set          // the latest to be named first
	locals  *expr.Set            // of this unit, or nil
	current string
}

const (
	studentSet   = "student"
	mostSets     = 64
	mostArgument = 6 // of a function
)

func (c *compiler) startDefines() {
	student, unnamed := &expr.Set{}, &expr.Set{}
	c.defines = defineCompiler{sets: map[string]*expr.Set{"": unnamed, studentSet: student}, order: []*expr.Set{unnamed, student}}
	c.prog.student = expr.Scope{Sets: []*expr.Set{student}, Limits: c.scope.Limits}
	c.showSets()
}

// showSets lets expressions see the local names, and then every set.
func (c *compiler) showSets() {
	c.scope.Sets = c.defines.order
	if c.defines.locals != nil {
		c.scope.Sets = append([]*expr.Set{c.defines.locals}, c.defines.order...)
	}
}

func (c *compiler) defined(name string) bool { return c.scope.Defines(name) }

// selectSet makes a set the one that is searched first and added to.
func (c *compiler) selectSet(t tag, name string) {
	d := &c.defines
	if d.sets[name] == nil {
		if len(d.sets) >= mostSets {
			c.failf(t, "a lesson has at most %d sets of definitions", mostSets)
		}
		d.sets[name] = &expr.Set{}
	}
	set := d.sets[name]
	d.current, d.order = name, append([]*expr.Set{set}, without(d.order, set)...)
	c.scope.Sets = d.order
}

func without(sets []*expr.Set, set *expr.Set) []*expr.Set {
	return slices.DeleteFunc(slices.Clone(sets), func(other *expr.Set) bool { return other == set })
}

func compileDefine(c *compiler, t tag) op {
	defer c.showSets()
	lines := t.Trim().Lines()
	first := lines[0].Split(",")
	switch {
	case len(first) == 0:
		c.failf(t, "-define- needs the name of a set, or definitions")
	case first[0].String() == "purge":
		c.purge(first[1:])
		first = nil
	case isSetName(first[0]):
		c.selectSet(first[0], first[0].String())
		first = first[1:]
	case c.defines.current == studentSet: // the author's own names are not the student's
		c.selectSet(t, "")
	}
	c.scope.Sets = c.defines.order
	c.definitions(first)
	for _, line := range lines[1:] {
		c.definitions(line.Split(","))
	}
	return nil
}

// purge hides the given sets from the author, or all of them.
func (c *compiler) purge(names []tag) {
	d := &c.defines
	if len(names) == 0 {
		d.order = nil
		maps.DeleteFunc(d.sets, func(name string, _ *expr.Set) bool { return name != studentSet })
	}
	for _, t := range names {
		d.order = without(d.order, c.namedSet(t))
		if t.String() != studentSet {
			delete(d.sets, t.String())
		}
	}
	c.selectSet(tag{}, "")
}

func (c *compiler) namedSet(t tag) *expr.Set {
	set := c.defines.sets[t.String()]
	if set == nil {
		c.failf(t, "%s is neither a definition, as in name=v1, nor an earlier set%s", clip(t.String()), c.hint(t.String(), maps.Keys(c.defines.sets)))
	}
	return set
}

var defineKeywords = []string{"segment", "segmentv", "segmentf", "array", "arraysegv", "units"}

func isDefinition(t tag) bool { return t.Index("=") >= 0 }
func isKeyword(t tag) bool    { return slices.Contains(defineKeywords, t.String()) }
func isSetName(t tag) bool    { return !isDefinition(t) && !isKeyword(t) && !t.Blank() }

// definitions enters the items of one line. A mistake costs only its own item.
func (c *compiler) definitions(items []tag) {
	for len(items) > 0 && c.full() == nil {
		n := 1
		if isKeyword(items[0]) {
			if items[0].String() != "units" {
				n = min(2, len(items))
			}
			for n < len(items) && isSetName(items[n]) {
				n++
			}
		}
		c.try(func() { c.definition(items[0], items[1:n]) })
		items = items[n:]
	}
}

func (c *compiler) definition(t tag, rest []tag) {
	switch {
	case t.Blank():
	case t.String() == "units":
		c.defineUnits(rest)
	case isKeyword(t) && len(rest) > 0 && isDefinition(rest[0]):
		c.defineLayout(t.String(), rest[0], rest[1:])
	case isKeyword(t):
		c.failf(t, "%s must be followed by a definition, as in name=v1", t)
	case isDefinition(t):
		c.defineName(t)
	default:
		set := c.namedSet(t)
		c.scope.Sets[0].Include(set)
		c.bytes += int64(set.Len()) * partBytes
	}
}

// cutDefinition splits "name(inside)=meaning".
func (c *compiler) cutDefinition(t tag) (name string, inside, meaning tag) {
	i := t.Index("=")
	nameTag, inside, _ := t.Slice(0, i).Call()
	return c.newName(nameTag), inside, t.From(i + 1)
}

func (c *compiler) newName(t tag) string {
	name := t.String()
	if !expr.IsName(name) {
		c.failf(t, "%q cannot be defined: a name is a letter, and then letters and digits", clip(name))
	}
	if c.scope.Sets[0].Has(name) {
		c.warnf(t, "%s is defined again", clip(name))
	}
	c.bytes += statementBytes
	return name
}

func (c *compiler) defineName(t tag) {
	name, inside, meaning := c.cutDefinition(t)
	parameters := each(inside.Split(","), func(t tag) string {
		if !expr.IsName(t.String()) {
			c.failf(t, "a function's argument must be a name")
		} else if c.scope.Sets[0].Has(t.String()) {
			c.failf(t, "a function's argument must not be a name that is already defined, as %s is", t)
		}
		return t.String()
	})
	if len(parameters) > mostArgument {
		c.failf(inside, "a function has at most %d arguments", mostArgument)
	}
	c.check(meaning, c.scope.Define(name, parameters, meaning.String()))
}

func (c *compiler) defineUnits(names []tag) {
	for _, t := range names {
		if c.prog.units == expr.MostUnits {
			c.failf(t, "a lesson has at most %d basic units", expr.MostUnits)
		}
		c.scope.DefineUnit(c.newName(t), c.prog.units)
		c.prog.units++
	}
}

// defineLayout defines a segment or an array.
func (c *compiler) defineLayout(kind string, t tag, options []tag) {
	name, inside, origin := c.cutDefinition(t)
	var err *expr.Error
	switch kind {
	case "segment":
		err = c.scope.DefineSegment(name, origin.String(), c.field(t, options, false), false)
	case "segmentv":
		err = c.scope.DefineSegment(name, origin.String(), c.field(t, options, true), true)
	case "segmentf":
		err = c.scope.DefineField(name, origin.String(), c.field(t, options, true))
	case "arraysegv":
		err = c.scope.DefineArray(name, origin.String(), c.bounds(inside), new(c.field(t, options, true)))
	default:
		err = c.scope.DefineArray(name, origin.String(), c.bounds(inside), nil)
		defer c.definitions(options)
	}
	c.check(origin, err)
}

// field reads "size,signed" or, if it is placed, "first bit,size,signed".
func (c *compiler) field(t tag, options []tag, placed bool) (f word.Field) {
	if n := len(options) - 1; n > 0 && (options[n].String() == "s" || options[n].String() == "signed") {
		f.Signed, options = true, options[:n]
	}
	if placed && len(options) != 2 {
		c.failf(t, "a first bit and a number of bits must follow, and then perhaps \"signed\"")
	} else if !placed && len(options) != 1 {
		c.failf(t, "a number of bits must follow, and then perhaps \"signed\"")
	}
	f.Width = c.constant(options[len(options)-1])
	if placed {
		f.Skip = c.constant(options[0]) - 1
	}
	if f.Width < 1 || f.Width >= word.Bits || f.Skip < 0 || f.Skip+f.Width > word.Bits {
		c.failf(options[0], "a segment has from 1 to 59 bits, and lies within bits 1 to 60")
	}
	return f
}

// bounds reads "rows,columns" or "first row,first column;last row,last column",
// or the same for a list.
func (c *compiler) bounds(t tag) []expr.Bounds {
	lowTag, highTag, offset := t.Cut(";")
	if !offset {
		highTag = t
	}
	highs, lows := each(highTag.Split(","), c.constant), []int{1, 1}
	if offset {
		lows = each(lowTag.Split(","), c.constant)
	}
	if len(highs) < 1 || len(highs) > 2 || offset && len(lows) != len(highs) {
		c.failf(t, "an array has one dimension or two, as in (10), (3,20) or (-3,0;5,8)")
	}
	all := make([]expr.Bounds, len(highs))
	for i := range all {
		all[i] = expr.Bounds{Low: lows[i], High: highs[i]}
	}
	return all
}
