package ctss

import (
	"time"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/devices/ibm7750"
	"github.com/carrel/carrel/internal/textfile"
	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/rigs/internal/rigkit"
)

// A station is one station's session. It is the supervisor's client, and the
// console and processor of the lesson.
type station struct {
	m         *machine
	station   *rigkit.Station
	line      int
	console   *console // nil until connected
	typist    *typist
	projector interp.Projector
	proc      *bus.Proc
	job       job

	name     string // once logged in
	loggedIn time.Time
	total    time.Duration // processor time charged

	typeahead []rune // as typed; inbox has it once the mode is known
	inbox     rigkit.Inbox

	realLine    bool // see NoteRealLine
	inProgram   bool
	reading     bool
	computing   bool
	interrupted bool
	quit        bool
	gone        bool
}

func newStation(m *machine, st *rigkit.Station, line int) *station {
	u := &station{m: m, station: st, line: line}
	u.typist = newTypist(m.Bus, u)
	u.job = job{station: st.Number, done: func() {
		u.computing = false
		u.proc.Wake()
	}}
	return u
}

func (u *station) connected(c *console) {
	u.console = c
	if !u.gone {
		c.omitted = func(r rune) { u.station.NoType(r, c.noType) }
		u.become(u.greet)
	}
}

// become abandons whatever the session was doing, and does first instead.
// It ends at the command level.
func (u *station) become(first func()) {
	old := u.proc
	u.proc = u.m.Bus.Spawn(func(*bus.Proc) {
		u.inProgram, u.interrupted, u.quit = false, false, false
		first()
		u.commands(false)
	})
	if old != nil {
		old.Kill()
	}
}

func (u *station) hangUp() {
	u.gone = true
	if u.proc != nil {
		u.proc.Kill()
	}
	u.m.scheduler.retire(&u.job)
	u.typist.leave()
}

func (u *station) typed(r rune) {
	if u.gone || len(u.typeahead)+u.inbox.Len() > longestInput && r != '\n' && r != u.inbox.Expected().Meta {
		return
	}
	u.typeahead = append(u.typeahead, r)
	if u.reading && (r == '\n' || u.inbox.Expected().End >= interp.Meta) && u.edit() {
		u.reading = false
		u.proc.Wake()
	}
}

// longestInput bounds what a terminal that never ends its input can pile up.
const longestInput = 16 << 20

func (u *station) progressed() {
	if !u.reading && !u.computing && !u.gone && u.proc != nil {
		u.proc.Wake()
	}
	u.typist.consider()
}

func (u *station) signalled(signal ibm7750.Field) {
	if u.gone {
		return
	}
	u.typeahead, u.reading = u.typeahead[:0], false
	u.inbox.Clear()
	u.typist.paper().SetSystem(true)
	switch {
	case signal == ibm7750.Quit:
		u.console.force(" QUIT,\n")
		u.quit = true
	case u.inProgram:
		u.console.force("INT. \n")
		u.interrupted = true
	default:
		u.console.force("INT. ")
		u.console.force("IGNORED.\n")
	}
	u.proc.Wake()
}

// await blocks the job until ready holds. In a program it fails if the student
// interrupts.
func (u *station) await(ready func() bool) error {
	for {
		if err := u.attend(); err != nil || ready() {
			return err
		}
		u.m.scheduler.block(&u.job)
		u.typist.consider()
		u.proc.Wait()
	}
}

// attend deals with a quit or an interrupt, if there has been one.
func (u *station) attend() error {
	if !u.quit && !u.interrupted {
		return nil
	}
	u.m.scheduler.block(&u.job)
	u.computing = false
	if u.quit {
		u.quit, u.interrupted = false, false
		u.dormant()
		return u.attend()
	}
	u.interrupted = false
	u.inProgram = false
	u.drain()
	u.enterProgram()
	return interp.ErrInterrupt
}

// drain waits for all output to be printed. It is not for use in a program.
func (u *station) drain() { _ = u.await(func() bool { return u.console.held == 0 }) }

// Print implements [interp.Console].
func (u *station) Print(text string) error {
	for text = textfile.ASCII(text); text != ""; {
		longest := min(longestExpansion*len(text), ibm7750.MaxFields)
		if err := u.await(func() bool { return u.console.admits(longest) }); err != nil {
			return err
		}
		var fields []ibm7750.Field
		fields, text = u.console.convert(text)
		u.console.send(fields)
	}
	return nil
}

// Read implements [interp.Console].
func (u *station) Read(in interp.Input) (string, error) {
	err := u.await(func() bool {
		u.inbox.Expect(in)
		u.reading = !u.edit()
		return !u.reading
	})
	if err != nil {
		return "", err
	}
	input, _ := u.inbox.Take(in)
	return input, nil
}

// Size implements [interp.Console].
func (u *station) Size() (columns, rows int) { return u.console.columns, 0 }

// Execute implements [interp.Processor].
func (u *station) Execute(instructions int64) error {
	return u.demand(u.m.scheduler.cpu.Cycles(instructions), bus.CostProcessor)
}

// Disk implements [interp.Processor]. The user keeps the processor meanwhile.
func (u *station) Disk(_ string, characters int) error {
	return u.transfer((characters+5)/6, bus.CostDisk)
}

func (u *station) transfer(words int, cost bus.Cost) error {
	p := &u.m.params
	return u.demand(int64((p.Seek+time.Duration(words)*p.Disk)/u.m.scheduler.cpu.Cycle), cost)
}

func (u *station) demand(cycles int64, cost bus.Cost) error {
	for {
		if err := u.attend(); err != nil || cycles == 0 {
			return err
		}
		u.computing = true
		u.m.scheduler.request(&u.job, cycles, cost)
		for u.computing && !u.quit && !u.interrupted {
			u.proc.Wait()
		}
		if u.computing {
			u.m.scheduler.block(&u.job)
		}
		cycles = u.job.demand
	}
}
