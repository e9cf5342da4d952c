package colby

import (
	"errors"
	"fmt"
	"slices"
)

// A verb is one kind of statement.
type verb struct {
	name   string
	form   string // as an author writes it
	parse  operand
	run    func(*dialogue, *statement) error
	skips  bool // it may skip the next statement
	leaves bool // it never goes on to the next statement
}

var verbs = map[string]*verb{}

// mistake holds the place of a statement that could not be read.
var mistake = &verb{}

func init() {
	type (
		c = compiler
		d = dialogue
	)
	none, shelf, flag, key := sequence(), bracketed((*c).shelf), bracketed((*c).flag), bracketed((*c).keyName)
	for _, v := range []*verb{
		{
			name:  "DEC",
			form:  "DEC (0 WORD /PROPERTY 1)",
			parse: bracketed((*c).decList),
			run:   (*d).decompose,
			skips: true,
		},
		{
			name:  "REC",
			form:  "REC (SHELF, *STRING* SHELF)",
			parse: bracketed((*c).shelf, mark(","), (*c).recList),
			run:   (*d).recompose,
		},
		{
			name:   "SAY",
			form:   "SAY (SHELF) $ or SAY (*STRING*)",
			parse:  bracketed((*c).sayPart),
			run:    (*d).say,
			leaves: true,
		},
		{name: "BELIEF", form: "BELIEF (SHELF)", parse: shelf, run: (*d).believe},
		{name: "CLEAR", form: "CLEAR (SHELF)", parse: shelf, run: (*d).clear},
		{name: "TEST", form: "TEST (SHELF)", parse: shelf, run: (*d).test, skips: true},
		{name: "DUMP", form: "DUMP", parse: none, run: (*d).dump},
		{name: "GO", form: "GO LABEL $ or GO LABEL, LABEL", parse: (*c).goLabels, run: (*d).jump, leaves: true},
		{name: "TRANSFER", form: "TRANSFER KEY", parse: (*c).keyName, run: (*d).transfer, leaves: true},
		{name: "REKEY", form: "REKEY", parse: none, run: (*d).rekey, leaves: true},
		{name: "RESTORE", form: "RESTORE", parse: none, run: (*d).restore, leaves: true},
		{name: "STACK", form: "STACK (KEY)", parse: key, run: (*d).push},
		{name: "POP", form: "POP", parse: none, run: (*d).pop},
		{name: "MOVE", form: "MOVE (SHELF, SHELF)", parse: bracketed((*c).twoShelves), run: (*d).move},
		{
			name:  "SLIDE",
			form:  "SLIDE 1 (SHELF, SHELF)",
			parse: sequence((*c).one, bracketed((*c).twoShelves)),
			run:   (*d).slide,
		},
		{name: "SLIDE1", form: "SLIDE 1 (SHELF, SHELF)", parse: bracketed((*c).twoShelves), run: (*d).slide},
		{
			name:   "SUBR",
			form:   "SUBR (KEY, SHELF $ LABEL, LABEL)",
			parse:  bracketed((*c).subroutine),
			run:    (*d).call,
			leaves: true,
		},
		{name: "RETURN", form: "RETURN (NUMBER)", parse: bracketed((*c).exit), run: (*d).leave, leaves: true},
		{name: "SET", form: "SET (FLAG)", parse: flag, run: (*d).set},
		{name: "UNSET", form: "UNSET (FLAG)", parse: flag, run: (*d).unset},
		{name: "FLAG", form: "FLAG (FLAG)", parse: flag, run: (*d).flag, skips: true},
		{name: "COMMENT", form: "COMMENT TEXT", parse: (*c).comment, run: func(*d, *statement) error { return nil }},

		// The paper has an ignore list and a high-priority list, but no statements for them.
		{name: "IGNORE", form: "IGNORE (KEY)", parse: key, run: (*d).ignore},
		{name: "PREFER", form: "PREFER (KEY)", parse: key, run: (*d).prefer},
	} {
		verbs[v.name] = v
	}
}

var errOverflow = errors.New("shelf overflow")

// shelve puts words on a shelf. What is shelved is never changed in place, so
// shelves and saved shelves can share it.
func (d *dialogue) shelve(n int, ws []word) error {
	if len(ws) > shelfWords {
		return fmt.Errorf("%w: more than %d words for shelf %d", errOverflow, shelfWords, n)
	}
	d.shelves[n] = ws
	d.unsaved = d.unsaved || n >= firstBelief
	return nil
}

func (d *dialogue) skipUnless(condition bool) error {
	if !condition {
		d.next++
	}
	return nil
}

