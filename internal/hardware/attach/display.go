package attach

import (
	"errors"
	"fmt"
	"image"

	"github.com/carrel/carrel/bus/bridge"
	"github.com/carrel/carrel/devices/plasma"
	"github.com/carrel/carrel/devices/plato"
	"github.com/carrel/carrel/devices/plato/monitor"
	"github.com/carrel/carrel/internal/hardware/framebuffer"
)

// framebufferKind returns the kind for a screen that shows the plasma panel,
// and has no keys.
func framebufferKind() Kind {
	return Kind{
		Names: []string{"framebuffer", "fb"}, Needs: plato.Models(), Portless: true,
		Options: []string{"fit", "left", "top", "width", "height", "size", "depth", "console"},
		Bind:    bindFramebuffer,
	}
}

type framebufferBinding struct{ cleanup }

// Poke does nothing, since the monitor watches the line.
func (*framebufferBinding) Poke() {}

func bindFramebuffer(station Station, _ *bridge.Link, spec bridge.Spec) (Binding, error) {
	options, err := monitorOptions(spec)
	if err != nil {
		return nil, err
	}
	var layout framebuffer.Layout
	if size, given := spec.Options["size"]; given {
		var p image.Point
		if _, err := fmt.Sscanf(size+"\n", "%dx%d\n", &p.X, &p.Y); err != nil {
			return nil, fmt.Errorf("size=%s: want WIDTHxHEIGHT", size)
		}
		depth, err := spec.Int("depth", 32, 32)
		if err != nil {
			return nil, err
		}
		layout = framebuffer.Raw(p, depth)
	} else if spec.Options["depth"] != "" {
		return nil, errors.New("depth= goes with size=, for a file of raw pixels")
	}
	console, err := spec.Choice("console", "hide", "keep")
	if err != nil {
		return nil, err
	}
	screen, err := framebuffer.Open(spec.Path, layout)
	if err != nil {
		return nil, err
	}
	if console == "hide" && layout == (framebuffer.Layout{}) { // a file of raw pixels has no console
		if err := screen.HideConsole(); err != nil {
			station.Notice("the console's text may be drawn over the picture (" + err.Error() +
				"): start Carrel from that console, or as root")
		}
	}
	options.Notice = func(message string) { station.Bus.Post(func() { station.Notice(message) }) }
	m, err := monitor.New(station.Bus, station.Terminal.(*plato.Terminal), screen, options)
	if err != nil {
		return nil, errors.Join(err, screen.Close())
	}
	return &framebufferBinding{cleanup{func() {
		if err := errors.Join(m.Close(), screen.Close()); err != nil {
			station.Notice(err.Error())
		}
	}}}, nil
}

func monitorOptions(spec bridge.Spec) (monitor.Options, error) {
	fit, err := spec.Choice("fit", "scale", "crop")
	number := func(name string, otherwise int) int {
		n, bad := spec.Int(name, otherwise, plasma.Size)
		err = errors.Join(err, bad)
		return n
	}
	part := image.Rect(0, 0, number("width", plasma.Size), number("height", plasma.Size))
	part = part.Add(image.Pt(number("left", 0), number("top", 0)))
	if err == nil && part.Empty() {
		err = errors.New("width= and height= must be at least 1")
	}
	return monitor.Options{Part: part, Crop: fit == "crop"}, err
}
