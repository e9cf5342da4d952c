package macro

import (
	"bytes"
)

// DefineString is ds,N,X.
func (m *Machine) DefineString() error { return m.Define(m.Arg(1), m.Arg(2)) }

// DeleteDefinition is dd,N1,N2...
func (m *Machine) DeleteDefinition() error {
	for i := 1; i < m.Args(); i++ {
		m.Delete(m.Arg(i))
	}
	return m.Charge(stepsPerForm*m.Args(), 0)
}

// SegmentString is ss,N,X1,X2... It leaves the pointer at the start.
func (m *Machine) SegmentString() error {
	f := m.StringForm(m.Arg(1))
	if f == nil || f.locked {
		return nil
	}
	f.Rewind()
	for i := 2; i < m.Args(); i++ {
		if err := m.segment(f, m.Arg(i), i-1); err != nil {
			return err
		}
	}
	return nil
}

// segment turns each occurrence of x that spans no gap into a gap.
func (m *Machine) segment(f *Form, x []byte, ordinal int) error {
	if len(x) == 0 {
		return nil
	}
	most := bytes.Count(f.Text, x)
	if err := m.Allocate((len(f.Gaps) + most) * bytesPerGap); err != nil {
		return err
	}
	if err := m.Work(len(f.Text) + bytesPerGap*(len(f.Gaps)+most)); err != nil || most == 0 {
		return err
	}
	text, gaps, from := f.Text[:0], make([]Gap, 0, len(f.Gaps)+most), 0 // the text only shrinks
	cut := func(to int) {
		for {
			before, _, found := bytes.Cut(f.Text[from:to], x)
			text = append(text, before...)
			if !found {
				from = to
				return
			}
			gaps, from = append(gaps, Gap{len(text), ordinal}), from+len(before)+len(x)
		}
	}
	for _, g := range f.Gaps {
		cut(g.At)
		gaps = append(gaps, Gap{len(text), g.Ordinal})
	}
	cut(len(f.Text))
	m.size += bytesPerGap * (len(gaps) - len(f.Gaps))
	f.Text, f.Gaps = text, gaps
	return nil
}

// CallString is cl,N,X1,X2...
func (m *Machine) CallString() error { return m.Expand(1) }

// Expand returns the form that an argument names, from its pointer on, with
// the arguments after that one in its gaps.
func (m *Machine) Expand(name int) error {
	f := m.StringForm(m.Arg(name))
	if f == nil {
		return nil
	}
	gaps, size := f.Gaps[f.NextGap:], len(f.Text)-f.At
	for _, g := range gaps {
		size += len(m.Arg(name + g.Ordinal))
	}
	if size > cap(m.value) {
		m.value = nil
		if err := grow(m, &m.value, size, 1); err != nil {
			return err
		}
	}
	value, at := m.value, f.At
	for _, g := range gaps {
		value, at = append(append(value, f.Text[at:g.At]...), m.Arg(name+g.Ordinal)...), g.At
	}
	m.value = append(value, f.Text[at:]...)
	return m.Charge(stepsPerForm+len(gaps)/2+size/64, 0)
}

// partial returns the form that a partial call reads, or nil if it is to do nothing.
func (m *Machine) partial() *Form {
	f := m.StringForm(m.Arg(1))
	if f == nil && m.dialect.Absent {
		return &Form{}
	}
	return f
}

// CallRestore is cr,N.
func (m *Machine) CallRestore() error {
	if f := m.StringForm(m.Arg(1)); f != nil {
		f.Rewind()
	}
	return nil
}

// CallSegment is cs,N,Z.
func (m *Machine) CallSegment() error {
	f := m.partial()
	switch {
	case f == nil:
		return nil
	case f.NextGap < len(f.Gaps):
		from := f.At
		f.At = f.Gaps[f.NextGap].At
		f.NextGap++
		return m.ReturnBytes(f.Text[from:f.At])
	case f.At == len(f.Text):
		return m.Fail(2)
	}
	rest := f.Rest()
	f.Seek(len(f.Text))
	return m.ReturnBytes(rest)
}

