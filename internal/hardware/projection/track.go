package projection

import (
	"fmt"
	"time"
)

// A track is one projector's part in a [Player]'s show. Its times are the bus's.
type track struct {
	*Projector
	index int

	lit    int           // the slide that it shows or is fading in, or 0
	fullAt time.Duration // when that is at its brightest
	darkAt time.Duration // when the last one is gone
	owed   *call         // a slide whose time has come, but not its tray

	sought  int           // the slot last asked for, or -1
	leftAt  time.Duration // when the tray could set off for it
	from    int           // where the tray was then
	readyAt time.Duration // when it should be there

	upcoming    int  // the next step with a slide of its own, if not less than the player's next
	approaching bool // its lamp is always on, and its tray has set off for that step
}

// A call is a cue on its way to the screen.
type call struct {
	step    int
	slide   int
	fade    time.Duration
	due     time.Duration
	seen    time.Duration // when the last of its orders took effect
	why     string        // what its tray was doing when it was due, if not ready
	missed  bool
	beneath bool // it is no cue, but a slide put back beneath the one that was gone to
}

func (c *call) seenAt(t time.Duration) { c.seen = max(c.seen, t) }

const (
	// confirmation is allowed for a driver to order a move and see it done, and
	// eachNeighbour for every projector that it may have to take turns with.
	confirmation  = 150 * time.Millisecond
	eachNeighbour = 25 * time.Millisecond
	// eachSilence is allowed for a projector that keeps its line listening in vain.
	eachSilence = 700 * time.Millisecond
	// leastStay is how long a slide is seen before it makes way for the next of its tray.
	leastStay = 200 * time.Millisecond
	// overdue is how long a held clock waits for a tray that should be there by now.
	overdue = 2 * time.Second
)

// shows reports whether a step brings in a slide of this projector's.
func (t *track) shows(s step) bool { return s.Slide != 0 && s.Projector == t.index }

// longestChange is ample time to go dark on one slide and be ready with another.
func (t *track) longestChange(from, to int) time.Duration {
	if !t.HasLamp {
		return t.moveTime(from, 0) + t.moveTime(0, to) + time.Second
	}
	return t.moveTime(from, to) + time.Second
}

// has reports whether a slide is in the gate.
func (t *track) has(slide int) bool {
	if t.HasLamp {
		return t.sought == slide && t.restsAt(slide)
	}
	return t.sought == slide && t.Status().Slot == slide && t.bus.Now() >= t.readyAt
}

// departure returns when and from where the tray set off for a slide, or could
// do so at the soonest.
func (t *track) departure(slide int) (start time.Duration, from int) {
	start = max(t.bus.Now(), t.darkAt)
	switch {
	case t.sought == slide:
		return t.leftAt, t.from
	case t.sought >= 0 && !t.restsAt(t.sought) && !t.Down():
		return max(start, t.readyAt+t.seenEarly()), t.sought // it finishes that move first
	}
	return start, t.Status().Slot
}

// arrival predicts when a slide can be in the gate.
func (t *track) arrival(slide int) time.Duration {
	start, from := t.departure(slide)
	return start + t.moveTime(from, slide)
}

func (t *track) seek(slot int) {
	if t.sought == slot {
		return
	}
	t.leftAt, t.from = t.departure(slot)
	t.sought = slot
	t.readyAt = t.arrival(slot)
	t.Seek(slot)
}

// tend does what a projector needs between cues.
func (p *Player) tend(t *track) {
	p.guard(t)
	if t.owed != nil && t.Down() {
		p.giveUp(t) // it rejoins at its next cue
	}
	if c := t.owed; c != nil && !p.cueing && p.light(t) {
		p.report(t, c)
	}
	switch {
	case !t.HasLamp:
		p.steer(t)
	case t.lit != 0:
		p.makeWay(t)
	}
	if t.HasLamp && t.lit == 0 {
		p.load(t)
	}
}

