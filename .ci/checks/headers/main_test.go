package main

import (
	"go/parser"
	"go/token"
	"testing"
)

func TestHiddenWork(t *testing.T) {
	for body, want := range map[string]int{
		"if ok {}":                          0,
		"if err := f(); err != nil {}":      0,
		"for i = 0; i < 3; i++ {}":          0,
		"if err = f(); err != nil {}":       1,
		"if clear(bank); ok {}":             1,
		"if ok {} else if n++; n > 1 {}":    1,
		"switch n += 2; n {}":               1,
		"switch f(); value := v.(type) {}":  1,
		"go func() { if <-done; ok {} }()":  1,
		"if f(); ok { if g(); other {} }\n": 2,
	} {
		file, err := parser.ParseFile(token.NewFileSet(), "", "package p; func _() {"+body+"}", 0)
		if err != nil {
			t.Fatal(err)
		}
		if got := len(hiddenWork(file)); got != want {
			t.Errorf("%s: found %d, want %d", body, got, want)
		}
	}
}
