package expr

import (
	"fmt"
	"slices"
)

// A parser reads one expression. From the loosest to the tightest:
//
//	⇐
//	$or$
//	$and$
//	= ≠ < > ≤ ≥
//	$cls$ $ars$ $mask$ $union$ $diff$
//	+ -
//	/ $mod$ $idiv$
//	× ∘ ⨯, and operands side by side
//	a leading sign
//	**
//	°
type parser struct {
	scope   *Scope
	student bool // the rules are a student's
	assign  bool // assignment is allowed
	params  []string

	tokens []token
	last   token // the one just read
	offset int   // of what is being read, for errors
	depth  int
	work   int

	operations, variables int
}

// fail abandons an expression. Its offset is filled in by the parser.
func fail(form Form, format string, args ...any) {
	panic(&Error{Offset: -1, Form: form, Message: fmt.Sprintf(format, args...)})
}

// catch turns a failure into an error. It must be deferred.
func (p *parser) catch(err **Error) {
	switch r := recover().(type) {
	case nil:
	case *Error:
		r.Offset, *err = p.offset, r
	case *Fault:
		*err = &Error{p.offset, FormFault, r.Cause}
	default:
		panic(r)
	}
}

func (p *parser) parse(text string) *node {
	p.offset = 0
	p.tokens = p.scan(text)
	p.checkBrackets()
	n := p.expression()
	if t := p.peek(); len(p.tokens) > 1 {
		p.offset = t.offset
		if t.symbol != "" {
			fail(FormBad, "%s is out of place", t.symbol)
		}
		fail(FormBad, "an operator is missing; write × between two names")
	}
	return n
}

func (p *parser) checkBrackets() {
	var open []int
	for _, t := range p.tokens {
		switch {
		case t.symbol == "(":
			open = append(open, t.offset)
		case t.symbol == ")" && len(open) == 0:
			p.offset = t.offset
			fail(FormBrackets, "a closing bracket has no opening one")
		case t.symbol == ")":
			open = open[:len(open)-1]
		}
	}
	if len(open) > 0 {
		p.offset = open[0]
		fail(FormBrackets, "a bracket is not closed")
	}
}

func (p *parser) peek() token { return p.tokens[0] }

func (p *parser) next() token {
	t := p.tokens[0]
	p.last, p.offset = t, t.offset
	if len(p.tokens) > 1 {
		p.tokens = p.tokens[1:]
	}
	return t
}

func (p *parser) accept(symbol string) bool {
	if p.peek().symbol != symbol {
		return false
	}
	p.next()
	return true
}

// nested guards each way in which the parser calls itself.
func (p *parser) nested(read func() *node) *node {
	p.depth++
	p.scope.checkDepth(p.depth)
	n := read()
	p.depth--
	return n
}

// apply counts and makes an operation that was written.
func (p *parser) apply(op op, args ...*node) *node {
	p.operations++
	return p.made(operation(op, args...), args...)
}

// made checks a node that has been built on others, and counts the work.
func (p *parser) made(n *node, from ...*node) *node {
	work := n.size
	for _, f := range from {
		work -= f.size
	}
	p.spend(max(work, len(n.args)))
	p.scope.checkDepth(n.depth)
	return n
}

func (p *parser) spend(parts int) {
	p.scope.Work += int64(parts)
	p.work += parts
	if p.work > 2*mostNodes {
		tooBig()
	}
}

func (p *parser) expression() *node {
	return p.assignment(p.binary(0))
}

// assignment reads an arrow and all that follows it, if there is one.
func (p *parser) assignment(left *node) *node {
	if !p.accept("⇐") {
		return left
	}
	if !p.assign {
		fail(FormAssignment, "assignment is not allowed here")
	}
	at := p.offset
	right := p.nested(p.expression)
	p.offset = at
	return p.apply(opAssign, left, right)
}

type binaryOperator struct {
	level int
	op    op
}

