package main

import (
	"fmt"
	"io/fs"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/carrel/carrel/devices/ektapro"
	"github.com/carrel/carrel/devices/slides"
	"github.com/carrel/carrel/internal/hardware/models"
	"github.com/carrel/carrel/internal/hardware/projection"
)

func emulateEktaproCommand(m models.Model) *cobra.Command {
	var e emulation
	var addresses []int
	var tray, slots string
	cmd := &cobra.Command{
		Use:   "ektapro --pty LINK",
		Short: "A Kodak Ektapro 5020 that speaks P-Com",
		Long: `This is an Ektapro. It prints each slide as it reaches the gate, and each change of its lamp
and shutter. On standard error it explains bytes that make no command.

Its wires are down (to it) and up. Besides the faults of a wire, there are "jam", which catches
the next slide, "off" and "on", and "power", which switches it off and on at once. On a chain
they strike every projector, unless an address follows, as in "jam 1".`,
		Example: "  carrel emulate ektapro --pty /tmp/ektapro --fault 'up drop 3 after 30'",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if tray != "" {
				e.Set = append(e.Set, "carousel.tray="+tray)
			}
			for i, address := range addresses {
				if address < 0 || address > 15 || slices.Contains(addresses[:i], address) {
					return usagef("--address %d: want different addresses from 0 to 15", address)
				}
			}
			loaded, err := trayWith(slots)
			if err != nil {
				return usagef("--slides: %w", err)
			}
			if err := e.build(m, models.Setup{Addresses: addresses, Slides: loaded}); err != nil {
				return err
			}
			for i, mechanism := range e.device.Projectors {
				comment(e.bus, e.out(cmd), addresses[i], mechanism)
			}
			if !e.lockstep {
				ektapro.Explain(e.device.Down, e.device.Ektapros, noticesTo(cmd))
			}
			return e.run(cmd, "An Ektapro")
		},
	}
	cmd.Flags().IntSliceVar(&addresses, "address", []int{0}, "its `address`; several make a chain of projectors")
	cmd.Flags().StringVar(&tray, "tray", "", "the `size` of its tray: 80 (the default) or 140")
	cmd.Flags().StringVar(&slots, "slides", "", "the `slots` that hold a slide, such as 1-12,20 (default: all)")
	e.addFlags(cmd)
	return cmd
}

// slotNames is a folder of slides that have names and no pictures.
type slotNames []string

func (s slotNames) List(string) []string        { return s }
func (s slotNames) Read(string) ([]byte, error) { return nil, fs.ErrNotExist }

// trayWith returns a tray with slides in the slots of a list, or a full one for no list.
func trayWith(list string) (*slides.Set, error) {
	if list == "" {
		return nil, nil
	}
	items, err := projection.ParseList("", list, time.Second)
	var names slotNames
	for _, item := range items {
		names = append(names, fmt.Sprintf("%03d.png", item.Slide))
	}
	return slides.Open(names), err
}

func emulateCarouselCommand(m models.Model) *cobra.Command {
	var e emulation
	cmd := &cobra.Command{
		Use:   "carousel --rfc2217 HOST:PORT",
		Short: "A Kodak Carousel whose remote is worked by DTR and RTS",
		Long: `This is a Carousel with a relay on DTR for forward and one on RTS for reverse.
It prints each slide as it reaches the gate. Its wires are forward and reverse.
Besides the faults of a wire there is "jam", which catches the next slide.`,
		Example: "  carrel emulate carousel --rfc2217 127.0.0.1:2217",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if len(e.ptys)+len(e.ports) > 0 {
				return usagef("a Carousel is worked by DTR and RTS, which only --rfc2217 and --lockstep carry")
			}
			if err := e.build(m, models.Setup{}); err != nil {
				return err
			}
			mechanism := e.device.Projectors[0]
			mechanism.OnRest = func() { fmt.Fprintf(e.out(cmd), "slide %d\n", mechanism.State().Slot) }
			return e.run(cmd, "A Carousel")
		},
	}
	e.addFlags(cmd)
	return cmd
}
