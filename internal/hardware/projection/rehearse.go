package projection

import (
	"cmp"
	"context"
	"fmt"
	"io/fs"
	"slices"
	"time"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/devices/carousel"
	"github.com/carrel/carrel/devices/slides"
	"github.com/carrel/carrel/internal/param"
)

// A Rehearsal plays a show on models of its projectors, in virtual time. The
// show, the drivers and the traffic on the lines are those of a real run.
type Rehearsal struct {
	Params param.Set
	Parts  []Part
	Trays  []*slides.Set // for each part; nil for full trays
	Rounds int           // as for a real run, though no more than two are played
	Film   bool          // keep the Frames
	// Around, if set, is given the bus and must call run, as to trace it.
	Around func(b *bus.Bus, run func() error) error

	// What follows is filled in by Play.

	Cues     []CueInfo
	Played   int           // rounds
	Length   time.Duration // of all that was played
	Landings []Landing
	Findings []Finding
	Frames   [][]Frame // for each part
}

// A Landing is what became of a cue, and when, from the start of the first round.
type Landing struct {
	Progress
	Time time.Duration
}

// A Finding is something that a rehearsal has to say of a cue.
type Finding struct {
	Cue     CueInfo
	Message string
	Warning bool // the cue is met all the same
}

// A Frame is the state of a projector from a time on.
type Frame struct {
	Time   time.Duration
	Slot   int
	Lamp   int
	Open   bool // the shutter
	Moving bool
}

// mostRounds is enough: the first round starts from darkness, and the second
// from the end of a round, as all the others do.
const mostRounds = 2

// Play rehearses a show. A wait ends as soon as it begins, which is the hardest
// case for the trays. The error says why the show cannot be played at all.
func (r *Rehearsal) Play(ctx context.Context, show Show) error {
	models, err := newModels(r.Params, r.Parts, r.Trays)
	if err != nil {
		return err
	}
	defer models.Close()
	if r.Around != nil {
		return r.Around(models.Bus, func() error { return r.play(ctx, models, show) })
	}
	return r.play(ctx, models, show)
}

func (r *Rehearsal) play(ctx context.Context, models *models, show Show) error {
	stage := &Stage{Bus: models.Bus, Projectors: models.projectors, Notice: func(string) {}}
	if player, ok := show.(*Player); r.Rounds != 0 || !ok || !player.Sheet.Once {
		stage.Rounds = min(cmp.Or(r.Rounds, mostRounds), mostRounds)
	}
	stage.Progress = func(p Progress) {
		r.Landings = append(r.Landings, Landing{p, models.Now()})
		r.judge(p, models.mechanisms[p.CueInfo.Projector].State())
	}
	r.Frames = make([][]Frame, len(r.Parts))
	if r.Film {
		for i, mechanism := range models.mechanisms {
			mechanism.OnChange = func() { r.shoot(i, models.Now(), mechanism.State()) }
			mechanism.OnChange()
		}
	}

	show.Start(stage)
	start := never
	for events := 0; !stage.Done() && models.Step(); events++ {
		if events%256 == 0 { // a look costs as much as many events
			if err := cmp.Or(ctx.Err(), models.fault()); err != nil {
				return err
			}
		}
		if stage.waiting {
			stage.Next()
		}
		if start == never && stage.clock.running {
			start = models.Now()
		}
	}
	if stage.Err() != nil {
		return stage.Err()
	}
	r.Cues, r.Played = show.Cues(), stage.Rounds
	r.finish(min(start, models.Now()), models.Now())
	return nil
}

