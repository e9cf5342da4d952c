package judging

import (
	"crypto/sha256"
	"encoding/binary"
	"strings"

	"github.com/carrel/carrel/interp/tutor/internal/compiler"
	"github.com/carrel/carrel/interp/tutor/internal/keyset"
	"github.com/carrel/carrel/interp/tutor/internal/machine"
	"github.com/carrel/carrel/interp/tutor/internal/screen"
	"github.com/carrel/carrel/interp/tutor/internal/sequencing"
	"github.com/carrel/carrel/interp/tutor/internal/sixbit"
	"github.com/carrel/carrel/interp/tutor/internal/word"
)

// compileGetcode reads a secret word at the writing position, showing an X for
// each character. After the variable may come "endkeys=" and a list of keys
// that end the word as NEXT does.
func compileGetcode(c *compiler.Compiler, t tag) op {
	head, list, listed := t.Cut("endkeys=")
	to := c.WholeVariable(c.Args(head.Trim(), 1, 1)[0])
	var endKeys sequencing.KeyList
	if listed {
		endKeys = sequencing.CompileKeys(c, list)
	}
	return func(m *machine.Machine) {
		start, code := m.Screen.Pen, []string(nil)
		for k := m.WaitKey(); k != keyset.Next && !endKeys.Has(m, k); k = m.WaitKey() {
			if k == keyset.Erase || k == keyset.Erase1 {
				m.Screen.Unwrite(screen.Mark{Pen: start, Text: strings.Repeat("X", len(code))})
				m.Screen.Pen, code = start, nil
			} else if text := sequencing.Typed(m, k); text == "" {
				sequencing.FunctionKey(m, k)
			} else if len(code) < sixbit.PerWord {
				code = append(code, text)
				m.Screen.Write("X")
			}
		}
		to.SetWord(m, scramble(strings.Join(code, "")))
	}
}

// scramble returns a positive number that stands for a secret word, so that a
// common need not hold the word itself. It is 0 for no word.
func scramble(code string) word.Word {
	if code == "" {
		return 0
	}
	sum := sha256.Sum256([]byte(code))
	return word.Word(binary.BigEndian.Uint64(sum[:])>>(64-word.Bits+1) | 1)
}
