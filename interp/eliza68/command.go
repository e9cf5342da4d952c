package eliza68

import (
	"slices"
	"strings"

	"github.com/carrel/carrel/interp/eliza68/internal/slip"
)

// command compiles a statement other than IF and FOR.
func (p *parser) command() {
	at, hasList := p.peek(), p.ahead(1).List() != nil
	switch w := at.Word(); {
	case p.accept("GOTO"):
		p.goTo(at)
	case hasList && (w == "COMMON" || w == "OWN" || w == "OWNLIST"):
		p.next()
		p.declare(at)
	case hasList && p.accept("DEFINE"):
		p.emit(opEval, define{definition: p.inner(p.next()).definition()}, at)
	case hasList && p.accept("LET"):
		for _, x := range p.bindings() {
			p.emit(opEval, x, at)
		}
	default:
		x := p.assignment()
		if c, ok := x.(*chain); ok && c.rest[0].op == ".E." && !p.failed && p.notes.outermost(p.out) {
			p.warnf(at, "this compares and does nothing; write = to assign")
		}
		p.emit(opEval, x, at)
	}
}

func (p *parser) goTo(at atom) {
	if p.peek().List() != nil {
		p.emit(opGoto, p.parentheses(p.next()), at)
		return
	}
	label := p.name("label")
	p.notes.goTo(p.out, label, p.pos(p.last))
	p.emit(opGoto, constant{label}, at)
}

// declare compiles COMMON, OWN or OWNLIST.
func (p *parser) declare(at atom) {
	common := at.Is("COMMON")
	q := p.inner(p.next())
	for q.more() && !q.failed {
		if !q.accept(",") && !q.accept(".") {
			p.out.declarations = append(p.out.declarations, declaration{name: q.variable(), common: common})
		}
	}
	if !common && !q.last.Is(".") && p.notes.outermost(p.out) {
		p.warnf(at, "in 1968 a period had to follow the last variable of %s", at.Word())
	}
	if !common && p.accept("AND") {
		p.out.declarations = append(p.out.declarations, p.bindings()...)
	}
}

// reserved are names that the manual keeps from scriptwriters.
var reserved = []word{"E'R", "ABORT", "RETURN", "REPEAT", "WHILE", "WHERE", "SAV"}

// variable reads the name of a variable that is being given a value.
func (p *parser) variable() word {
	name := p.name("variable")
	p.assigned(name, p.last)
	return name
}

func (p *parser) assigned(name word, at atom) {
	if p.notes.name(name) && slices.Contains(reserved, name) {
		p.warnf(at, "in 1968 the name %s was reserved", name)
	}
}

// bindings compiles the lists after LET or AND: (X=1) (Y=2) (F(X)=...).
func (p *parser) bindings() (bound []expr) {
	if p.peek().List() == nil {
		p.expected("a list such as (X=1)")
	}
	for p.peek().List() != nil {
		q := p.inner(p.next())
		if isDefinition(p.last.List()) {
			bound = append(bound, define{q.definition(), true})
			continue
		}
		for q.more() && !q.failed {
			d := declaration{name: q.variable()}
			if q.accept("=") {
				d.value = q.expression(bindOr)
			}
			bound = append(bound, d)
			if q.more() && !q.accept(",") && !q.accept(".") {
				q.expected("a comma")
			}
		}
	}
	return bound
}

// definition compiles NAME(V1, V2) = program.
func (p *parser) definition() *definition {
	d := &definition{name: p.name("function")}
	p.notes.name(d.name)
	if p.peek().List() == nil {
		p.expected("the function's variables in parentheses")
	} else if q := p.inner(p.next()); len(q.tokens) != 1 || !slip.Equal(q.peek().Datum, zero) {
		for q.more() && !q.failed {
			d.params = append(d.params, q.variable())
			q.accept(",")
		}
	}
	if !p.accept("=") {
		p.expected("=")
	}
	d.body = p.body()
	return d
}