func (d *dialogue) decompose(s *statement) error {
	clear(d.shelves[1 : lastPart+1])
	sentence := d.shelves[0]
	d.subject = d.subject[:0]
	for i := range sentence {
		d.subject = append(d.subject, sentence[i].symbol)
	}
	d.matcher.Steps = 0
	matched := d.matcher.Match(s.pattern, d.subject)
	for i := 0; matched && i < len(s.pattern); i++ {
		d.shelves[i+1] = withoutPause(sentence[d.matcher.Start(i):][:len(d.matcher.Part(i))])
	}
	d.handled += len(sentence) + d.matcher.Steps
	if d.explain != nil {
		d.tellDecomposition(s, matched)
	}
	return d.skipUnless(matched)
}

// recompose reverses each run of shelves as a whole, so that I AM = YOU ARE
// applies when I and AM lie on two of them. Quoted words stay as written.
func (d *dialogue) recompose(s *statement) error {
	built, run := d.built[:0], d.run[:0]
	for i, p := range s.pieces {
		switch {
		case p.shelf == noShelf:
			built = addAll(built, p.words)
		case s.a > lastProtected:
			built = addAll(built, d.shelves[p.shelf])
		default:
			run = addAll(run, d.shelves[p.shelf])
			if i+1 == len(s.pieces) || s.pieces[i+1].shelf == noShelf || len(run) > shelfWords*shelfWords {
				d.handled += len(run) * d.reverse.longest
				built, run = transform(built, run, &d.reverse), run[:0]
			}
		}
		if len(built) > shelfWords {
			break
		}
	}
	d.built, d.run = built, run
	d.handled += len(s.pieces) + 2*len(built)
	if d.explain != nil {
		d.tellRecomposition(s, built)
	}
	return d.shelve(s.a, slices.Clone(built))
}

func (d *dialogue) say(s *statement) error {
	text := s.text
	if s.a != noShelf {
		text = join(d.shelves[s.a])
	}
	d.page = nil
	return d.print(text + "\n")
}

func (d *dialogue) clear(s *statement) error { return d.shelve(s.a, nil) }
func (d *dialogue) move(s *statement) error  { return d.shelve(s.b, d.shelves[s.a]) }
func (d *dialogue) test(s *statement) error  { return d.skipUnless(len(d.shelves[s.a]) == 0) }

func (d *dialogue) slide(s *statement) error {
	from, to := d.shelves[s.a], d.shelves[s.b]
	if len(from) == 0 {
		return nil
	}
	if s.a == s.b {
		to = from[1:]
	}
	d.handled += 2 * len(to)
	err := d.shelve(s.b, add(append(make([]word, 0, len(to)+1), to...), from[0]))
	if err != nil || s.a == s.b {
		return err
	}
	return d.shelve(s.a, from[1:])
}

func (d *dialogue) jump(s *statement) error {
	turn := 0
	if len(s.targets) > 1 {
		turn = d.cursors[s.a]
		d.cursors[s.a] = (turn + 1) % len(s.targets)
	}
	d.next = s.targets[turn]
	return nil
}

func (d *dialogue) transfer(s *statement) error { return d.fetch(s.page, 0) }

func (d *dialogue) set(s *statement) error   { d.flags[s.a] = true; return nil }
func (d *dialogue) unset(s *statement) error { d.flags[s.a] = false; return nil }
func (d *dialogue) flag(s *statement) error  { return d.skipUnless(d.flags[s.a]) }

// A frame is a subroutine call that has yet to return.
type frame struct {
	page   *page
	call   *statement
	saved  [lastProtected + 1][]word
	memory int64 // of this frame and all below it
}

func (d *dialogue) call(s *statement) error {
	f := frame{page: d.page, call: s, saved: [lastProtected + 1][]word(d.shelves[:]), memory: 2 * statementBytes}
	for _, ws := range f.saved {
		f.memory += int64(len(ws)) * wordBytes
	}
	if n := len(d.frames); n > 0 {
		f.memory += d.frames[n-1].memory
	}
	limits := d.env.Lesson.Limits
	if err := errors.Join(limits.CheckNesting(len(d.frames)+1), limits.CheckMemory(f.memory)); err != nil {
		return fmt.Errorf("endless recursion in SUBR %s: %w", s.page.name, err)
	}
	d.frames = append(d.frames, f)
	d.shelves[0] = d.shelves[s.a]
	d.handled += len(f.saved)
	return d.fetch(s.page, 0)
}

func (d *dialogue) leave(s *statement) error {
	if len(d.frames) == 0 {
		return errors.New("RETURN with no SUBR to return to")
	}
	f := &d.frames[len(d.frames)-1]
	if s.a > len(f.call.targets) {
		return fmt.Errorf("RETURN (%d), but the SUBR at line %d has no label %[1]d in its list", s.a, f.call.pos.Line)
	}
	copy(d.shelves[:], f.saved[:])
	d.frames = d.frames[:len(d.frames)-1]
	d.handled += len(f.saved)
	return d.fetch(f.page, f.call.targets[s.a-1])
}

// unwind gives up any subroutine calls, putting back the shelves they protect.
func (d *dialogue) unwind() {
	if len(d.frames) > 0 {
		copy(d.shelves[:], d.frames[0].saved[:])
	}
	d.frames = nil
}
