package macro

import "strconv"

// Args returns the number of arguments of the call being performed. As in
// Mooers's paper, the function's name counts as one.
func (m *Machine) Args() int { return len(m.marks) - m.first - 1 }

// Arg returns an argument, or nothing if it was omitted. Number 0 is the
// function's name. The bytes are good until the function returns.
func (m *Machine) Arg(i int) []byte {
	if i >= m.Args() {
		return nil
	}
	from, to := m.marks[m.first+i], m.marks[m.first+i+1]
	return m.neutral[from:to:to]
}

// Text returns an argument as a string.
func (m *Machine) Text(i int) string { return string(m.Arg(i)) }

// Call returns the call being performed as it could have been typed.
func (m *Machine) Call() string {
	text := []byte("#(")
	if m.isInert {
		text = []byte("##(")
	}
	for i := range m.Args() {
		text = append(append(text, m.Arg(i)...), m.dialect.Separator)
	}
	text[len(text)-1] = ')'
	return string(text)
}

// Return adds text to the function's value. It fails at the memory limit.
func (m *Machine) Return(text string) error { return add(m, &m.value, text) }

// ReturnBytes is [Machine.Return] for bytes.
func (m *Machine) ReturnBytes(text []byte) error { return add(m, &m.value, text) }

// ReturnInt is [Machine.Return] for a number.
func (m *Machine) ReturnInt(n int) error {
	m.value = strconv.AppendInt(m.value, int64(n), 10)
	return nil
}

// Choose makes an argument the function's value.
func (m *Machine) Choose(i int) error {
	m.Discard()
	if err := m.ReturnBytes(m.Arg(i)); err != nil || m.Chosen == nil {
		return err
	}
	return m.Chosen(m.value)
}

// ChooseIf chooses argument i if the condition holds, and otherwise the next.
func (m *Machine) ChooseIf(condition bool, i int) error {
	if !condition {
		i++
	}
	return m.Choose(i)
}

// Fail chooses a Z argument, which is scanned even if the call is neutral.
func (m *Machine) Fail(z int) error {
	m.rescan = true
	return m.Choose(z)
}

// Rescan has the function's value scanned again, even if the call is neutral.
func (m *Machine) Rescan() { m.rescan = true }

// Shift drops the function's name, so that argument 1 becomes argument 0.
// There must be an argument 1.
func (m *Machine) Shift() { m.first++ }

// Discard empties the function's value.
func (m *Machine) Discard() { m.value = m.value[:0] }