// assignment compiles an expression, or X = expression.
func (p *parser) assignment() expr {
	at := p.peek()
	x := p.expression(bindOr)
	to, ok := x.(place)
	if !ok || !p.accept("=") {
		return x
	}
	if _, simple := x.(variable); simple {
		p.assigned(at.Word(), at)
	}
	a := &assignment{to: to, value: p.expression(bindOr)}
	if p.pos(at).File != "" {
		a.trace = at.Word()
	}
	if x == variable("SCRNAM") {
		p.notes.file(p.pos(at), quotedIn(a.value).Word(), "SCRIPT")
	}
	return a
}

// expression compiles operators that bind at least so tightly.
func (p *parser) expression(least int) expr {
	defer p.nest()()
	c := &chain{first: p.operand()}
	for {
		p.splitSign()
		op := p.peek().Word()
		bind := binding[op]
		if bind < least || p.atLabel() {
			break
		}
		p.next()
		if bind != bindPower { // which alone groups from the right
			bind++
		}
		c.rest = append(c.rest, operation{op, p.expression(bind)})
	}
	if len(c.rest) == 0 {
		return c.first
	}
	if v, ok := c.first.(variable); ok && (c.rest[0].op == ".E." || c.rest[0].op == ".NE.") {
		if k, ok := c.rest[0].y.(constant); ok && (atom{Datum: k.datum}).Word() != "" {
			c.first = perhapsUnset(v)
		}
	}
	return c
}

// splitSign turns a number that was read with its sign into two tokens.
func (p *parser) splitSign() {
	a := p.peek()
	digits, signed := strings.CutPrefix(a.Spelling, "-")
	if !signed {
		return
	}
	f, _ := slip.Number(a.Datum)
	p.pending = atom{Datum: -f, Spelling: digits, Line: a.Line, Col: a.Col}
	p.tokens[0] = atom{Datum: word("-"), Line: a.Line, Col: a.Col}
}

func (p *parser) operand() expr {
	p.splitSign()
	a := p.peek()
	if f, ok := slip.Number(a.Datum); ok {
		p.next()
		return constant{f}
	}
	switch w := a.Word(); {
	case a.List() != nil:
		return p.parentheses(p.next())
	case p.accept("'"):
		return p.quoted()
	case p.accept("-"), p.accept("+"):
		return prefix{w, p.expression(bindSign)}
	case p.accept(".NOT."):
		return prefix{w, p.expression(bindNot)}
	case !isName(w) || p.atDivider():
		p.expected("a number, a name or a list")
		if !p.atSeparator() {
			p.next()
		}
		return constant{zero}
	case p.ahead(1).List() == nil:
		p.notes.read(w, p.pos(a))
		return variable(p.name("variable"))
	case p.accept("TYPE"):
		return p.inner(p.next()).typing(p.pos(a))
	}
	return p.call(a)
}

func (p *parser) quoted() expr {
	if p.peek().Datum == nil {
		p.expected("a word or a list")
		return constant{zero}
	}
	a := p.next()
	if l := a.List(); l != nil {
		p.unit.literals = append(p.unit.literals, l)
		if l.Top().Is("ARRAY") {
			return newArray{l}
		}
	}
	if tooLong(a.Word()) {
		p.warnf(a, "a datum holds six characters, so this is '%s", firstCell(a.Datum))
	}
	return constant{firstCell(a.Datum)}
}

// parentheses compiles a sublist, which may hold a whole program.
func (p *parser) parentheses(a atom) expr {
	b := p.inner(a).body()
	if len(b.code) == 1 && b.code[0].op == opEval && len(b.labels)+len(b.declarations) == 0 {
		return b.code[0].x
	}
	return b
}

func (p *parser) call(at atom) expr {
	c := &call{pos: p.pos(at), name: p.name("function")}
	c.builtin = builtins[c.name]
	q := p.inner(p.next())
	for q.more() && !q.failed {
		c.args = append(c.args, q.assignment())
		if q.more() && !q.accept(",") {
			q.expected("a comma between the arguments of " + string(c.name))
		}
	}
	if !q.failed {
		p.notes.call(c)
	}
	return c
}
