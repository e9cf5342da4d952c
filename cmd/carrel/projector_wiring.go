package main

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/carrel/carrel/bus/bridge"
	"github.com/carrel/carrel/internal/hardware/projection"
	"github.com/carrel/carrel/rigs"
)

// mainProjector is the one that a command means when it names none.
const mainProjector = "projector"

var errNoPort = errors.New("want --port, or a --config file that has [attach.projector]")

// wiring gathers the projectors of --port, --attach and the config file.
func (f *projectorFlags) wiring() (projection.Wiring, error) {
	w := projection.Wiring{Named: map[string]bridge.Spec{}}
	for _, attachment := range f.Attach {
		name, text, ok := strings.Cut(attachment, "=")
		name = strings.ToLower(strings.TrimSpace(name))
		if !ok {
			return w, usagef("--attach %s: want NAME=KIND:PATH", attachment)
		}
		if name == "terminal" || strings.HasPrefix(name, "terminal@") {
			continue // one config file serves a whole installation
		}
		spec, err := bridge.ParseSpec(text)
		if err != nil {
			return w, usagef("%s: %w", name, err)
		}
		if name == mainProjector && f.port == "" {
			spec.Kind = cmp.Or(strings.ToLower(f.kind), spec.Kind)
		}
		w.Named[name] = f.withOptions(spec)
	}
	if f.port == "" {
		return w, nil
	}
	spec, err := bridge.ParseSpec(cmp.Or(f.kind, "ektapro") + ":" + f.port)
	if err != nil {
		return w, &rigs.UsageError{Err: err}
	}
	w.Port = f.withOptions(spec)
	return w, nil
}

func (f *projectorFlags) withOptions(spec bridge.Spec) bridge.Spec {
	for name, value := range map[string]string{"tray": f.tray, "shadow": f.shadow} {
		if value != "" {
			spec.Options[name] = value
		}
	}
	return spec
}

// addresses returns the words of --address.
func (f *projectorFlags) addresses() []string {
	return strings.FieldsFunc(strings.ToLower(f.address), func(r rune) bool { return r == ',' || r == ' ' })
}

// parts returns the projectors that --address names, or else the main one. If
// there is no main one, orAll allows every projector of the config file.
func (f *projectorFlags) parts(orAll bool) ([]projection.Part, error) {
	w, err := f.wiring()
	if err != nil {
		return nil, err
	}
	names := f.addresses()
	main, hasMain := w.Named[mainProjector]
	if w.Port.Path != "" {
		main, hasMain = w.Port, true
	}
	switch {
	case hasMain && (len(names) == 0 || len(names) == 1 && w.Named[names[0]].Path == ""):
		return mainPart(main, names)
	case !hasMain && len(w.Named) == 0:
		return nil, &rigs.UsageError{Err: errNoPort}
	case len(names) == 0:
		names = slices.Sorted(maps.Keys(w.Named))
		if len(names) > 1 && !orAll {
			return nil, usagef("say which projector with --address: there are %s", strings.Join(names, ", "))
		}
	}
	parts := make([]projection.Part, len(names))
	for i, name := range names {
		parts[i], err = w.Find(name)
		if err != nil {
			return nil, &rigs.UsageError{Err: err}
		}
	}
	if err := projection.CheckApart(parts); err != nil {
		return nil, &rigs.UsageError{Err: fmt.Errorf("--address: %w", err)}
	}
	return parts, nil
}

// mainPart returns the main projector, at the given address if there is one.
func mainPart(spec bridge.Spec, address []string) ([]projection.Part, error) {
	if len(address) > 0 {
		spec.Options["address"] = address[0]
	}
	plan, err := projection.Parse(spec)
	if err != nil {
		return nil, &rigs.UsageError{Err: err}
	}
	return []projection.Part{{Name: cmp.Or(spec.Options["address"], "0"), Plan: plan}}, nil
}

// portsOf returns the ports that some projectors are on, each once.
func portsOf(parts []projection.Part) []string {
	var ports []string
	for _, part := range parts {
		if !slices.Contains(ports, part.Plan.Path) {
			ports = append(ports, part.Plan.Path)
		}
	}
	return ports
}
