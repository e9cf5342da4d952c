package carousel

import "time"

// Params are the figures of a projector and its screen.
type Params struct {
	Tray int `param:"tray" oneof:"80,140" basis:"documented" doc:"slides in the tray; 140 if the lesson has a slide above 80" source:"Kodak service manual SM 2547-1"`

	Cycle        time.Duration `param:"cycle" min:"10ms" max:"1m" basis:"documented" doc:"a change to the next slide, from light to light" source:"Kodak service manual SM4530-1 (Ektagraphic III), at second hand"`
	Search       time.Duration `param:"search" min:"10ms" max:"5m" basis:"estimated" doc:"a change across half the tray; shorter ones are in proportion" source:"no Kodak figure was found; mechascan allows 10 s"`
	ShutterShare float64       `param:"shutter-share" max:"0.15" basis:"estimated" doc:"the part of a cycle in which the shutter closes, and again opens" source:"SM 2547-1 gives the order of the phases, but no times"`
	LiftShare    float64       `param:"lift-share" max:"0.3" basis:"estimated" doc:"the part of a cycle in which a slide rises, and again falls" source:"SM 2547-1 gives the order of the phases, but no times"`

	DarkShutter bool `param:"dark-shutter" basis:"option" doc:"keep the shutter closed over an empty gate, as later machines do; otherwise the screen is white"`
	Jam         int  `param:"jam" max:"140" basis:"option" doc:"a slide that jams the first time it is called for; 0 for none"`

	Grid        bool `param:"grid" basis:"option" doc:"draw the coordinate grid on the screen; on for the rig ctss"`
	GridColumns int  `param:"grid-columns" min:"1" max:"40" basis:"estimated" doc:"squares across the grid" source:"the figure in chapter 9 of the 1968 ELIZA manual is missing from our copy"`
	GridRows    int  `param:"grid-rows" min:"1" max:"30" basis:"estimated" doc:"squares up the grid" source:"the examples in chapter 9 of the 1968 ELIZA manual go up to row 11"`
}

// DefaultParams returns an 80-slide projector with a plain screen.
func DefaultParams() Params {
	return Params{
		Tray: 80, Cycle: time.Second, Search: 3500 * time.Millisecond, ShutterShare: 0.1, LiftShare: 0.25,
		GridColumns: 18, GridRows: 12,
	}
}

// Way returns the shorter way round from one slot to another, in slots,
// negative for backwards. Slot 0 counts, so there is never a tie.
func (p Params) Way(from, to int) int {
	positions := p.Tray + 1
	forward := ((to-from)%positions + positions) % positions
	if forward > positions/2 {
		return forward - positions
	}
	return forward
}

// Change returns how long a change across that many slots takes.
func (p Params) Change(slots int) time.Duration {
	slots = max(slots, -slots)
	if slots == 0 {
		return 0
	}
	return p.Cycle + max(p.Search-p.Cycle, 0)*time.Duration(slots-1)/time.Duration(p.Tray/2-1)
}

func (p Params) share(part float64) time.Duration { return time.Duration(float64(p.Cycle)*part + 0.5) }
