package rigtest

import (
	"flag"

	"github.com/carrel/carrel/internal/traffic"
)

// shownOnFailure is how many signals a failure lists.
const shownOnFailure = 40

// A logger is the part of [testing.TB] that a [T] need not have.
type logger interface {
	Failed() bool
	Logf(format string, args ...any)
}

// conclude says what a test's author should know once it has ended.
func (b *Bench) conclude(t T, log *traffic.Log) {
	l, ok := t.(logger)
	if !ok {
		return
	}
	for _, in := range b.bus.Unstruck() {
		l.Logf("warning: %s", traffic.NeverStruck(in))
	}
	if l.Failed() && !b.explained && log.Len() > 0 {
		l.Logf("%s", explain(t, log))
	}
}

// explain lists the last traffic, and saves a waveform where it will outlast the
// test: with the test's artifacts under "go test -artifacts", or else in the
// temporary directory.
func explain(t T, log *traffic.Log) string {
	dir := ""
	if keeper, ok := t.(interface{ ArtifactDir() string }); ok && flagIsSet("test.artifacts") {
		dir = keeper.ArtifactDir()
	}
	return log.Describe(shownOnFailure) + log.SaveVCD(dir)
}

// flagIsSet reports whether the test binary has a boolean flag of that name, and it is on.
func flagIsSet(name string) bool {
	f := flag.Lookup(name)
	return f != nil && f.Value.String() == "true"
}
