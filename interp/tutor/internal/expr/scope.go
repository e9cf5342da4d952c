package expr

import (
	"iter"
	"slices"

	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/tutor/internal/word"
)

// A Set holds definitions. Its zero value is empty.
type Set struct{ names map[string]*definition }

// Len returns the number of definitions.
func (s *Set) Len() int { return len(s.names) }

// Has reports whether the set defines a name.
func (s *Set) Has(name string) bool { return s.names[name] != nil }

// Include adds all of another set's definitions, as they now are.
func (s *Set) Include(other *Set) {
	for name, d := range other.names {
		s.put(name, d)
	}
}

func (s *Set) put(name string, d *definition) {
	if s.names == nil {
		s.names = map[string]*definition{}
	}
	s.names[name] = d
}

type definition struct {
	body      *node
	arguments int
	whole     *node // a true array, whose body is one element
}

func (d *definition) meaning() *node {
	if d.whole != nil {
		return d.whole
	}
	return d.body
}

func (d *definition) isUnit() bool { return d.body.dimensioned && !d.body.varies && d.arguments == 0 }

// A Scope gives names their meanings.
type Scope struct {
	// Sets are searched in order. Definitions go into the first.
	Sets []*Set
	// System and Constants are the author's alone.
	System    map[string]System
	Constants map[string]int64
	// Uses, if not nil, is told of each system variable that is named, and of "vc"
	// for any variable of the bank Common.
	Uses func(name string)
	// Listing allows what is likelier a mistake in a new lesson. An arrow in the
	// midst of an expression assigns to the operand before it, as in a+b⇐c, and
	// an operator such as $mask$ takes the bits of a fraction.
	Listing bool
	// Hint returns words that suggest what an unknown name should have been.
	Hint   func(name string, known iter.Seq[string]) string
	Limits interp.Limits
	// Work counts the parts that have been made, even for what then failed.
	Work int64
}

func (s *Scope) find(name string) *definition {
	for _, set := range s.Sets {
		if d := set.names[name]; d != nil {
			return d
		}
	}
	return nil
}

// Defines reports whether any of the sets defines a name.
func (s *Scope) Defines(name string) bool { return s.find(name) != nil }

func (s *Scope) checkDepth(depth int) {
	if err := s.Limits.CheckNesting(depth); err != nil {
		fail(FormTooBig, "%v", err)
	}
}

// Compile compiles an author's expression.
func (s *Scope) Compile(text string) (*Expr, *Error) {
	return (&parser{scope: s, assign: true}).compile(text)
}

// CompileStudent compiles what a student typed, whose value must be a single
// number. A student may run names together and leave out a function's
// brackets, and has no primitive or system variables.
func (s *Scope) CompileStudent(text string, assign bool) (*Expr, *Error) {
	e, err := (&parser{scope: s, student: true, assign: assign}).compile(text)
	if err == nil && !e.Single() {
		return nil, &Error{Form: FormBad, Message: "a whole array is not a number"}
	}
	return e, err
}

// Single reports whether the value is one number, and not a whole array.
func (e *Expr) Single() bool { return e.root.op != opArray && e.root.op != opAssignAll }

func (p *parser) compile(text string) (e *Expr, err *Error) {
	defer p.catch(&err)
	root := p.parse(text)
	return &Expr{root: root, Operations: p.operations, Variables: p.variables}, nil
}

// define enters the definition that a function makes, unless that fails.
func (s *Scope) define(name string, params []string, meaning func(*parser) *definition) (err *Error) {
	p := &parser{scope: s, assign: true, params: params}
	defer p.catch(&err)
	s.Sets[0].put(name, meaning(p))
	return nil
}

// Define gives a name the meaning of some text, with or without parameters.
func (s *Scope) Define(name string, params []string, text string) *Error {
	return s.define(name, params, func(p *parser) *definition {
		return &definition{body: p.parse(text), arguments: len(params)}
	})
}

// DefineUnit makes a name the basic scientific unit of a dimension, from 0.
func (s *Scope) DefineUnit(name string, dimension int) {
	unit := &node{op: opUnit, float: true, size: 1, dimensioned: true, detail: &detail{number: dimension}}
	s.Sets[0].put(name, &definition{body: unit})
}

func parameter(i int) *node {
	return &node{op: opParameter, size: 1, open: true, detail: &detail{number: i}}
}

