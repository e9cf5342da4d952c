package scenario_test

import (
	"fmt"

	"github.com/carrel/carrel/rigs/scenario"
)

func ExampleOptions_RunFile() {
	options := scenario.Options{Warn: func(message string) { fmt.Println("warning:", message) }}
	fmt.Println(options.RunFile("testdata/unstruck.txtar"))
	// Output:
	// warning: the fault "drop after 5" on down never struck
	// <nil>
}
