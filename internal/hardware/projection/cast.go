package projection

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/carrel/carrel/bus/bridge"
)

// A Part is one projector of a show, by the name that the show has for it.
type Part struct {
	Name string
	Plan Plan
}

// A Wiring is all the projectors that an installation has.
type Wiring struct {
	// Port, if it has a path, is where every address leads.
	Port bridge.Spec
	// Named are the projectors of a config file, by names in small letters.
	Named map[string]bridge.Spec
}

// Find returns the projector that a show means by a name or an address.
func (w Wiring) Find(name string) (Part, error) {
	spec, named := w.Named[name]
	if !named {
		var err error
		spec, err = w.atAddress(name)
		if err != nil {
			return Part{}, err
		}
	}
	plan, err := Parse(spec)
	if err != nil {
		return Part{}, fmt.Errorf("projector %s: %w", name, err)
	}
	return Part{name, plan}, nil
}

func (w Wiring) atAddress(name string) (bridge.Spec, error) {
	names := slices.Sorted(maps.Keys(w.Named))
	address, err := strconv.Atoi(name)
	switch {
	case err != nil && len(names) == 0:
		return bridge.Spec{}, fmt.Errorf("no projector is called %q: give an address from 0 to 15, "+
			"or a --config file that has [attach.%s]", name, name)
	case err != nil:
		return bridge.Spec{}, fmt.Errorf("no projector is called %q: there are %s", name, strings.Join(names, ", "))
	case w.Port.Path != "":
		return withAddress(w.Port, address)
	}

	// Otherwise it is the one that has the address, or another on the only chain.
	var matches []string
	chains := map[string]bridge.Spec{}
	for _, candidate := range names {
		spec := w.Named[candidate]
		if spec.Kind != "ektapro" && len(names) > 1 {
			continue
		}
		chains[spec.Path] = spec
		if has, err := addressOf(spec); err == nil && has == address {
			matches = append(matches, candidate)
		}
	}
	switch {
	case len(matches) == 1:
		return w.Named[matches[0]], nil
	case len(matches) > 1:
		return bridge.Spec{}, fmt.Errorf("%s have the address %d: use a name", strings.Join(matches, " and "), address)
	case len(chains) != 1:
		return bridge.Spec{}, fmt.Errorf("no projector has the address %d: there are %s",
			address, strings.Join(names, ", "))
	}
	spec, err := withAddress(slices.Collect(maps.Values(chains))[0], address)
	delete(spec.Options, "shadow") // that file is another projector's
	return spec, err
}

func withAddress(spec bridge.Spec, address int) (bridge.Spec, error) {
	spec.Options = maps.Clone(spec.Options)
	switch {
	case spec.Kind == "ektapro":
		spec.Options["address"] = strconv.Itoa(address)
	case address != 0:
		return spec, fmt.Errorf("a projector of the kind %s has no address, so call it 0; "+
			"for several, name them in a --config file", spec.Kind)
	}
	return spec, nil
}

// CheckApart refuses parts of which two are one projector.
func CheckApart(parts []Part) error {
	var errs []error
	for i, part := range parts {
		same := slices.IndexFunc(parts[:i], func(p Part) bool { return p.Plan.Key() == part.Plan.Key() })
		if same >= 0 {
			errs = append(errs, fmt.Errorf("%s and %s are the same projector", parts[same].Name, part.Name))
		}
	}
	return errors.Join(errs...)
}

// CheckShadows refuses parts that would write their timings to one file.
func CheckShadows(parts []Part) error {
	for i, part := range parts {
		file := part.Plan.shadow
		if file != "" && slices.ContainsFunc(parts[:i], func(p Part) bool { return p.Plan.shadow == file }) {
			return fmt.Errorf("%s can hold the timings of only one projector: "+
				"give each its own shadow in a --config file", file)
		}
	}
	return nil
}
