package expr

// An Assembler makes the code of a lesson, one statement after another.
type Assembler struct {
	code Code

	at    int32 // the present statement
	steps int32 // what it costs, until its first instruction is made
	load  uint8 // a student variable for the next instruction to load
	held  uint8 // one that the next instruction will find already loaded
	// fence is the first instruction that may still be given a store: nothing
	// jumps to the place after it.
	fence  int
	landed int // the last place to which a jump within a statement leads
	depth  int // the values that are now saved

	jumps []int  // those whose "a" is still the number of a statement
	batch *Batch // while its passes are assembled
}

// Begin starts the next statement, which costs so many steps.
func (a *Assembler) Begin(steps int) {
	a.settle()
	a.at, a.steps = int32(len(a.code.entries)), int32(steps)
	a.code.entries = append(a.code.entries, int32(len(a.code.instructions)))
}

// Skip stands for a next statement that is not code.
func (a *Assembler) Skip() {
	a.Begin(0)
	a.emit(instruction{op: leave})
}

// Finish returns the code. The last statement must not run on past its end.
func (a *Assembler) Finish() *Code {
	a.settle()
	for _, ip := range a.jumps {
		in := &a.code.instructions[ip]
		in.a = a.code.entries[in.a]
	}
	a.code.link()
	return new(a.code)
}

// link points each instruction at those that it leads to, once none will move.
func (c *Code) link() {
	for ip := range c.instructions {
		in := &c.instructions[ip]
		in.place, in.next = int32(ip), c.arrival(ip+1)
		if in.jumps() {
			in.to = c.arrival(int(in.a))
		}
	}
}

// arrival returns the instruction at a place or, if that is a jump that costs
// nothing, the one to which it leads. It is nil past the end.
func (c *Code) arrival(ip int) *instruction {
	code := c.instructions
	if ip < len(code) && code[ip].op == jump && code[ip].steps == 0 {
		ip = int(code[ip].a)
	}
	if ip == len(code) {
		return nil
	}
	return &code[ip]
}

// settle makes an instruction for a charge or a load that no other has taken,
// and returns the place of the next one, to which a jump may now lead.
func (a *Assembler) settle() int {
	if a.steps != 0 || a.load != 0 {
		a.emit(instruction{op: nothing})
	}
	a.fence, a.held = len(a.code.instructions), 0
	return a.fence
}

// emit adds an instruction, and returns its place.
func (a *Assembler) emit(in instruction) int { return a.emitWith(in, remark{}) }

func (a *Assembler) emitWith(in instruction, note remark) int {
	in.at, in.steps, in.load = a.at, a.steps, a.load
	if in.load == a.held {
		in.load = 0
	}
	a.steps, a.load, a.held = 0, 0, 0
	note.batched = a.batch != nil
	var kept *remark
	if note.detail != nil || note.results != nil || note.batch != nil || note.batched {
		kept = new(note)
	}
	a.code.instructions = append(a.code.instructions, in)
	a.code.remarks = append(a.code.remarks, kept)
	return len(a.code.instructions) - 1
}

func (a *Assembler) do(op opcode) { a.emit(instruction{op: op}) }

// extensible returns the last instruction, if it does an operation and may be
// given more to do. Otherwise it returns nil.
func (a *Assembler) extensible(op opcode) *instruction {
	last := len(a.code.instructions) - 1
	if a.load != 0 || last < a.fence {
		return nil
	}
	if in := &a.code.instructions[last]; in.op == op && in.store == 0 {
		return in
	}
	return nil
}

// store puts n in a student variable, as part of the last instruction if it can.
func (a *Assembler) store(variable uint8) {
	last := len(a.code.instructions) - 1
	if a.load != 0 || last < a.fence || a.code.instructions[last].store != 0 {
		last = a.emit(instruction{op: nothing})
	}
	a.code.instructions[last].store = variable
}

// save keeps a register while then is assembled, and tells it where.
func (a *Assembler) save(op opcode, then func(place int32)) {
	place := a.keep(op)
	then(place)
	a.depth--
}

// keep saves a register until the caller lowers the depth again.
func (a *Assembler) keep(op opcode) (place int32) {
	place = int32(a.depth)
	a.emit(instruction{op: op, a: place})
	a.depth++
	a.code.saved = max(a.code.saved, a.depth)
	return place
}

// land makes jumps that have been emitted lead to the next instruction.
func (a *Assembler) land(jumps ...int) {
	here := int32(a.settle())
	for _, ip := range jumps {
		a.code.instructions[ip].a = here
		a.landed = int(here)
	}
}

// aim makes a jump that has been emitted lead to a statement.
func (a *Assembler) aim(ip, statement int) {
	a.code.instructions[ip].a = int32(statement)
	a.jumps = append(a.jumps, ip)
	a.fence = len(a.code.instructions)
}

// assemble returns the code of one expression.
func assemble(generate func(*Assembler)) *Code {
	var a Assembler
	generate(&a)
	a.do(leave)
	a.code.link()
	return new(a.code)
}
