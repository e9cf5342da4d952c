package fontfile

import (
	"strconv"
	"strings"

	"github.com/carrel/carrel/interp"
)

// ReadAccess reads the numbers of the options that an access list allows, from 1 to most.
func ReadAccess(file *interp.Lesson, most int) ([]int, interp.Diagnostics) {
	var r reader
	var options []int
	for line := range r.lines(file, "access") {
		for field := range strings.FieldsSeq(line) {
			if n, err := strconv.Atoi(field); err == nil && n >= 1 && n <= most {
				options = append(options, n)
			} else {
				r.failf("want the number of an option, from 1 to %d", most)
			}
		}
	}
	return options, r.diags
}
