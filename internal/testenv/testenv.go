// Package testenv finds what some tests need beyond Go. When a thing is
// absent the test is skipped with the reason. If CI is "true", a missing tool
// fails it instead.
package testenv

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// Missing skips the test, or fails it in CI.
func Missing(t testing.TB, format string, args ...any) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatalf(format, args...)
	}
	t.Skipf(format, args...)
}

// Root returns the path of a file in this module.
func Root(t testing.TB, elem ...string) string {
	t.Helper()
	dir, err := os.Getwd()
	for ; err == nil && dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return filepath.Join(dir, filepath.Join(elem...))
		}
	}
	t.Fatal("no go.mod above the working directory")
	return ""
}

// Shared returns the path of a file in the reference material, which is kept
// beside the module in ../shared. That folder is not distributed, so without it
// the test skips even in CI. With it, a missing file is a failure.
func Shared(t testing.TB, elem ...string) string {
	t.Helper()
	shared := Root(t, "..", "shared")
	if _, err := os.Stat(shared); err != nil {
		t.Skip("needs the reference material in ../shared")
	}
	path := filepath.Join(shared, filepath.Join(elem...))
	if _, err := os.Stat(path); err != nil {
		t.Fatal(err)
	}
	return path
}

// ReadShared returns the content of a file in the reference material.
func ReadShared(t testing.TB, elem ...string) string {
	t.Helper()
	data, err := os.ReadFile(Shared(t, elem...))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// Tool returns the path of the first of the named programs that is installed.
func Tool(t testing.TB, names ...string) string {
	t.Helper()
	for _, name := range names {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	Missing(t, "needs %s on the PATH", names[0])
	return ""
}
