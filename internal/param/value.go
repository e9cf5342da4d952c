package param

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"

	"periph.io/x/conn/v3/physic"
)

func format(v reflect.Value) string {
	if f, ok := v.Interface().(physic.Frequency); ok {
		return strconv.FormatFloat(float64(f)/float64(physic.Hertz), 'f', -1, 64) + "Hz"
	}
	return fmt.Sprint(v.Interface())
}

// bounds holds the limits of a field that has no min or max tag. They keep
// the arithmetic of every model clear of overflow.
var bounds = map[reflect.Type][2]string{
	reflect.TypeFor[time.Duration]():    {"0s", "24h"},
	reflect.TypeFor[physic.Frequency](): {"1Hz", "100MHz"},
	reflect.TypeFor[int]():              {"0", "1000000000"},
	reflect.TypeFor[int64]():            {"0", "1000000000000000"},
	reflect.TypeFor[float64]():          {"0", "1e9"},
}

func parseField(f reflect.StructField, text string) (reflect.Value, error) {
	v, err := parseValue(f.Type, text)
	if err != nil {
		return v, err
	}
	if choices := f.Tag.Get("oneof"); choices != "" && !slices.Contains(strings.Split(choices, ","), text) {
		return v, fmt.Errorf("got %q, want one of %s", text, choices)
	}
	limits, numeric := bounds[f.Type]
	if !numeric {
		return v, nil
	}
	var ends [2]float64
	for i, tag := range []string{"min", "max"} {
		if s, ok := f.Tag.Lookup(tag); ok {
			limits[i] = s
		}
		end, err := parseValue(f.Type, limits[i])
		if err != nil {
			return v, fmt.Errorf("the parameter's own %s: %w", tag, err)
		}
		ends[i] = number(end)
	}
	if x := number(v); x < ends[0] || x > ends[1] || math.IsNaN(x) {
		return v, fmt.Errorf("got %s, want %s to %s", text, limits[0], limits[1])
	}
	return v, nil
}

func number(v reflect.Value) float64 { return v.Convert(reflect.TypeFor[float64]()).Float() }

func parseValue(t reflect.Type, text string) (reflect.Value, error) {
	p := reflect.New(t)
	var err error
	var want string
	switch p := p.Interface().(type) {
	case *time.Duration:
		want = "a duration, such as 1.5s or 20ms"
		*p, err = time.ParseDuration(text)
	case *physic.Frequency:
		want = "a rate, such as 134.5 or 9.6kHz"
		err = p.Set(strings.TrimSuffix(text, "Hz") + "Hz")
	case *bool:
		want = "true or false"
		*p, err = strconv.ParseBool(text)
	case *float64:
		want = "a number"
		*p, err = strconv.ParseFloat(text, 64)
	case *int64:
		want = wantWhole
		*p, err = parseWhole(text)
	case *int:
		want = wantWhole
		var n int64
		n, err = parseWhole(text)
		*p = int(max(min(n, math.MaxInt), math.MinInt))
	case *string:
		*p = text
	default:
		return reflect.Value{}, fmt.Errorf("a parameter cannot have type %v", t)
	}
	if err != nil {
		return reflect.Value{}, fmt.Errorf("got %q, want %s", text, want)
	}
	return p.Elem(), nil
}

const wantWhole = "a whole number, such as 5000, 1e6 or 16MiB"

func parseWhole(text string) (int64, error) {
	unit := 1.0
	for i, suffix := range []string{"KiB", "MiB", "GiB"} {
		if digits, ok := strings.CutSuffix(text, suffix); ok {
			text, unit = digits, float64(int64(1)<<(10*(i+1)))
		}
	}
	x, err := strconv.ParseFloat(strings.ReplaceAll(text, "_", ""), 64)
	x *= unit
	if err != nil || x != math.Trunc(x) || math.Abs(x) > 1e18 {
		return 0, strconv.ErrSyntax
	}
	return int64(x), nil
}
