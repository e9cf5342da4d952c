package scenario_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/carrel/carrel/rigs/scenario"
)

func TestMarkersAsEditorsLeaveThem(t *testing.T) {
	for _, marker := range []string{
		"-- a.glurp -- ", "--\ta.glurp\t--\t", "  -- a.glurp --", "--a.glurp--",
		"— a.glurp —", "--\u00a0a.glurp\u00a0--",
	} {
		text := "start a.glurp --rig bare\nsee 'one --two--'\n" + marker + "\n010.00 CRT one\n--two--\n"
		assert.NoError(t, scenario.Run("a.txtar", []byte(text)), marker)
	}
}
