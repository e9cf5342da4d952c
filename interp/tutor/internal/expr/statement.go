package expr

// What the commands assemble: calculations, branches, loops and calls of units.
// A statement is named by its number.

// Calculate evaluates an expression for its assignments. It alone takes one
// whose value is a whole array.
func (a *Assembler) Calculate(e *Expr) { a.effect(e.root) }

// Assign gives a variable the value of an expression.
func (a *Assembler) Assign(v *Variable, e *Expr) { a.assign(v.root, e.root) }

// Add adds a whole number to a variable.
func (a *Assembler) Add(v *Variable, n int64) { a.advance(v.root, intConstant(n)) }

func (a *Assembler) advance(v, by *node) {
	a.assign(v, &node{op: opAdd, float: v.float || by.float, args: []*node{v, by}})
}

// Jump goes to a statement.
func (a *Assembler) Jump(statement int) { a.aim(a.emit(instruction{op: jump}), statement) }

// JumpIf goes to a statement if the truth of a condition is as wanted.
func (a *Assembler) JumpIf(condition *Expr, wanted bool, statement int) {
	a.aim(a.jumpIf(condition.root, wanted), statement)
}

// An Arm assembles one item of a conditional form. It is nil for one that does nothing.
type Arm func(*Assembler)

// Choose takes the first arm if a condition is negative, the second if it is 0,
// and so on to the last. If there is no condition it takes the first.
func (a *Assembler) Choose(condition *Expr, arms []Arm) {
	var ends []int
	assemble := func(arm Arm, last bool) {
		arm(a)
		if !last && !a.hasLeft() {
			ends = append(ends, a.emit(instruction{op: jump}))
		}
	}
	switch {
	case condition == nil && arms[0] == nil:
	case condition == nil:
		arms[0](a)
	case len(arms) == 2 && (arms[0] == nil) != (arms[1] == nil):
		a.chooseOrNot(condition.root, arms[0], arms[1])
	case len(arms) == 2 && arms[0] != nil:
		otherwise := a.jumpIf(condition.root, false)
		tested := a.code.instructions[otherwise].load // a jump changes no register
		a.held = tested
		assemble(arms[0], false)
		a.land(otherwise)
		a.held = tested
		assemble(arms[1], true)
	default:
		a.asInt(condition.root)
		table := a.emit(instruction{op: choose, k: int64(len(arms) - 2)}) + 1
		for range arms {
			a.do(jump)
		}
		for i, arm := range arms {
			if arm == nil {
				ends = append(ends, table+i)
				continue
			}
			a.land(table + i)
			assemble(arm, i == len(arms)-1)
		}
	}
	a.land(ends...)
}

// chooseOrNot is Choose for two arms of which one does nothing.
func (a *Assembler) chooseOrNot(condition *node, ifTrue, ifFalse Arm) {
	skip := a.jumpIf(condition, ifTrue == nil)
	a.settle()
	if ifTrue != nil {
		ifTrue(a)
	} else {
		ifFalse(a)
	}
	if len(a.code.instructions) == skip+2 && a.code.instructions[skip+1].op == jump {
		a.jumpInstead(skip)
		return
	}
	a.land(skip)
}

var opposites = map[opcode]opcode{
	jumpEqual: jumpUnequal, jumpUnequal: jumpEqual,
	jumpLess: jumpAtLeast, jumpAtLeast: jumpLess,
	jumpClear: jumpSet, jumpSet: jumpClear,
}

// jumpInstead makes one jump of a test that skips nothing but a jump to a statement.
func (a *Assembler) jumpInstead(test int) {
	code := &a.code
	statement := int(code.instructions[test+1].a)
	code.instructions, code.remarks = code.instructions[:test+1], code.remarks[:test+1]
	a.jumps = a.jumps[:len(a.jumps)-1]
	code.instructions[test].op = opposites[code.instructions[test].op]
	a.aim(test, statement)
}

// hasLeft reports whether the last instruction never runs on to the next.
func (a *Assembler) hasLeft() bool {
	op := a.code.instructions[len(a.code.instructions)-1].op
	return a.load == 0 && (op == jump || op == detach || op == attach) && a.landed != len(a.code.instructions)
}

