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
	cmd.AddCommand(rosterCommands(&data)...)
	return cmd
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
			fmt.Fprintln(out, "A TUTOR lesson logs its students' answers only after a -dataon-.")
		}
	}
	return errors.Join(err, write(out, tables))
}
