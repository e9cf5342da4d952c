package rigtest

import (
	"time"

	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/rigs/internal/sitetest"
)

// Checks are the verbs that look. In their comparisons a run of white space is
// one space, and space at either end is dropped.
type Checks struct {
	t        T
	driver   *sitetest.Driver
	expected bool
}

func (c Checks) running() *sitetest.Driver {
	c.t.Helper()
	require.NotNil(c.t, c.driver.Site(), "no lesson is running: call Start")
	return c.driver
}

func (c Checks) must(err error) {
	c.t.Helper()
	if err != nil {
		require.FailNow(c.t, err.Error(), c.driver.Scene())
	}
}

func (c Checks) expect(f sitetest.Finding, err error) {
	c.t.Helper()
	c.must(err)
	c.must(f.Err(c.expected))
}

// See checks that text is on the screen, or in what the machine printed since
// the last action.
func (c Checks) See(text string) { c.t.Helper(); c.expect(c.running().See(text), nil) }

// Reply checks that text is all that the machine printed since the last action.
func (c Checks) Reply(text string) { c.t.Helper(); c.expect(c.running().Reply(text)) }

// At checks the text on the screen that starts at line*100 + column.
func (c Checks) At(pos int, text string) { c.t.Helper(); c.expect(c.running().At(pos, text)) }

// Dot checks that a dot is lit.
func (c Checks) Dot(x, y int) { c.t.Helper(); c.expect(c.running().Dot(x, y)) }

// Slide checks that some projector is showing a slide.
func (c Checks) Slide(slide int) { c.t.Helper(); c.expect(c.running().Slide(slide, 0)) }

// SlideOn checks that a projector, counted from 1, is showing a slide.
func (c Checks) SlideOn(slide, projector int) {
	c.t.Helper()
	c.expect(c.running().Slide(slide, projector))
}

// Took checks the time from the last key of the last action until the rig settled.
func (c Checks) Took(least, most time.Duration) {
	c.t.Helper()
	c.expect(c.running().Took(least, most), nil)
}