// CallCharacter is cc,N,Z.
func (m *Machine) CallCharacter() error {
	f := m.partial()
	switch {
	case f == nil:
		return nil
	case f.At == len(f.Text) && m.dialect.T64:
		f.passGaps(false)
	}
	return m.readExactly(f, 1, false, 2)
}

// CallN is cn,N,D,Z as T64 has it. It gives Z only if the pointer is at the very
// end. If fewer than D characters remain it gives those, and passes the gaps beyond
// them. For a D of 0 or -0 it passes the gaps up to the next character.
func (m *Machine) CallN() error {
	f, d := m.partial(), ParseNumber(m.Arg(2))
	if f == nil {
		return nil
	}
	from, to, lacking := f.measure(d.Magnitude(), d.Negative)
	if err := m.Charge(stepsPerForm+(to-from)/2, 0); err != nil {
		return err
	}
	if d.Negative && f.At+f.NextGap == 0 || !d.Negative && f.At == len(f.Text) && f.NextGap == len(f.Gaps) {
		return m.Fail(3)
	}
	f.pass(from, to, d.Negative)
	if lacking > 0 || from == to {
		f.passGaps(d.Negative)
	}
	return m.ReturnBytes(f.Text[from:to])
}

// CallExactlyN is cn,N,D,Z as GLURP has it: if fewer remain, it gives Z.
func (m *Machine) CallExactlyN() error {
	f, d := m.partial(), ParseNumber(m.Arg(2))
	if f == nil {
		return nil
	}
	return m.readExactly(f, d.Magnitude(), d.Negative, 3)
}

func (m *Machine) readExactly(f *Form, count int, leftwards bool, z int) error {
	from, to, lacking := f.measure(count, leftwards)
	if err := m.Charge(stepsPerForm+(to-from)/2, 0); err != nil {
		return err
	}
	if lacking > 0 {
		return m.Fail(z)
	}
	f.pass(from, to, leftwards)
	return m.ReturnBytes(f.Text[from:to])
}

// Initial is in,N,X,Z. An empty X is never found.
func (m *Machine) Initial() error {
	f, x := m.partial(), m.Arg(2)
	if f == nil {
		return nil
	}
	rest := f.Rest()
	i, work := m.index(rest, x)
	if m.dialect.T64 && len(f.Gaps) > f.NextGap {
		i, work = f.indexInSegments(x)
	}
	if err := m.Work(work); err != nil {
		return err
	}
	if i < 0 || len(x) == 0 {
		return m.Fail(3)
	}
	f.Seek(f.At + i + len(x))
	return m.ReturnBytes(rest[:i])
}

// index finds x in text, and tells how many characters it looked at.
func (m *Machine) index(text, x []byte) (i, work int) {
	if !m.dialect.FoldCase {
		i = bytes.Index(text, x)
		if i < 0 {
			return i, len(text)
		}
		return i, i
	}
	// Fold a window that doubles, so that a near match in a long form is cheap.
	x = upperASCII(x)
	for n := 2*len(x) + 64; ; n *= 2 {
		window := upperASCII(text[:min(n, len(text))])
		i = bytes.Index(window, x)
		if i >= 0 || len(window) == len(text) {
			return i, 2 * len(window)
		}
	}
}

func upperASCII(text []byte) []byte {
	upper := bytes.Clone(text)
	for i, c := range upper {
		if 'a' <= c && c <= 'z' {
			upper[i] = c - 'a' + 'A'
		}
	}
	return upper
}

// Equals is eq,X1,X2,X3,X4.
func (m *Machine) Equals() error {
	a, b := m.Arg(1), m.Arg(2)
	return m.ChooseIf(bytes.Equal(a, b) || m.dialect.FoldCase && bytes.EqualFold(a, b), 3)
}
