package expr

import (
	"iter"
	"maps"
	"strconv"
	"strings"

	"github.com/carrel/carrel/interp/tutor/internal/word"
)

// A System is a variable that TUTOR keeps. One of its functions is set, and is
// given the Host of the [Memory].
type System struct {
	Int   func(host any) int64
	Float func(host any) float64
	// Comparand, if set, says what a constant stands for when the variable is
	// compared with it.
	Comparand func(int64) int64
}

// named reads what begins with a name. A definition hides anything built in,
// except that an author's v(i) is always an indexed variable.
func (p *parser) named(name string) *node {
	bank, float, number, isPrimitive := primitive(name)
	indexed := isPrimitive && number == "" && p.peek().symbol == "(" && !p.student
	d := p.scope.find(name)
	if d != nil && (!indexed || d.arguments > 0) {
		return p.defined(name, d)
	}
	if n := p.builtIn(name); n != nil {
		return n
	}
	if p.student {
		fail(FormName, "%s is not defined", name)
	}
	if isPrimitive && bank == Common && p.scope.Uses != nil {
		p.scope.Uses("vc")
	}
	if indexed {
		return variable(bank, float, p.arguments(name, 1)[0])
	}
	if i, err := strconv.Atoi(number); isPrimitive && err == nil {
		if i < 1 || i > bank.Size() {
			fail(FormIndex, "there is no variable %s: they run from 1 to %d", name, bank.Size())
		}
		return variable(bank, float, intConstant(int64(i)))
	}
	if octal := name[1:]; name[0] == 'o' && octal != "" && span(octal, digits) == len(octal) {
		w, err := strconv.ParseUint(octal, 8, word.Bits)
		if err != nil {
			fail(FormOctal, "an octal number has up to 20 digits from 0 to 7")
		}
		return wordConstant(word.Word(w))
	}
	if s, ok := p.scope.System[name]; ok {
		if p.scope.Uses != nil {
			p.scope.Uses(name)
		}
		return &node{op: opSystem, size: 1, varies: true, float: s.Float != nil, detail: &detail{system: s}}
	}
	if n, ok := p.scope.Constants[name]; ok {
		return intConstant(n)
	}
	if apart := p.pullApart(name); apart != "" {
		fail(FormName, "%s is not defined; did you mean %s?", name, apart)
	}
	fail(FormName, "%s is not defined%s", name, p.scope.Hint(name, p.scope.names()))
	return nil
}

// pullApart returns how an author must write two things that a student may run
// together, such as r×cos for rcos and sqrt(25) for sqrt25, or "".
func (p *parser) pullApart(name string) string {
	const longest = 32
	for i := 1; i < len(name) && len(name) <= longest; i++ {
		first, rest := name[:i], name[i:]
		switch defined := p.scope.find(rest) != nil; {
		case p.scope.find(first) != nil && (defined || isFunction(rest)):
			return first + "×" + rest
		case isFunction(first) && (defined || span(rest, digits) == len(rest)) && p.peek().symbol != "(":
			return first + "(" + rest + ")"
		}
	}
	return ""
}

// primitive takes apart a name such as v1, nc20 or vr.
func primitive(name string) (bank Bank, float bool, number string, ok bool) {
	if name[0] != 'v' && name[0] != 'n' {
		return 0, false, "", false
	}
	suffix := strings.TrimRight(name[1:], digits)
	for bank = Student; bank <= Local; bank++ {
		if suffix == bank.suffix() {
			return bank, name[0] == 'v', name[1+len(suffix):], true
		}
	}
	return 0, false, "", false
}

func (p *parser) defined(name string, d *definition) *node {
	if !d.isUnit() {
		p.variables++
	}
	if d.arguments == 0 || d.whole != nil && p.peek().symbol != "(" {
		return d.meaning()
	}
	args := p.arguments(name, d.arguments)
	p.spend(d.body.size)
	return p.made(d.body.substitute(args), args...)
}

// builtIn reads π or a call of a built-in function, or returns nil.
func (p *parser) builtIn(name string) *node {
	if name == "π" || name == "pi" {
		return pi
	}
	if !isFunction(name) {
		return nil
	}
	p.operations++
	if f := functions[name]; f != nil {
		args := p.arguments(name, f.arguments())
		return p.made(call(f, args...), args...)
	}
	argument := p.arguments(name, 1)[0]
	if f := bitFunction(name); f != nil {
		return p.made(f(argument), argument)
	}
	return p.made(build(node{op: opWhole, detail: &detail{whole: wholeFunction(name)}}, argument), argument)
}

func isFunction(name string) bool {
	return functions[name] != nil || bitFunction(name) != nil || wholeFunction(name) != nil
}

func (p *parser) namesFunction(t token) bool {
	return isFunction(t.name) && p.scope.find(t.name) == nil
}

func (p *parser) namesUnit(t token) bool {
	d := p.scope.find(t.name)
	return d != nil && d.isUnit()
}

// names yields what an author may have meant by a name that is not defined.
func (s *Scope) names() iter.Seq[string] {
	return func(yield func(string) bool) {
		all := []iter.Seq[string]{maps.Keys(functions), maps.Keys(s.System)}
		for _, set := range s.Sets {
			all = append(all, maps.Keys(set.names))
		}
		for _, names := range all {
			for name := range names {
				if !yield(name) {
					return
				}
			}
		}
	}
}
