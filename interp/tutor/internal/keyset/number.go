package keyset

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/carrel/carrel/interp/tutor/internal/sixbit"
)

// The number of a key is ten bits, of which the first two say where it came from.
const (
	shiftedKeys  = 0o100
	functionKeys = 0o200
	touchKeys    = 0o400
	externalKeys = 0o1000
)

// Names gives the key for each name that a lesson may use.
var Names = map[string]Key{
	"next": Next, "next1": Next1, "back": Back, "back1": Back1, "help": Help, "help1": Help1,
	"lab": Lab, "lab1": Lab1, "data": Data, "data1": Data1, "stop": Stop, "stop1": Stop1,
	"erase": Erase, "erase1": Erase1, "edit": Edit, "edit1": Edit1, "copy": Copy, "copy1": Copy1,
	"super": Super, "super1": Super1, "sub": Sub, "sub1": Sub1, "ans": Ans, "term": Term,
	"micro": Micro, "font": Font, "square": Square, "access": Access, "tab": Tab, "cr": CR,
	"assign1": Assign1, "timeup": TimeUp, "space": ' ', "bkspace": '\b',
	"catchup": Catchup,
	"Rtarr":   RightArrow, "Rtarr1": RightArrow1, "Lfarr": LeftArrow, "Lfarr1": LeftArrow1,
	"Uparr": UpArrow, "Uparr1": UpArrow1, "Dnarr": DownArrow, "Dnarr1": DownArrow1,
}

// Constants returns the names of keys as expressions know them.
func Constants() map[string]int64 {
	numbers := map[string]int64{}
	for name, k := range Names {
		numbers[name] = int64(k.Number())
	}
	return numbers
}

// typingKeys are the function keys that stand for a character code.
var typingKeys = map[Key][]byte{
	Super: sixbit.Encode(string(sixbit.Super)), Super1: sixbit.Encode(string(sixbit.SuperLock)),
	Sub: sixbit.Encode(string(sixbit.Sub)), Sub1: sixbit.Encode(string(sixbit.SubLock)),
	Font: sixbit.Encode(string(sixbit.Font)), CR: sixbit.Encode("\n"), Access: {sixbit.Access},
	Assign1: append([]byte{sixbit.Shift}, sixbit.Encode("⇐")...),
}

// Codes returns the six-bit codes that a key types, if it types any.
func (k Key) Codes() []byte {
	if k < Next {
		return sixbit.Encode(string(rune(k)))
	}
	return typingKeys[k]
}

// Number returns the key as the system variable gives it.
func (k Key) Number() int {
	switch codes := k.Codes(); {
	case k >= External:
		return externalKeys + int(k-External)
	case k >= Touch:
		return touchKeys + int(k-Touch)
	case len(codes) == 1:
		return int(codes[0])
	case len(codes) > 1:
		return shiftedKeys + int(codes[len(codes)-1])
	case k >= Next:
		return functionKeys + 2 + int(k-Next)
	}
	return 0
}

// Quoted lets "D", which is a shift code and a letter, stand for its key.
func Quoted(n int64) int64 {
	if n>>6 == int64(sixbit.Shift) {
		return shiftedKeys + n&0o77
	}
	return n
}

// Numbered is the inverse of number.
func Numbered(n int) (Key, bool) {
	switch {
	case n >= externalKeys && n < externalKeys+256:
		return External + Key(n-externalKeys), true
	case n >= touchKeys && n < externalKeys:
		return Touch + Key(n-touchKeys), true
	}
	for k := Next; k <= DownArrow1; k++ {
		if k.Number() == n {
			return k, true
		}
	}
	codes := []byte{byte(n % shiftedKeys)}
	if n >= shiftedKeys {
		codes = []byte{sixbit.Shift, codes[0]}
	}
	r, _ := utf8.DecodeRuneInString(sixbit.Decode(codes))
	return Key(r), n > 0 && Key(r).Number() == n
}

// IsTouch reports whether the input came from the touch panel.
func (k Key) IsTouch() bool { return k >= Touch && k < External }

// IsExternal reports whether it came from an external device.
func (k Key) IsExternal() bool { return k >= External }

// Square returns the square that was touched, counted from 0 at the bottom left.
func (k Key) Square() (column, row int) { return int(k-Touch) >> 4, int(k-Touch) & 15 }

// Named returns the key that is written as a character or by its name.
func Named(name string) (Key, bool) {
	if r, size := utf8.DecodeRuneInString(name); size > 0 && size == len(name) {
		if r == '«' {
			r = '⇐'
		}
		return Numbered(Key(r).Number())
	}
	k, ok := Names[name]
	return k, ok
}

// String returns what a person would call the input, such as "NEXT" or "a".
func (k Key) String() string {
	const square = 32 // dots
	switch {
	case k.IsExternal():
		return fmt.Sprint("external input ", int(k-External))
	case k.IsTouch():
		column, row := k.Square()
		return fmt.Sprintf("touch at %d,%d", column*square+square/2, row*square+square/2)
	case k == TimeUp:
		return "time up"
	}
	for name, named := range Names {
		if named == k {
			return strings.ToUpper(name)
		}
	}
	return string(rune(k))
}
