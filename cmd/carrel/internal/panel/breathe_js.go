package panel

import "time"

// A breather lets the browser have its thread. WebAssembly pre-empts nothing, so
// a site that never sleeps, as at full speed, would never hear another key.
type breather struct {
	calls int
	last  time.Time
}

// breathe is called between events, and sleeps for a moment now and then.
func (b *breather) breathe() {
	const lookEvery, longest = 32, 30 * time.Millisecond
	b.calls++
	if b.calls%lookEvery == 0 && time.Since(b.last) > longest {
		time.Sleep(time.Millisecond)
		b.last = time.Now()
	}
}
