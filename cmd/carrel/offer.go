package main

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/carrel/carrel/rigs/lessons"
)

// offer lists the built-in lessons and, at a terminal, asks for one.
// It returns "" if none is chosen.
func offer(cmd *cobra.Command) (string, error) {
	all, err := lessons.All()
	if err != nil {
		return "", err
	}
	out := cmd.OutOrStdout()
	for i, l := range all {
		if l.Tool && (i == 0 || !all[i-1].Tool) {
			fmt.Fprintln(out, "\nTools for authors:")
		}
		fmt.Fprintf(out, "%2d  %-20s %s\n      %s\n", i+1, lessons.Prefix+l.Name, l.Title, l.About)
	}
	if asTerminal(cmd.InOrStdin()) == nil {
		fmt.Fprintln(out, "\nPlay one with: carrel run builtin:NAME")
		return "", nil
	}
	for {
		fmt.Fprint(out, "\nWhich lesson (number or name; Return to leave)? ")
		answers := make(chan string, 1)
		go func() {
			var answer string
			_, _ = fmt.Fscanln(cmd.InOrStdin(), &answer) // no answer is an answer
			answers <- answer
		}()
		var answer string
		select {
		case answer = <-answers:
		case <-cmd.Context().Done():
		}
		if answer == "" {
			return "", nil
		}
		for i, l := range all {
			if answer == strconv.Itoa(i+1) || strings.EqualFold(strings.TrimPrefix(answer, lessons.Prefix), l.Name) {
				return lessons.Prefix + l.Name, nil
			}
		}
		report(out, errors.New("that is not on the list"))
	}
}
