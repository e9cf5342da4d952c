package projection

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/carrel/carrel/devices/carousel"
)

// A List is a [Show] that plays slides round and round, for a gallery.
//
// On one projector a slide's time starts when it is on the screen, so the show
// waits out a jam or an unplugged cable. Several projectors take the slides in
// turn, each moving its tray while another is lit, and keep time without one
// that is out of order.
type List struct {
	Items  []Item // nil for every slot of every tray, each staying for Each
	Each   time.Duration
	Fade   time.Duration // a dissolve; on one projector, down before each change and up after it
	Afresh bool          // start at the first cue, wherever the last run stopped
	Memory Memory

	*Stage
	cues    []CueInfo
	at      bookmark
	round   int // that is on the screen
	shown   int // the number of the cue on the screen, or 0
	goingTo int // the cue that has been asked for, or 0
	lit     *Projector
	darkAt  map[*Projector]time.Duration
	due     time.Duration // the clock's reading when the slide on the screen has had its time
	begun   bool          // the clock has been set for this round
	unsaved bool

	// empty has when each cue of a bare show was last found to have no slide.
	empty map[int]time.Duration
}

// A bookmark is the place in a show, as kept in the operator's memory.
type bookmark struct {
	versioned
	List  string `json:"list"` // a fingerprint of the order of slides
	Round int    `json:"round"`
	Cue   int    `json:"cue"`
}

// refill is how long an empty slot is taken to stay so.
const refill = time.Hour

// Start implements [Show]. It begins at the cue where the same list was last left.
func (l *List) Start(s *Stage) {
	l.Stage = s
	l.round = 1
	l.darkAt = map[*Projector]time.Duration{}
	l.empty = map[int]time.Duration{}
	s.begin(l, l.play)
}

// Cues implements [Show]. There are none until a tray's size is known.
func (l *List) Cues() []CueInfo { return l.cues }

// Place implements [Show].
func (l *List) Place() Place { return Place{Round: l.round, Cue: l.shown, At: l.clock.now()} }

// GoTo implements [Show].
func (l *List) GoTo(cue int) error {
	if err := checkCue(cue, len(l.cues)); err != nil {
		return err
	}
	l.goingTo = cue
	l.waiting = false
	l.proc.Wake()
	return nil
}

// Step implements [Show].
func (l *List) Step(back bool) {
	if len(l.cues) == 0 {
		return
	}
	by := 1
	if back {
		by = len(l.cues) - 1
	}
	cue := cmp.Or(l.goingTo, l.shown)
	for range l.cues {
		cue = (cue+by+len(l.cues)-1)%len(l.cues) + 1
		if !l.knownEmpty(cue) {
			break
		}
	}
	_ = l.GoTo(cue) // it is one of them
}

func (l *List) play() error {
	for !slices.ContainsFunc(l.Projectors, func(p *Projector) bool { return p.Status().Tray != 0 }) {
		l.proc.Wait()
	}
	if err := l.deal(); err != nil {
		return err
	}
	if len(l.Projectors) > 1 {
		for _, p := range l.Projectors {
			p.takeCues()
		}
	}
	start := l.resume()
	l.waiting = l.Wait && l.at.Cue > 1 // the first cue waits for itself
	for passed := 0; ; {
		if l.goingTo != 0 {
			l.follow()
		}
		if l.Rounds > 0 && l.at.Round > l.Rounds {
			if l.awaitDue() {
				break
			}
			continue
		}
		passed++
		if l.present(l.cues[l.at.Cue-1]) {
			passed = 0
		}
		if passed >= len(l.cues) && l.goingTo == 0 {
			passed = 0
			l.restEmpty()
		}
		if l.goingTo == 0 {
			l.turn()
		}
	}
	l.save(start)
	return nil
}

// deal gives the items to the projectors in turn. Each keeps its own from round
// to round, since their trays hold different slides.
func (l *List) deal() error {
	var at time.Duration
	add := func(item Item, projector int) {
		l.cues = append(l.cues, CueInfo{
			Number: len(l.cues) + 1, Line: item.Line, At: at,
			Projector: projector, Slide: item.Slide, Fade: l.Fade, For: item.For,
		})
		at += item.For
	}
	for slot := 1; l.Items == nil && slot <= largestTray; slot++ {
		for i, p := range l.Projectors {
			if slot <= cmp.Or(p.Status().Tray, p.figures.Tray) {
				add(Item{Slide: slot, For: l.Each}, i)
			}
		}
	}
	turn := 0
	for _, item := range l.Items {
		if tray := l.Projectors[turn].Status().Tray; tray != 0 && item.Slide > tray {
			return fmt.Errorf("the show has slide %d, but the tray holds %d", item.Slide, tray)
		}
		add(item, turn)
		if item.Slide != 0 {
			turn = (turn + 1) % len(l.Projectors)
		}
	}
	if len(l.cues) == 0 {
		return errors.New("the list has no slides")
	}
	return nil
}

