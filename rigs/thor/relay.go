package thor

import (
	"slices"
	"strings"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/devices/ibm1301"
	"github.com/carrel/carrel/rigs/internal/rigkit"
)

// A relay is the user program on the PDP-1 that joins one console to the 7090.
// It has to be in core, and so to wait its turn, for every record it converts.
type relay struct {
	m       *machine
	station *rigkit.Station
	tag     tag
	line    *line
	proc    *bus.Proc
	job     job

	records  []record // from the 7090, yet to be handled
	flushing bool     // between a break and the 7090's answer to it
	stall    int      // the last stall of the link that the student was told of
}

const stalledMessage = "LINK TO 7090 STALLED. STILL TRYING.\n"

func newRelay(m *machine, st *rigkit.Station, t tag) *relay {
	r := &relay{m: m, station: st, tag: t}
	r.job = job{station: st.Number, done: r.wake}
	r.line = newLine(m, st, r.wake, r.broken)
	r.restart(r.load)
	return r
}

func (r *relay) wake() { r.proc.Wake() }

// restart abandons whatever the relay was doing, and begins again with first.
func (r *relay) restart(first func()) {
	if r.proc != nil {
		r.stop()
	}
	r.proc = r.m.Bus.Spawn(func(*bus.Proc) {
		for first(); ; r.handleNext() {
			r.await(func() bool { return len(r.records) > 0 })
		}
	})
}

func (r *relay) stop() {
	r.proc.Kill()
	r.m.pdpTurns.withdraw(&r.job)
}

func (r *relay) hangUp() {
	r.stop()
	r.line.hangUp()
}

func (r *relay) await(ready func() bool) {
	for !ready() {
		r.proc.Wait()
	}
}

// convert spends the time that a record of that many characters takes.
func (r *relay) convert(characters int) {
	p := &r.m.params
	r.m.pdpTurns.request(&r.job, r.m.pdp.Cycles(int64(p.Record)+int64(p.Character)*int64(characters)))
	r.await(func() bool { return !r.job.waiting })
}

func (r *relay) send(rec record) {
	rec.tag = r.tag
	r.m.send(r.m.link.Up, r.station.Number, rec)
}

// load reads the relay itself from the disk, and asks the 7090 for the lesson.
func (r *relay) load() {
	loaded := false
	r.m.pdpDisk.Access(ibm1301.Request{Station: r.station.Number, Characters: relayCharacters, Done: func() {
		loaded = true
		r.wake()
	}})
	r.await(func() bool { return loaded })
	r.convert(0)
	r.send(record{kind: kindStart})
}

// receive takes a record from the 7090.
func (r *relay) receive(rec record) {
	if r.flushing {
		r.flushing = rec.kind != kindBroken
		return
	}
	r.records = append(r.records, rec)
	r.wake()
}

func (r *relay) handleNext() {
	rec := r.records[0]
	r.records = slices.Delete(r.records, 0, 1)
	if rec.kind == kindRead {
		r.read(ending{rec.text, rec.control})
		return
	}
	r.convert(len(rec.text))
	r.await(r.line.idle)
	r.line.print(rec.String(), rec.kind == kindMessage)
	if rec.last {
		r.send(record{kind: kindResume})
	}
}

// read waits for an input and sends it as tape A2.
func (r *relay) read(e ending) {
	r.await(r.line.idle)
	r.line.listen(e)
	r.await(r.line.inbox.Ready)
	input := r.line.take()
	if e.mode == untilSlash {
		input = strings.Trim(input, "\n")
		r.line.print("\f", true)
	}
	r.convert(len(input))
	all := slices.Collect(records(input, inputLength))
	if len(all) == 0 {
		all = append(all, record{})
	}
	for i, rec := range all {
		rec.kind, rec.last = kindInput, i == len(all)-1
		r.send(rec)
	}
}

// broken throws away all that is on its way to the console, and tells the 7090.
func (r *relay) broken() {
	if r.flushing {
		return
	}
	r.flushing, r.records = true, nil
	r.restart(func() {
		r.await(r.line.idle)
		r.line.print("\f", true)
		r.convert(0)
		r.send(record{kind: kindBreak})
	})
}

// held tells the student, once in each stall, that a record is waiting for the link.
func (r *relay) held() {
	if r.stall == r.m.stalls {
		return
	}
	r.stall = r.m.stalls
	r.station.Begin()
	r.line.print("\f"+stalledMessage, true)
	r.line.terminal.Proceed()
}