// guard darkens a projector that may no longer have its slide in the gate.
func (p *Player) guard(t *track) {
	s := t.Status()
	switch {
	case t.lit == 0 || t.Ektapro == nil:
		return
	case t.Down():
		p.Notice(fmt.Sprintf("projector %s: out of order while it shows slide %d, which may still be lit",
			t.Name, t.lit))
	case s.Sure && s.Slot != t.lit:
		p.Notice(strayed(t.Projector, t.lit))
	default:
		return
	}
	p.darken(t, 0)
}

// strayed tells of a tray that has left the slide that it was showing.
func strayed(p *Projector, slide int) string {
	return fmt.Sprintf("projector %s: the tray has gone from slide %d to slot %d unasked, as after a power cut; "+
		"it stays dark until its next cue", p.Name, slide, p.Status().Slot)
}

// nextSlide returns a track's next step, and how long the clock has to run until
// it. That is never if there is no such step, or a wait comes first.
func (p *Player) nextSlide(t *track) (s step, until time.Duration) {
	if t.upcoming < p.next || t.upcoming == 0 {
		t.approaching = false
		t.upcoming = p.next
		for t.upcoming < p.next+len(p.steps) && !t.shows(p.step(t.upcoming)) {
			t.upcoming++
		}
	}
	s = p.step(t.upcoming)
	if !t.shows(s) || p.over(t.upcoming) {
		return step{}, never
	}
	if p.waiting || p.hasWaits && p.comesFirst(t, func(s step) bool { return s.Wait }) {
		return s, never
	}
	return s, p.timeOf(t.upcoming) - p.clock.now()
}

// comesFirst reports whether a step of some kind lies before a track's next slide.
func (p *Player) comesFirst(t *track, is func(step) bool) bool {
	for n := p.next; n < t.upcoming; n++ {
		if is(p.step(n)) {
			return true
		}
	}
	return false
}

// mustLeave reports whether it is time for a track to set off for its next slide,
// which takes that long, although no cue has ended the one that it shows.
func (p *Player) mustLeave(t *track, until, takes time.Duration) bool {
	ends := func(s step) bool { return s.changes() && (!s.Add || s.Projector == t.index) }
	if until == never || t.lit != 0 && p.comesFirst(t, ends) {
		return false
	}
	if !p.clock.running {
		return p.cueing && until <= takes
	}
	leave := p.Bus.Now() + until - takes
	if t.lit != 0 {
		leave = max(leave, t.fullAt+leastStay)
	}
	if leave > p.Bus.Now() {
		p.wake(leave)
	}
	return leave <= p.Bus.Now()
}

// makeWay darkens a projector ahead of a cue for another slide of its own.
func (p *Player) makeWay(t *track) {
	s, until := p.nextSlide(t)
	if s.Slide == 0 || s.Slide == t.lit {
		return
	}
	if p.mustLeave(t, until, t.fadeOf(s.Fade)+t.moveTime(t.lit, s.Slide)+p.margin(t)) {
		p.darken(t, s.Fade)
	}
}

// margin is what a change may take beyond the mechanism's own time.
func (p *Player) margin(t *track) time.Duration {
	margin := confirmation
	for _, other := range p.tracks {
		if t.Ektapro == nil || other.Plan.Path != t.Plan.Path {
			continue
		}
		margin += eachNeighbour
		if other != t && other.Down() {
			margin += eachSilence
		}
	}
	return margin
}

// load turns a dark projector's tray to the slide that it shows next.
func (p *Player) load(t *track) {
	slide := p.wanted(t)
	switch {
	case slide == 0 || slide == t.sought:
	case p.Bus.Now() < t.darkAt:
		p.wake(t.darkAt)
	default:
		t.seek(slide)
	}
}

func (p *Player) wanted(t *track) int {
	if t.owed != nil {
		return t.owed.slide
	}
	s, _ := p.nextSlide(t)
	return s.Slide
}

