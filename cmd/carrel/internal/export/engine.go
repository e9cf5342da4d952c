package export

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strings"
)

const (
	// The engine is compressed here, because a plain file server does not do it.
	engineFile = "engine.wasm.gz"
	// runtimeFile is Go's own JavaScript, which must be of the Go that built the engine.
	runtimeFile = "wasm_exec.js"

	module        = "github.com/carrel/carrel"
	enginePackage = "cmd/carrel/internal/engine"
)

// An edition is a choice of what the engine has in it.
type edition struct{ name, tags string }

var (
	whole = edition{"whole", "carrel_engine"}
	small = edition{"small", "carrel_engine,carrel_small"}                // without TUTOR, GLURP and MINORCA
	eliza = edition{"eliza", "carrel_engine,carrel_small,carrel_eliza66"} // with the ELIZA of 1966 alone
)

// released has the engines, in a binary from a release archive. See released.go.
var released fs.FS

// findEngine returns the compressed engine and its runtime. A release has them
// inside. Any other binary was built from source, and builds them from the same.
func findEngine(ctx context.Context, e edition, notice func(string)) (engine, goRuntime []byte, err error) {
	if released != nil {
		engine, err = fs.ReadFile(released, e.name+".wasm.gz")
		if err != nil {
			return nil, nil, err
		}
		goRuntime, err = fs.ReadFile(released, runtimeFile)
		return engine, goRuntime, err
	}
	if _, err := exec.LookPath("go"); err != nil {
		return nil, nil, errors.New("this binary has no engine inside, and there is no go command to build one: " +
			"install Go, or use the binary from a release archive")
	}
	source, err := findSource(ctx)
	if err != nil {
		return nil, nil, err
	}
	notice("building the engine from " + source + "; the first time, this takes a minute")
	return buildEngine(ctx, source, e)
}

// findSource returns the top of the module that this binary was built from: where
// it was then, or the version that it names, or else a clone that we are in.
func findSource(ctx context.Context) (string, error) {
	if _, file, _, ok := runtime.Caller(0); ok && filepath.IsAbs(file) { // -trimpath leaves no such path
		if top, ok := moduleAbove(file); ok {
			return top, nil
		}
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Sum != "" { // only a downloaded module has a sum
		var found struct{ Dir string }
		out, err := runGo(ctx, os.TempDir(), "mod", "download", "-json", module+"@"+info.Main.Version)
		if err == nil && json.Unmarshal(out, &found) == nil {
			return found.Dir, nil
		}
	}
	if here, err := os.Getwd(); err == nil {
		if top, ok := moduleAbove(here); ok && isCarrel(top) {
			return top, nil
		}
	}
	return "", errors.New("this binary has no engine inside, and the source that it was built from has gone: " +
		"run it in a clone of Carrel, or use the binary from a release archive")
}

// moduleAbove returns the nearest folder, at or above a path, that has the engine's source.
func moduleAbove(path string) (top string, ok bool) {
	for {
		if _, err := os.Stat(filepath.Join(path, enginePackage, "main.go")); err == nil {
			return path, true
		}
		if filepath.Dir(path) == path {
			return "", false
		}
		path = filepath.Dir(path)
	}
}

func isCarrel(top string) bool {
	data, err := os.ReadFile(filepath.Join(top, "go.mod"))
	return err == nil && bytes.HasPrefix(data, []byte("module "+module))
}

func buildEngine(ctx context.Context, source string, e edition) (engine, goRuntime []byte, err error) {
	scratch, err := os.MkdirTemp("", "carrel-engine-")
	if err != nil {
		return nil, nil, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(scratch)) }()
	built := filepath.Join(scratch, "engine.wasm")
	_, err = runGo(ctx, source,
		"build", "-trimpath", "-buildvcs=false", "-ldflags=-s -w", "-tags", e.tags, "-o", built, "./"+enginePackage)
	if err != nil {
		return nil, nil, err
	}
	engine, err = compressed(built)
	if err != nil {
		return nil, nil, err
	}
	goRoot, err := runGo(ctx, source, "env", "GOROOT")
	if err != nil {
		return nil, nil, err
	}
	goRuntime, err = os.ReadFile(filepath.Join(strings.TrimSpace(string(goRoot)), "lib", "wasm", runtimeFile))
	return engine, goRuntime, err
}

func compressed(file string) ([]byte, error) {
	data, err := os.ReadFile(file)
	if err != nil {
		return nil, err
	}
	var buf bytes.Buffer
	z := gzip.NewWriter(&buf)
	_, err = z.Write(data)
	err = errors.Join(err, z.Close())
	return buf.Bytes(), err
}

// runGo runs the go command for the browser, and returns what it prints.
func runGo(ctx context.Context, dir string, args ...string) ([]byte, error) {
	var complaint strings.Builder
	cmd := exec.CommandContext(ctx, "go", args...)
	cmd.Dir, cmd.Stderr = dir, &complaint
	cmd.Env = append(os.Environ(), "GOOS=js", "GOARCH=wasm", "CGO_ENABLED=0", "GOWORK=off")
	out, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("go %s: %w\n%s", args[0], err, strings.TrimSpace(complaint.String()))
	}
	return out, nil
}
