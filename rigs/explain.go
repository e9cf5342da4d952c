package rigs

import (
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/carrel/carrel/internal/textfile"
	"github.com/carrel/carrel/interp"
)

// explainer returns the port for a station's reasons, or nil if nobody wants them.
func (c *Config) explainer(station int) interp.Explainer {
	if !c.Explain && c.OnReason == nil {
		return nil
	}
	return func(r interp.Reason) {
		if c.OnReason != nil {
			c.OnReason(station, r)
		}
		if c.Explain && r.Decides() {
			c.writeReason(r)
		}
	}
}

// writeReason writes a reason as one line, whatever the student has typed into it.
func (c *Config) writeReason(r interp.Reason) {
	var w io.Writer = os.Stderr
	if c.ExplainTo != nil {
		w = c.ExplainTo
	}
	line := strings.ReplaceAll(r.String(), "\n", "↵")
	fmt.Fprintln(w, textfile.Printable(line))
}
