package expr

import (
	"cmp"
	"slices"

	"github.com/carrel/carrel/interp/tutor/internal/word"
)

// A Kernel is a counting loop of arithmetic, as code for a small register
// machine. Closures spend most of their time unpacking and packing words; a
// kernel keeps its plain variables unpacked, and so runs several times faster.
//
// It gives the same bits as the closures. Whenever anything is out of the
// ordinary, it stops before that calculation and leaves it to them.
type Kernel struct {
	code      []instruction
	scalars   []*scalar // the first is the loop's index
	last      floatFunc
	step      int64
	constants []constant
	*registerFile
}

// Size returns the cost of one pass, on the scale of [Expr.Size].
func (k *Kernel) Size() int {
	size := 2
	for _, in := range k.code {
		size++
		if in.op == callFloat || in.op == callInt {
			size += callParts
		}
	}
	return size
}

const registers = 256

// A registerFile serves all the kernels of a lesson, because none of them waits.
type registerFile struct {
	floats [registers]float64
	ints   [registers]int64
}

type constant struct {
	register uint8
	float    float64
	int      int64
}

// A scalar is a variable whose place is constant. It lives in a register.
type scalar struct {
	bank            Bank
	index           int
	float, assigned bool
	register        uint8
}

type opcode uint8

// An instruction makes register r of registers a and b. The index of an
// element is integer register a plus the offset.
const (
	addFloat opcode = iota
	subtractFloat
	multiplyFloat
	divideFloat
	addInt
	subtractInt
	multiplyInt
	toFloat
	toInt
	callFloat
	callInt
	loadFloat
	loadInt
	checkCopy  // stops unless the element survives being unpacked
	storeFloat // register b goes to the element, and to r as it is stored
	storeInt
	setFloat // register b goes to the scalar in r
	setInt
)

type instruction struct {
	op        opcode
	r, a, b   uint8
	statement int32
	offset    int64
	window    []word.Word // the variables that the element may be among, in this Run
	*element
}

type element struct {
	bank     Bank
	from, to int // the window within the bank
	float    bool
	function *function
}

// A kernelCompiler panics with unsuited if the loop cannot be a kernel.
type kernelCompiler struct {
	*Kernel
	used      int
	statement int
	// known holds the registers of what has been worked out in this pass.
	known map[computation]uint8
}

type computation struct {
	op     opcode
	a      uint8
	bank   Bank
	offset int64
	window [2]int
}

type unsuited struct{}

func suited(ok bool) {
	if !ok {
		panic(unsuited{})
	}
}

// NewKernel compiles the body of a loop, or returns nil. The body must be
// assignments of arithmetic to whole variables, which leave alone the index
// and the last value, and the step must be a constant whole number.
func (s *Scope) NewKernel(l Loop, body []*Expr) (k *Kernel) {
	defer func() {
		if r := recover(); r == (unsuited{}) {
			k = nil
		} else if r != nil {
			panic(r)
		}
	}()
	const longestStep = 1 << 20
	suited(l.step.op == opConstant && l.last.size < registers && len(body) < registers)
	step := l.step.asFloat()(nil)
	suited(step != 0 && max(step, -step) < longestStep && step == float64(int64(step)))
	if s.registers == nil {
		s.registers = &registerFile{}
	}
	c := kernelCompiler{Kernel: &Kernel{registerFile: s.registers, last: l.last.asFloat(), step: int64(step)}, known: map[computation]uint8{}}
	index := c.scalar(l.index)
	for _, e := range body {
		suited(e.root.op == opAssign && e.root.size < registers)
		c.findScalars(e.root)
	}
	suited(!index.assigned)
	c.invariant(l.last)
	for i, e := range body {
		c.statement = i
		c.assignment(e.root.args[0], e.root.args[1])
	}
	return c.Kernel
}

func (c *kernelCompiler) register() uint8 {
	c.used++
	suited(c.used <= registers)
	return uint8(c.used - 1)
}

func (c *kernelCompiler) scalar(v *node) *scalar {
	index, fixed := v.fixed()
	suited(fixed)
	for _, s := range c.scalars {
		if s.bank == v.bank && s.index == index {
			suited(s.float == v.float)
			return s
		}
	}
	c.scalars = append(c.scalars, &scalar{bank: v.bank, index: index, float: v.float, register: c.register()})
	return c.scalars[len(c.scalars)-1]
}

func (c *kernelCompiler) findScalars(n *node) {
	if _, fixed := n.fixed(); fixed {
		c.scalar(n)
	}
	for _, a := range n.args {
		c.findScalars(a)
	}
	if n.op == opAssign {
		if _, fixed := n.args[0].fixed(); fixed {
			c.scalar(n.args[0]).assigned = true
		}
	}
}

// invariant checks that the body cannot change a value.
func (c *kernelCompiler) invariant(n *node) {
	if n.op == opVariable {
		s := c.scalar(n)
		suited(!s.assigned && s != c.scalars[0])
		return
	}
	suited(n.op == opConstant || n.op >= opNegate)
	for _, a := range n.args {
		c.invariant(a)
	}
}

