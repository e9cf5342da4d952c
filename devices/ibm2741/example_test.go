package ibm2741_test

import (
	"fmt"

	"github.com/carrel/carrel/devices/ibm2741"
)

// The 2741 has no ASCII. A letter and its capital share a code, and differ by the shift.
func ExampleEncode() {
	small, _ := ibm2741.Encode('a')
	capital, _ := ibm2741.Encode('A')
	_, hasBrace := ibm2741.Encode('{')
	fmt.Println(small.Code == capital.Code, hasBrace)
	fmt.Printf("%c%c\n", small.Code.Glyph(false), small.Code.Glyph(true))
	// Output:
	// true false
	// aA
}
