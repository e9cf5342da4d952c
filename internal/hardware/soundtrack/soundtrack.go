// Package soundtrack runs a sound player of the user's choice in step with a
// slide show. Carrel makes no sound itself, and cannot hear where the player is.
package soundtrack

import (
	"errors"
	"fmt"
	"os/exec"
	"strconv"
	"strings"
	"sync"
	"time"
)

// From stands in a command for the seconds into the round at which to start.
const From = "{from}"

// A Track is a command that plays a show's sound. Its methods return at once,
// since starting a process could make a cue late, and take effect in order.
type Track struct {
	command string
	notice  func(string)
	orders  chan func()
	closed  chan struct{}
	running *process // belongs to the goroutine that takes the orders

	mu    sync.Mutex
	fault string
}

type process struct {
	*exec.Cmd
	stopping chan struct{} // closed when we have ended it
	ended    chan struct{}
}

// New returns a track that is played by a shell command, and must be closed.
// Notice is called on goroutines of the track's own.
func New(command string, notice func(string)) *Track {
	t := &Track{command: command, notice: notice, orders: make(chan func(), 64), closed: make(chan struct{})}
	go func() {
		defer close(t.closed)
		for order := range t.orders {
			order()
		}
		t.stop()
	}()
	return t
}

// Play starts the sound anew, that far into the round.
func (t *Track) Play(from time.Duration) { t.orders <- func() { t.start(from) } }

// Pause stops the sound.
func (t *Track) Pause() {
	t.orders <- func() {
		if t.running != nil && (t.seeks() || suspend(t.running.Cmd) != nil) {
			t.stop()
		}
	}
}

// Resume goes on from a pause, which was that far into the round.
func (t *Track) Resume(from time.Duration) {
	t.orders <- func() {
		switch {
		case t.seeks() || !canSuspend:
			t.start(from)
		case t.running != nil:
			_ = resume(t.running.Cmd) // it may have played to its end
		}
	}
}

// Fault says why the sound failed, until it is next started.
func (t *Track) Fault() string {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.fault
}

// Close ends the player, and waits until it has gone.
func (t *Track) Close() {
	close(t.orders)
	<-t.closed
}

// seeks reports whether the player can be started at any time of the round.
func (t *Track) seeks() bool { return strings.Contains(t.command, From) }

// nearStart is as good as the start, for a player that can begin nowhere else.
const nearStart = 50 * time.Millisecond

func (t *Track) start(from time.Duration) {
	t.stop()
	if from > nearStart && !t.seeks() {
		t.notice("the sound is off until the next round: put " + From + " in its command to start it anywhere")
		return
	}
	seconds := strconv.FormatFloat(from.Seconds(), 'f', 3, 64)
	p := &process{shell(strings.ReplaceAll(t.command, From, seconds)), make(chan struct{}), make(chan struct{})}
	said := new(tail)
	p.Stderr = said
	p.WaitDelay = time.Second // for a child of the player's that keeps its output open
	err := p.Start()
	t.setFault(err, "")
	if err != nil {
		return
	}
	t.running = p
	go func() {
		defer close(p.ended)
		err := p.Wait()
		select {
		case <-p.stopping:
		default:
			if !errors.Is(err, exec.ErrWaitDelay) {
				t.setFault(err, said.lastLine())
			}
		}
	}()
}

func (t *Track) stop() {
	p := t.running
	if p == nil {
		return
	}
	t.running = nil
	close(p.stopping)
	select {
	case <-p.ended: // and its number may be another's by now
	default:
		kill(p.Cmd)
		<-p.ended
	}
}

func (t *Track) setFault(err error, said string) {
	fault := ""
	if err != nil {
		fault = strings.TrimSuffix(fmt.Sprintf("the sound player failed (%v): %s", err, said), ": ")
		t.notice(fault)
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	t.fault = fault
}

// A tail keeps the end of what is written to it.
type tail []byte

func (t *tail) Write(data []byte) (int, error) {
	const kept = 300
	*t = append(*t, data...)
	*t = (*t)[max(len(*t)-kept, 0):]
	return len(data), nil
}

func (t *tail) lastLine() string {
	text := strings.TrimSpace(string(*t))
	return text[strings.LastIndexAny(text, "\r\n")+1:]
}
