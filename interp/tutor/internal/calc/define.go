package calc

import (
	"maps"
	"slices"

	"github.com/carrel/carrel/interp/tutor/internal/compiler"
	"github.com/carrel/carrel/interp/tutor/internal/expr"
	"github.com/carrel/carrel/interp/tutor/internal/source"
	"github.com/carrel/carrel/interp/tutor/internal/word"
)

// -define-: sets of names for variables, functions, segments, arrays and units.

func defineCommands() compiler.Group {
	return compiler.Group{Regular: compiler.Commands{"define": compileDefine}, Begin: startDefines}
}

// defines are the sets of names that the lesson has made so far.
type defines struct {
	sets    map[string]*expr.Set // by name; "" is the set that has none
	order   []*expr.Set          // the latest to be named first
	locals  *expr.Set            // of this unit, or nil
	current string

	// In a -define- that has said "origin:n20", bare names take that variable and those after it.
	origin tag
	taken  int
}

var definesOf = compiler.Keep[defines]()

const (
	studentSet   = compiler.StudentSet
	mostSets     = 64
	mostArgument = 6 // of a function
)

func startDefines(c *compiler.Compiler) {
	student, unnamed := &expr.Set{}, &expr.Set{}
	d := definesOf(c)
	d.sets = map[string]*expr.Set{"": unnamed, studentSet: student}
	d.order = []*expr.Set{unnamed, student}
	c.Program.StudentScope = expr.Scope{Sets: []*expr.Set{student}, Limits: c.Scope.Limits}
	showSets(c)
}

// showSets lets expressions see the local names, and then every set.
func showSets(c *compiler.Compiler) {
	c.Scope.Sets = definesOf(c).order
	if definesOf(c).locals != nil {
		c.Scope.Sets = append([]*expr.Set{definesOf(c).locals}, definesOf(c).order...)
	}
}

// selectSet makes a set the one that is searched first and added to.
func selectSet(c *compiler.Compiler, t tag, name string) {
	d := definesOf(c)
	if d.sets[name] == nil {
		if len(d.sets) >= mostSets {
			c.Failf(t, "a lesson has at most %d sets of definitions", mostSets)
		}
		d.sets[name] = &expr.Set{}
	}
	set := d.sets[name]
	d.current, d.order = name, append([]*expr.Set{set}, without(d.order, set)...)
	c.Scope.Sets = d.order
}

func without(sets []*expr.Set, set *expr.Set) []*expr.Set {
	return slices.DeleteFunc(slices.Clone(sets), func(other *expr.Set) bool { return other == set })
}

func compileDefine(c *compiler.Compiler, t tag) op {
	defer showSets(c)
	defer func() { definesOf(c).origin = tag{} }()
	lines := t.Trim().Lines()
	first := lines[0].Split(",")
	switch {
	case len(first) == 0:
		c.Failf(t, "-define- needs the name of a set, or definitions")
	case first[0].String() == "purge":
		purge(c, first[1:])
		first = nil
	case isSetName(first[0]):
		selectSet(c, first[0], first[0].String())
		first = first[1:]
	case definesOf(c).current == studentSet: // the author's own names are not the student's
		selectSet(c, t, "")
	}
	c.Scope.Sets = definesOf(c).order
	defineAll(c, first)
	for _, line := range lines[1:] {
		defineAll(c, line.Split(","))
	}
	return nil
}

// purge hides the given sets from the author, or all of them.
func purge(c *compiler.Compiler, names []tag) {
	d := definesOf(c)
	if len(names) == 0 {
		d.order = nil
		maps.DeleteFunc(d.sets, func(name string, _ *expr.Set) bool { return name != studentSet })
	}
	for _, t := range names {
		d.order = without(d.order, namedSet(c, t))
		if t.String() != studentSet {
			delete(d.sets, t.String())
		}
	}
	selectSet(c, tag{}, "")
}

func namedSet(c *compiler.Compiler, t tag) *expr.Set {
	set := definesOf(c).sets[t.String()]
	if set == nil {
		hint := c.Hint(t.String(), maps.Keys(definesOf(c).sets))
		c.Failf(t, "%s is neither a definition, as in name=v1, nor an earlier set%s", source.Clip(t.String()), hint)
	}
	return set
}

var defineKeywords = []string{"segment", "segmentv", "segmentf", "array", "arrayseg", "arraysegv", "units"}

func isDefinition(t tag) bool { return t.Index("=") >= 0 }
func isKeyword(t tag) bool    { return slices.Contains(defineKeywords, t.String()) }
func isSetName(t tag) bool    { return !isDefinition(t) && !isKeyword(t) && !t.Blank() && !isOrigin(t) }

func isOrigin(t tag) bool {
	word, _, found := t.Cut(":")
	return found && word.Trim().String() == "origin"
}

// defineAll enters the items of one line. A mistake costs only its own item.
func defineAll(c *compiler.Compiler, items []tag) {
	for len(items) > 0 && c.Full() == nil {
		n := 1
		if isKeyword(items[0]) {
			if items[0].String() != "units" {
				n = min(2, len(items))
			}
			for n < len(items) && isSetName(items[n]) {
				n++
			}
		}
		c.Try(func() { defineItem(c, items[0], items[1:n]) })
		items = items[n:]
	}
}

