// Carrel runs the teaching programs of 1966-77 on timed models of the hardware
// they were written for. See the README, or run "carrel help".
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/carrel/carrel/internal/textfile"
	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/rigs"
)

func main() {
	os.Exit(execute(untilSignal(), os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}

// untilSignal returns a context that the first signal ends. A second ends the
// process, but not at once: timeout(1) and a closing terminal both send two,
// and records and traces are yet to be saved.
func untilSignal() context.Context {
	const grace = 3 * time.Second
	ctx, cancel := context.WithCancel(context.Background())
	signals := make(chan os.Signal, 2)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	go func() {
		<-signals
		cancel()
		<-signals
		time.Sleep(grace)
		os.Exit(statusFailed)
	}()
	return ctx
}

var commands = []func() *cobra.Command{
	runCommand, serveCommand, checkCommand, testCommand, newCommand, exportCommand,
	terminalCommand, projectorCommand, emulateCommand, portsCommand,
	devicesCommand, recordsCommand, versionCommand,
}

// The exit statuses.
const (
	statusDone   = 0
	statusFailed = 1 // the lesson or a device
	statusUsage  = 2
)

// errReported is a failure that has already been described.
var errReported = errors.New("failed")

func execute(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	root := &cobra.Command{
		Use:           "carrel",
		Short:         "Run the teaching programs of 1966-77 on timed models of their hardware",
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	for _, command := range commands {
		root.AddCommand(command())
	}
	// Whatever fails before a command runs is a mistake in the command line.
	parsed := false
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error {
		err := errors.Join(cmd.ValidateRequiredFlags(), cmd.ValidateFlagGroups())
		parsed = err == nil
		return err
	}
	root.SetArgs(args)
	root.SetIn(stdin)
	root.SetOut(stdout)
	root.SetErr(stderr)

	cmd, err := root.ExecuteContextC(ctx)
	_, usage := errors.AsType[*rigs.UsageError](err)
	switch {
	case err == nil:
		return statusDone
	case usage || !parsed:
		report(stderr, err)
		fmt.Fprintf(stderr, "Run \"%s --help\" for usage.\n", cmd.CommandPath())
		return statusUsage
	case !errors.Is(err, errReported):
		report(stderr, err)
	}
	return statusFailed
}

// report prints an error. One that has a place starts with it, for editors.
func report(w io.Writer, err error) {
	_, one := errors.AsType[interp.Diagnostic](err)
	_, many := errors.AsType[interp.Diagnostics](err)
	if !one && !many {
		fmt.Fprint(w, "carrel: ")
	}
	fmt.Fprintln(w, textfile.Printable(err.Error()))
}

func usagef(format string, args ...any) error {
	return &rigs.UsageError{Err: fmt.Errorf(format, args...)}
}
