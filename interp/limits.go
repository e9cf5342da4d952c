package interp

import "fmt"

// Limits bound what an untrusted lesson can use.
type Limits struct {
	File    int64 `param:"file" basis:"option" min:"1" doc:"bytes in one file of a lesson"`
	Nesting int   `param:"nesting" basis:"option" min:"1" max:"200000" doc:"depth of nesting in source"`
	Memory  int64 `param:"memory" basis:"option" min:"1" doc:"bytes of lesson memory"`
	Steps   int64 `param:"steps" basis:"option" min:"1" doc:"steps without waiting or showing anything"`
	Disk    int64 `param:"disk" basis:"option" doc:"bytes that a station may add to the data directory; 0 for no limit"`

	share *share // of a [MemoryPool], or nil
}

// DefaultLimits returns the limits in force unless the user sets others.
func DefaultLimits() Limits {
	return Limits{File: 16 << 20, Nesting: 10_000, Memory: 256 << 20, Steps: 100_000_000, Disk: 256 << 20}
}

// A LimitError reports a limit that was reached, and how to raise it.
type LimitError struct {
	Name  string // the parameter: file, nesting, memory, steps or disk; or pool, for a [MemoryPool]
	Limit int64
}

const poolLimit = "pool"

func (e *LimitError) Error() string {
	what := map[string]string{
		"file":    "file size limit: more than %s",
		"nesting": "nesting limit: more than %s levels deep",
		"memory":  "memory limit: more than %s in use",
		"steps":   "step limit: %s steps without waiting or showing anything",
		"disk":    "disk limit: this station has stored more than %s",
		poolLimit: "memory limit: the stations together have taken what they may of the server's %s",
	}[e.Name]
	amount := fmt.Sprint(e.Limit)
	if e.Name != "nesting" && e.Name != "steps" {
		amount += " bytes"
		if e.Limit%(1<<20) == 0 {
			amount = fmt.Sprint(e.Limit>>20, " MiB")
		}
	}
	if e.Name == poolLimit {
		return fmt.Sprintf(what+" (raise it with --memory)", amount)
	}
	return fmt.Sprintf(what+" (raise it with --set limits.%s=N)", amount, e.Name)
}

// CheckFile fails if a file of n bytes is over the limit.
func (l Limits) CheckFile(n int64) error { return check("file", n, l.File) }

// CheckNesting fails if the depth is over the limit.
func (l Limits) CheckNesting(depth int) error {
	return check("nesting", int64(depth), int64(l.Nesting))
}

// CheckMemory fails if n bytes in use are over the limit, or are more than the
// station's [MemoryPool] can spare.
func (l Limits) CheckMemory(n int64) error {
	if n > l.Memory || l.share == nil {
		return check("memory", n, l.Memory)
	}
	return l.share.resize(n)
}

// MemoryUntilCheck is for a language that counts its memory only now and then.
// With n bytes in use, it returns how many more may be taken before the next count.
func (l Limits) MemoryUntilCheck(n int64) int64 {
	room := max(l.Memory-n, l.Memory/8) // a nearly full memory is not counted at every step
	if l.share != nil {
		return min(room, max(n/4, 16*poolGrain))
	}
	return room
}

// CheckDisk fails if n bytes added to the data directory are over the limit.
func (l Limits) CheckDisk(n int64) error {
	if l.Disk == 0 {
		return nil
	}
	return check("disk", n, l.Disk)
}

func check(name string, n, limit int64) error {
	if n > limit {
		return &LimitError{name, limit}
	}
	return nil
}
