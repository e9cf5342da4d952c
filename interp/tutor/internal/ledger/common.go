package ledger

import (
	"slices"

	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/tutor/internal/word"
)

// A Common is a permanent common block.
type Common struct {
	// Words may be changed, with a call of Touch. Opening the common or saving
	// the ledger may replace the slice, but never with a shorter one.
	Words []word.Word

	name     string
	saved    Words        // as last seen in the store; as long as Words
	counters map[int]bool // true for floating-point
	changed  bool
	closed   bool // nobody uses it, so it is dropped once saved
	ledger   *Ledger
}

// Common returns the block with that name, made at least size words long and
// brought up to date with whatever other processes have saved in it.
func (l *Ledger) Common(name string, size int) (*Common, error) {
	c := l.commons[name]
	if c == nil {
		c = &Common{name: name, ledger: l, closed: true, counters: map[int]bool{}}
		l.commons[name] = c
	}
	var stored Words
	if _, err := l.read(commons, name, &stored); err != nil {
		return nil, err
	}
	c.closed = false
	c.grow(max(size, len(stored)))
	for i, w := range pad(stored, len(c.Words)) {
		if c.Words[i] == c.saved[i] {
			c.Words[i], c.saved[i] = w, w
		}
	}
	return c, nil
}

// CloseCommon says that a common, if it was ever opened, is no longer in use.
func (l *Ledger) CloseCommon(name string) {
	if c := l.commons[name]; c != nil {
		c.closed = true
		if !c.changed {
			delete(l.commons, name)
		}
	}
}

// CheckCommons fails with [ErrBacklog] if the commons that were closed and have
// yet to be saved are over the limit.
func (l *Ledger) CheckCommons() error {
	waiting := l.backlog
	for _, c := range l.commons {
		if c.closed {
			waiting += overhead + 8*int64(len(c.Words)+len(c.saved))
		}
	}
	if waiting > l.limit {
		return ErrBacklog
	}
	return nil
}

// Count says that a word is a counter, so that if two processes change it, both
// changes are added to it.
func (c *Common) Count(index int, float bool) { c.counters[index] = float }

// Touch notes that the words have changed.
func (c *Common) Touch() { c.changed, c.ledger.changed = true, true }

func pad(words []word.Word, size int) []word.Word {
	return append(words, make([]word.Word, max(0, size-len(words)))...)
}

func (c *Common) grow(size int) { c.Words, c.saved = pad(c.Words, size), pad(c.saved, size) }

// merge returns the stored words with this process's changes, and whether
// another process had changed any of the same words, counters aside.
func (c *Common) merge(tx interp.Tx) (words Words, conflict bool, err error) {
	if _, err := get(tx, commons, c.name, &words); err != nil {
		return nil, false, err
	}
	words = pad(words, len(c.Words))
	for i, w := range c.Words {
		switch float, counter := c.counters[i]; {
		case w == c.saved[i]:
		case words[i] == c.saved[i]:
			words[i] = w
		case counter && float:
			words[i] = word.FromFloat(words[i].Float() + (w.Float() - c.saved[i].Float()))
		case counter:
			words[i] = word.FromInt(words[i].Int() + w.Int() - c.saved[i].Int())
		default:
			conflict = true
		}
	}
	return slices.Clip(words), conflict, nil
}
