package paper

import (
	"io"
	"slices"
)

// batch is how many marks a Copy lets gather. It divides Kept.
const batch = 1 << 14

// A Copy writes a roll's new marks as text, in batches.
type Copy struct {
	roll   *Roll
	stream *Stream
	out    io.Writer
	next   int64
	buf    []byte
	err    error
}

// Copy starts writing marks to out, from the next one made.
func (r *Roll) Copy(out io.Writer, s *Stream) *Copy {
	c := &Copy{roll: r, stream: s, out: out, next: r.count}
	r.copies = append(r.copies, c)
	return c
}

// Flush writes what has gathered. Close reports any error.
func (c *Copy) Flush() {
	buf, s := c.buf[:0], c.stream
	marks := c.roll.marks[c.next&(Kept-1):][:c.roll.count-c.next] // a batch never straddles the ring's end
	for len(marks) > 0 {
		m, n := marks[0].mark(), 0
		if m.Col == s.col && (m.By == Lesson || !s.LessonOnly) {
			buf = slices.Grow(buf, len(marks))
			n = copyRun(buf[len(buf):cap(buf)], marks)
			buf, s.col = buf[:len(buf)+n], advance(s.col, n)
		}
		if n == 0 {
			buf, n = s.Append(buf, m), 1
		}
		marks = marks[n:]
	}
	c.buf, c.next = buf, c.roll.count
	if len(buf) > 0 && c.err == nil {
		_, c.err = c.out.Write(buf)
	}
}

// copyRun copies the printing ASCII that marks begin with, for as long as they
// are alike and side by side, and returns how much there was.
func copyRun(text []byte, marks []packed) int {
	text, space := text[:len(marks)], marks[0]&^(oneColumn-1)|' '
	for i, m := range marks {
		if m-space > '~'-' ' {
			return i
		}
		text[i] = byte(m)
		space += oneColumn
	}
	return len(marks)
}

// Close flushes and stops.
func (c *Copy) Close() error {
	c.Flush()
	c.roll.copies = slices.DeleteFunc(c.roll.copies, func(d *Copy) bool { return d == c })
	return c.err
}
