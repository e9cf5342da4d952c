package workloads

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/devices/baudot"
	"github.com/carrel/carrel/devices/carousel"
	"github.com/carrel/carrel/devices/ektapro"
	"github.com/carrel/carrel/devices/paper"
	"github.com/carrel/carrel/internal/hardware/projection"
	"github.com/carrel/carrel/internal/param"
)

// traceDevices works the models that no lesson's rig has, the projectors through
// Carrel's drivers. It returns the traffic, and what the drivers reported when.
func traceDevices(t *testing.T, settings ...string) string {
	sections := append(projection.Sections(), param.Section{Name: baudot.Name, Defaults: baudot.DefaultParams()})
	settings = slices.DeleteFunc(settings, func(setting string) bool {
		device, _, _ := strings.Cut(setting, ".")
		return !slices.ContainsFunc(sections, func(s param.Section) bool { return s.Name == device })
	})
	set, err := param.Parse(sections, settings)
	require.NoError(t, err)

	b := bus.New(1, time.Time{})
	defer b.Close()
	var trace strings.Builder
	b.Tap(func(e bus.Event) { fmt.Fprintln(&trace, e.Start, e.Wire.Name(), e.Value) })
	follow := func(c carousel.Controller) {
		c.Watch(func() { fmt.Fprintln(&trace, b.Now(), c.Status()) })
	}
	workEktapro(t, b, set, follow)
	workCarousel(b, set, follow, &trace)
	workTeleprinter(b, set, &trace)
	return trace.String()
}

func workEktapro(t *testing.T, b *bus.Bus, set param.Set, follow func(carousel.Controller)) {
	down := b.NewSerial("down", ektapro.Frame())
	up := b.NewSerial("up", ektapro.Frame())
	electronics := param.Get(set, "ektapro", ektapro.DefaultParams())
	electronics.AfterReset = "silent"
	mechanism := carousel.New(b, carousel.DefaultParams(), nil)
	ektapro.NewModel(b, electronics, 0, mechanism, down, up)
	line := ektapro.Connect(b, param.Get(set, "pcom", ektapro.DefaultDriverParams()), down, up)
	driver := line.Driver(0, electronics.FadeUnit)
	follow(driver)

	inject := func(wire *bus.Serial, words ...string) {
		fault, err := bus.ParseFault(words...)
		require.NoError(t, err)
		require.NoError(t, wire.Inject(fault))
	}
	for _, step := range []func(){
		func() { driver.Seek(12) },
		func() { driver.Light(0, 3*time.Second) },
		func() { inject(up, "flip", "0") },
		func() {
			inject(down, "delay", "20ms", "after", "1")
			driver.Seek(20)
		},
		func() { inject(down, "cut", "20s") },
		driver.Reset,
		mechanism.Jam,
		func() { driver.Seek(30) },
	} {
		step()
		b.RunUntil(b.Now() + 5*time.Minute)
	}
}

func workCarousel(b *bus.Bus, set param.Set, follow func(carousel.Controller), trace io.Writer) {
	contacts := carousel.Contacts{Forward: b.NewContact("forward", 0), Reverse: b.NewContact("reverse", 0)}
	projector := carousel.New(b, param.Get(set, "carousel", carousel.DefaultParams()), nil)
	projector.Remote(contacts.Forward, contacts.Reverse)
	stepper := carousel.NewStepper(b, param.Get(set, "remote", carousel.DefaultStepperParams()), 80, 0, contacts)
	follow(stepper)
	stepper.Seek(3)
	// The phases of a change cross no wire, so they are sampled as a camera would.
	for range 500 {
		b.RunUntil(b.Now() + 10*time.Millisecond)
		fmt.Fprintln(trace, projector.State())
	}
}

// workTeleprinter prints straight after a return, so that letters are struck in mid-flight.
func workTeleprinter(b *bus.Bus, set param.Set, trace io.Writer) {
	p := param.Get(set, baudot.Name, baudot.DefaultParams())
	wiring := baudot.Wiring{Down: b.NewSerial("printer", p.Frame()), Up: b.NewSerial("keyboard", p.Frame())}
	machine := baudot.New(b, p, wiring)
	machine.Paper().Watch(func(m paper.Mark) { fmt.Fprintln(trace, b.Now(), m) })
	const letterE, carriageReturn = 0o01, 0o10
	for _, code := range append(slices.Repeat([]uint32{letterE}, 60), carriageReturn, letterE, letterE, letterE) {
		wiring.Down.Send(code)
	}
	b.RunUntil(b.Now() + time.Minute)
	machine.Press("BREAK")
	machine.Type("E")
	b.RunUntil(b.Now() + time.Minute)
}