func (l *List) file() string {
	key := ""
	for _, p := range l.Projectors {
		key += p.Plan.Key()
	}
	return fileName("show", key)
}

// resume goes to where the same list was last left, and returns its beginning.
func (l *List) resume() (start bookmark) {
	var order []int
	for _, c := range l.cues {
		order = append(order, c.Slide)
	}
	start = bookmark{List: fingerprint(fmt.Sprint(order)), Round: 1, Cue: 1}
	var left bookmark
	if err := recall(l.Memory, l.file(), &left); err != nil {
		l.Notice(fmt.Sprint("starting at the beginning: ", err))
		left = start
	}
	switch {
	case l.Afresh || l.Sound != nil || left.List != start.List:
		left = start
	case left.Cue < 1 || left.Cue > len(l.cues) || left.Round < 1:
		left = start
	case l.Rounds > 0 && left.Round > l.Rounds:
		left.Round = 1 // it was left by a longer show
	}
	l.at, l.round = left, left.Round
	return start
}

func (l *List) save(at bookmark) {
	err := remember(l.Memory, l.file(), &at)
	if err != nil && !l.unsaved {
		l.Notice(fmt.Sprint("the show will not resume after a restart: ", err))
	}
	l.unsaved = err != nil
}

// turn goes on to the next cue.
func (l *List) turn() {
	l.at.Cue++
	if l.at.Cue > len(l.cues) {
		l.at.Round++
		l.at.Cue = 1
	}
}

// follow goes to the cue that has been asked for, without waiting out the slide on the screen.
func (l *List) follow() {
	if l.goingTo != l.firstCue() || l.shown == 0 {
		l.at.Round = l.round // the next had not begun
	}
	l.at.Cue, l.goingTo = l.goingTo, 0
	l.begun = false
	l.clock.run(false)
}

func (l *List) knownEmpty(cue int) bool {
	found, known := l.empty[cue]
	return known && l.Bus.Now() < found+refill
}

// restEmpty lets a slide's time pass, after a whole round with nothing to show.
func (l *List) restEmpty() {
	l.Notice("every slot is empty: is the tray on?")
	clear(l.empty)
	l.sleepUntil(l.Bus.Now() + l.Each)
}

// present shows a cue when the one before has had its time. It reports false if
// it passed over an empty slot, or another cue was asked for meanwhile.
func (l *List) present(cue CueInfo) bool {
	if l.knownEmpty(cue.Number) {
		return false
	}
	p := l.Projectors[cue.Projector]
	ahead := len(l.Projectors) > 1 && p != l.lit && p.HasLamp && cue.Slide != 0
	if ahead && !l.load(p, cue) {
		return false
	}
	if !l.awaitDue() {
		return false
	}
	if l.Wait && cue.Number == l.firstCue() && (l.begun || l.shown == 0) {
		l.darken(l.Fade)
		l.round, l.shown = l.at.Round, 0
		l.clock.set(0)
		l.wait()
	}
	if !l.await(func() bool { return !l.waiting }) {
		return false
	}
	var late time.Duration
	if len(l.Projectors) == 1 {
		l.save(l.at)
		if !l.change(p, cue) {
			return false
		}
	} else {
		if !ahead && !l.exchange(p, cue) {
			return false
		}
		if ahead && l.begun {
			late = l.clock.now() - l.due
		}
		l.dissolve(p, cue)
		l.save(l.at)
	}
	l.arrive(p, cue, late)
	return true
}

// firstCue returns the first cue of a round that is not passed over.
func (l *List) firstCue() int {
	cue := 1
	for l.knownEmpty(cue) {
		cue++
	}
	return cue
}

// arrive starts a cue's time, and the clock and the sound if it begins a round.
func (l *List) arrive(p *Projector, cue CueInfo, late time.Duration) {
	if first := cue.Number == l.firstCue(); first || !l.begun {
		l.clock.set(cue.At)
		if first {
			l.clock.set(0)
		}
		l.begun, l.jumped = true, true
	}
	l.round, l.shown = l.at.Round, cue.Number
	l.due = l.clock.now() + cue.For
	progress := Progress{Round: l.at.Round, CueInfo: cue, Projector: p}
	switch {
	case cue.Slide != 0 && l.lit == nil && len(l.Projectors) > 1:
		progress.Missed = true
		if !l.jumped {
			l.due -= late // the others keep their times
		}
		progress.Why = fmt.Sprintf("projector %s is not at slide %d, as it should be by now", p.Name, cue.Slide)
	case late > Tolerance:
		progress.Late = late
		progress.Why = fmt.Sprintf("projector %s cannot fade out and turn to slide %d in the time", p.Name, cue.Slide)
	}
	l.Progress(progress)
}

