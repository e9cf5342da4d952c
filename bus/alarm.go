package bus

import "time"

// An alarm is what a pacer sleeps on.
type alarm interface {
	// set arms the alarm for a positive time from now.
	set(d time.Duration)
	// ring ends a wait early. Any goroutine may call it.
	ring()
	// wait blocks until the alarm rings. The pacer looks at the clock
	// afterwards, so returning early is harmless.
	wait()
	close() error
}

// clockIsFake reports whether the caller is in a bubble of testing/synctest,
// whose clock alone has no monotonic reading. That clock moves only while every
// goroutine waits on the runtime, so the system's timers cannot follow it.
func clockIsFake() bool {
	now := time.Now()
	return now == now.Round(0) //nolint:staticcheck // Equal would ignore the monotonic reading
}

// A timerAlarm is a timer of the Go runtime.
type timerAlarm struct {
	timer *time.Timer
	rung  chan struct{}
}

func newTimerAlarm() *timerAlarm {
	return &timerAlarm{time.NewTimer(time.Hour), make(chan struct{}, 1)}
}

func (a *timerAlarm) set(d time.Duration) { a.timer.Reset(d) }

func (a *timerAlarm) ring() {
	select {
	case a.rung <- struct{}{}:
	default:
	}
}

func (a *timerAlarm) wait() {
	select {
	case <-a.timer.C:
	case <-a.rung:
	}
}

func (a *timerAlarm) close() error {
	a.timer.Stop()
	return nil
}
