package eliza66

import (
	"errors"
	"slices"

	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/internal/match"
	"github.com/carrel/carrel/interp/internal/prose"
)

// A conversation is one student's state.
type conversation struct {
	*script
	env         *interp.Env
	explain     interp.Explainer // nil when nobody listens, or this reply has said enough
	limit       int              // the original's counter, 1 to 4
	cursors     []int            // each rule's next answer
	memories    []string         // oldest first
	memoryBytes int64

	text, stack []*word
	matcher     match.Matcher[*word]

	// Scratch space, kept from one reply to the next.
	spare, filled []*word
	strangers     []word // typed words that the script does not know
	letters       []byte
}

// lastResort is the program's own reply, by limit, when no rule of a keyword fits.
var lastResort = [...]string{1: "PLEASE CONTINUE\n", 2: "HMMM\n", 3: "GO ON , PLEASE\n", 4: "I SEE\n"}

// Run implements [interp.Program]. A conversation has no end of its own.
func (s *script) Run(env *interp.Env) error {
	c := &conversation{script: s, env: env, limit: 1, cursors: make([]int, s.rules)}
	for err := c.greet(); ; err = c.exchange() {
		if err != nil && !errors.Is(err, interp.ErrInterrupt) {
			return err
		}
	}
}

func (c *conversation) greet() error {
	if err := c.env.Meter.Disk(c.env.Lesson.Name, c.size); err != nil {
		return err
	}
	if err := c.env.Meter.Load(int64(c.lines) * int64(c.params.Load)); err != nil || len(c.greeting) == 0 {
		return err
	}
	return c.print(c.line(c.greeting))
}

func (c *conversation) exchange() error {
	input, err := c.env.Console.Read(interp.Input{End: interp.BlankLine})
	if err != nil {
		return err
	}
	remembered, size := len(c.memories), c.memoryBytes
	reply, err := c.reply(input)
	if runaway, ok := errors.AsType[interp.Diagnostic](err); ok {
		reply = runaway.Error() + "\n" // it costs this reply, and not the conversation
		c.text, c.filled = nil, nil
		c.memories, c.memoryBytes = slices.Clone(c.memories[:remembered]), size
	} else if err != nil {
		return err
	}
	return c.print(reply)
}

func (c *conversation) print(line string) error {
	columns, _ := c.env.Console.Size()
	return c.env.Console.Print(prose.Wrap(line, columns))
}

func (c *conversation) reply(input string) (string, error) {
	c.limit = c.limit%4 + 1
	c.split(input)
	if err := c.charge(c.none.pos, len(input), c.params.Reply+c.params.Typed*len(c.text)); err != nil {
		return "", err
	}
	c.explain = c.env.Explain
	if c.explain != nil {
		c.tellClause()
	}
	c.scan()
	if c.explain != nil {
		c.tellKeywords()
	}
	if len(c.stack) == 0 && c.limit == 4 && len(c.memories) > 0 {
		if c.explain != nil {
			c.tellRecall()
		}
		m := c.memories[0]
		c.memories = c.memories[1:]
		c.memoryBytes -= int64(len(m))
		return m, nil
	}
	key := c.pop()
	for links := 0; ; links++ {
		if links == mostLinksTold {
			c.explain = nil
		}
		next, reply, err := c.try(key)
		if next == nil || err != nil {
			return reply, err
		}
		if err := c.charge(key.pos, stepsPerLink, c.params.Link); err != nil {
			return "", err
		}
		key = next
	}
}

// stepsPerLink weighs one turn of the keyword loop against one try of the matcher.
const stepsPerLink = 10

// pop takes the best keyword left, or NONE.
func (c *conversation) pop() *word {
	if len(c.stack) == 0 {
		return c.none
	}
	key := c.stack[len(c.stack)-1]
	c.stack = c.stack[:len(c.stack)-1]
	return key
}

