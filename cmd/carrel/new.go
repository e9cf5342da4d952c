package main

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/carrel/carrel/cmd/carrel/internal/starter"
	"github.com/carrel/carrel/internal/textfile"
)

func newCommand() *cobra.Command {
	var language, from string
	cmd := &cobra.Command{
		Use:   "new DIR",
		Short: "Start a lesson of your own",
		Long: `New writes a small commented lesson, or a copy of a built-in one, with a scenario that
tests it. It writes over no file.`,
		Example: "  carrel new quiz --lang tutor\n  carrel new mine --from builtin:adviser",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			var kit *starter.Kit
			if cmd.Flags().Changed("from") {
				kit, err = starter.From(from)
			} else {
				kit, err = starter.In(language)
			}
			if err != nil {
				return err
			}
			if err := kit.Write(args[0]); err != nil {
				return err
			}
			lesson := forShell(filepath.Join(args[0], kit.Lesson))
			scenario := forShell(filepath.Join(args[0], kit.Scenario))
			fmt.Fprintf(cmd.OutOrStdout(), afterNew, lesson, scenario)
			return nil
		},
	}
	languages := strings.Join(starter.Languages(), ", ")
	cmd.Flags().StringVar(&language, "lang", "tutor", "the `language`: "+languages)
	cmd.Flags().StringVar(&from, "from", "", "copy the lesson `builtin:NAME`")
	cmd.MarkFlagsMutuallyExclusive("lang", "from")
	return cmd
}

const afterNew = `Wrote %[1]s, and its test %[2]s.

Play it in a browser, where it starts again each time you save:
  carrel serve %[1]s
Check that it still does what it should:
  carrel test %[2]s
`

// forShell returns a path as it can be typed in a command.
func forShell(path string) string {
	path = textfile.Printable(path)
	if strings.ContainsAny(path, " '&()") {
		return `"` + path + `"`
	}
	return path
}
