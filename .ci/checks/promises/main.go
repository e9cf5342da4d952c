// Promises fails if the module in the working directory has broken something
// that a release offered: its Go API, commands, flags, parameters, scenario
// commands or routes. It builds both, and asks each what it has.
//
//	promises -release COMMIT -accepted FILE
//
// It needs git, go and apidiff on the PATH.
package main

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

// A build is one version of Carrel.
type build struct {
	source  string // the top of its module
	program string
}

// A check returns a line for each promise of the release that is now broken.
type check func(released, current build) ([]string, error)

var checks = []check{brokenAPI, brokenFlags, brokenParameters, brokenScenarioCommands, brokenRoutes}

func main() {
	log.SetFlags(0)
	release := flag.String("release", "", "the released `commit`")
	acceptedFile := flag.String("accepted", "", "a `file` of findings that break no program, one to a line")
	flag.Parse()
	accepted, err := os.ReadFile(*acceptedFile)
	if err != nil {
		log.Fatal(err)
	}
	broken, err := compareWith(*release)
	if err != nil {
		log.Fatal(err)
	}
	broken = missing(broken, lines(string(accepted)))
	if len(broken) > 0 {
		log.Fatalf("incompatible with release %s:\n%s", *release, strings.Join(broken, "\n"))
	}
	fmt.Printf("the API, flags, parameters, scenario commands and routes of %s are kept\n", *release)
}

func compareWith(release string) (broken []string, err error) {
	scratch, err := os.MkdirTemp("", "carrel-promises-")
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(scratch)) }()
	released := build{source: filepath.Join(scratch, "source"), program: filepath.Join(scratch, "released")}
	current := build{source: ".", program: filepath.Join(scratch, "current")}
	if _, err := output(".", "git", "clone", "--quiet", "--no-checkout", ".", released.source); err != nil {
		return nil, err
	}
	if _, err := output(released.source, "git", "checkout", "--quiet", release); err != nil {
		return nil, fmt.Errorf("the clone must have the release in its history: %w", err)
	}
	for _, b := range []build{released, current} {
		if _, err := output(b.source, "go", "build", "-o", b.program, "./cmd/carrel"); err != nil {
			return nil, err
		}
	}
	for _, check := range checks {
		found, err := check(released, current)
		if err != nil {
			return nil, err
		}
		broken = append(broken, found...)
	}
	return broken, nil
}

// output runs a command in a folder, and returns what it printed.
func output(dir, name string, args ...string) (string, error) {
	var complaints bytes.Buffer
	cmd := exec.Command(name, args...)
	cmd.Dir = dir
	cmd.Stderr = &complaints
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s: %w\n%s", cmd, err, &complaints)
	}
	return string(out), nil
}

func lines(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return r == '\n' })
}

// missing returns those of want that have does not hold.
func missing(want, have []string) []string {
	return slices.DeleteFunc(slices.Clone(want), func(item string) bool { return slices.Contains(have, item) })
}

// lost lists one kind of thing in both builds, and reports what only the release has.
func lost(kind string, released, current build, list func(build) ([]string, error)) ([]string, error) {
	before, err := list(released)
	if err != nil {
		return nil, err
	}
	if len(before) == 0 {
		return nil, fmt.Errorf("found no %s in the release, so there is nothing to compare", kind)
	}
	after, err := list(current)
	if err != nil {
		return nil, err
	}
	var broken []string
	for _, item := range missing(before, after) {
		broken = append(broken, fmt.Sprintf("%s gone or changed: %s", kind, item))
	}
	return broken, nil
}
