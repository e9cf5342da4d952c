package tutor

import (
	"time"

	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/tutor/internal/keyset"
	"github.com/carrel/carrel/interp/tutor/internal/machine"
	"github.com/carrel/carrel/interp/tutor/internal/site"
)

// A Site is the lessons and shared data of all the stations on one host.
type Site struct {
	site *site.Site
}

// NewSite compiles a lesson. The site is nil only if nothing of it can run.
func NewSite(l *interp.Lesson, h Host) (*Site, interp.Diagnostics) {
	inner, mistakes := site.New(language, l, machine.Host{
		Records:     h.Records,
		Timing:      machine.Timing(h.Timing),
		Instruction: h.Instruction,
		Now:         h.Now,
		After:       h.After,
		Notice:      h.Notice,
		Meanwhile:   h.Meanwhile,
		Library:     h.Library,
	})
	if inner == nil {
		return nil, mistakes
	}
	return &Site{site: inner}, mistakes
}

// Run signs a student on, and plays lessons on the station's coroutine until
// the student signs out. It returns an execution error, having shown it.
func (s *Site) Run(st *Station) error {
	return s.site.Run(&machine.Station{
		Number:      st.Number,
		Student:     st.Student,
		Meter:       st.Meter,
		Rand:        st.Rand,
		Display:     st.Display,
		Keyboard:    keyboard{st.Keyboard},
		Peripherals: st.Peripherals,
		Enter:       st.Enter,
		Explain:     st.Explain,
		Forgiving:   st.Forgiving,
		NoAuthor:    st.NoAuthor,
		NoCalc:      st.NoCalc,
		Named:       st.Named,
		Store:       st.Store,
	})
}

// Revise compiles a new text of the site's lesson, for those who sign on from
// now on. It reports false, and changes nothing, if nothing of it can run.
func (s *Site) Revise(l *interp.Lesson) (interp.Diagnostics, bool) { return s.site.Revise(l) }

// Save writes what has changed, without waiting for the usual moment. It must
// not be called from a station's coroutine.
func (s *Site) Save() error { return s.site.Save() }

// Close saves what must last. Every station has hung up by then.
func (s *Site) Close() error { return s.site.Save() }

// A keyboard converts keys, which have the same numbers inside and out.
type keyboard struct{ Keyboard }

func (k keyboard) Key(timeout time.Duration) (keyset.Key, error) {
	key, err := k.Keyboard.Key(timeout)
	return keyset.Key(key), err
}

func (k keyboard) Press(key keyset.Key) { k.Keyboard.Press(Key(key)) }
