package eliza68

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/eliza68/internal/slip"
)

// mostMistakes is where a compiler stops listing them.
const mostMistakes = 100

// A compiler turns lists into blocks. After a mistake it goes on from the next
// statement, and what it returns must not be run.
type compiler struct {
	limits  interp.Limits
	unit    *unit
	diags   interp.Diagnostics
	errors  int
	garbled [][2]int // ranges of lines in which one mistake has been reported, and no more are
	limit   error    // once reached, no more lists are opened
	depth   int
	isArray func(word) bool // at present; nil before the program runs
	notes   *notes          // nil unless the whole script is being checked
}

func newCompiler(limits interp.Limits) *compiler { return &compiler{limits: limits, unit: new(unit)} }

func (c *compiler) report(d interp.Diagnostic) {
	if !d.Warning {
		c.errors++
	}
	if slices.ContainsFunc(c.garbled, func(lines [2]int) bool { return lines[0] <= d.Line && d.Line <= lines[1] }) {
		return
	}
	if c.limit == nil && (len(c.diags) < mostMistakes || !d.Warning && c.errors <= mostMistakes) {
		c.diags = append(c.diags, d)
	}
}

// within reports whether a limit's check passed.
func (c *compiler) within(pos interp.Pos, err error) bool {
	if err != nil && c.limit == nil {
		c.report(pos.Errorf("%v", err))
		c.limit = err
	}
	return c.limit == nil
}

// A parser reads one list.
type parser struct {
	*compiler
	file    string
	tokens  []atom
	last    atom   // the token just read
	pending atom   // a number whose sign is the first token
	out     *block // that statements go to
	failed  bool   // in this statement
}

// open returns a parser of a list's words.
func (c *compiler) open(l *list) *parser {
	p := &parser{compiler: c, file: l.File}
	if c.limit != nil {
		return p
	}
	tokens, cells := l.Words()
	p.tokens = tokens
	p.occupy(l.Top().Atom, cells+1)
	return p
}

// occupy counts cells against the memory limit, at which the list ends.
func (p *parser) occupy(at atom, cells int) {
	p.unit.cells += cells
	if !p.within(p.pos(at), p.limits.CheckMemory(int64(p.unit.cells)*slip.SourceBytes)) {
		p.tokens = nil
	}
}

// inner returns a parser of the sublist in a token.
func (p *parser) inner(a atom) *parser {
	q := p.open(a.List())
	q.last, q.out = a, p.out
	return q
}

// nest counts a level of nesting until the function it returns is called.
func (p *parser) nest() (leave func()) {
	p.depth++
	if !p.within(p.pos(p.peek()), p.limits.CheckNesting(p.depth)) {
		p.tokens = nil
	}
	return func() { p.depth-- }
}

// typedFile stands for the file of a program that was typed.
const typedFile = "input"

func (p *parser) pos(a atom) interp.Pos { return placeIn(p.file, a) }

// placeIn returns the place of a token of a file. That of the common files is
// the zero Pos, and that of a typed program has no line.
func placeIn(file string, a atom) interp.Pos {
	switch {
	case strings.HasPrefix(file, commonPrefix):
		return interp.Pos{}
	case file == "":
		return interp.Pos{File: typedFile}
	}
	return posIn(file, a)
}

func (p *parser) more() bool { return len(p.tokens) > 0 }

// ahead returns the nth token to come. Past the end it has no datum.
func (p *parser) ahead(n int) atom {
	if n < len(p.tokens) {
		return p.tokens[n]
	}
	return atom{Line: p.last.Line, Col: p.last.Col}
}

func (p *parser) peek() atom { return p.ahead(0) }

func (p *parser) next() atom {
	p.last = p.peek()
	switch {
	case !p.more():
	case p.pending.Datum != nil:
		p.tokens[0], p.pending = p.pending, atom{}
	default:
		p.tokens = p.tokens[1:]
	}
	return p.last
}

func (p *parser) accept(w word) bool {
	ok := p.peek().Is(w)
	if ok {
		p.next()
	}
	return ok
}

// errorf reports the first mistake of a statement.
func (p *parser) errorf(a atom, format string, args ...any) {
	if !p.failed {
		p.report(p.pos(a).Errorf(format, args...))
	}
	p.failed = true
}

func (p *parser) warnf(a atom, format string, args ...any) {
	p.report(p.pos(a).Warnf(format, args...))
}

func (p *parser) expected(want string) {
	if got := p.peek(); p.more() {
		p.errorf(got, "got %s, want %s", brief(got.Datum), want)
	} else {
		p.errorf(got, "want %s after %s", want, brief(p.last.Datum))
	}
}

func isName(w word) bool {
	r, _ := utf8.DecodeRuneInString(string(w))
	return unicode.IsLetter(r)
}

func tooLong(w word) bool {
	_, rest := w.Cut()
	return rest != ""
}

// name reads the name of a variable, a label or the like.
func (p *parser) name(of string) word {
	w := p.peek().Word()
	if !isName(w) {
		p.expected("a " + of + ", which begins with a letter")
		return ""
	}
	p.next()
	if tooLong(w) {
		p.report(p.pos(p.last).Errorf("the %s %s is longer than six characters", of, brief(w)))
	}
	return w
}

// block compiles a list as a program.
func (c *compiler) block(l *list) *block { return c.open(l).body() }

// library compiles a list of definitions, such as LOAD returns.
// For any other list it returns a block with no code.
func (c *compiler) library(l *list) *block {
	b := &block{unit: c.unit}
	for cell := range l.Cells() {
		c.unit.cells++
		if f := cell.List(); f == nil || !isDefinition(f) || c.isArray(f.Top().Word()) {
			return b
		}
	}
	for cell := range l.Cells() {
		b.code = append(b.code, instruction{x: define{definition: c.open(cell.List()).definition()}})
	}
	return b
}

