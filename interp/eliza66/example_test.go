package eliza66_test

import (
	"fmt"

	"github.com/carrel/carrel/interp/eliza66"
)

func ExampleRecognise() {
	fmt.Println(eliza66.Recognise("(HELLO)\nSTART\n(NONE ((0) (GO ON)))\n()"))
	fmt.Println(eliza66.Recognise("unit    one\nwrite   Hello"))
	// Output:
	// true
	// false
}