func defineItem(c *compiler.Compiler, t tag, rest []tag) {
	switch {
	case t.Blank():
	case t.String() == "units":
		defineUnits(c, rest)
	case isKeyword(t) && len(rest) > 0 && isDefinition(rest[0]):
		defineLayout(c, t.String(), rest[0], rest[1:])
	case isKeyword(t):
		c.Failf(t, "%s must be followed by a definition, as in name=v1", t)
	case isDefinition(t):
		defineName(c, t)
	case isOrigin(t):
		_, origin, _ := t.Cut(":")
		c.WholeVariable(origin)
		definesOf(c).origin, definesOf(c).taken = origin, 0
	case !definesOf(c).origin.Blank():
		d := definesOf(c)
		c.Check(d.origin, c.Scope.DefineAfter(newName(c, t), d.origin.String(), d.taken))
		d.taken++
	default:
		set := namedSet(c, t)
		c.Scope.Sets[0].Include(set)
		c.Bytes += int64(set.Len()) * compiler.PartBytes
	}
}

// cutDefinition splits "name(inside)=meaning".
func cutDefinition(c *compiler.Compiler, t tag) (name string, inside, meaning tag) {
	i := t.Index("=")
	nameTag, inside, _ := t.Slice(0, i).Call()
	return newName(c, nameTag), inside, t.From(i + 1)
}

func newName(c *compiler.Compiler, t tag) string {
	name := t.String()
	if !expr.IsName(name) {
		c.Failf(t, "%q cannot be defined: a name is a letter, and then letters and digits", source.Clip(name))
	}
	if c.Scope.Sets[0].Has(name) {
		c.Warnf(t, "%s is defined again", source.Clip(name))
	}
	c.Bytes += compiler.StatementBytes
	return name
}

func defineName(c *compiler.Compiler, t tag) {
	name, inside, meaning := cutDefinition(c, t)
	parameters := compiler.Each(inside.Split(","), func(t tag) string {
		if !expr.IsName(t.String()) {
			c.Failf(t, "a function's argument must be a name")
		} else if c.Scope.Sets[0].Has(t.String()) {
			c.Failf(t, "a function's argument must not be a name that is already defined, as %s is", t)
		}
		return t.String()
	})
	if len(parameters) > mostArgument {
		c.Failf(inside, "a function has at most %d arguments", mostArgument)
	}
	c.Check(meaning, c.Scope.Define(name, parameters, meaning.String()))
}

func defineUnits(c *compiler.Compiler, names []tag) {
	for _, t := range names {
		if c.Program.BasicUnits == expr.MostUnits {
			c.Failf(t, "a lesson has at most %d basic units", expr.MostUnits)
		}
		c.Scope.DefineUnit(newName(c, t), c.Program.BasicUnits)
		c.Program.BasicUnits++
	}
}

// defineLayout defines a segment or an array.
func defineLayout(c *compiler.Compiler, kind string, t tag, options []tag) {
	name, inside, origin := cutDefinition(c, t)
	var err *expr.Error
	switch kind {
	case "segment":
		err = c.Scope.DefineSegment(name, origin.String(), readField(c, t, options, false), false)
	case "segmentv":
		err = c.Scope.DefineSegment(name, origin.String(), readField(c, t, options, true), true)
	case "segmentf":
		err = c.Scope.DefineField(name, origin.String(), readField(c, t, options, true))
	case "arrayseg":
		bounds := readBounds(c, inside)
		if len(bounds) != 1 {
			c.Failf(inside, "an array of segments has one dimension")
		}
		err = c.Scope.DefineSegmentArray(name, origin.String(), bounds[0], readField(c, t, options, false))
	case "arraysegv":
		err = c.Scope.DefineArray(name, origin.String(), readBounds(c, inside), new(readField(c, t, options, true)))
	default:
		err = c.Scope.DefineArray(name, origin.String(), readBounds(c, inside), nil)
		defer defineAll(c, options)
	}
	c.Check(origin, err)
}

// readField reads "size,signed" or, if it is placed, "first bit,size,signed".
func readField(c *compiler.Compiler, t tag, options []tag, placed bool) (f word.Field) {
	if n := len(options) - 1; n > 0 && (options[n].String() == "s" || options[n].String() == "signed") {
		f.Signed, options = true, options[:n]
	}
	if placed && len(options) != 2 {
		c.Failf(t, "a first bit and a number of bits must follow, and then perhaps \"signed\"")
	} else if !placed && len(options) != 1 {
		c.Failf(t, "a number of bits must follow, and then perhaps \"signed\"")
	}
	f.Width = c.Constant(options[len(options)-1])
	if placed {
		f.Skip = c.Constant(options[0]) - 1
	}
	if f.Width < 1 || f.Width >= word.Bits || f.Skip < 0 || f.Skip+f.Width > word.Bits {
		c.Failf(options[0], "a segment has from 1 to 59 bits, and lies within bits 1 to 60")
	}
	return f
}

// readBounds reads "rows,columns" or "first row,first column;last row,last column",
// or the same for a list.
func readBounds(c *compiler.Compiler, t tag) []expr.Bounds {
	lowTag, highTag, offset := t.Cut(";")
	if !offset {
		highTag = t
	}
	highs, lows := compiler.Each(highTag.Split(","), c.Constant), []int{1, 1}
	if offset {
		lows = compiler.Each(lowTag.Split(","), c.Constant)
	}
	if len(highs) < 1 || len(highs) > 2 || offset && len(lows) != len(highs) {
		c.Failf(t, "an array has one dimension or two, as in (10), (3,20) or (-3,0;5,8)")
	}
	all := make([]expr.Bounds, len(highs))
	for i := range all {
		all[i] = expr.Bounds{Low: lows[i], High: highs[i]}
	}
	return all
}
