package rigs

import (
	"maps"
	"slices"
)

// OnHint has f called with advice for the person at the keyboard, when the
// machine does something that a visitor of today would not expect.
func (st *Station) OnHint(f func(advice string)) { st.kit.Hint = f }

// Stations returns the stations that are signed on, in order of number.
func (s *Site) Stations() []*Station {
	return slices.SortedFunc(maps.Values(s.stations), func(a, b *Station) int { return a.Number() - b.Number() })
}