// steer works a projector whose lamp is always on. Its moves are seen, so it
// rests at the empty slot 0 and sets off just in time to arrive on its cue.
func (p *Player) steer(t *track) {
	s, until := p.nextSlide(t)
	if s.Slide != 0 && t.owed == nil && !t.approaching {
		t.approaching = p.mustLeave(t, until, t.arrival(s.Slide)-p.Bus.Now())
	}
	if t.owed != nil || t.approaching {
		t.seek(p.wanted(t))
	} else {
		t.seek(t.lit)
	}
	if t.readyAt > p.Bus.Now() {
		p.wake(t.readyAt)
	}
}

// holdsUp reports whether a held clock should wait for a track, because its next
// slide would otherwise be late.
func (p *Player) holdsUp(t *track) bool {
	s, until := p.nextSlide(t)
	if t.owed != nil {
		s.Slide, until = t.owed.slide, 0
	}
	now := p.Bus.Now()
	switch {
	case until == never || t.Down() || t.has(s.Slide):
		return false
	case t.lit != 0 && !t.approaching || t.sought == s.Slide && now > t.readyAt+overdue:
		return false
	case t.Ektapro == nil:
		return t.arrival(s.Slide)-now >= until
	}
	return max(t.arrival(s.Slide)-now, 0)+time.Second > until
}

// light brings in the slide that a track owes, and reports whether it could.
func (p *Player) light(t *track) bool {
	c := t.owed
	if !t.has(c.slide) {
		if c.why == "" {
			c.why = t.excuse(c)
		}
		return false
	}
	// One that is late still reaches full light on time, if it can.
	fade := min(max(c.due-lead+c.fade-p.Bus.Now(), 0), c.fade)
	if c.beneath {
		fade = c.fade
	}
	c.seenAt(t.cue(true, fade))
	t.owed = nil
	t.lit = c.slide
	t.fullAt = p.Bus.Now() + t.fadeOf(fade)
	return true
}

// excuse says why a tray is not ready for a call.
func (t *track) excuse(c *call) string {
	free, from := t.departure(c.slide)
	if t.Down() || t.sought == c.slide && t.bus.Now() > t.readyAt+overdue {
		return fmt.Sprintf("projector %s is not at slide %d, as it should be by now", t.Name, c.slide)
	}
	if from == c.slide {
		return fmt.Sprintf("projector %s has yet to confirm that it is at slot %d", t.Name, c.slide)
	}
	needs := t.moveTime(from, c.slide).Seconds()
	why := fmt.Sprintf("projector %s needs %.2f s to go from slot %d to %d", t.Name, needs, from, c.slide)
	if t.Ektapro != nil {
		why += " and a moment to confirm it"
	}
	if free > c.due {
		return why + fmt.Sprintf(", and cannot start until %.2f s after the cue", (free-c.due).Seconds())
	}
	return why + fmt.Sprintf(", and has %.2f s", (c.due-free).Seconds())
}

// darken takes out a track's slide. It returns when that begins to be seen, or
// 0 if there was nothing to take out.
func (p *Player) darken(t *track, fade time.Duration) time.Duration {
	if t.lit == 0 {
		return 0
	}
	seen := t.cue(false, fade)
	t.lit = 0
	t.darkAt = seen + t.fadeOf(fade)
	return seen
}

// giveUp reports as missed the slide that a track owes, if any.
func (p *Player) giveUp(t *track) {
	c := t.owed
	if c == nil {
		return
	}
	c.missed = true
	c.seenAt(max(t.arrival(c.slide), p.Bus.Now()+lead))
	t.owed = nil
	p.report(t, c)
}

func (p *Player) report(t *track, c *call) {
	s := p.step(c.step)
	if c.beneath || s.number == 0 {
		return
	}
	progress := Progress{Round: p.round(c.step), CueInfo: s.info(), Projector: t.Projector, Missed: c.missed}
	switch late := c.seen - c.due; {
	case c.missed && t.Down():
		progress.Why = fmt.Sprintf("projector %s is out of order", t.Name)
	case late <= Tolerance && !c.missed:
	case c.why == "":
		progress.Late, progress.Why = late, "the line cannot carry so many orders at once, at 3.1 ms each"
	default:
		progress.Late, progress.Why = late, c.why
	}
	p.Progress(progress)
}