// change takes the only projector to a cue, however long that takes.
func (l *List) change(p *Projector, cue CueInfo) bool {
	settled := func() bool { return !p.Status().Busy && p.restsAt(p.Status().Slot) }
	fade := p.fadeOf(l.Fade)
	if fade == 0 {
		p.Show(cue.Slide)
		return l.await(settled) && !l.passesOver(p, cue)
	}
	if p.Lamp() > 0 || l.shown == 0 && len(l.empty) == 0 {
		p.Light(0, fade)
	}
	if !l.await(settled) || cue.Slide == 0 {
		return l.goingTo == 0
	}
	p.Seek(cue.Slide)
	if !l.await(settled) || l.passesOver(p, cue) {
		return false
	}
	p.Light(carousel.FullLamp, fade)
	return l.await(settled)
}

// passesOver reports whether a bare show has come to an empty slot, and notes that.
func (l *List) passesOver(p *Projector, cue CueInfo) bool {
	if l.Items != nil || !p.restsAt(cue.Slide) || !p.Status().Empty {
		return false
	}
	l.empty[cue.Number] = l.Bus.Now()
	return true
}

// load turns a tray to a cue's slide once its lamp is dark. It stops waiting for
// a projector that is out of order, or long overdue.
func (l *List) load(p *Projector, cue CueInfo) bool {
	if !l.sleepUntil(l.darkAt[p]) {
		return false
	}
	limit := l.Bus.Now() + p.moveTime(p.Status().Slot, cue.Slide) + overdue
	p.Seek(cue.Slide)
	l.alarm.At(limit)
	arrived := func() bool { return p.restsAt(cue.Slide) || p.Down() || l.Bus.Now() >= limit }
	return l.await(arrived) && !l.passesOver(p, cue)
}

// exchange makes ready a cue that could not be loaded ahead, since its projector
// is the one that is lit, or its lamp is always on.
func (l *List) exchange(p *Projector, cue CueInfo) bool {
	if p == l.lit && cue.Slide != 0 && !p.restsAt(cue.Slide) && p.HasLamp {
		l.darken(l.Fade)
	}
	return cue.Slide == 0 || l.load(p, cue)
}

// dissolve gives the screen to a cue whose tray has been loaded.
func (l *List) dissolve(p *Projector, cue CueInfo) {
	if cue.Slide == 0 || !p.restsAt(cue.Slide) {
		l.darken(l.Fade)
		return
	}
	if p != l.lit {
		p.cue(true, l.Fade)
		l.darken(l.Fade)
		l.lit = p
	}
}

// darken takes out the slide that is lit, in a show on several projectors.
func (l *List) darken(fade time.Duration) {
	p := l.lit
	if p == nil {
		return
	}
	l.lit = nil
	l.darkAt[p] = p.cue(false, fade) + p.fadeOf(fade)
	if !p.HasLamp {
		p.Seek(0)
	}
}

// awaitDue waits until the slide on the screen has had its time.
func (l *List) awaitDue() bool {
	return !l.begun || l.await(func() bool {
		if l.clock.running {
			l.alarm.At(l.clock.when(l.due))
		}
		return l.clock.running && l.clock.now() >= l.due
	})
}

func (l *List) sleepUntil(t time.Duration) bool {
	l.alarm.At(t)
	return l.await(func() bool { return l.Bus.Now() >= t })
}

// await keeps the clock and the sound going until something is so. It reports
// false if another cue is asked for first.
func (l *List) await(ready func() bool) bool {
	for l.goingTo == 0 {
		l.clock.run(l.begun && !l.paused && !l.waiting)
		l.followWithSound()
		l.guard()
		if ready() {
			return true
		}
		l.proc.Wait()
	}
	return false
}

// guard darkens one of several projectors whose tray has left the slide that it shows.
func (l *List) guard() {
	if l.lit == nil || !l.lit.HasLamp || l.shown == 0 {
		return
	}
	slide := l.cues[l.shown-1].Slide
	if s := l.lit.Status(); l.lit.Ektapro != nil && s.Sure && s.Slot != slide {
		l.Notice(strayed(l.lit, slide))
		l.darken(0)
	}
}