// isDefinition reports whether a list begins NAME(...) =.
func isDefinition(l *list) bool {
	params := l.Top().NextWord()
	return isName(l.Top().Word()) && params.List() != nil && params.Next().Is("=")
}

// body compiles the rest of the list as a block.
func (p *parser) body() *block {
	defer p.nest()()
	outer := p.out
	p.out = &block{unit: p.unit}
	p.notes.block(p.out, outer)
	for p.statements(); p.more(); p.statements() {
		if a := p.next(); a.Is(":") {
			p.errorf(a, "this colon closes no IF or FOR")
		} else {
			p.errorf(a, "%s is not part of any IF or FOR", a.Word())
		}
	}
	return p.out
}

// dividers end a run of statements.
var dividers = []word{":", "THEN", "ELSE", "STEP", "UNTIL", "DO"}

func (p *parser) atDivider() bool { return !p.more() || slices.Contains(dividers, p.peek().Word()) }

func (p *parser) atSeparator() bool { return p.atDivider() || p.peek().Is(",") || p.peek().Is(".") }

// atLabel tells a label from a multiplication, where both could stand.
func (p *parser) atLabel() bool {
	a := p.peek()
	return a.Is("*") && a.TightRight && a.Col == 1 && isName(p.ahead(1).Word())
}

// emit adds an instruction and returns its index.
func (p *parser) emit(op opcode, x expr, at atom) int {
	p.out.code = append(p.out.code, instruction{op: op, x: x, pos: p.pos(at)})
	return len(p.out.code) - 1
}

// land makes the jump at index i lead to the next instruction.
func (p *parser) land(i int) { p.out.code[i].to = len(p.out.code) }

func (p *parser) statements() {
	for p.failed = false; !p.atDivider(); p.failed = false {
		switch a := p.peek(); {
		case p.accept(","):
		case a.Is("."):
			if _, numeric := slip.Number(p.last.Datum); numeric && a.TightLeft {
				p.warnf(a, "in 1968 a period needed a blank between it and a number")
			}
			p.emit(opStop, nil, p.next())
		case p.accept("*"):
			p.label()
		case p.accept("IF"):
			p.conditional(a)
		case p.accept("FOR"):
			p.loop(a)
		default:
			p.command()
			p.endCommand()
		}
	}
}

// endCommand wants a separator, and passes over whatever is before it.
func (p *parser) endCommand() {
	switch {
	case p.atSeparator():
	case p.peek().Is("="):
		p.errorf(p.peek(), "a command can have only one =, after a variable")
	default:
		p.errorf(p.last, "a comma or a period is missing before %s", brief(p.peek().Datum))
	}
	for !p.atSeparator() && !p.atLabel() && !p.peek().Is("IF") && !p.peek().Is("FOR") {
		p.next()
	}
}

func (p *parser) label() {
	name := p.name("label")
	if name == "" {
		p.next()
		return
	}
	if p.out.labels == nil {
		p.out.labels = map[word]int{}
	}
	if _, repeated := p.out.labels[name]; repeated {
		p.errorf(p.last, "the label %s is repeated", name)
	}
	p.out.labels[name] = len(p.out.code)
}

// condition compiles a Boolean and the word that ends it.
func (p *parser) condition(end word) expr {
	x := p.expression(bindOr)
	if p.peek().Is("=") {
		p.errorf(p.peek(), "write .E. to compare; = assigns")
	}
	p.accept(",")
	if !p.peek().Is(end) {
		p.expected(string(end))
		for !p.atDivider() {
			p.next()
		}
	}
	p.accept(end)
	return x
}

func (p *parser) colon(opener atom) {
	if !p.accept(":") {
		p.errorf(opener, "this %s has no closing colon", opener.Word())
	}
}

func (p *parser) conditional(at atom) {
	defer p.nest()()
	skip := p.emit(opJumpUnless, p.condition("THEN"), at)
	p.statements()
	if p.accept("ELSE") {
		over := p.emit(opJump, nil, at)
		p.land(skip)
		skip = over
		p.statements()
	}
	p.land(skip)
	p.colon(at)
}

// loop compiles FOR first STEP step UNTIL test DO body, which runs in the
// order first, test, body, step, test and so on.
func (p *parser) loop(at atom) {
	defer p.nest()()
	first := len(p.out.code)
	p.statements()
	var counter place
	if first < len(p.out.code) {
		if a, ok := p.out.code[first].x.(*assignment); ok {
			counter = a.to
		}
	}
	toTest := p.emit(opJump, nil, at)
	if p.accept("STEP") {
		p.statements()
		p.increment(counter, toTest+1, at)
	}
	p.land(toTest)
	if !p.accept("UNTIL") {
		p.errorf(at, "this FOR has no UNTIL")
	}
	done := p.emit(opJumpIf, p.condition("DO"), at)
	p.statements()
	p.out.code[p.emit(opJump, nil, at)].to = toTest + 1
	p.land(done)
	p.colon(at)
}

// increment makes the first statement of a STEP, if it is only an amount, add
// to the counter.
func (p *parser) increment(counter place, i int, at atom) {
	if i == len(p.out.code) || p.out.code[i].op != opEval {
		return
	}
	in := &p.out.code[i]
	switch in.x.(type) {
	case constant, variable, prefix, *chain:
		if counter == nil {
			p.errorf(at, "this FOR must begin by setting the variable that STEP adds to")
			return
		}
		in.op, in.x = opEffect, &assignment{to: counter, value: &chain{counter, []operation{{"+", in.x}}}}
	}
}
