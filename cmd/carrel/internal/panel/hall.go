package panel

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/rigs"
)

// A hall is a lesson that is being played. A reload or a rewind replaces its
// site, and the seats carry over.
type hall struct {
	server   *Server
	entry    entry
	config   rigs.Config
	kept     bool // open with nobody there
	services []Service
	closed   chan struct{}

	mu   sync.Mutex
	jobs []func()
	bus  *bus.Bus // an idle one when there is no site

	// The rest belongs to the hall's goroutine.
	site     *rigs.Site // nil if the lesson would not start
	problem  error      // why not
	pacer    *bus.Pacer
	stops    []func()
	epoch    int // counts the sites
	opened   time.Time
	history  *history
	scope    *scope
	mistakes []mistake
	seats    []*seat // the first is the owner
	next     func()  // to be done outside the pacer
	empty    bool
	errs     []error
}

const tickTime = 50 * time.Millisecond

func newHall(s *Server, e entry) *hall {
	h := &hall{server: s, entry: e, config: s.options.Config, closed: make(chan struct{})}
	if s.shelf.sole == nil {
		base := h.config
		h.config = configFor(base, e, false)
		h.config.Data, h.config.Records, h.config.Speed, h.config.ColdStart = base.Data, base.Records, base.Speed, base.ColdStart
	}
	h.config.Vacant = true
	h.config.Notice = h.notice
	if h.config.Speed == 0 {
		h.config.Speed = 1
	}
	return h
}

// do has f called on the hall's goroutine, unless the hall closes first.
func (h *hall) do(f func()) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.jobs = append(h.jobs, f)
	if len(h.jobs) == 1 && h.bus != nil {
		h.bus.Post(h.work)
	}
}

// call is do, and waits for the result.
func (h *hall) call(f func() error) error {
	result := make(chan error, 1)
	h.do(func() { result <- f() })
	select {
	case err := <-result:
		return err
	case <-h.closed:
		return errGone
	}
}

// work does the waiting jobs, until one asks for a new site.
func (h *hall) work() {
	for h.next == nil {
		h.mu.Lock()
		if len(h.jobs) == 0 {
			h.mu.Unlock()
			return
		}
		f := h.jobs[0]
		h.jobs[0], h.jobs = nil, h.jobs[1:]
		h.mu.Unlock()
		f()
	}
}

func (h *hall) run(ctx context.Context) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	defer close(h.closed)
	if !h.entry.builtin() {
		go h.watch(ctx, stampOf(h.entry), used(h.entry))
	}
	go h.tick(ctx)
	for h.next = h.restart; h.next != nil && ctx.Err() == nil && !h.empty; {
		next := h.next
		h.next = nil
		next()
		if h.pacer == nil {
			break
		}
		h.bus.Post(h.work)
		_ = h.pacer.Run(ctx, func() bool { return h.next != nil || h.empty }) // it fails only when ctx ends
	}
	h.shut()
	return errors.Join(h.errs...)
}

// tick keeps the clocks and the timeouts going while no event does.
func (h *hall) tick(ctx context.Context) {
	ticker := time.NewTicker(tickTime)
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case now := <-ticker.C:
			_ = h.call(func() error { // a closed hall ends ctx
				h.expire(now)
				h.flush()
				return nil
			})
		}
	}
}

// restart opens the lesson anew, as its files are now.
func (h *hall) restart() {
	h.shut()
	if h.server.options.Fresh {
		h.config.Seed, h.config.Date = rand.Uint64()>>11, time.Now()
	}
	h.opened, h.history = time.Now(), nil
	if !h.server.options.Kiosk {
		h.history = newHistory(h.config)
	}
	h.mistakes = findMistakes(h.config, h.entry)
	h.open()
	for _, s := range h.seats {
		s.signOn()
	}
}

// open boots a site, or an idle bus if it cannot.
func (h *hall) open() {
	config := h.config
	if h.history != nil {
		h.history.wrap(&config)
	}
	b := bus.New(0, time.Time{})
	h.site, h.problem = rigs.Open(config)
	if h.site != nil {
		b = h.site.Bus()
		for _, serve := range h.services {
			if stop, err := serve(h.site); err != nil {
				h.problem = err
			} else {
				h.stops = append(h.stops, stop)
			}
		}
	}
	h.epoch++
	if !h.server.options.Kiosk {
		h.scope = newScope(b)
		b.Record(h.history.add)
	}
	var err error
	h.pacer, err = bus.NewPacer(b, float64(h.config.Speed))
	if err != nil {
		h.errs = append(h.errs, err)
		return
	}
	h.pacer.BeforeSleep = h.flush
	h.mu.Lock()
	defer h.mu.Unlock()
	h.bus = b
}

// shut closes the site, if there is one.
func (h *hall) shut() {
	for _, stop := range h.stops {
		stop()
	}
	if h.site != nil {
		h.errs = append(h.errs, h.site.Close())
	}
	if h.pacer != nil {
		h.config.Speed = rigs.Speed(h.pacer.Speed())
		h.errs = append(h.errs, h.pacer.Close())
	}
	h.errs = slices.DeleteFunc(h.errs, func(err error) bool { return err == nil })
	h.site, h.pacer, h.stops = nil, nil, nil
}

// notice passes on what the rig has to tell its operator.
func (h *hall) notice(message string) {
	if h.history != nil && h.history.replaying {
		return
	}
	h.server.notice(message)
	for _, s := range h.seats {
		if s.owns() {
			s.tell(message)
		}
	}
}

// expire frees the seats whose tabs have not come back, and resets idle kiosks.
func (h *hall) expire(now time.Time) {
	o := &h.server.options
	for _, s := range slices.Clone(h.seats) {
		switch {
		case s.link == nil && now.Sub(s.left) > o.Grace:
			s.leave()
		case o.Kiosk && !s.acted.IsZero() && now.Sub(s.acted) > o.Idle:
			s.reset()
		}
	}
}

// flush sends each tab what has changed.
func (h *hall) flush() {
	now := time.Now()
	for _, s := range h.seats {
		if s.link != nil {
			s.link.flush(s, now)
		}
	}
}

// stations returns those signed on, in order.
func (h *hall) stations() []*rigs.Station {
	if h.site == nil {
		return nil
	}
	return h.site.Stations()
}
