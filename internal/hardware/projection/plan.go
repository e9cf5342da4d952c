package projection

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/bus/bridge"
	"github.com/carrel/carrel/devices/ektapro"
)

// A Plan is a projector's wiring, checked as far as it can be without the port.
type Plan struct {
	bridge.Spec
	// Cable, if set, is used in the place of the path. It is for simulations.
	Cable bridge.Port

	link      bridge.Options
	address   int
	shadow    string
	tray      int // 0 for the operator's
	at        int // where the tray is; -1 for where it was left
	activeLow bool
}

// Parse checks the kind of a projector and its options.
func Parse(spec bridge.Spec) (Plan, error) {
	p := Plan{Spec: spec, shadow: spec.Options["shadow"]}
	var err error
	switch {
	case spec.Kind == "ektapro":
		err = spec.Allow("address", "shadow", "baud", "wait")
		p.link = bridge.Options{Frame: ektapro.Frame(), Paced: true}
	case p.shadow != "" && (spec.Kind == "gpio" || spec.Kind == "relay"):
		err = errors.New("shadow mode needs a projector that reports back, which contacts do not")
	case spec.Kind == "gpio":
		err = spec.Allow("reverse", "lamp", "active", "tray", "at")
	case spec.Kind == "relay":
		err = spec.Allow("tray", "at", "wait")
		p.link.Relays = true
		if !bridge.IsSerial(spec.Path) {
			err = fmt.Errorf("%s has no DTR and RTS lines: relays need a real serial port", spec.Path)
		}
	default:
		err = fmt.Errorf("no kind of projector %q: want ektapro, gpio or relay", spec.Kind)
	}
	if err != nil {
		return p, err
	}
	var errs [5]error
	var tray, active string
	p.link, errs[0] = spec.Apply(p.link)
	p.address, errs[1] = addressOf(spec)
	p.at, errs[2] = spec.Int("at", -1, 140)
	active, errs[3] = spec.Choice("active", "high", "low")
	if _, given := spec.Options["tray"]; given {
		tray, errs[4] = spec.Choice("tray", "80", "140")
		p.tray, _ = strconv.Atoi(tray)
	}
	p.activeLow = active == "low"
	return p, errors.Join(errs[:]...)
}

func addressOf(spec bridge.Spec) (int, error) {
	if strings.EqualFold(spec.Options["address"], "all") {
		return ektapro.Everyone, nil
	}
	return spec.Int("address", 0, 15)
}

// Answers reports whether anything can be known of the projector: not so when
// orders go to every address at once.
func (p Plan) Answers() bool { return p.address != ektapro.Everyone }

// Key tells this projector from any other, in the operator's memory.
func (p Plan) Key() string { return fmt.Sprintf("%s:%s@%d", p.Kind, p.Path, p.address) }

// Mirror adds to another bus the wires that the projector has on the operator's bus, and
// returns by name a function that repeats a signal on each.
func (p Plan) Mirror(b *bus.Bus, name string) map[string]func(value uint64) {
	wires := map[string]func(uint64){}
	if p.Kind == "ektapro" {
		log := ektapro.NewLog(b, name)
		for _, c := range []*bus.Channel{log.Commands, log.Replies} {
			wires[c.Name()] = func(v uint64) { c.Send(v) }
		}
		return wires
	}
	for _, contact := range contactNames {
		c := b.NewContact(name+"."+contact, 0)
		c.LogOnly = true
		wires[c.Name()] = func(v uint64) { c.Set(v != 0) }
	}
	return wires
}
