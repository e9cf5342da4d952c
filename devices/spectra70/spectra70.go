// Package spectra70 is a timing model of an RCA Spectra 70 under its Basic Time
// Sharing System, with one disc.
//
// Parts II and III of the GLURP report say that the ISVD's machine had six
// consoles, and a single user area that was swapped in and out as each user's
// turn came round. They give no times, and no RCA manual was consulted, so every
// time here is an estimate.
package spectra70

import (
	"hash/crc32"
	"slices"
	"time"

	"github.com/carrel/carrel/bus"
)

// Params are the figures of the machine.
type Params struct {
	Consoles    int           `param:"consoles" min:"1" max:"1000" basis:"documented" doc:"consoles on the machine" source:"the GLURP report, part III"`
	Instruction time.Duration `param:"instruction" max:"1ms" basis:"estimated" doc:"an average instruction" source:"about six cycles of a memory between the 70/15's 2 us and the 70/55's 0.84 us"`
	Quantum     time.Duration `param:"quantum" min:"1ms" basis:"estimated" doc:"a user's turn while others wait" source:"the GLURP report speaks of time slots, but not of their length"`
	UserArea    int           `param:"user-area" basis:"estimated" doc:"bytes swapped out, and again in, when the user changes" source:"the GLURP report says only that the area was cramped"`

	Cylinders    int           `param:"cylinders" min:"2" max:"1e5" basis:"estimated" doc:"positions of the disc's arm" source:"no source names the disc; taken to be like an IBM 2311"`
	ShortestSeek time.Duration `param:"shortest-seek" max:"1m" basis:"estimated" doc:"moving the arm by one cylinder" source:"no source names the disc; taken to be like an IBM 2311"`
	LongestSeek  time.Duration `param:"longest-seek" max:"1m" basis:"estimated" doc:"moving the arm across the disc" source:"no source names the disc; taken to be like an IBM 2311"`
	Revolution   time.Duration `param:"revolution" min:"1us" max:"1m" basis:"estimated" doc:"one turn of the disc" source:"no source names the disc; taken to be like an IBM 2311"`
	Transfer     int           `param:"transfer" min:"100" basis:"estimated" doc:"bytes a second to or from the disc" source:"no source names the disc; taken to be like an IBM 2311"`
}

// DefaultParams returns the figures that Carrel assumes.
func DefaultParams() Params {
	return Params{
		Consoles: 6, Instruction: 8 * time.Microsecond, Quantum: 500 * time.Millisecond, UserArea: 8 << 10,
		Cylinders: 200, ShortestSeek: 25 * time.Millisecond, LongestSeek: 135 * time.Millisecond,
		Revolution: 25 * time.Millisecond, Transfer: 156_000,
	}
}

// A Machine is the processor and its disc. With one user area, the job that
// has the processor has the disc too.
type Machine struct {
	bus      *bus.Bus
	params   Params
	owner    *Job
	resident *Job // in the user area
	queue    []*Job
	turnEnds time.Duration
	arm      int // the cylinder that the heads are on
}

// New returns an idle machine.
func New(b *bus.Bus, params Params) *Machine { return &Machine{bus: b, params: params} }

// A Job is one console's program. Its methods that take time must be called on
// its own coroutine.
type Job struct {
	machine *Machine
	proc    *bus.Proc
	station int
}

// NewJob returns the job of a coroutine. It must Yield before it waits for
// anything else, and when it ends.
func (m *Machine) NewJob(p *bus.Proc, station int) *Job { return &Job{m, p, station} }

// Execute runs instructions until they are done or the job's turn is over, and
// returns how many are left.
func (j *Job) Execute(instructions int64) (left int64) {
	m := j.machine
	if instructions <= 0 || m.params.Instruction == 0 {
		return 0
	}
	j.acquire()
	n := min(instructions, int64((m.turnEnds-m.bus.Now()-1)/m.params.Instruction)+1)
	j.spend(bus.CostProcessor, time.Duration(n)*m.params.Instruction)
	return instructions - n
}

// Disc moves bytes to or from the named record, whose name decides its place.
func (j *Job) Disc(name string, bytes int) {
	j.acquire()
	m, place := j.machine, crc32.ChecksumIEEE([]byte(name))
	angle := m.params.Revolution * time.Duration(place>>24) / 256
	j.spend(bus.CostDisk, m.access(int(place&0xffffff)%m.params.Cylinders, angle, bytes))
}

// Yield gives up the processor, or the place in its queue.
func (j *Job) Yield() {
	m := j.machine
	if m.owner != j {
		m.queue = slices.DeleteFunc(m.queue, func(k *Job) bool { return k == j })
		return
	}
	m.owner = nil
	if len(m.queue) > 0 {
		m.owner = m.queue[0]
		m.queue = slices.Delete(m.queue, 0, 1)
		m.owner.proc.Wake()
	}
}

// acquire returns when the job is in the user area with some of its turn left.
func (j *Job) acquire() {
	m := j.machine
	if m.owner == j {
		if m.bus.Now() < m.turnEnds {
			return
		}
		j.Yield()
	}
	if m.owner == nil {
		m.owner = j
	} else {
		m.queue = append(m.queue, j)
		since := m.bus.Now()
		for m.owner != j {
			j.proc.Wait()
		}
		m.bus.Spend(j.station, bus.CostQueue, since, m.bus.Now())
	}
	if m.resident != j {
		bytes := m.params.UserArea
		if m.resident != nil {
			bytes *= 2
		}
		m.resident = j
		j.spend(bus.CostSwap, m.access(0, 0, bytes)) // the swapping area is the first cylinder
	}
	m.turnEnds = m.bus.Now() + m.params.Quantum
}

func (j *Job) spend(cost bus.Cost, d time.Duration) {
	b := j.machine.bus
	b.Spend(j.station, cost, b.Now(), b.Now()+d)
	j.proc.Sleep(d)
}

// access moves the arm, and returns the time to seek, to wait for the given
// point of a revolution, and to transfer.
func (m *Machine) access(cylinder int, angle time.Duration, bytes int) time.Duration {
	p := m.params
	var seek time.Duration
	if way := max(cylinder-m.arm, m.arm-cylinder); way > 0 {
		seek = p.ShortestSeek + (p.LongestSeek-p.ShortestSeek)*time.Duration(way-1)/time.Duration(max(p.Cylinders-2, 1))
	}
	m.arm = cylinder
	turn := (angle + p.Revolution - (m.bus.Now()+seek)%p.Revolution) % p.Revolution
	return seek + turn + time.Duration(bytes)*time.Second/time.Duration(p.Transfer)
}
