package tutor_test

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/internal/testenv"
	"github.com/carrel/carrel/interp/tutor"
	"github.com/carrel/carrel/rigs/scenario"
)

// Every command in the book's list is run by one of the project's scenarios.
func TestAppendixB(t *testing.T) {
	names := regexp.MustCompile(`\w+`).FindAllString(tutor.Appendix(t, "Other", "Additional TUTOR"), -1)
	more := regexp.MustCompile(`(?m)^(\w+)( ?$| allow an| use alternate| run lesson)`)
	for _, match := range more.FindAllStringSubmatch(tutor.Appendix(t, "This Book", "Appendix C"), -1) {
		names = append(names, match[1])
	}
	require.Len(t, names, 236)

	ran := map[string]bool{}
	tutor.WatchCommands(t, func(command string) { ran[strings.ToLower(command)] = true })
	for _, folder := range []string{"tutor", "tutor/*", "site", "judging", "plato"} {
		paths, err := filepath.Glob(testenv.Root(t, "testdata", folder, "*.txtar"))
		require.NoError(t, err)
		for _, path := range paths {
			assert.NoError(t, scenario.RunFile(path))
		}
	}
	ran["use"] = usesABlock(t)
	assert.Subset(t, tutor.Commands(), names)
	assert.Empty(t, slices.DeleteFunc(names, func(name string) bool { return ran[name] }), "no scenario runs these")
}

// usesABlock tries -use-, which is gone before any command is compiled.
func usesABlock(t *testing.T) bool {
	const lesson = "start a.tutor\nsee lent\n-- a.tutor --\nuse     b\n-- b.tutor --\nwrite   lent\n"
	return assert.NoError(t, scenario.Run("use.txtar", []byte(lesson)))
}
