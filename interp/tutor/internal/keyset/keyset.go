// Package keyset names the inputs of a PLATO IV terminal, and numbers them as a lesson sees them.
package keyset

// A Key is an input. One below KeyNext is the character on a key of the
// keyset, shifted or not: printable ASCII, one of × ÷ ⇐ Σ Δ ∪ ∩, or \b for the
// shifted space bar. Other characters are typed as KeyAccess and then a key.
type Key rune

// The function keys. A name ending in 1 is the shifted key.
const (
	Next Key = 0x110000 + iota
	Next1
	Back
	Back1
	Help
	Help1
	Lab
	Lab1
	Data
	Data1
	Stop
	Stop1
	Erase
	Erase1
	Edit
	Edit1
	Copy
	Copy1
	Super
	Super1
	Sub
	Sub1
	Ans
	Term
	Micro
	Font
	Square
	Access
	Tab
	CR      // shifted TAB
	Assign1 // shifted ⇐
	TimeUp  // no key: a time-out

	// Later TUTOR's keys, which no terminal here has. Only -press- gives them.
	Catchup
	RightArrow
	RightArrow1
	LeftArrow
	LeftArrow1
	UpArrow
	UpArrow1
	DownArrow
	DownArrow1
)

const (
	// Touch + 16×column + row is a touch. The 32-dot squares are counted
	// from 0 at the bottom left corner.
	Touch Key = 0x120000
	// External + n is the byte n from an external device.
	External Key = 0x120100
)
