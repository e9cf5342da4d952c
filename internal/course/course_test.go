package course_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/carrel/carrel/internal/course"
)

func TestLogin(t *testing.T) {
	for lessons, want := range map[string][2]any{
		"":                      {"", false},
		"a.glurp":               {"", false},
		"a.glurp B.GLURP":       {"", true},
		"a.glurp b.trac":        {"", false},
		"a.trac Login.minorca":  {"Login.minorca", true},
		"a.trac login.old.trac": {"", false},
	} {
		file, ok := course.Login(strings.Fields(lessons))
		assert.Equal(t, want, [2]any{file, ok}, lessons)
	}
}
