package keyset_test

import (
	"fmt"

	"github.com/carrel/carrel/devices/plato/keyset"
)

// A character that the keyset lacks takes several keys.
func ExampleSpell() {
	fmt.Println(keyset.Spell("2π"))
	// Output: ["2" ACCESS "p"]
}
