package interp

import "fmt"

// Limits bound what an untrusted lesson can use.
type Limits struct {
	File    int64 `param:"file" basis:"option" min:"1" doc:"bytes in one file of a lesson"`
	Nesting int   `param:"nesting" basis:"option" min:"1" max:"200000" doc:"depth of nesting in source"`
	Memory  int64 `param:"memory" basis:"option" min:"1" doc:"bytes of lesson memory"`
	Steps   int64 `param:"steps" basis:"option" min:"1" doc:"steps without waiting or showing anything"`
}

// DefaultLimits returns the limits in force unless the user sets others.
func DefaultLimits() Limits {
	return Limits{File: 16 << 20, Nesting: 10_000, Memory: 256 << 20, Steps: 100_000_000}
}

// A LimitError reports a limit that was reached, and how to raise it.
type LimitError struct {
	Name  string // the parameter: file, nesting, memory or steps
	Limit int64
}

func (e *LimitError) Error() string {
	what := map[string]string{
		"file":    "file size limit: more than %s",
		"nesting": "nesting limit: more than %s levels deep",
		"memory":  "memory limit: more than %s in use",
		"steps":   "step limit: %s steps without waiting or showing anything",
	}[e.Name]
	amount := fmt.Sprint(e.Limit)
	if e.Name == "file" || e.Name == "memory" {
		amount += " bytes"
		if e.Limit%(1<<20) == 0 {
			amount = fmt.Sprint(e.Limit>>20, " MiB")
		}
	}
	return fmt.Sprintf(what+" (raise it with --set limits.%s=N)", amount, e.Name)
}

// CheckFile fails if a file of n bytes is over the limit.
func (l Limits) CheckFile(n int64) error { return check("file", n, l.File) }

// CheckNesting fails if the depth is over the limit.
func (l Limits) CheckNesting(depth int) error {
	return check("nesting", int64(depth), int64(l.Nesting))
}

// CheckMemory fails if n bytes in use are over the limit.
func (l Limits) CheckMemory(n int64) error { return check("memory", n, l.Memory) }

func check(name string, n, limit int64) error {
	if n > limit {
		return &LimitError{name, limit}
	}
	return nil
}