// try applies a keyword's rules. It returns a reply, or the keyword to try next.
func (c *conversation) try(key *word) (next *word, reply string, err error) {
	if c.memory != nil && key.plain == c.memory.keyword.plain && key.owner == c.memory.keyword.owner {
		if err := c.remember(); err != nil {
			return nil, "", err
		}
	}
	for _, r := range key.rules {
		fits, cost := c.matcher.Match(r.pattern, c.text), 0
		if !r.trivial {
			cost = c.params.Rule
		}
		if !fits {
			cost += c.params.Failure * len(c.text)
		}
		if err := c.charge(r.pos, 0, cost); err != nil {
			return nil, "", err
		}
		if fits {
			if c.explain != nil {
				c.tellFit(key, r, c.cursors[r.cursor])
			}
			return c.answer(r)
		}
		if c.explain != nil {
			c.tellMisfit(key, r)
		}
	}
	if c.explain != nil {
		c.tellNoRule(key)
	}
	return key.link, lastResort[c.limit], nil
}

func (c *conversation) answer(r *rule) (next *word, reply string, err error) {
	a := &r.answers[c.cursors[r.cursor]]
	c.cursors[r.cursor] = (c.cursors[r.cursor] + 1) % len(r.answers)
	if a.newKey {
		return c.pop(), "", nil
	}
	if err := c.fill(r.pos, a.template); err != nil {
		return nil, "", err
	}
	switch {
	case a.pre:
		c.text, c.filled = c.filled, c.text
	case a.key == nil:
		reply = c.line(c.filled)
	}
	return a.key, reply, nil
}

// remember queues a reply for later. The paper calls the choice among the four
// rules random; the program hashes the last word.
func (c *conversation) remember() error {
	pos := c.memory.keyword.pos
	if err := c.charge(pos, stepsPerLink, c.params.Memory); err != nil || len(c.text) == 0 {
		return err
	}
	pair := &c.memory.pairs[hash(lastCell(prose.Fold(c.text[len(c.text)-1].text)), 2)]
	if !c.matcher.Match(pair.pattern, c.text) {
		return nil
	}
	if err := c.fill(pos, pair.template); err != nil {
		return err
	}
	m := c.line(c.filled)
	if c.explain != nil {
		c.tellStored(pair.pos, m)
	}
	c.memories = append(c.memories, m)
	c.memoryBytes += int64(len(m))
	return nil
}

// fill assembles a template from the parts of the last match, into c.filled.
func (c *conversation) fill(pos interp.Pos, t template) error {
	// A word costs its letters and, with the copies that a growing slice
	// leaves behind, a few pointers.
	const perWord = 32
	size := c.memoryBytes + int64(len(c.memories))*perWord
	c.filled = c.filled[:0]
	for _, p := range t {
		words := []*word{p.word}
		if p.word == nil {
			words = c.matcher.Part(p.part)
		}
		for _, w := range words {
			size += perWord + int64(len(w.text))
		}
		if err := c.env.Lesson.Limits.CheckMemory(size); err != nil {
			return pos.Errorf("%v", err)
		}
		c.filled = append(c.filled, words...)
	}
	return c.charge(pos, len(t)+len(c.filled), c.params.Printed*min(len(c.filled), 1<<14))
}

func (c *conversation) line(words []*word) string {
	b := c.letters[:0]
	for i, w := range words {
		if i > 0 {
			b = append(b, ' ')
		}
		if last := len(w.text) - 1; c.params.Spaced && last > 0 && (w.text[last] == ',' || w.text[last] == '.') {
			b = append(append(b, w.text[:last]...), ' ', w.text[last])
		} else {
			b = append(b, w.text...)
		}
	}
	c.letters = append(b, '\n')
	return string(c.letters)
}

// charge pays for work and for the matching done since the last charge.
func (c *conversation) charge(pos interp.Pos, steps, instructions int) error {
	steps += c.matcher.Steps
	c.matcher.Steps = 0
	err := c.env.Meter.Charge(steps, instructions)
	if err == nil {
		return nil
	}
	if _, limit := errors.AsType[*interp.LimitError](err); limit {
		return pos.Errorf("%v", err)
	}
	return err
}
