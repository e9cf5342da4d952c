// Package heaptrim keeps what a lesson has thrown away from doubling its memory.
//
// The memory limit counts what is in use. Left to itself, Go's collector lets as
// much again lie about, and is slow to return it, so a lesson that runs away
// would take twice the limit from the system before it was refused.
package heaptrim

import "runtime/debug"

// A Trimmer estimates what one station has taken from the system. The zero Trimmer is empty.
type Trimmer struct {
	kept  int64 // in use when it was last emptied
	since int64 // allocated since
}

// Add notes that n bytes are about to be allocated, beside those in use. If
// they and the garbage might together pass the limit, it first gives the garbage
// back to the system. A lesson that uses little never comes to that.
func (b *Trimmer) Add(n, used, limit int64) {
	b.since += n
	if b.full(used+n, limit) {
		// This is dear, and is kept because it lowers the most memory that such a
		// lesson takes by far more than a tenth. BenchmarkHeld measures that.
		debug.FreeOSMemory()
		b.kept, b.since = used, n
	}
}

func (b *Trimmer) full(used, limit int64) bool {
	const least = 16 << 20 // that is worth a collection
	return used > max(limit/4, least) && b.since > max(limit/8, least) && b.kept+b.since > limit
}