var binaryOperators = map[string]binaryOperator{
	"or": {1, opOr}, "and": {2, opAnd},
	"=": {3, opEqual}, "≠": {3, opUnequal}, "<": {3, opLess},
	">": {3, opGreater}, "≤": {3, opAtMost}, "≥": {3, opAtLeast},
	"cls": {4, opRotate}, "ars": {4, opShift}, "mask": {4, opMask}, "union": {4, opUnion}, "diff": {4, opDiff},
	"+": {5, opAdd}, "-": {5, opSubtract},
	"/": {6, opDivide}, "mod": {6, opCall}, "idiv": {6, opCall},
}

// binary reads operands joined by operators tighter than a level.
func (p *parser) binary(level int) *node {
	left := p.product(false)
	for {
		symbol := p.peek().symbol
		operator := binaryOperators[symbol]
		if operator.level <= level {
			return left
		}
		p.next()
		if right := p.binary(operator.level); operator.op == opCall {
			p.operations++
			left = p.made(call(functions[symbol], left, right), left, right)
		} else if operator.op >= opRotate && p.scope.Listing {
			left = p.made(build(node{op: operator.op, detail: &detail{fractions: true}}, left, right), left, right)
		} else {
			left = p.apply(operator.op, left, right)
		}
	}
}

// product reads factors. As the bare argument of a student's function, it
// takes only those that stand side by side, up to the next function.
func (p *parser) product(argument bool) *node {
	left := p.factor()
	for {
		t, op := p.peek(), opMultiply
		switch {
		case argument && (t.symbol != "" || p.namesFunction(t)):
			return left
		case p.accept("×"):
		case p.accept("∘"):
			op = opDot
		case p.accept("⨯"):
			op = opCross
		case t.symbol == "-" && left.dimensioned && p.namesUnit(p.tokens[1]):
			p.next() // a dash, as in gm-cm
		case !p.sideBySide(t):
			return left
		}
		left = p.apply(op, left, p.factor())
	}
}

// sideBySide reports whether t multiplies the factor before it.
func (p *parser) sideBySide(t token) bool {
	switch before := p.last; {
	case t.symbol == "(":
		return true
	case t.constant != nil:
		return before.symbol != "" || before.name != "" && p.student
	case t.name == "":
		return false
	case before.name == "" || p.student:
		return true
	default:
		return before.name == "π" || t.name == "π" || p.namesUnit(t)
	}
}

func (p *parser) factor() *node {
	switch {
	case p.accept("+"):
		return p.nested(p.factor)
	case p.accept("-"):
		if p.peek().constant != nil {
			p.operations-- // the sign of a number is not an operation
		}
		return p.apply(opNegate, p.nested(p.factor))
	}
	n := p.primary()
	if p.scope.Listing {
		n = p.assignment(n)
	}
	for p.accept("°") {
		n = p.made(operation(opMultiply, n, degree), n)
	}
	if p.accept("**") {
		n = p.apply(opPower, n, p.nested(p.factor))
	}
	return n
}

func (p *parser) primary() *node {
	switch t := p.next(); {
	case t.constant != nil:
		return t.constant
	case t.name != "":
		if i := slices.Index(p.params, t.name); i >= 0 {
			return parameter(i)
		}
		return p.named(t.name)
	case t.symbol == "(":
		n := p.nested(p.expression)
		p.close()
		return n
	case t.symbol == "":
		fail(FormBad, "a number or a name is missing")
	default:
		fail(FormBad, "a number or a name is missing before %s", t.symbol)
	}
	return nil
}

func (p *parser) close() {
	if t := p.next(); t.symbol == "" {
		fail(FormBad, "an operator is missing; write × between two names")
	} else if t.symbol != ")" {
		fail(FormBad, "%s is out of place", t.symbol)
	}
}

// arguments reads the n arguments of a function or array. A student may leave
// out the brackets around just one.
func (p *parser) arguments(name string, n int) []*node {
	if !p.accept("(") {
		if !p.student || n != 1 {
			fail(FormBad, "%s needs its arguments in brackets", name)
		}
		return []*node{p.nested(func() *node { return p.product(true) })}
	}
	at := p.offset
	args := []*node{p.nested(p.expression)}
	for p.accept(",") {
		args = append(args, p.nested(p.expression))
	}
	p.close()
	if len(args) != n {
		p.offset = at
		fail(FormBad, "%s takes %d argument(s), not %d", name, n, len(args))
	}
	return args
}
