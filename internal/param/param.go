// Package param lets users read and set the fields of parameter structs.
//
// A field is a parameter if it has these tags:
//
//	Cycle time.Duration `param:"cycle" basis:"documented" doc:"memory cycle" source:"IBM 7090 manual"`
//
// The basis is documented, measured or estimated, each of which needs a
// source, or option for a matter of choice. The tags min and max bound a
// number, which otherwise may not be negative, and oneof lists a string's
// values, separated by commas.
//
// A field may be a time.Duration, physic.Frequency, int, int64, float64, bool
// or string. The fields of an embedded struct count as the outer struct's.
package param

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
)

// A Section is the parameters of one device, rig or language.
type Section struct {
	Name     string // the part of a key before the dot
	Title    string
	Defaults any // a tagged struct
}

// A Param describes one parameter.
type Param struct {
	Name, Value, Doc, Basis, Source string
}

// Params lists the section's parameters with their default values.
func (s Section) Params() []Param {
	var ps []Param
	v := reflect.ValueOf(s.Defaults)
	for _, f := range fields(v.Type()) {
		tag := f.Tag
		ps = append(ps, Param{
			Name:   tag.Get("param"),
			Value:  format(v.FieldByIndex(f.Index)),
			Doc:    tag.Get("doc"),
			Basis:  tag.Get("basis"),
			Source: tag.Get("source"),
		})
	}
	return ps
}

func fields(t reflect.Type) []reflect.StructField {
	untagged := func(f reflect.StructField) bool { return f.Tag.Get("param") == "" }
	return slices.DeleteFunc(reflect.VisibleFields(t), untagged)
}

// A Set holds the values that a user has chosen. The zero Set has none.
type Set struct {
	chosen map[string]map[string]reflect.Value // by section and field name
}

// Parse checks settings of the form section.parameter=value against a catalogue.
// Of two settings of one parameter, the later wins.
func Parse(catalogue []Section, settings []string) (Set, error) {
	set := Set{map[string]map[string]reflect.Value{}}
	for _, s := range settings {
		if err := set.parse(catalogue, s); err != nil {
			return Set{}, fmt.Errorf("--set %s: %w", s, err)
		}
	}
	return set, nil
}

func (s Set) parse(catalogue []Section, setting string) error {
	key, text, hasValue := strings.Cut(setting, "=")
	section, name, hasDot := strings.Cut(strings.ToLower(strings.TrimSpace(key)), ".")
	if !hasValue || !hasDot {
		return fmt.Errorf("want device.parameter=value, as listed by %q", "carrel devices")
	}
	i := slices.IndexFunc(catalogue, func(c Section) bool { return c.Name == section })
	if i < 0 {
		return fmt.Errorf("no device %q; %q lists them", section, "carrel devices")
	}
	var names []string
	for _, f := range fields(reflect.TypeOf(catalogue[i].Defaults)) {
		if f.Tag.Get("param") != name {
			names = append(names, f.Tag.Get("param"))
			continue
		}
		v, err := parseField(f, strings.TrimSpace(text))
		if s.chosen[section] == nil {
			s.chosen[section] = map[string]reflect.Value{}
		}
		s.chosen[section][f.Name] = v
		return err
	}
	return fmt.Errorf("%s has no parameter %q: it has %s", section, name, strings.Join(names, ", "))
}

// Get returns defaults with the user's choices for the section applied.
// T must be the type that the catalogue has for the section.
func Get[T any](s Set, section string, defaults T) T {
	for name, v := range s.chosen[section] {
		reflect.ValueOf(&defaults).Elem().FieldByName(name).Set(v)
	}
	return defaults
}
