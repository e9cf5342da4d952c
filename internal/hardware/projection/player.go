package projection

import (
	"errors"
	"math"
	"slices"
	"time"

	"github.com/carrel/carrel/internal/cuesheet"
)

// A Player is a [Show] that plays a cue sheet against the clock. The clock
// never waits for a projector that is late or out of order.
//
// Rounds are laid end to end: with n steps in a round, step n+1 of the show is
// step 1 of the second round. The time of any step is then a product and a sum.
type Player struct {
	Sheet *cuesheet.Sheet
	// Rest is how long the last slide stays, in a sheet that does not say loop or end.
	Rest time.Duration

	*Stage
	steps  []step // of one round
	length time.Duration
	tracks []*track // one for each projector

	next    int  // the first step that is yet to be taken
	current int  // the latest step that is a cue, or -1
	cueing  bool // the clock is held for the trays
	wakeAt  time.Duration
}

// A step is a line of the sheet, or something that the player adds: the start
// of a round, the wait before it, or the darkness after it.
type step struct {
	cuesheet.Cue
	number int  // among the sheet's cues that are not waits; otherwise 0
	starts bool // the round
}

// changes reports whether the step changes what is seen.
func (s step) changes() bool { return !s.starts && !s.Wait }

// lead is how early a cue's orders are sent. They take 3 ms each to cross the
// line, so this lets several land within the tolerance.
const lead = Tolerance / 2

const never = time.Duration(math.MaxInt64)

// Start implements [Show]. The stage's projectors are the sheet's, in order.
func (p *Player) Start(s *Stage) {
	p.Stage = s
	if p.Sheet.Once && s.Rounds == 0 {
		s.Rounds = 1
	}
	p.steps = []step{{starts: true}}
	if s.Wait {
		p.steps = append(p.steps, step{Cue: cuesheet.Cue{Wait: true}})
	}
	number := 0
	for _, cue := range p.Sheet.Cues {
		if cue.Wait {
			s.hasWaits = true
			p.steps = append(p.steps, step{Cue: cue})
			continue
		}
		number++
		p.steps = append(p.steps, step{Cue: cue, number: number})
	}
	for i, projector := range s.Projectors {
		p.tracks = append(p.tracks, &track{Projector: projector, index: i, sought: -1})
	}
	p.length = p.Sheet.Length
	if p.length == 0 {
		p.closeRound()
	}
	p.current = -1
	s.begin(p, p.play)
}

// closeRound ends a sheet that has no end of its own. After a rest the screen
// goes dark, for as long as the trays need to get back, so that every round is
// like the first.
func (p *Player) closeRound() {
	rest := p.Rest
	if slices.Max(p.screenAfter(len(p.steps)-1)) == 0 {
		rest = 0
	}
	dark := p.Sheet.Round(rest)
	p.steps = append(p.steps, step{Cue: cuesheet.Cue{At: dark}})
	var gap time.Duration
	for _, t := range p.tracks {
		slides := slices.DeleteFunc(slices.Clone(p.steps), func(s step) bool { return !t.shows(s) })
		if len(slides) > 0 {
			first, last := slides[0], slides[len(slides)-1]
			gap = max(gap, t.longestChange(last.Slide, first.Slide)-first.At)
		}
	}
	p.length = dark + gap.Truncate(time.Second) + time.Second
}

func (p *Player) step(n int) step { return p.steps[n%len(p.steps)] }

func (p *Player) round(n int) int { return n/len(p.steps) + 1 }

// timeOf returns the clock's reading at which a step's orders are sent.
func (p *Player) timeOf(n int) time.Duration {
	return time.Duration(p.round(n)-1)*p.length + p.step(n).At - lead
}

// over reports whether a step lies beyond the last round.
func (p *Player) over(n int) bool { return p.Rounds > 0 && p.round(n) > p.Rounds }

// screenAfter returns the slide that each projector shows after a step, or 0.
func (p *Player) screenAfter(n int) []int {
	screen := make([]int, len(p.tracks))
	for i := max(n-len(p.steps), 0); i <= n; i++ {
		s := p.step(i)
		if !s.changes() {
			continue
		}
		if !s.Add {
			clear(screen)
		}
		screen[s.Projector] = s.Slide
	}
	return screen
}

func (p *Player) play() error {
	if err := p.checkTrays(); err != nil {
		return err
	}
	for _, t := range p.tracks {
		t.takeCues()
	}
	p.clock.set(p.timeOf(0))
	p.cueing = true
	for !p.advance() {
		p.followWithSound()
		p.alarm.At(p.wakeAt)
		p.proc.Wait()
	}
	for _, t := range p.tracks {
		p.giveUp(t)
	}
	return nil
}

