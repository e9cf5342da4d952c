package scenario_test

import (
	"fmt"

	"github.com/carrel/carrel/rigs/scenario"
)

// A scenario carries its own lesson.
func ExampleRun() {
	err := scenario.Run("rain.txtar", []byte(`
start rain.eliza
say 'it looks like rain'
reply 'TAKE A COAT'
took 1s 3s
-- rain.eliza --
(HOW IS THE WEATHER)
(RAIN ((0) (TAKE A COAT)))
(NONE ((0) (GO ON)))
`))
	fmt.Println(err)
	// Output: <nil>
}
