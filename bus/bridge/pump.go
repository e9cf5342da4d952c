package bridge

import (
	"context"
	"errors"
	"io"
	"slices"
	"strconv"
	"sync"
	"time"

	"github.com/carrel/carrel/internal/sideband"
)

const (
	xon, xoff = 0x11, 0x13

	mailLimit  = 4 << 10 // input waiting for the bus, above which reading stops
	firstRetry = 50 * time.Millisecond
	lastRetry  = time.Second
	longStop   = 10 * time.Second // output stopped for so long is worth a notice
	closeGrace = time.Second      // for a call that the system will not interrupt
)

// A parcel is one Write, or something else that takes its turn, such as a break.
type parcel struct {
	data    string
	instead func(Port) error // if set, data only gives the parcel its length
}

// A pump is a link's side away from the bus. It has one goroutine that
// connects, and for each connection one reader and one writer.
type pump struct {
	mail    *Mailbox
	options Options
	dialer  dialer
	cancel  context.CancelFunc
	done    chan struct{}
	wake    chan struct{} // for the writer
	held    bool          // guarded by the mailbox's lock

	mu      sync.Mutex
	port    Port
	parcels []parcel
	stopped bool // by an XOFF
}

func startPump(mail *Mailbox, o Options, d dialer, first Port) *pump {
	ctx, cancel := context.WithCancel(context.Background())
	p := &pump{
		mail: mail, options: o, dialer: d,
		cancel: cancel, done: make(chan struct{}), wake: make(chan struct{}, 1),
	}
	if first != nil {
		first = p.connected(first) // at once, so that the bus hears of it before any event
	}
	go p.run(ctx, first)
	return p
}

func (p *pump) stop() (err error) {
	p.cancel()
	if p.dialer.close != nil {
		err, p.dialer.close = p.dialer.close(), nil
	}
	select {
	case <-p.done:
	case <-time.After(closeGrace):
	}
	return err
}

func (p *pump) run(ctx context.Context, port Port) {
	defer close(p.done)
	for retry, reason := firstRetry, ""; ; retry = min(2*retry, lastRetry) {
		if port != nil {
			began := time.Now()
			p.serve(ctx, port)
			reason = ""
			if time.Since(began) > lastRetry || p.dialer.passive {
				retry = firstRetry
			}
		}
		// Once the bus knows, it writes no more for the connection that is gone.
		if p.dialer.dial == nil || !p.mail.await(func() bool { return p.mail.size == 0 }) || !sleep(ctx, retry) {
			return
		}
		var err error
		port, err = p.dialer.dial(ctx)
		if err == nil {
			port = p.connected(port)
		} else {
			port = nil
			if err.Error() != reason && retry == lastRetry {
				reason = err.Error()
				p.mail.Put("note " + reason)
			}
		}
	}
}

func (p *pump) connected(port Port) Port {
	if p.options.Wrap != nil {
		port = p.options.Wrap(port)
	}
	sideband.Listen(port, func(s sideband.Signal) { p.report(string(s)) })
	p.change(func() {
		p.port = port
		p.parcels = nil
		p.stopped = false
	})
	p.mail.Put("up 2") // the number tells a recording from the first release's, which had none
	return port
}

// serve moves bytes until the port fails or ctx ends. The bus is told before the
// port is closed, so a caller who sees that and calls again finds the line free.
func (p *pump) serve(ctx context.Context, port Port) {
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	var both sync.WaitGroup
	both.Go(func() { fail(p.read(ctx, port)) })
	both.Go(func() { fail(p.write(ctx, port)) })
	<-ctx.Done()
	p.change(func() { p.port = nil })
	if err := context.Cause(ctx); errors.Is(err, io.EOF) {
		p.mail.Put("down the far end hung up, or was unplugged")
	} else {
		p.mail.Put("down the connection is lost (" + err.Error() + ")")
	}
	_ = port.Close()         // it has failed, or is no longer wanted
	p.mail.change(func() {}) // rouses a reader that is held
	both.Wait()
}

