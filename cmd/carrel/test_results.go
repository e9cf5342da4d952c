package main

import (
	"encoding/json"
	"encoding/xml"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
)

// A testResult is what came of one scenario. It is also a line of --json.
type testResult struct {
	File     string   `json:"file"`
	Passed   bool     `json:"passed"`
	Seconds  float64  `json:"seconds"` // by the wall clock
	Failure  string   `json:"failure,omitempty"`
	Warnings []string `json:"warnings,omitempty"`
}

func countFailed(results []testResult) (failed int) {
	for _, r := range results {
		if !r.Passed {
			failed++
		}
	}
	return failed
}

type resultPrinter struct {
	out  io.Writer
	json bool
}

func (p resultPrinter) print(r testResult) {
	if p.json {
		line, _ := json.Marshal(r) // it holds nothing that could fail
		fmt.Fprintf(p.out, "%s\n", line)
		return
	}
	if r.Passed {
		fmt.Fprintf(p.out, "ok   %s\n", r.File)
	} else {
		fmt.Fprintf(p.out, "FAIL %s\n%s\n", r.File, r.Failure)
	}
	for _, warning := range r.Warnings {
		fmt.Fprintf(p.out, "%s: warning: %s\n", r.File, warning)
	}
}

func (p resultPrinter) summarise(results []testResult) {
	if failed := countFailed(results); !p.json {
		fmt.Fprintf(p.out, "%d passed, %d failed\n", len(results)-failed, failed)
	}
}

// These are the parts of JUnit's XML that continuous-integration servers read.
type (
	junitSuites struct {
		XMLName  xml.Name   `xml:"testsuites"`
		Tests    int        `xml:"tests,attr"`
		Failures int        `xml:"failures,attr"`
		Suite    junitSuite `xml:"testsuite"`
	}
	junitSuite struct {
		Name     string      `xml:"name,attr"`
		Tests    int         `xml:"tests,attr"`
		Failures int         `xml:"failures,attr"`
		Errors   int         `xml:"errors,attr"`
		Time     string      `xml:"time,attr"`
		Cases    []junitCase `xml:"testcase"`
	}
	junitCase struct {
		Name    string        `xml:"name,attr"`
		Class   string        `xml:"classname,attr"`
		File    string        `xml:"file,attr"`
		Time    string        `xml:"time,attr"`
		Failure *junitFailure `xml:"failure"`
		Output  string        `xml:"system-out,omitempty"`
	}
	junitFailure struct {
		Message string `xml:"message,attr"`
		Text    string `xml:",chardata"`
	}
)

func writeJUnit(path string, results []testResult) error {
	suite, total := junitSuite{Name: "carrel", Tests: len(results), Failures: countFailed(results)}, 0.0
	for _, r := range results {
		total += r.Seconds
		c := junitCase{
			Name:  filepath.Base(r.File),
			Class: filepath.ToSlash(filepath.Dir(r.File)),
			File:  filepath.ToSlash(r.File),
			Time:  fmt.Sprintf("%.3f", r.Seconds),
		}
		for _, warning := range r.Warnings {
			c.Output += "warning: " + warning + "\n"
		}
		if !r.Passed {
			firstLine, _, _ := strings.Cut(r.Failure, "\n")
			c.Failure = &junitFailure{firstLine, r.Failure}
		}
		suite.Cases = append(suite.Cases, c)
	}
	suite.Time = fmt.Sprintf("%.3f", total)
	data, err := xml.MarshalIndent(junitSuites{Tests: suite.Tests, Failures: suite.Failures, Suite: suite}, "", "  ")
	if err != nil {
		return err
	}
	return os.WriteFile(path, []byte(xml.Header+string(data)+"\n"), 0o666)
}
