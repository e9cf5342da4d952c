package main

import (
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/internal/testenv"
)

const module = "github.com/carrel/carrel/"

// layers gives each tree of packages the other trees that it may import. A
// package belongs to the longest tree that holds it, and one in no tree fails.
var layers = map[string][]string{
	"cmd":               {"rigs", "internal/hardware", "firmware", "interp", "devices", "bus", "internal"},
	"rigs":              {"internal/hardware", "interp", "devices", "bus", "internal"},
	"internal/hardware": {"interp", "devices", "bus", "internal"},
	"firmware":          {"bus", "internal"},
	"interp":            {"internal"},
	"devices":           {"bus", "internal"},
	"bus":               {"internal"},
	"internal":          {"bus"},
}

// unlinked gives each tree the packages that it must not reach, even through others.
var unlinked = map[string][]string{
	"interp":       {module + "bus"},
	"bus":          {"periph.io/x/host"},
	"devices":      {"periph.io/x/host"},
	"firmware":     {"periph.io/x/host"},
	"internal":     {"periph.io/x/host"},
	"rigs":         {"periph.io/x/host"},
	"rigs/rigtest": {"modernc.org/sqlite"},
}

func within(path, tree string) bool { return strings.HasPrefix(path+"/", tree+"/") }

func layerOf(path string) string {
	longest := ""
	for tree := range layers {
		if within(path, module+tree) && len(tree) > len(longest) {
			longest = tree
		}
	}
	return longest
}

// listPackages returns the field Imports or Deps of "go list", for every package of the module.
func listPackages(t *testing.T, field string) map[string][]string {
	t.Helper()
	format := `{{.ImportPath}} {{join .` + field + ` " "}}`
	out, err := exec.CommandContext(t.Context(), testenv.Tool(t, "go"), "list", "-f", format, module+"...").Output()
	require.NoError(t, err)
	packages := map[string][]string{}
	for line := range strings.Lines(string(out)) {
		words := strings.Fields(line)
		packages[words[0]] = words[1:]
	}
	return packages
}

func TestImportsPointOneWay(t *testing.T) {
	seen := map[string]bool{}
	for importer, imports := range listPackages(t, "Imports") {
		from := layerOf(importer)
		if !assert.NotEmpty(t, from, "%s is in no layer", importer) {
			continue
		}
		seen[from] = true
		for _, imported := range imports {
			to := layerOf(imported)
			allowed := !strings.HasPrefix(imported, module) || to == from || slices.Contains(layers[from], to)
			assert.True(t, allowed, "%s imports %s, but %s may not import %s", importer, imported, from, to)
		}
	}
	assert.Len(t, seen, len(layers), "a layer has no package")
}

func TestNothingIsReachedThroughALeaf(t *testing.T) {
	seen := map[string]bool{}
	for importer, deps := range listPackages(t, "Deps") {
		for tree, forbidden := range unlinked {
			if !within(importer, module+tree) {
				continue
			}
			seen[tree] = true
			for _, dep := range deps {
				reached := slices.ContainsFunc(forbidden, func(other string) bool { return within(dep, other) })
				assert.False(t, reached, "%s depends on %s", importer, dep)
			}
		}
	}
	assert.Len(t, seen, len(unlinked), "a tree has no package")
}

// tutorLayers are the packages inside interp/tutor. Each may import only those
// before it: the leaves, the machine and its compiler, and then the five families.
var tutorLayers = []string{
	"word", "screen", "sixbit", "show", "graph", "source", "sentence", "fontfile", "ledger", "expr", "keyset",
	"machine", "compiler",
	"display", "calc", "sequencing", "judging", "site",
}

func TestTutorImportsPointOneWay(t *testing.T) {
	const tutor = module + "interp/tutor"
	rank := func(path string) int { return slices.Index(tutorLayers, strings.TrimPrefix(path, tutor+"/internal/")) }
	seen := 0
	for importer, imports := range listPackages(t, "Imports") {
		if !within(importer, tutor+"/internal") {
			continue
		}
		seen++
		assert.NotEqual(t, -1, rank(importer), "%s is not among tutorLayers", importer)
		for _, imported := range imports {
			earlier := rank(imported) >= 0 && rank(imported) < rank(importer)
			assert.True(t, earlier || !within(imported, tutor), "%s imports %s", importer, imported)
		}
	}
	assert.Len(t, tutorLayers, seen, "a layer has no package")
}
