// Traces runs scenarios under several builds of Carrel. It fails unless every
// scenario passes under each, with the same traces byte for byte.
//
//	traces -carrel ./carrel -carrel "qemu-arm ./carrel-arm" FOLDER...
package main

import (
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/tools/txtar"
)

func main() {
	log.SetFlags(0)
	var builds []string
	flag.Func("carrel", "a `command` that runs Carrel; the first is the reference", func(command string) error {
		builds = append(builds, command)
		return nil
	})
	flag.Parse()
	if len(builds) < 2 {
		log.Fatal("give -carrel at least twice")
	}
	total, failed := 0, 0
	for _, folder := range flag.Args() {
		found, bad, err := compareFolder(folder, builds)
		if err != nil {
			log.Fatal(err)
		}
		total += found
		failed += bad
	}
	fmt.Printf("%d of %d scenarios pass with the same traces under %d builds\n", total-failed, total, len(builds))
	if failed > 0 || total == 0 {
		os.Exit(1)
	}
}

// compareFolder compares each scenario in a folder, and prints those that fail.
// It works on a copy, since a scenario may use lessons that lie beside it.
func compareFolder(folder string, builds []string) (found, failed int, err error) {
	scratch, err := os.MkdirTemp("", "carrel-traces-")
	if err != nil {
		return 0, 0, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(scratch)) }()
	copied := filepath.Join(scratch, "scenarios")
	if err := os.CopyFS(copied, os.DirFS(folder)); err != nil {
		return 0, 0, err
	}
	err = fs.WalkDir(os.DirFS(copied), ".", func(name string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(name) != ".txtar" {
			return err
		}
		found++
		if err := compare(filepath.Join(copied, name), scratch, builds); err != nil {
			failed++
			fmt.Printf("%s: %v\n", filepath.Join(folder, name), err)
		}
		return nil
	})
	return found, failed, err
}

// compare runs one scenario under every build.
func compare(scenario, scratch string, builds []string) error {
	traces, err := addTraces(scenario, scratch)
	if err != nil {
		return err
	}
	var want []digest
	for i, build := range builds {
		got, err := run(build, scenario, traces)
		switch {
		case err != nil:
			return fmt.Errorf("under %s: %w", build, err)
		case i == 0:
			want = got
		case !slices.Equal(got, want):
			return fmt.Errorf("the trace under %s is not the one under %s", build, builds[0])
		}
	}
	return nil
}

var startCommand = regexp.MustCompile(`(?m)^start\s+\S+`)

// addTraces rewrites a scenario so that each start writes a trace, and returns
// the paths of those traces.
func addTraces(scenario, scratch string) ([]string, error) {
	archive, err := txtar.ParseFile(scenario)
	if err != nil {
		return nil, err
	}
	var traces []string
	archive.Comment = startCommand.ReplaceAllFunc(archive.Comment, func(command []byte) []byte {
		trace := filepath.Join(scratch, fmt.Sprint(len(traces), ".jsonl"))
		traces = append(traces, trace)
		return fmt.Appendf(nil, "start --trace '%s'%s", trace, command[len("start"):])
	})
	return traces, os.WriteFile(scenario, txtar.Format(archive), 0o644)
}

type digest = [sha256.Size]byte

// run runs a scenario, and returns the digests of its traces, which it removes.
func run(build, scenario string, traces []string) ([]digest, error) {
	words := append(strings.Fields(build), "test", scenario)
	output, err := exec.Command(words[0], words[1:]...).CombinedOutput()
	if err != nil {
		return nil, fmt.Errorf("%w\n%s", err, output)
	}
	var digests []digest
	for _, trace := range traces {
		data, err := os.ReadFile(trace)
		if err != nil {
			return nil, err
		}
		digests = append(digests, sha256.Sum256(data))
		if err := os.Remove(trace); err != nil {
			return nil, err
		}
	}
	return digests, nil
}