func (c *kernelCompiler) emit(in instruction) uint8 {
	in.statement = int32(c.statement)
	if in.op != setFloat && in.op != setInt {
		in.r = c.register()
	}
	c.code = append(c.code, in)
	return in.r
}

func (in *instruction) computation() computation {
	if in.element == nil {
		return computation{op: in.op, a: in.a}
	}
	return computation{in.op, in.a, in.bank, in.offset, [2]int{in.from, in.to}}
}

// once emits a conversion or a load, unless its value is still in a register.
func (c *kernelCompiler) once(in instruction) uint8 {
	r, ok := c.known[in.computation()]
	if !ok {
		r = c.emit(in)
		c.known[in.computation()] = r
	}
	return r
}

func pick(float bool, forFloat, forInt opcode) opcode {
	if float {
		return forFloat
	}
	return forInt
}

func (c *kernelCompiler) assignment(target, value *node) {
	suited(target.op == opVariable && (value.op != opConstant || value.bits != word.Ones))
	if _, fixed := value.fixed(); value.op == opVariable && !fixed && value.float == target.float {
		c.emit(c.element(checkCopy, value))
	}
	from := c.value(value, target.float)
	if _, fixed := target.fixed(); fixed {
		c.emit(instruction{op: pick(target.float, setFloat, setInt), r: c.scalar(target).register, b: from})
		clear(c.known)
		return
	}
	in := c.element(pick(target.float, storeFloat, storeInt), target)
	in.b = from
	stored := c.emit(in)
	clear(c.known)
	in.op = pick(target.float, loadFloat, loadInt)
	c.known[in.computation()] = stored
}

// element returns an instruction for a variable whose place is worked out.
func (c *kernelCompiler) element(op opcode, v *node) instruction {
	index, offset := v.index()
	from, to, first := 0, v.bank.Size(), offset+1
	if index.op == opBounded {
		from, to = max(from, offset+int(index.low)), min(to, offset+int(index.high)+1)
		index, first = index.args[0], from
	}
	from, to = c.window(v.bank, from, to, first)
	return instruction{op: op, a: c.value(index, false), offset: int64(offset - from), element: &element{bank: v.bank, from: from, to: to, float: v.float}}
}

// window narrows a range of variables to a part that has no scalar in it: the
// one that holds the likely first element or, failing that, the longest.
func (c *kernelCompiler) window(bank Bank, from, to, first int) (int, int) {
	suited(from < to)
	walls := []int{from - 1, to}
	for _, s := range c.scalars {
		if s.bank == bank && s.index >= from && s.index < to {
			walls = append(walls, s.index)
		}
	}
	slices.Sort(walls)
	var parts [][2]int
	for i, wall := range walls[1:] {
		if walls[i] < first && first < wall {
			return walls[i] + 1, wall
		}
		parts = append(parts, [2]int{walls[i] + 1, wall})
	}
	longest := slices.MaxFunc(parts, func(a, b [2]int) int { return cmp.Compare(a[1]-a[0], b[1]-b[0]) })
	return longest[0], longest[1]
}

// value returns the floating-point or integer register that holds n.
func (c *kernelCompiler) value(n *node, float bool) uint8 {
	_, fixed := n.fixed()
	switch {
	case n.op == opConstant && (float || !n.float):
		r := c.register()
		c.constants = append(c.constants, constant{r, n.asFloat()(nil), n.bits.Int()})
		return r
	case fixed && (n.float == float || c.scalar(n) == c.scalars[0]): // the index is kept both ways
		return c.scalar(n).register
	case n.float != float:
		return c.once(instruction{op: pick(float, toFloat, toInt), a: c.value(n, n.float)})
	case n.op == opVariable:
		return c.once(c.element(pick(float, loadFloat, loadInt), n))
	case n.op == opNegate:
		return c.emit(instruction{op: pick(float, subtractFloat, subtractInt), a: c.value(intConstant(0), float), b: c.value(n.args[0], float)})
	case n.op >= opAdd && n.op <= opDivide:
		return c.emit(instruction{op: pick(float, addFloat, addInt) + opcode(n.op-opAdd), a: c.value(n.args[0], float), b: c.value(n.args[1], float)})
	case n.op == opPower && n.args[1].op == opConstant && n.args[1].asFloat()(nil) == 2:
		r := c.value(n.args[0], true)
		return c.emit(instruction{op: multiplyFloat, a: r, b: r})
	case n.op == opPower:
		return c.call(&function{two: power}, n.args, true)
	}
	suited(n.op == opCall)
	if f := n.function; !float && (f.ints == nil || n.args[0].float || n.args[len(n.args)-1].float) {
		return c.emit(instruction{op: toInt, a: c.call(f, n.args, true)})
	}
	return c.call(n.function, n.args, float)
}

func (c *kernelCompiler) call(f *function, args []*node, float bool) uint8 {
	in := instruction{op: pick(float, callFloat, callInt), a: c.value(args[0], float), element: &element{function: f}}
	if len(args) > 1 {
		in.b = c.value(args[1], float)
	}
	return c.emit(in)
}
