package main

const module = "github.com/carrel/carrel"

// brokenAPI returns what apidiff finds incompatible.
func brokenAPI(released, current build) ([]string, error) {
	for _, b := range []build{released, current} {
		if _, err := output(b.source, "apidiff", "-m", "-w", b.program+".api", module); err != nil {
			return nil, err
		}
	}
	report, err := output(".", "apidiff", "-m", "-incompatible", released.program+".api", current.program+".api")
	return lines(report), err
}