// A Call is a move to a unit.
type Call struct {
	Start      int     // the unit's first statement
	Arguments  []*Expr // nil for one that is left out
	Parameters []*Variable
	Results    []*Variable // where its -return- puts values

	Attach bool // it comes back to the next statement, as after -do-
	Locals int  // the variables that the unit has of its own
	// Within says that it goes to an entry of the unit that it is in, and so
	// keeps the local variables if there are any.
	Within bool
}

// Call works out all the arguments, and then goes to the unit and assigns them.
func (a *Assembler) Call(c Call) {
	var given []int
	for i, e := range c.Arguments {
		if e != nil {
			given = append(given, i)
		}
	}
	first := a.depth
	for _, i := range given {
		a.asWord(c.Arguments[i].root)
		if len(given) > 1 { // a single one can stay in w
			a.keep(saveWord)
		}
	}
	if c.Attach {
		ip := a.emitWith(instruction{op: attach, k: int64(len(given))}, remark{results: c.Results})
		if len(given) == 0 && c.Locals == 0 {
			a.aim(ip, c.Start)
			return
		}
		a.land(ip)
	} else {
		a.emit(instruction{op: setArgs, k: int64(len(given))})
	}
	if c.Locals > 0 {
		a.emit(instruction{op: newLocals, k: int64(c.Locals), b: int32(truth(c.Within))})
	}
	for place, i := range given {
		if len(given) > 1 {
			a.emit(instruction{op: restoreWord, a: int32(first + place)})
		}
		a.convert(c.Arguments[i].root, c.Parameters[i].root)
		a.put(c.Parameters[i].root)
	}
	a.depth = first
	a.Jump(c.Start)
}

// convert changes the bits in w from the form of one value to that of another.
func (a *Assembler) convert(from, to *node) {
	switch {
	case from.float && !to.float:
		a.do(unpackFloat)
		a.do(toInt)
		a.do(packInt)
	case to.float && !from.float:
		a.do(unpackInt)
		a.do(toFloat)
		a.do(packFloat)
	}
}

// Return ends a unit, and goes back to the statement after the one that attached it.
func (a *Assembler) Return() { a.do(detach) }

// A Loop steps a variable from a first value to a last. The last value and the
// step are evaluated afresh each time round, and the variable ends one step past.
type Loop struct{ index, first, last, step *node }

// NewLoop returns the loop that begins with an assignment. The step may be nil.
func NewLoop(first, last, step *Expr) (Loop, bool) {
	if first.root.op != opAssign {
		return Loop{}, false
	}
	l := Loop{index: first.root.args[0], first: first.root.args[1], last: last.root, step: intConstant(1)}
	if step != nil {
		l.step = step.root
	}
	return l, true
}

// StartLoop sets the index, and goes to a statement if that is already out of range.
func (a *Assembler) StartLoop(l Loop, end int) {
	a.assign(l.index, l.first)
	a.inRange(l)
	a.aim(a.jumpOn(isTrue, false), end)
}

// RepeatLoop steps the index, and goes to a statement if it is still in range.
// In a loop that counts up, the sum is compared before it is rounded to a word.
func (a *Assembler) RepeatLoop(l Loop, body int) {
	_, fixed := l.index.fixed()
	countsUp := fixed && l.step.op == opConstant && l.step.floatValue() > 0
	within := isTrue
	switch {
	case countsUp && l.index.float:
		a.advance(l.index, l.step)
		a.withFloat(notAbove, l.last)
	case countsUp && !l.last.float && !l.step.float:
		a.advance(l.index, l.step)
		within = a.compareWith(opAtMost, l.last)
	default:
		a.advance(l.index, l.step)
		a.inRange(l)
	}
	a.aim(a.jumpOn(within, true), body)
}

// inRange leaves in n whether the index has yet to pass the last value.
func (a *Assembler) inRange(l Loop) {
	a.asFloat(l.index)
	switch {
	case l.step.op != opConstant:
		a.save(saveFloat, func(place int32) {
			a.asFloat(l.last)
			a.save(saveFloat, func(int32) {
				a.asFloat(l.step)
				a.emit(instruction{op: inRange, a: place})
			})
		})
	case l.step.floatValue() < 0:
		a.withFloat(notBelow, l.last)
	default:
		a.withFloat(notAbove, l.last)
	}
}
