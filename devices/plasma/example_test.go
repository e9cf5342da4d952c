package plasma_test

import (
	"fmt"

	"github.com/carrel/carrel/devices/plasma"
)

// The panel counts dots from its bottom left corner.
func ExamplePanel_Line() {
	var panel plasma.Panel
	panel.Line(plasma.Write, 0, 0, 6, 2)
	for y := 2; y >= 0; y-- {
		for x := range 7 {
			mark := "."
			if panel.Dot(x, y) {
				mark = "#"
			}
			fmt.Print(mark)
		}
		fmt.Println()
	}
	// Output:
	// .....##
	// ..###..
	// ##.....
}
