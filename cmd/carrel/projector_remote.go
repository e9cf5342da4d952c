package main

import (
	"context"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/carrel/carrel/cmd/carrel/internal/showpanel"
	"github.com/carrel/carrel/internal/cuesheet"
	"github.com/carrel/carrel/internal/textfile"
	"github.com/carrel/carrel/rigs"
)

// This file has the verbs that reach a show which another process is running.

func (f *projectorFlags) remoteCommands() []*cobra.Command {
	command := func(use, short string, args ...argument) *cobra.Command {
		return &cobra.Command{
			Use: use, Short: short, Args: cobra.ExactArgs(len(args)),
			RunE: func(cmd *cobra.Command, words []string) error {
				route := "/" + cmd.Name()
				for i, word := range words {
					n, err := args[i](word)
					if err != nil {
						return usagef("%s: %w", cmd.Name(), err)
					}
					route += fmt.Sprint("/", n)
				}
				return f.tellShow(cmd, route)
			},
		}
	}
	return []*cobra.Command{
		command("pause", "Stop the clock of the running show"),
		command("resume", "Let the running show go on, from a pause or a wait"),
		command("cue NUMBER", "Take the running show to a cue", upTo(1_000_000)),
		command("trigger", "Do what the running show's button does"),
	}
}

// showPorts returns where a show of this installation may be running.
func (f *projectorFlags) showPorts() ([]string, error) {
	if f.address != "" || f.port != "" {
		parts, err := f.parts(true)
		return portsOf(parts), err
	}
	w, err := f.wiring()
	if err == nil && len(w.Named) == 0 {
		err = &rigs.UsageError{Err: errNoPort}
	}
	var ports []string
	for _, name := range slices.Sorted(maps.Keys(w.Named)) {
		ports = append(ports, w.Named[name].Path)
	}
	return slices.Compact(ports), err
}

// portWithShow returns the first of some ports on which a show is running, or "".
func portWithShow(ctx context.Context, ports []string) string {
	for _, port := range ports {
		if showpanel.Running(ctx, port) {
			return port
		}
	}
	return ""
}

func (f *projectorFlags) tellShow(cmd *cobra.Command, route string) error {
	ports, err := f.showPorts()
	if err != nil {
		return err
	}
	port := portWithShow(cmd.Context(), ports)
	if port == "" {
		return fmt.Errorf("%w on %s: run this as the show's user, and spell the port as it does",
			showpanel.ErrNoShow, strings.Join(ports, " or "))
	}
	return order(cmd, port, route)
}

func order(cmd *cobra.Command, port, route string) error {
	status, err := showpanel.Call(cmd.Context(), port, http.MethodPost, route)
	if err == nil {
		printPlace(cmd.OutOrStdout(), status)
	}
	return err
}

// passToShow gives a verb for one projector to the show that has its port.
func passToShow(cmd *cobra.Command, port, projector string) error {
	switch verb := cmd.Name(); verb {
	case "next", "prev":
		return order(cmd, port, "/"+verb)
	case "new-lamp":
		return order(cmd, port, "/new-lamp/"+url.PathEscape(projector))
	case "status":
		status, err := showpanel.Call(cmd.Context(), port, http.MethodGet, "/status")
		if err != nil {
			return err
		}
		return printStatus(cmd, status)
	}
	return fmt.Errorf("%s is busy with a show: use status, pause, resume, next, prev or cue, or stop the show", port)
}

func printPlace(w io.Writer, s showpanel.Status) {
	at := cuesheet.FormatTime(time.Duration(s.At * float64(time.Second)).Round(time.Second / 10))
	line := fmt.Sprintf("%s: %s, round %d, cue %d of %d, at %s", s.Show, s.State, s.Round, s.Cue, s.Cues, at)
	fmt.Fprintln(w, textfile.Printable(line))
}

// printStatus describes a show. It fails if anything is wrong with it, for a monitor's sake.
func printStatus(cmd *cobra.Command, s showpanel.Status) error {
	out := cmd.OutOrStdout()
	printPlace(out, s)
	for _, p := range s.Projectors {
		tray := fmt.Sprint("slide ", p.Slot)
		if !p.Sure {
			tray = fmt.Sprint("last at slot ", p.Slot)
		} else if p.Empty {
			tray = fmt.Sprintf("slot %d, empty", p.Slot)
		}
		line := fmt.Sprintf("projector %s: %s, brightness %d, %.2f lamp hours", p.Name, tray, p.Lamp, p.LampHours)
		fmt.Fprintln(out, textfile.Printable(line))
	}
	if s.Late+s.Missed > 0 {
		fmt.Fprintf(out, "cues since the show began: %d late, %d missed\n", s.Late, s.Missed)
	}
	for _, fault := range s.Faults {
		noticesTo(cmd)(fault)
	}
	if len(s.Faults) > 0 {
		return errReported
	}
	return nil
}
