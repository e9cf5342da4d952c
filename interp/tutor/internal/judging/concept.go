package judging

import (
	"maps"
	"strings"

	"github.com/carrel/carrel/interp/tutor/internal/compiler"
	"github.com/carrel/carrel/interp/tutor/internal/machine"
	"github.com/carrel/carrel/interp/tutor/internal/sentence"
	"github.com/carrel/carrel/interp/tutor/internal/source"
)

// Vocabularies, and the commands that judge a response by its meaning.

// compileVocabulary declares a vocabulary or, given only its name, goes back to one.
func compileVocabulary(plain bool) compiler.Command {
	return func(c *compiler.Compiler, t tag) op {
		p, t := lexiconOf(c.Program), t.Trim()
		name, list := t, t.From(len(t.String()))
		if i := strings.IndexAny(t.String(), ", \n"); i >= 0 {
			name, list = t.Slice(0, i), t.From(i+1)
		}
		known := p.vocabularies[name.String()]
		switch {
		case name.Blank() || strings.ContainsAny(name.String(), "(<"):
			c.Failf(t, "a vocabulary needs a name, and then its words")
		case list.Blank() && known == nil:
			hint := c.Hint(name.String(), maps.Keys(p.vocabularies))
			c.Failf(t, "no vocabulary %s comes before this%s", source.Clip(name.String()), hint)
		case list.Blank():
			p.vocabulary = known
			return nil
		case known != nil:
			c.Failf(t, "there is already a vocabulary %s", source.Clip(name.String()))
		}
		v, repeated, err := p.dictionary.Vocabulary(wordsOf(c, list), plain)
		c.Must(list, err)
		if len(repeated) > 0 {
			c.Warnf(t, "the vocabulary has %s twice, and keeps the first meaning",
				source.Clip(strings.Join(repeated, ", ")))
		}
		if p.vocabularies == nil {
			p.vocabularies = map[string]*sentence.Vocabulary{}
		}
		p.vocabulary, p.vocabularies[name.String()] = v, v
		return nil
	}
}

// A concept is one line of a -concept-.
type concept struct {
	sentence.Concept
	bindings []binding
}

// A binding, as in st⇐state, gives a variable the number of the student's word.
type binding struct {
	to   machine.Variable
	word sentence.Concept
	nth  int // among the line's bindings of that word
}

func readConcept(c *compiler.Compiler, v *sentence.Vocabulary, line tag) concept {
	reduce := func(t tag) sentence.Concept {
		reduced, err := v.Concept(&lexiconOf(c.Program).dictionary, wordsOf(c, t))
		c.Must(t, err)
		return reduced
	}
	phrase, rest, _ := line.Cut(",")
	k := concept{Concept: reduce(phrase)}
	uses := map[int]int{}
	for _, item := range rest.Split(",") {
		if item.Blank() {
			continue
		}
		left, right, ok := compiler.CutAssignment(item)
		if !ok {
			c.Failf(item, "after a comma comes a variable and its word, as in st⇐state; "+
				"another wording goes on a line of its own")
		}
		b := binding{to: c.Variable(left), word: reduce(right)}
		if len(b.word) != 1 {
			c.Failf(right, "one important word of the vocabulary is needed here")
		}
		b.nth = uses[b.word[0]]
		uses[b.word[0]]++
		k.bindings = append(k.bindings, b)
	}
	return k
}

func compileConcept(j judgment) compiler.Command {
	return func(c *compiler.Compiler, t tag) op {
		v := lexiconOf(c.Program).vocabulary
		if v == nil {
			c.FailAt(c.Statement.Pos, "a -vocabs- or -vocab- must come before a -%s-", c.Statement.Command)
		}
		var concepts []concept
		for _, line := range t.Trim().Lines() {
			// A mistake costs its own wording, and not the others or the reply.
			if !line.Blank() || t.Blank() {
				c.Try(func() { concepts = append(concepts, readConcept(c, v, line)) })
			}
		}
		return func(m *machine.Machine) {
			s := stateOf(m)
			meaning := s.meaningOf(v)
			m.Owe(10 * len(concepts))
			for _, k := range concepts {
				if meaning.Is(k.Concept) {
					for _, b := range k.bindings {
						b.to.SetInt(m, meaning.Number(b.word, b.nth))
					}
					s.note(meaning.Verdict, true)
					s.consider(true, j, nil)
					return
				}
			}
			s.consider(false, j, func() string { return s.faultsIn(meaning.Verdict) })
		}
	}
}

// meaningOf looks the response up in a vocabulary, once.
func (s *state) meaningOf(v *sentence.Vocabulary) *sentence.Meaning {
	a := s.arrow
	if a.meaning == nil || a.meaningIn != v {
		response := s.responseWords()
		s.Charge(stepsPerComparison / 4 * len(response) * v.Size())
		a.meaning, a.meaningIn = v.Reduce(response, a.options.forWords()), v
		a.unknownWords = a.meaning.Has(sentence.Extra)
		a.note(a.meaning.Verdict, false)
	}
	return a.meaning
}
