package tutor

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// A writer makes up lessons that use every kind of calculation, branch, loop
// and call, on values that are often awkward.
type writer struct {
	*rand.Rand
	text   strings.Builder
	labels int
	unit   int  // the one being written; it calls only later ones, as a rule
	tame   bool // few of its calculations fail, so that it runs for long
}

const madeUpUnits = 4

const madeUpStart = `common  300
define  a=n1,b=n2,c=n3,x=v4,y=v5,z=v6,i=n7,j=v8,k=nc9
        array,L(8)=v21,array,M(8)=n31,array,G(-1,0;1,2)=nc21
        segment,u=n41,7
        segment,s=nc41,11,s
        segment,r=n(43+(a $mask$ 1)),13
        segmentv,t=n51,20,9,s
        segmentf,f=n60,5,12
unit    main
finish  dump
calc    a⇐3
        b⇐5
        c⇐-2
        x⇐1.5
        y⇐4
        z⇐-7.25
        i⇐j⇐k⇐2
        n9⇐-0
        n10⇐o01020304
        n75⇐-0
        v76⇐1e-290
`

const madeUpEnd = `unit    trouble
calc    n100⇐n100+1
showo   n100
unit    dump
do      word,n150⇐1,100
unit    word
showo   n(n150)
showo   nc(n150)
`

func madeUpLesson(seed uint64) string {
	w := &writer{Rand: rand.New(rand.NewPCG(seed, 19))}
	w.tame = w.IntN(3) > 0
	w.text.WriteString(madeUpStart)
	w.line("do      u1,n99⇐1,%d", 1+w.IntN(6))
	w.line("arrow   101")
	w.line("join    u3(%s)", w.expression(1))
	w.line("ok")
	w.line("do      dump")
	for w.unit = 1; w.unit <= madeUpUnits; w.unit++ {
		w.line("unit    u%d(%s)", w.unit, w.oneOf("a,x", "y,M(2)", "p,q", "q,u(b)"))
		w.line("        p,row(3)\n        floating: q")
		if w.IntN(3) == 0 {
			w.line("iferror trouble")
		}
		w.statements(2, 2+w.IntN(4))
		w.line("entry   e%d", w.unit)
		w.statements(1, 1)
	}
	return w.text.String() + madeUpEnd
}

func (w *writer) line(format string, args ...any) { fmt.Fprintf(&w.text, format+"\n", args...) }

func (w *writer) oneOf(choices ...string) string { return choices[w.IntN(len(choices))] }

func (w *writer) index() string {
	if !w.tame && w.IntN(4) == 0 {
		return w.expression(1)
	}
	return w.oneOf("1", "2", "i", "j", "2.4", "1+(a $mask$ 3)", "1+(k $mask$ 1)")
}

func (w *writer) variable() string {
	switch w.IntN(8) {
	case 0, 1:
		return fmt.Sprintf(w.oneOf("L(%s)", "M(%s)", "n(70+%s)", "v(%s+70)", "nc(100+%s)", "vc(%s+110)"), w.index())
	case 2:
		return fmt.Sprintf(w.oneOf("u(%s)", "s(%s)", "r(%s)", "t(%s)", "u(9×%s)", "G(0,%s-1)"), w.index())
	case 3:
		if w.unit > 0 {
			return w.oneOf("p", "q", "row(2)", "f", "nr3")
		}
	}
	return w.oneOf("a", "b", "c", "x", "y", "z", "a", "x", "nc1", "vc2", "n9")
}

var (
	tameForms = []string{
		"(%s+%s)", "(%s+%s)", "(%s-%s)", "(%s-%s)", "(3×%s)%.0s", "(3×%s+1)%.0s",
		"(%s/2)%.0s", "(%s/7)%.0s", "(%s/8)%.0s", "(-%s)%.0s",
		"max(%s,%s)", "min(%s,%s)", "abs(%s)%.0s", "int(%s)%.0s", "sign(%s)%.0s", "frac(%s)%.0s", "not(%s)%.0s",
		"(%s $mod$ 97)%.0s", "(%s $idiv$ 3)%.0s",
	}
	wildForms = []string{
		"(%s×%s)", "(%s/%s)", "(%s $mod$ %s)", "(%s $idiv$ %s)", "(%s**2)%.0s", "(%s**3)%.0s", "sqrt(%s)%.0s",
		"(%s $mask$ %s)", "(%s $union$ %s)", "(%s $diff$ %s)", "(%s $cls$ %s)", "(%s $ars$ %s)", "(%s $ars$ 2)%.0s",
		"(%s $cls$ 7)%.0s", "comp(%s)%.0s", "bitcnt(%s)%.0s", "lmask(%s)%.0s", "(-(%s $mask$ %s))",
	}
	relations = []string{"(%s=%s)", "(%s≠%s)", "(%s<%s)", "(%s>%s)", "(%s≤%s)", "(%s≥%s)"}
)

func (w *writer) expression(depth int) string {
	if depth == 0 {
		if !w.tame && w.IntN(6) == 0 {
			return w.oneOf("-0", "0", "1e200", "1e-200", "'ab'", "v10", "n10", "4e15", "o37777777777777777777")
		}
		return w.oneOf(w.variable(), w.variable(), w.variable(), "i", "j", "3", "1", "-1", ".5", "args", "wherex")
	}
	first, second := w.expression(w.IntN(depth)), w.expression(w.IntN(depth))
	switch n := w.IntN(20); {
	case n == 0:
		return "(" + w.variable() + "⇐" + first + ")"
	case n == 1:
		return w.condition(depth - 1)
	case n < 4 || n < 10 && !w.tame:
		return fmt.Sprintf(w.oneOf(wildForms...), first, second)
	}
	return fmt.Sprintf(w.oneOf(tameForms...), first, second)
}

