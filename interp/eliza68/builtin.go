package eliza68

import (
	"fmt"
	"maps"
	"strings"
)

// A builtin is a function of OPL.
type builtin struct {
	// classes has a letter for each argument, in lower case if it may be left
	// out, or is * for any number of them. Most are only for the reader, and
	// are the manual's: List, Datum, Address, Reader, Floating, iNteger,
	// Boolean, and Y for any. Four change how a variable is evaluated:
	//
	//	C  it is given a new, empty list
	//	O  likewise, if it has no value yet: a list for the output
	//	I  its name is passed, as a word
	//	U  it need not have a value
	classes string
	run     func(m *machine, args []datum) datum
}

// builtins holds every function but those with a syntax of their own: TYPE,
// GOTO, IF, FOR, DEFINE, LET, COMMON, OWN and OWNLIST.
var builtins = map[word]*builtin{}

func init() { // not an initializer, since EVAL leads back to the table
	for _, family := range []map[word]*builtin{
		listFunctions(),
		copyFunctions(),
		cellFunctions(),
		mathFunctions(),
		keywordFunctions(),
		fileFunctions(),
		systemFunctions(),
	} {
		maps.Copy(builtins, family)
	}
}

func builtinNames(yield func(string) bool) {
	for name := range builtins {
		if !yield(string(name)) {
			return
		}
	}
	yield("TYPE")
}

// class returns the class of argument i. A nil builtin takes anything.
func (b *builtin) class(i int) byte {
	if b == nil || i >= len(b.classes) {
		return 'Y'
	}
	return b.classes[i] &^ ('a' - 'A')
}

// miscount says what is wrong with that number of arguments, if anything.
func (b *builtin) miscount(n int) string {
	most := len(b.classes)
	if b.classes == "*" || n == most || n < most && b.classes[n:] == strings.ToLower(b.classes[n:]) {
		return ""
	}
	return fmt.Sprintf("got %s, want %d", plural(n, "argument"), most)
}
