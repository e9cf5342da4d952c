package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/carrel/carrel/interp"
	plato "github.com/carrel/carrel/interp/tutor/records"
	"github.com/carrel/carrel/rigs"
	"github.com/carrel/carrel/rigs/records"
)

// rosterCommands returns the subcommands of "records" that change the roster
// in the data directory *data.
func rosterCommands(data *string) []*cobra.Command {
	command := func(use, short, done string, change func(interp.Records, []string) (int, error)) *cobra.Command {
		return &cobra.Command{
			Use: use + " NAME[/COURSE]...", Short: short, Args: cobra.MinimumNArgs(1),
			Example: "  carrel records " + use + " 'ann lee/botany' bob/botany",
			RunE: func(cmd *cobra.Command, students []string) error {
				c := rigs.Config{Data: *data}
				closeData, err := openData(&c)
				if err != nil {
					return err
				}
				n, err := change(c.Records, students)
				if err == nil {
					fmt.Fprintln(cmd.OutOrStdout(), done, n)
				}
				return errors.Join(err, closeData())
			},
		}
	}
	return []*cobra.Command{
		command("add", "Put students on the PLATO roster", "Students added:",
			func(r interp.Records, students []string) (int, error) { return plato.Add(r, students...) }),
		command("remove", "Take students off the PLATO roster, with their progress and data", "Students removed:",
			func(r interp.Records, students []string) (int, error) {
				return len(students), records.Remove(r, students...)
			}),
	}
}
