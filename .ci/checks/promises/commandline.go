package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

var (
	subcommandList = regexp.MustCompile(`(?s)Available Commands:\n(.*?)\n\n`)
	flagLine       = regexp.MustCompile(`(?m)^ +(?:(-\w), )?(--[\w-]+)( \S+)?  .*?( \(default (?:".*"|\S+)\))?$`)
	parameterLine  = regexp.MustCompile(`(?m)^  ([\w-]+\.[\w-]+) `)
	verbEntry      = regexp.MustCompile(`usage: +"([a-z]+)`)
)

func brokenFlags(released, current build) ([]string, error) {
	return lost("command or flag", released, current, func(b build) ([]string, error) { return b.flags(nil) })
}

// flags lists a command, its flags and their defaults, and the same for each
// command under it, as the help gives them.
func (b build) flags(command []string) ([]string, error) {
	help, err := output(".", b.program, append(slices.Clone(command), "--help")...)
	if err != nil {
		return nil, err
	}
	name := strings.Join(append([]string{"carrel"}, command...), " ")
	found := []string{name}
	for _, match := range flagLine.FindAllStringSubmatch(help, -1) {
		short, long, value, usual := match[1], match[2], match[3], match[4]
		if value != "" {
			long += " VALUE" // what the help calls it is no promise
		}
		found = append(found, name+" "+long)
		if short != "" {
			found = append(found, name+" "+short)
		}
		if usual != "" {
			found = append(found, name+" "+long+usual)
		}
	}
	list := subcommandList.FindStringSubmatch(help)
	if list == nil {
		return found, nil
	}
	for _, line := range lines(list[1]) {
		subcommand := strings.Fields(line)[0]
		more, err := b.flags(append(slices.Clone(command), subcommand))
		if err != nil {
			return nil, err
		}
		found = append(found, more...)
	}
	return found, nil
}

// brokenParameters compares the names that --set takes. A value may be corrected.
func brokenParameters(released, current build) ([]string, error) {
	return lost("parameter", released, current, func(b build) ([]string, error) {
		listing, err := output(".", b.program, "devices")
		return firstGroups(parameterLine, listing), err
	})
}

// brokenScenarioCommands gives each build a scenario of one word, for every
// command in the release's table.
func brokenScenarioCommands(released, current build) ([]string, error) {
	table, err := os.ReadFile(filepath.Join(released.source, "rigs", "scenario", "verbs.go"))
	if err != nil {
		return nil, err
	}
	return lost("scenario command", released, current, func(b build) ([]string, error) {
		// An unknown command is one that gets the same complaint as nonsense does.
		unknown, err := b.complaintAbout("nonsense")
		if err != nil {
			return nil, err
		}
		var known []string
		for _, verb := range firstGroups(verbEntry, string(table)) {
			complaint, err := b.complaintAbout(verb)
			if err != nil {
				return nil, err
			}
			if strings.ReplaceAll(unknown, "nonsense", verb) != complaint {
				known = append(known, verb)
			}
		}
		return known, nil
	})
}

// complaintAbout runs a scenario of one word, and returns the lines of output that name it.
func (b build) complaintAbout(word string) (string, error) {
	scenario := b.program + ".txtar"
	if err := os.WriteFile(scenario, []byte(word+"\n"), 0o644); err != nil {
		return "", err
	}
	out, _ := exec.Command(b.program, "test", scenario).CombinedOutput() // it is meant to fail
	var complaint []string
	for _, line := range lines(string(out)) {
		if strings.Contains(line, word) {
			complaint = append(complaint, line)
		}
	}
	return strings.Join(complaint, "\n"), nil
}

func firstGroups(pattern *regexp.Regexp, text string) []string {
	var groups []string
	for _, match := range pattern.FindAllStringSubmatch(text, -1) {
		groups = append(groups, match[1])
	}
	return groups
}