func (w *writer) condition(depth int) string {
	switch w.IntN(8) {
	case 0:
		return "(" + w.condition(0) + w.oneOf(" $and$ ", " $or$ ") + w.condition(0) + ")"
	case 1:
		return w.expression(depth)
	case 2:
		mask := w.oneOf("1", "6", "-0", "o40000000000000000001")
		return fmt.Sprintf(w.oneOf(relations[:3]...), "("+w.expression(depth)+" $mask$ "+mask+")", "0")
	}
	return fmt.Sprintf(w.oneOf(relations...), w.expression(depth), w.expression(w.IntN(depth+1)))
}

func (w *writer) assignment() string { return w.variable() + "⇐" + w.expression(w.IntN(4)) }

// arithmetic is an assignment of the kind that a loop is charged by the pass for.
func (w *writer) arithmetic(index string) string {
	variable := func() string {
		return strings.ReplaceAll(w.oneOf(
			"a", "b", "x", "z", "vc2", "L(#)", "M(#)", "n(70+#)",
			"v(70+#)", "n(#)", "nc(100+#)", "vc(#+110)", "n(b+80)",
		), "#", index)
	}
	value := variable()
	for range w.IntN(4) {
		form := w.oneOf(w.oneOf(tameForms...), w.oneOf(tameForms...), w.oneOf(wildForms[:7]...))
		value = fmt.Sprintf(form, value, w.oneOf(variable(), index, "3", ".25", "1e150"))
	}
	return variable() + "⇐" + value
}

func (w *writer) loop(index string) string {
	return index + "⇐" + w.oneOf("1,8", "1,8", "1,3", "1,40", "8,1,-1", "1,7.5,2", "1,b", "1,3,.5", "2,6,c", "1,(b+2)")
}

func (w *writer) target() string {
	if w.unit == madeUpUnits || w.IntN(4) == 0 {
		return w.oneOf("x", "x", "q", "trouble")
	}
	name := fmt.Sprint("u", w.unit+1+w.IntN(madeUpUnits-w.unit))
	if !w.tame && w.IntN(20) == 0 {
		name = "u1"
	}
	first, second := w.expression(1), w.expression(1)
	return name + w.oneOf("", "("+first+")", "("+first+","+second+")", "(,"+second+")", "("+first+";b,y)")
}

// items returns a condition and a list.
func (w *writer) items(item func() string) string {
	list := []string{w.condition(1)}
	for range 2 + w.IntN(2)*w.IntN(3) {
		list = append(list, item())
	}
	return strings.Join(list, ",")
}

func (w *writer) label() string {
	w.labels++
	return fmt.Sprint(w.labels, "l")
}

func (w *writer) statements(depth, n int) {
	for range n {
		if depth > 0 && w.IntN(2) == 0 {
			w.structure(depth - 1)
		} else {
			w.statement()
		}
	}
}

func (w *writer) statement() {
	switch w.IntN(14) {
	case 0:
		w.line("calcs   %s,%s,%s", w.condition(1), w.assignment(), w.oneOf(w.expression(1), ",4",
			"2,,"+w.expression(1)))
	case 1:
		w.line("calcc   %s", w.items(func() string { return w.oneOf(w.assignment(), w.assignment(), " ") }))
	case 2:
		w.line("%s    %s", w.oneOf("add1", "sub1"), w.variable())
	case 3:
		w.line("do      %s", w.oneOf(w.target(), w.items(w.target), w.items(w.target)+","+w.loop("n98")))
	case 4:
		w.line("showo   %s", w.expression(3))
	case 5:
		w.line("calc    %s", w.oneOf("L⇐Rev(L)+M", "M⇐L/2", "x⇐L∘M", "G⇐Transp(G)", "b⇐Max(M)"))
	case 6:
		w.line("set     %s⇐%s,,%s", w.oneOf("L", "n81", "u(2)"), w.expression(1), w.expression(1))
	case 7:
		w.line(w.oneOf("goto    %s,x,x,"+w.target(), "return  %s,7",
			"pause   0×%s", "at      101+(%s=0)"), w.expression(1))
	default:
		w.line("calc    %s", w.assignment())
	}
}

func (w *writer) structure(depth int) {
	index, label := w.oneOf("i", "j", "k"), w.label()
	switch w.IntN(7) {
	case 0:
		w.line("if      %s", w.condition(2))
		w.statements(depth, 1)
		w.line("elseif  %s", w.condition(1))
		w.statements(depth, w.IntN(2))
		w.line("else")
		w.statements(depth, 1)
		w.line("endif")
	case 1:
		w.line("calc    n%d⇐0", 90+depth)
		w.line("loop    (n%d⇐n%[1]d+1)<5", 90+depth)
		w.line("%s %s", w.oneOf("outloop", "reloop "), w.condition(1))
		w.statements(depth, 2)
		w.line("endloop")
	case 2:
		w.line("branch  %s", w.items(func() string { return w.oneOf("x", label) }))
		w.statements(depth, 1)
		w.line("%s", label)
	case 3:
		w.line("doto    %s,%s", label, w.loop(index))
		w.statements(depth, 1+w.IntN(2))
		w.line("%s\ncalc    %s⇐2", label, index)
	case 4:
		w.line("goto    %s,e%d,x,x", w.condition(1), w.unit)
	default:
		w.line("doto    %s,%s", label, w.loop(index))
		for range 1 + w.IntN(3) {
			w.line("calc    %s", w.arithmetic(index))
		}
		w.line("%s\ncalc    %s⇐2", label, index)
	}
}
