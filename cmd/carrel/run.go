package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/internal/textfile"
	"github.com/carrel/carrel/rigs"
	"github.com/carrel/carrel/rigs/store"
	"github.com/carrel/carrel/rigs/store/sqlite"
)

func runCommand() *cobra.Command {
	var c rigs.Config
	cmd := &cobra.Command{
		Use:   "run [LESSON]",
		Short: "Play a lesson in this terminal",
		Long: `Run plays a file, a folder or builtin:NAME. With no lesson it offers the built-in ones.

When standard input is not a terminal, each line is typed and sent once the machine is at
rest, and the run ends after the last.`,
		Example: "  carrel run builtin:adviser\n  echo 'I am stuck' | carrel run builtin:adviser --speed max --no-echo",
		Args:    cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			switch {
			case len(args) == 1:
				c.Lesson = args[0]
			case cmd.Flags().Changed("connect") || cmd.Flags().Changed("port"):
				c.Lesson = "" // one from a config file is not meant
			case c.Lesson == "" && !c.IsRemote(): // a config file may name one
				c.Lesson, err = offer(cmd)
				if c.Lesson == "" {
					return err
				}
			}
			return run(cmd, c)
		},
	}
	c.AddFlags(cmd.Flags())
	return cmd
}

// A sitting is one run of a lesson, as a front end sees it.
type sitting struct {
	config  rigs.Config
	site    *rigs.Site
	station *rigs.Station
	pacer   *bus.Pacer
	in      io.Reader
	out     io.Writer
	reasons heldReasons
	notice  func(string) // a front end may replace it

	lastScreenOnly bool // when piped, write the screen at the end and not after each line
}

func run(cmd *cobra.Command, c rigs.Config) (err error) {
	keyboard, screen := asTerminal(cmd.InOrStdin()), asTerminal(cmd.OutOrStdout())
	interactive := keyboard != nil && screen != nil
	if interactive && !cmd.Flags().Changed("seed") {
		c.Seed, c.Date = rand.Uint64()>>11, time.Now() // 53 bits, which any reader of JSON keeps whole
	}
	closeData, err := openData(&c)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, closeData()) }()

	s := &sitting{config: c, in: cmd.InOrStdin(), out: cmd.OutOrStdout()}
	s.notice = func(message string) { fmt.Fprintln(cmd.ErrOrStderr(), "carrel:", textfile.Printable(message)) }
	c.Notice = func(message string) { s.notice(message) }
	s.lastScreenOnly = cmd.Name() == "terminal"
	s.reasons.to, c.ExplainTo = cmd.ErrOrStderr(), &s.reasons
	defer s.reasons.release()
	s.site, err = rigs.Open(c)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, s.site.Close()) }()
	s.station = s.site.Station(1)
	s.pacer, err = bus.NewPacer(s.site.Bus(), float64(c.Speed))
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, s.pacer.Close()) }()

	if interactive {
		err = s.playInteractive(cmd.Context(), keyboard, screen)
	} else {
		err = s.playPiped(cmd.Context())
	}
	if err != nil && !errors.Is(err, context.Canceled) {
		return err
	}
	return errors.Join(s.station.Err(), s.site.Bus().ReplayErr())
}

// openData gives c its data directory, and the records in it.
func openData(c *rigs.Config) (closeData func() error, err error) {
	if c.Data == "" {
		c.Data, err = store.DefaultDir()
		if err != nil {
			return nil, err
		}
	}
	_ = store.Sweep(c.Data) // what cannot be cleared away does no harm
	records := sqlite.Open(c.Data)
	c.Records = records
	return records.Close, nil
}

// asTerminal returns a stream's file if it is a terminal, and otherwise nil.
func asTerminal(stream any) *os.File {
	if f, ok := stream.(*os.File); ok && term.IsTerminal(int(f.Fd())) {
		return f
	}
	return nil
}
