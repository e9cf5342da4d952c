package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/carrel/carrel/cmd/carrel/internal/export"
	"github.com/carrel/carrel/internal/textfile"
)

func exportCommand() *cobra.Command {
	var o export.Options
	var out string
	cmd := &cobra.Command{
		Use:   "export [LESSON|DIR] --out DIR",
		Short: "Write a static site that plays lessons with no server",
		Long: `Export writes a folder that any web server can offer, under any path or in an iframe. It plays
one lesson, or has a shelf of those in a folder or, with none named, of the built-in ones.
The machine runs in the visitor's browser, which also keeps their progress.

An export holds the lesson's source, and so its answers. Anyone who can play it can read them.`,
		Example: "  carrel export builtin:adviser --out site\n  carrel export lessons/ --out site",
		Args:    cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) == 1 {
				o.Config.Lesson = args[0]
			}
			if err := export.CheckFolder(out); err != nil {
				return err
			}
			o.FixSeed, o.Notice = cmd.Flags().Changed("seed"), noticesTo(cmd)
			site, err := export.Make(cmd.Context(), o)
			if err != nil {
				return err
			}
			if err := site.Write(out); err != nil {
				return err
			}
			announceExport(cmd.OutOrStdout(), site, out)
			return nil
		},
	}
	ofRun := pflag.NewFlagSet("run", pflag.ContinueOnError)
	o.Config.AddFlags(ofRun)
	for name := range strings.FieldsSeq("rig terminal lang speed seed set as-it-was") {
		cmd.Flags().AddFlag(ofRun.Lookup(name))
	}
	cmd.Flags().StringVar(&out, "out", "", "the `directory` to write: a new one, or an earlier export")
	cobra.CheckErr(cmd.MarkFlagRequired("out"))
	return cmd
}

func announceExport(w io.Writer, site export.Site, dir string) {
	fmt.Fprintf(w, "Wrote %s (%.1f MB). Put it on any web server, and link to its index.html.\n",
		textfile.Printable(dir), float64(site.Size())/1e6)
	fmt.Fprintln(w, "It holds each lesson's source, and so its answers: anyone who can play it can read them.")
	if own := site.Own(); len(own) > 0 {
		fmt.Fprintln(w, "These files of yours are in it:")
		for _, name := range own {
			fmt.Fprintln(w, " ", textfile.Printable(name))
		}
	}
}
