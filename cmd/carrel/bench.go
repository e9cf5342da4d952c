package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/bus/trace"
	"github.com/carrel/carrel/internal/param"
	"github.com/carrel/carrel/internal/textfile"
	"github.com/carrel/carrel/rigs"
)

// benchFlags are the flags of a command that runs devices without a lesson.
type benchFlags struct{ rigs.Config }

func (f *benchFlags) add(fs *pflag.FlagSet) {
	fs.StringArrayVar(&f.Set, "set", nil, "set `device.parameter=value`; see \"carrel devices\"")
	fs.StringVar(&f.Trace, "trace", "", "write every wire's traffic to a .jsonl or .vcd `file`")
	f.AddConfigFlag(fs)
}

// params reads --set. It passes over what is meant for other devices of
// Carrel's, since one config file serves a whole installation.
func (f *benchFlags) params(sections []param.Section) (param.Set, error) {
	own, _ := rigs.SplitSettings(f.Set, sections)
	set, err := param.Parse(sections, own)
	if err != nil {
		return set, &rigs.UsageError{Err: err}
	}
	return set, nil
}

// traced calls run with --trace in effect on the bus.
func (f *benchFlags) traced(b *bus.Bus, run func() error) error {
	if f.Trace == "" {
		return run()
	}
	w, err := trace.Create(b, f.Trace)
	if err != nil {
		return &rigs.UsageError{Err: err}
	}
	return errors.Join(run(), w.Close())
}

// noticesTo returns a function that prints advice on a command's standard error.
func noticesTo(cmd *cobra.Command) func(string) {
	return func(message string) { fmt.Fprintln(cmd.ErrOrStderr(), "carrel:", textfile.Printable(message)) }
}
