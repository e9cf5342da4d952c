package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/carrel/carrel/internal/textfile"
	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/rigs"
	"github.com/carrel/carrel/rigs/records"
	"github.com/carrel/carrel/rigs/store"
)

var recordFormats = map[string]func(io.Writer, []records.Table) error{
	"text": records.WriteSummary, "csv": records.WriteCSV, "json": records.WriteJSON,
}

func recordsCommand() *cobra.Command {
	var (
		data, format string
		query        records.Query
	)
	cmd := &cobra.Command{
		Use:   "records [KIND...]",
		Short: "Show what lessons have stored about students",
		Long: "Records shows everything in the data directory, or only the kinds named: " +
			strings.Join(records.Kinds(), ", ") + ".",
		Example: `  carrel records --student ann
  carrel records answers --course botany --lesson leaves
  carrel records beliefs --format csv > beliefs.csv`,
		ValidArgs: records.Kinds(),
		Args:      cobra.ArbitraryArgs,
		RunE: func(cmd *cobra.Command, kinds []string) error {
			query.Kinds = kinds
			return showRecords(cmd.OutOrStdout(), data, strings.ToLower(format), query)
		},
	}
	cmd.PersistentFlags().StringVar(&data, "data", "", "the `directory` of records (default: that of \"carrel run\")")
	cmd.Flags().StringVar(&query.Student, "student", "", "show only the student with this `name`")
	cmd.Flags().StringVar(&query.Course, "course", "", "show only the PLATO course with this `name`")
	cmd.Flags().StringVar(&query.Lesson, "lesson", "", "show only the lesson with this `name`")
	cmd.Flags().StringVar(&format, "format", "text", "the `format`: text, csv or json")
	cmd.AddCommand(append(rosterCommands(&data), eraseCommand(&data))...)
	return cmd
}

func eraseCommand(data *string) *cobra.Command {
	var all bool
	cmd := &cobra.Command{
		Use:     "erase NAME... | --all",
		Short:   "Erase for good what is stored of some students, or of all",
		Example: "  carrel records erase 'Ann Lee' --data class\n  carrel records erase --all --data class",
		RunE: func(cmd *cobra.Command, students []string) error {
			if all == (len(students) > 0) {
				return usagef("name the students to erase, or give --all")
			}
			c := rigs.Config{Data: *data}
			closeData, err := openData(&c)
			if err != nil {
				return err
			}
			files, _ := c.Stores()
			err = erase(cmd.OutOrStdout(), records.Source{Records: c.Records, Files: files}, students)
			return errors.Join(err, closeData())
		},
	}
	cmd.Flags().BoolVar(&all, "all", false, "erase every student, and what lessons keep for them together")
	return cmd
}

// erase erases the students who are named, or all if none is.
func erase(out io.Writer, from records.Source, students []string) error {
	if len(students) == 0 {
		err := records.EraseAll(from)
		if err == nil {
			fmt.Fprintln(out, "Erased every student.")
		}
		return err
	}
	var errs []error
	for _, student := range students {
		switch found, err := records.Erase(from, student); {
		case err != nil:
			errs = append(errs, err)
		case !found:
			errs = append(errs, fmt.Errorf("nothing is stored of %s", student))
		default:
			fmt.Fprintln(out, "Erased", textfile.Printable(student))
		}
	}
	return errors.Join(errs...)
}

func showRecords(out io.Writer, data, format string, query records.Query) (err error) {
	write := recordFormats[format]
	if write == nil {
		return usagef("no format %q: want text, csv or json", format)
	}
	if info, err := os.Stat(data); err == nil && !info.IsDir() {
		return usagef("--data %s: not a directory", data)
	}
	c := rigs.Config{Data: data}
	closeData, err := openData(&c)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, closeData()) }()

	source := records.Source{Records: c.Records, Files: store.Dir(c.Data, interp.DefaultLimits())}
	tables, err := records.Read(source, query)
	if errors.Is(err, records.ErrUnknownKind) {
		return &rigs.UsageError{Err: err}
	}
	found := slices.ContainsFunc(tables, func(t records.Table) bool { return len(t.Rows) > 0 })
	if err == nil && format == "text" && !found {
		whose := ""
		names := []string{query.Student, query.Course, query.Lesson}
		names = slices.DeleteFunc(names, func(s string) bool { return s == "" })
		if len(names) > 0 {
			whose = " of " + strings.Join(names, ", ")
		}
		fmt.Fprintln(out, textfile.Printable("No records"+whose+" in "+c.Data))
		if slices.Contains(query.Kinds, "answers") {
			fmt.Fprintln(out, "Answers are kept in a class (carrel serve --class), and by TUTOR after a -dataon-.")
		}
	}
	return errors.Join(err, write(out, tables))
}
