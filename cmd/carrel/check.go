package main

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/carrel/carrel/internal/hardware/showfile"
	"github.com/carrel/carrel/internal/textfile"
	"github.com/carrel/carrel/rigs"
)

func checkCommand() *cobra.Command {
	var c rigs.Config
	cmd := &cobra.Command{
		Use:   "check FILE...",
		Short: "Report every mistake in lessons and cue sheets",
		Long:  "Check reports each mistake as file:line:col: message. It exits 1 on errors, and 0 on warnings alone.",
		Args:  cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, files []string) error {
			var result error
			for _, c.Lesson = range files {
				if showfile.IsSheet(c.Lesson) {
					result = cmp.Or(checkSheet(cmd, c), result)
					continue
				}
				diags, err := rigs.Check(c)
				if _, usage := errors.AsType[*rigs.UsageError](err); usage {
					return err
				}
				if err != nil {
					report(cmd.ErrOrStderr(), err)
				}
				if len(diags) > 0 {
					fmt.Fprintln(cmd.OutOrStdout(), textfile.Printable(diags.Error()))
				}
				if err != nil || diags.Err() != nil {
					result = errReported
				}
			}
			return result
		},
	}
	cmd.Flags().StringVar(&c.Lang, "lang", "", "the `language` (default: told from each file)")
	cmd.Flags().StringArrayVar(&c.Set, "set", nil, "set `device.parameter=value`, such as a limit")
	c.AddConfigFlag(cmd.Flags())
	return cmd
}