// origin reads the variable where a segment or array begins.
func (p *parser) origin(text string) *node {
	n := p.parse(text)
	if n.op == opArray {
		n = n.args[0]
	}
	if n.op != opVariable {
		fail(FormTarget, "a whole variable is needed here")
	}
	return n
}

// after returns the variable some places after n, or the field of it.
func (n *node) after(places *node, field *word.Field) *node {
	v := variable(n.bank, n.float, operation(opAdd, n.args[0], places))
	if field == nil {
		return v
	}
	return build(node{op: opField, detail: &detail{field: *field}}, v)
}

// DefineSegment defines fields that lie side by side from the variable origin
// on or, if vertical, at the same place in successive variables.
func (s *Scope) DefineSegment(name, origin string, field word.Field, vertical bool) *Error {
	return s.define(name, nil, func(p *parser) *definition {
		first := p.origin(origin)
		if vertical {
			return &definition{body: first.after(operation(opAdd, parameter(0), intConstant(-1)), &field), arguments: 1}
		}
		segment := node{op: opSegment, detail: &detail{name: name, field: field}}
		return &definition{body: build(segment, first, parameter(0)), arguments: 1}
	})
}

// DefineAfter defines the variable that lies so many places after the variable origin.
func (s *Scope) DefineAfter(name, origin string, places int) *Error {
	return s.define(name, nil, func(p *parser) *definition {
		return &definition{body: p.origin(origin).after(intConstant(int64(places)), nil)}
	})
}

// DefineSegmentArray defines a true array of one dimension, whose elements are
// fields that lie side by side from the variable origin on.
func (s *Scope) DefineSegmentArray(name, origin string, b Bounds, field word.Field) *Error {
	return s.define(name, nil, func(p *parser) *definition {
		if b.count() < 1 {
			fail(FormIndex, "an array has from 1 to %d elements", MostElements)
		}
		first, segment := p.origin(origin), node{op: opSegment, detail: &detail{name: name, field: field}}
		whole := tabulate(shape{columns: b.count()}, func(_, column int) *node {
			return build(segment, first, intConstant(int64(column+1)))
		})
		p.spend(whole.size)
		bounded := node{op: opBounded, detail: &detail{name: name, low: int64(b.Low), high: int64(b.High)}}
		index := operation(opAdd, build(bounded, parameter(0)), intConstant(int64(1-b.Low)))
		return &definition{body: build(segment, first, index), arguments: 1, whole: whole}
	})
}

// DefineField defines one field of one variable.
func (s *Scope) DefineField(name, origin string, field word.Field) *Error {
	return s.define(name, nil, func(p *parser) *definition {
		return &definition{body: p.origin(origin).after(intConstant(0), &field)}
	})
}

// Bounds are the first and last index along one dimension of an array.
type Bounds struct{ Low, High int }

func (b Bounds) count() int { return b.High - b.Low + 1 }

// DefineArray defines a true array of one or two dimensions, stored by rows
// from the variable origin on: in whole variables, or in a field of each.
func (s *Scope) DefineArray(name, origin string, bounds []Bounds, field *word.Field) *Error {
	return s.define(name, nil, func(p *parser) *definition {
		first := p.origin(origin)
		form := shape{columns: bounds[len(bounds)-1].count()}
		if len(bounds) == 2 {
			form.rows = bounds[0].count()
		}
		if slices.ContainsFunc(bounds, func(b Bounds) bool { return b.count() < 1 || b.count() > MostElements }) {
			fail(FormIndex, "an array has from 1 to %d elements", MostElements)
		}
		whole := tabulate(form, func(row, column int) *node {
			return first.after(intConstant(int64(row*form.columns+column)), field)
		})
		p.spend(whole.size)
		var place *node
		for i, b := range bounds {
			bounded := node{op: opBounded, detail: &detail{name: name, low: int64(b.Low), high: int64(b.High)}}
			index := build(bounded, parameter(i))
			index = operation(opAdd, index, intConstant(int64(-b.Low)))
			if place != nil {
				index = operation(opAdd, operation(opMultiply, place, intConstant(int64(b.count()))), index)
			}
			place = index
		}
		return &definition{body: first.after(place, field), arguments: len(bounds), whole: whole}
	})
}