// judge notes what is wrong with a cue, given the true state of its projector.
func (r *Rehearsal) judge(p Progress, truth carousel.State) {
	if slices.ContainsFunc(r.Findings, func(f Finding) bool { return f.Cue.Number == p.Number && !f.Warning }) {
		return
	}
	what := "dark"
	if p.Slide != 0 {
		what = fmt.Sprint("slide ", p.Slide)
	}
	finding := Finding{Cue: p.CueInfo}
	switch {
	case p.Missed:
		finding.Message = fmt.Sprintf("%s would be %s late, and so never seen: %s", what, Lateness(p.Late), p.Why)
	case p.Late > 0:
		finding.Message = fmt.Sprintf("%s would be %s late: %s", what, Lateness(p.Late), p.Why)
	case p.Slide == 0:
		return
	case truth.Slot != p.Slide:
		finding.Message = fmt.Sprintf("projector %s would be at slot %d, not %d: it cannot follow pulses so fast, "+
			"so set remote.period above carousel.cycle", p.Projector.Name, truth.Slot, p.Slide)
	case p.Round > 1:
		return
	default:
		finding.Warning = true
		finding.Message = r.advise(p)
	}
	if p.Round > 1 {
		finding.Message = "from the second round on, " + finding.Message
	}
	if finding.Message != "" {
		r.Findings = append(r.Findings, finding)
	}
}

// advise says how a cue that is met will not look as it is written, if so.
func (r *Rehearsal) advise(p Progress) string {
	first := !slices.ContainsFunc(r.Landings[:len(r.Landings)-1], func(l Landing) bool {
		return l.Projector == p.Projector && l.Slide != 0 && (l.Fade > 0 || !p.Projector.HasLamp)
	})
	if r.Trays != nil {
		if tray := r.Trays[p.CueInfo.Projector]; !tray.Has(p.Slide) {
			return fmt.Sprintf("projector %s has no picture for slide %d, so its slot is taken to be empty",
				p.Projector.Name, p.Slide)
		} else if err := tray.Check(p.Slide); err != nil {
			return err.Error()
		}
	}
	switch {
	case first && !p.Projector.HasLamp:
		return fmt.Sprintf("projector %s has no lamp relay, so every slide that its tray passes is seen",
			p.Projector.Name)
	case first && p.Projector.fadeOf(p.Fade) != p.Fade:
		return fmt.Sprintf("projector %s has no dimmer, so it cuts, here and at its other dissolves", p.Projector.Name)
	}
	return ""
}

// Lateness writes how late a cue is.
func Lateness(d time.Duration) string {
	if d < 100*time.Millisecond {
		return fmt.Sprintf("%.3f s", d.Seconds())
	}
	return fmt.Sprintf("%.2f s", d.Seconds())
}

func (r *Rehearsal) shoot(part int, now time.Duration, s carousel.State) {
	frame := Frame{Slot: s.Slot, Lamp: s.Lamp, Open: s.Shutter, Moving: s.Phase != carousel.Resting}
	if frames := r.Frames[part]; len(frames) > 0 {
		last := frames[len(frames)-1]
		frame.Time = last.Time
		if frame == last {
			return
		}
	}
	frame.Time = now
	r.Frames[part] = append(r.Frames[part], frame)
}

// finish counts all times from the start of the clock, and puts the findings in order.
func (r *Rehearsal) finish(start, end time.Duration) {
	r.Length = end - start
	for i := range r.Landings {
		r.Landings[i].Time -= start
	}
	for _, frames := range r.Frames {
		for i := range frames {
			frames[i].Time -= start
		}
	}
	slices.SortStableFunc(r.Findings, func(a, b Finding) int { return a.Cue.Number - b.Cue.Number })
}

// Unmet returns how many cues cannot be met.
func (r *Rehearsal) Unmet() int {
	unmet := 0
	for _, f := range r.Findings {
		if !f.Warning {
			unmet++
		}
	}
	return unmet
}

// Forgetful is a [Memory] that keeps nothing, for a rehearsal.
type Forgetful struct{}

// Read implements [Memory].
func (Forgetful) Read(string) ([]byte, error) { return nil, fs.ErrNotExist }

// Write implements [Memory].
func (Forgetful) Write(string, []byte) error { return nil }
