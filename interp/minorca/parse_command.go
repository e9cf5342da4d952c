package minorca

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/carrel/carrel/interp/internal/spell"
)

// A form is one spelling of a command.
type form struct {
	words []string
	verb  verb
	rest  func(*reader, *command) // reads what follows the words; may be nil
}

// forms has every command, in the spellings of both the prose and the grammar
// of the specification. Of two that begin alike, the longer is first.
var forms []form

func init() { // a plain initialiser would be a cycle, by way of IF
	for _, f := range []struct {
		words string
		verb  verb
		rest  func(*reader, *command)
	}{
		{"CRT+", doAdd, (*reader).display}, {"CRT +", doAdd, (*reader).display}, {"CRT", doShow, (*reader).display},
		{"KEYBOARD", doKeyboard, nil},
		{"RECORDOFF", doRecordOff, nil}, {"RECORD OFF", doRecordOff, nil}, {"RECORD", doRecord, nil},
		{"SET", doSet, change("TO")},
		{"ONBOTTOM OF", doPutBottom, change("PUT")}, {"ON BOTTOM OF", doPutBottom, change("PUT")},
		{"ON TOP OF", doPutTop, change("PUT")}, {"ON", doPutTop, change("PUT")},
		{"FROM", doDelete, change("DELETE")},
		{"INCREASE", doIncrease, (*reader).arithmetic}, {"DECREASE", doDecrease, (*reader).arithmetic},
		{"ANALYZE", doAnalyze, (*reader).analysis},
		{"GOTO", doGoto, (*reader).location}, {"GO TO", doGoto, (*reader).location},
		{"STORE LOCATION", doStore, (*reader).location},
		{"CALL", doCall, func(r *reader, c *command) { c.callee = r.scriptName() }},
		{"RETURN", doReturn, nil}, {"PUNT", doPunt, nil}, {"CONTINUE", doNothing, nil},
		{"BACKUP POINT", doBackupPoint, nil}, {"BACKUP", doBackup, nil},
		{"IF", doIf, (*reader).decision},
	} {
		forms = append(forms, form{strings.Fields(f.words), f.verb, f.rest})
	}
}

// atCommand reports whether a command begins here.
func (r *reader) atCommand() bool {
	return slices.ContainsFunc(forms, func(f form) bool { return r.at(f.words...) })
}

// atNextCommand reports whether a comma here parts two commands of a rule.
func (r *reader) atNextCommand() bool {
	return r.dictionary && r.at(",") && (&reader{tokens: r.tokens[1:]}).atCommand()
}

func (r *reader) command() *command {
	defer r.descend()()
	t := r.peek()
	c := &command{pos: t.pos}
	for _, f := range forms {
		if r.accept(f.words...) {
			c.verb = f.verb
			if f.rest != nil {
				f.rest(r, c)
			}
			return c
		}
	}
	if r.done() || t.quoted || t.punctuation() {
		r.want("a command")
	}
	r.fail(t.pos, "no command %s%s", t.text, commandHint(t.text))
	return c
}

func commandHint(word string) string {
	var spellings []string
	for _, f := range forms {
		if f.words[0] == word {
			return "; did you mean " + strings.Join(f.words, " ") + "?"
		}
		spellings = append(spellings, f.words[0])
	}
	return spell.Hint(word, slices.Values(spellings))
}

const longestDisplay = 30 * 60 // seconds

// display reads [seconds] string. In a dictionary (n) is a part, never a time.
func (r *reader) display(c *command) {
	start := *r
	bracketed := !r.dictionary && r.accept("(")
	t := r.take()
	seconds, err := strconv.ParseFloat(t.text, 64)
	switch {
	case t.quoted || !anyNumber.MatchString(t.text) || bracketed && !r.accept(")") || !r.atTerm(""):
		*r = start
	case err != nil || seconds < 0 || seconds > longestDisplay:
		r.fail(t.pos, "a display of %s seconds: want 0 to %d", t.text, longestDisplay)
	default:
		c.time = time.Duration(seconds * float64(time.Second))
	}
	if r.atTerm("") {
		c.args = []*expr{r.string("")}
	}
}

// change returns a reader of: stringname word string, string ...
func change(word string) func(*reader, *command) {
	return func(r *reader, c *command) {
		c.name = r.stringname()
		r.expect(word)
		c.args = r.strings()
	}
}

func (r *reader) arithmetic(c *command) {
	c.name, c.args = r.stringname(), []*expr{{kind: numeral, pos: c.pos, text: "1"}}
	if r.accept("BY") {
		c.args[0] = r.string("")
	}
}

// analysis reads [string] IN dictionary, or [string,] dictionary.
func (r *reader) analysis(c *command) {
	c.args = []*expr{{kind: named, pos: c.pos, text: inputName}}
	if !r.accept("IN") {
		first := r.string("IN")
		if !r.accept("IN") && (r.atNextCommand() || !r.accept(",")) {
			c.name = first
			if first.kind != named && first.kind != valueOf {
				r.want("IN and a dictionary")
			}
			return
		}
		c.args[0] = first
	}
	c.name = r.stringname()
}

func (r *reader) location(c *command) {
	if !r.atTerm("") {
		r.want("a label")
	}
	c.name = r.string("")
}

const longestScriptName = 30

// scriptName reads a name of several words, and returns it with single blanks.
func (r *reader) scriptName() string {
	pos := r.peek().pos
	var words []string
	for !r.done() && !r.at("ELSE") && !r.atNextCommand() {
		words = append(words, r.take().text)
	}
	name := strings.ToUpper(strings.NewReplacer(" ,", ",", "( ", "(", " )", ")").Replace(strings.Join(words, " ")))
	switch {
	case name == "":
		r.want("the name of a script")
	case len([]rune(name)) > longestScriptName || strings.Contains(name, "/"):
		r.fail(pos, "a script's name has at most %d characters, and no slash", longestScriptName)
	}
	return name
}

// decision reads the rest of an IF. As in the specification's own example, THEN
// may be left out before GO TO.
func (r *reader) decision(c *command) {
	r.testing = true
	c.condition = r.condition(0)
	r.testing, r.choosing = false, true
	if !r.at("GO", "TO") && !r.at("GOTO") {
		r.expect("THEN")
	}
	c.then = r.command()
	if r.accept("ELSE") {
		c.otherwise = r.command()
	}
}