// report passes on news of a connection, unless the bus has heard of its end.
func (p *pump) report(message string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.port != nil {
		p.mail.Put(message)
	}
}

func (p *pump) read(ctx context.Context, port Port) error {
	buf := make([]byte, 256)
	mayRead := func() bool { return !p.held && p.mail.size < mailLimit || ctx.Err() != nil }
	for p.mail.await(mayRead) && ctx.Err() == nil {
		n, err := port.Read(buf)
		data := buf[:n]
		if p.options.XONXOFF {
			data = slices.DeleteFunc(data, p.flowControl)
		}
		if len(data) > 0 {
			p.report("data " + string(data))
		}
		if errors.Is(err, io.EOF) && p.options.HalfClose {
			p.report("eof")
			<-ctx.Done()
		}
		if err != nil {
			return err
		}
	}
	return context.Canceled
}

// flowControl obeys an XON or XOFF, whatever its check bit, and reports whether c is one.
func (p *pump) flowControl(c byte) bool {
	if c&0x7f != xon && c&0x7f != xoff || c >= 0x80 && p.options.Frame.Data == 8 {
		return false
	}
	p.change(func() { p.stopped = c&0x7f == xoff })
	return true
}

func (p *pump) write(ctx context.Context, port Port) error {
	stuck := time.AfterFunc(longStop, func() {
		p.report("note output has stopped: the far end sent XOFF (Ctrl-Q undoes it), or is not reading")
	})
	stuck.Stop()
	defer stuck.Stop()
	var due time.Time
	frame := p.options.Frame.Duration()
	for sent, watching := 0, false; sleep(ctx, time.Until(due)); {
		next, more := p.take()
		if !watching && (next.data != "" || more) {
			watching = true
			stuck.Reset(longStop)
		}
		if next.data == "" {
			select {
			case <-ctx.Done():
			case <-p.wake:
			}
			due = time.Time{}
			continue
		}
		if err := next.send(port); err != nil {
			return err
		}
		watching = false
		stuck.Stop()
		if p.options.Paced {
			// Lateness is made up, but by one character at most, so that no
			// more than that waits in the port where an XOFF cannot stop it.
			if now := time.Now(); due.IsZero() {
				due = now
			} else if now.Sub(due) > frame {
				due = now.Add(-frame)
			}
			due = due.Add(frame * time.Duration(len(next.data)))
		}
		sent += len(next.data)
		if !more || sent >= 64 || frame > 10*time.Millisecond {
			p.report("sent " + strconv.Itoa(sent))
			sent = 0
		}
	}
	return context.Canceled
}

// take returns what to send next, if anything may be sent, and whether more waits.
func (p *pump) take() (next parcel, more bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	switch {
	case len(p.parcels) == 0 || p.stopped:
	case p.options.XONXOFF && p.options.Paced && len(p.parcels[0].data) > 1:
		next.data, p.parcels[0].data = p.parcels[0].data[:1], p.parcels[0].data[1:]
	default:
		next, p.parcels = p.parcels[0], p.parcels[1:]
	}
	return next, len(p.parcels) > 0
}

func (p parcel) send(port Port) error {
	if p.instead != nil {
		return p.instead(port)
	}
	_, err := port.Write([]byte(p.data))
	return err
}

func (p *pump) queue(next parcel) { p.change(func() { p.parcels = append(p.parcels, next) }) }

func (p *pump) change(f func()) {
	p.mu.Lock()
	defer p.mu.Unlock()
	f()
	select {
	case p.wake <- struct{}{}:
	default:
	}
}

func (p *pump) setLines(dtr, rts bool) error {
	var port Port
	p.change(func() { port = p.port })
	if port == nil {
		return errDown
	}
	if lines, ok := port.(sideband.Lines); ok {
		return lines.SetLines(dtr, rts)
	}
	return errors.New("the port " + sideband.ErrNoLines.Error())
}