// checkTrays refuses slides that a tray is known not to have.
func (p *Player) checkTrays() error {
	var mistakes []error
	for _, s := range p.steps {
		t := p.tracks[s.Projector]
		if tray := t.Status().Tray; tray != 0 && s.Slide > tray {
			const format = "there is no slide %d: the tray of projector %s holds %d"
			mistakes = append(mistakes, p.Sheet.Mistakef(s.Line, format, s.Slide, t.Name, tray))
		}
	}
	return errors.Join(mistakes...)
}

// advance does all that is due, and notes when more will be. It reports whether
// the show is over.
func (p *Player) advance() (over bool) {
	p.wakeAt = never
	if p.cueing && !p.waiting {
		p.tendAll()
		p.cueing = slices.ContainsFunc(p.tracks, p.holdsUp)
		if p.cueing {
			p.wake(p.Bus.Now() + Tolerance)
			return false
		}
	}
	p.clock.run(!p.paused && !p.waiting)
	for !p.waiting && p.timeOf(p.next) <= p.clock.now() {
		if p.over(p.next) {
			return true
		}
		p.next++
		p.take(p.next - 1)
	}
	p.tendAll()
	if p.clock.running {
		due := p.clock.when(p.timeOf(p.next))
		p.wake(due)
		for _, t := range p.tracks {
			if t.Ektapro != nil {
				t.Ektapro.KeepClear(due)
			}
		}
	}
	return false
}

// wake has advance called again, at that time of the bus or sooner.
func (p *Player) wake(at time.Duration) { p.wakeAt = min(p.wakeAt, at) }

func (p *Player) tendAll() {
	for _, t := range p.tracks {
		p.tend(t)
	}
}

// take carries out a step whose time has come.
func (p *Player) take(n int) {
	s := p.step(n)
	switch {
	case s.starts:
		p.jumped = true
		return
	case s.Wait:
		p.cueing = true // once the trigger comes
		p.wait()
		return
	case s.number != 0:
		p.current = n
	}

	own := p.tracks[s.Projector]
	c := &call{step: n, slide: s.Slide, fade: s.Fade, due: p.clock.when(p.timeOf(n)) + lead}
	p.giveUp(own)
	if own.lit != s.Slide {
		c.seenAt(p.darken(own, s.Fade))
		if s.Slide != 0 {
			own.owed = c
			p.light(own)
		}
	}
	if !s.Add {
		for _, other := range p.tracks {
			if other != own {
				p.giveUp(other)
				c.seenAt(p.darken(other, s.Fade))
			}
		}
	}
	if own.owed == nil {
		p.report(own, c)
	}
}

// Cues implements [Show].
func (p *Player) Cues() []CueInfo {
	var cues []CueInfo
	for _, s := range p.steps {
		if s.number != 0 {
			cues = append(cues, s.info())
		}
	}
	return cues
}

func (s step) info() CueInfo {
	return CueInfo{
		Number: s.number, Line: s.Line, At: s.At,
		Projector: s.Projector, Slide: s.Slide, Fade: s.Fade, Add: s.Add,
	}
}

// Place implements [Show].
func (p *Player) Place() Place {
	place := Place{Round: p.round(max(p.next-1, 0)), Length: p.length}
	if p.current >= 0 && p.round(p.current) == place.Round {
		place.Cue = p.step(p.current).number
	}
	place.At = max(p.clock.now()+lead-time.Duration(place.Round-1)*p.length, 0)
	return place
}

// GoTo implements [Show].
func (p *Player) GoTo(cue int) error {
	if err := checkCue(cue, len(p.Cues())); err != nil {
		return err
	}
	i := slices.IndexFunc(p.steps, func(s step) bool { return s.number == cue })
	p.jump((p.Place().Round-1)*len(p.steps) + i)
	return nil
}

// Step implements [Show]. Cues that come at one moment count as one.
func (p *Player) Step(back bool) {
	if !back {
		n := p.current + 1
		for p.step(n).number == 0 {
			n++
		}
		p.jump(n)
		return
	}
	apart := false
	for n := p.current - 1; n >= 0; n-- {
		apart = apart || p.step(n).Wait || p.timeOf(n) < p.timeOf(p.current)
		if apart && p.step(n).number != 0 {
			p.jump(n)
			return
		}
	}
}

// jump sets the clock to a cue, and holds it there until the trays are ready.
// A cue that takes the screen dissolves from whatever is on it. One that adds
// needs the slides that the sheet has beneath it.
func (p *Player) jump(n int) {
	s, screen := p.step(n), p.screenAfter(n)
	for i, t := range p.tracks {
		t.owed = nil
		t.upcoming = 0
		t.approaching = false
		if !s.Add || i == s.Projector || t.lit == screen[i] {
			continue
		}
		p.darken(t, 0)
		if screen[i] != 0 {
			t.owed = &call{step: n, slide: screen[i], fade: s.Fade, beneath: true}
		}
	}
	p.next, p.current = n, n
	p.waiting = false
	p.cueing = true
	p.jumped = true
	p.clock.run(false)
	p.clock.set(p.timeOf(n))
	p.proc.Wake()
}
