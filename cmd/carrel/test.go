package main

import (
	"bytes"
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/carrel/carrel/internal/textfile"
	"github.com/carrel/carrel/rigs/scenario"
)

type testFlags struct {
	scenario.Options
	run      string
	json     bool
	junit    string
	parallel int
}

func testCommand() *cobra.Command {
	var f testFlags
	cmd := &cobra.Command{
		Use:   "test FILE.txtar|DIR...",
		Short: "Run scenarios in virtual time",
		Long: `This runs each file, and each .txtar file in or below each folder.
Files run in parallel, and are reported in order. Those that use a real device or a
recording run one after another.`,
		Example: "  carrel test testdata --run ektapro\n" +
			"  carrel test goto.txtar --attach projector=ektapro:/dev/ttyUSB0",
		Args: cobra.MinimumNArgs(1),
		RunE: f.execute,
	}
	flags := cmd.Flags()
	flags.StringVar(&f.run, "run", "", "run only the files whose paths match this `regexp`")
	flags.BoolVar(&f.json, "json", false, "print a line of JSON for each file")
	flags.StringVar(&f.junit, "junit", "", "also write the results to this `file`, as JUnit XML")
	flags.BoolVar(&f.Update, "update", false, "write each golden trace into its archive")
	flags.IntVar(&f.parallel, "parallel", 0, "run this `many` files at once (default: one for each processor)")
	flags.StringVar(&f.Config, "config", "", "give every start and bench this TOML `file`")
	flags.StringArrayVar(&f.Attach, "attach", nil,
		"give every start and bench a real device: `DEVICE=KIND:PATH[,option=value]`")
	return cmd
}

func (f *testFlags) execute(cmd *cobra.Command, paths []string) error {
	if f.parallel < 0 {
		return usagef("--parallel %d: want 1 or more", f.parallel)
	}
	files, err := f.findFiles(paths)
	if err != nil {
		return err
	}
	printer := resultPrinter{out: cmd.OutOrStdout(), json: f.json}
	var results []testResult
	for _, pending := range f.start(cmd.Context(), files) {
		// After an interrupt this still waits for the files that have begun, so that they tidy up.
		if result, ran := <-pending; ran {
			results = append(results, result)
			printer.print(result)
		}
	}
	if err := cmd.Context().Err(); err != nil {
		return err
	}
	printer.summarise(results)
	if f.junit != "" {
		if err := writeJUnit(f.junit, results); err != nil {
			return err
		}
	}
	if countFailed(results) > 0 {
		return errReported
	}
	return nil
}

// findFiles returns the scenarios to run, each once. To find none is an error,
// lest a mistyped folder or pattern pass for a success.
func (f *testFlags) findFiles(paths []string) ([]string, error) {
	pattern, err := regexp.Compile(f.run)
	if err != nil {
		return nil, usagef("--run: %w", err)
	}
	var files []string
	seen := map[string]bool{}
	for _, path := range paths {
		found, err := scenariosAt(path)
		if err != nil {
			return nil, err
		}
		for _, file := range found {
			if pattern.MatchString(filepath.ToSlash(file)) && !seen[filepath.Clean(file)] {
				seen[filepath.Clean(file)] = true
				files = append(files, file)
			}
		}
	}
	if len(files) == 0 {
		return nil, usagef("--run %s matches no scenario's path", f.run)
	}
	return files, nil
}

func scenariosAt(path string) (files []string, err error) {
	if info, err := os.Stat(path); err != nil || !info.IsDir() {
		return []string{path}, nil // one that is missing fails when it is run
	}
	err = fs.WalkDir(os.DirFS(path), ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case name != "." && strings.HasPrefix(entry.Name(), "."): // as editors and macOS leave beside a file
			if entry.IsDir() {
				return fs.SkipDir
			}
		case !entry.IsDir() && strings.EqualFold(filepath.Ext(name), ".txtar"):
			files = append(files, filepath.Join(path, name))
		}
		return nil
	})
	if err == nil && len(files) == 0 {
		err = errors.New(path + " holds no .txtar file")
	}
	return files, err
}

// start runs the files in the background, and returns where each one's result will come.
func (f *testFlags) start(ctx context.Context, files []string) []chan testResult {
	results := make([]chan testResult, len(files))
	independent, inTurn := make(chan int, len(files)), make(chan int, len(files))
	for i, file := range files {
		results[i] = make(chan testResult, 1)
		if f.parallel == 1 || f.Config != "" || len(f.Attach) > 0 || sharesSomething(file) {
			inTurn <- i
		} else {
			independent <- i
		}
	}
	close(independent)
	close(inTurn)
	work := func(queue chan int) {
		for i := range queue {
			if ctx.Err() == nil {
				results[i] <- f.runFile(files[i])
			}
			close(results[i])
		}
	}
	workers := f.parallel
	if workers == 0 {
		workers = runtime.GOMAXPROCS(0)
	}
	go func() {
		work(inTurn)
		work(independent)
	}()
	for range min(workers, len(files)) - 1 {
		go work(independent)
	}
	return results
}

// sharesSomething reports whether a scenario may use a port or a file that another uses too.
func sharesSomething(file string) bool {
	data, _ := os.ReadFile(file) // running it reports any error
	flags := []string{"--attach", "--config", "--connect", "--port", "--record", "--replay", "--data", "--trace"}
	return slices.ContainsFunc(flags, func(flag string) bool { return bytes.Contains(data, []byte(flag)) })
}

func (f *testFlags) runFile(file string) testResult {
	result, options := testResult{File: file}, f.Options
	options.Warn = func(message string) { result.Warnings = append(result.Warnings, textfile.Printable(message)) }
	began := time.Now()
	err := options.RunFile(file)
	result.Seconds = time.Since(began).Round(time.Millisecond).Seconds()
	result.Passed = err == nil
	if err != nil {
		result.Failure = strings.TrimSpace(textfile.Printable(err.Error()))
	}
	return result
}
