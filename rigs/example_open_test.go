package rigs_test

import (
	"errors"
	"fmt"
	"log"
	"strings"
	"time"

	"github.com/carrel/carrel/rigs"
)

// A site runs in virtual time, and only as far as it is asked to.
func ExampleOpen() {
	site, err := rigs.Open(rigs.Config{Lesson: "builtin:trac", Rig: "bare"})
	if err != nil {
		log.Fatal(err)
	}
	station := site.Station(1)
	station.Say("#(ml,6,7)")
	if err := site.Bus().Settle(time.Hour); err != nil {
		log.Fatal(err)
	}
	fmt.Println(strings.Contains(station.Text(), "42"))
	if err := site.Close(); err != nil {
		log.Fatal(err)
	}
	// Output: true
}

// Stations share one machine.
func ExampleSite_SignOn() {
	site, err := rigs.Open(rigs.Config{Lesson: "builtin:adviser", Student: "ann"})
	if err != nil {
		log.Fatal(err)
	}
	if _, err := site.SignOn(2, "bo"); err != nil {
		log.Fatal(err)
	}
	for _, station := range site.Stations() {
		fmt.Println(station.Number(), station.Student(), "at an", station.Terminal().Model())
	}
	if err := site.Close(); err != nil {
		log.Fatal(err)
	}
	// Output:
	// 1 ann at an ibm2741
	// 2 bo at an ibm2741
}

// A mistake in the configuration is told apart from one in the lesson.
func ExampleUsageError() {
	_, err := rigs.Open(rigs.Config{Lesson: "builtin:sky", Rig: "thor"})
	if mistake, ok := errors.AsType[*rigs.UsageError](err); ok {
		fmt.Println(mistake)
	}
	// Output: TUTOR does not run on the rig thor
}

// Each figure says how far it can be trusted.
func ExampleDevices() {
	for _, device := range rigs.Devices() {
		if device.Name != "ibm7094" {
			continue
		}
		for _, p := range device.Params {
			fmt.Println(p.Name, p.Default, p.Basis)
		}
	}
	// Output:
	// cycle 2µs documented
	// cpi 1.7 estimated
}
