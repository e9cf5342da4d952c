package macro

const bytesPerMark, bytesPerCall = 8, 16

// used is the room that the machine has taken, whether or not it is full.
func (m *Machine) used() int64 {
	text := len(m.active) + cap(m.neutral) + cap(m.value)
	stacks := bytesPerMark*cap(m.marks) + bytesPerCall*cap(m.calls)
	return int64(text + stacks + m.size)
}

// Reserve fails if that many more bytes would pass the memory limit.
func (m *Machine) Reserve(n int) error { return m.limits.CheckMemory(m.used() + int64(n)) }

// Allocate is [Machine.Reserve] for a caller that will allocate the bytes at once.
func (m *Machine) Allocate(n int) error {
	err := m.Reserve(n)
	if err == nil {
		m.trimmer.Add(int64(n), m.used(), m.limits.Memory)
	}
	return err
}

// allocateRoom is [Machine.Allocate] for the scan itself, which may always have
// a little, so that forms can be deleted when they have filled the memory.
func (m *Machine) allocateRoom(n int) error {
	if n <= 1024 {
		return nil
	}
	return m.Allocate(n)
}

// grow makes room in a slice for so many more elements, at least doubling it.
func grow[T any](m *Machine, s *[]T, more, bytesEach int) error {
	if more <= cap(*s)-len(*s) {
		return nil
	}
	n := max(2*len(*s), len(*s)+more+more/8, 32)
	if err := m.allocateRoom(n * bytesEach); err != nil {
		return err
	}
	*s = append(make([]T, 0, n), *s...)
	return nil
}

// add appends text to one of the machine's strings, within the memory limit.
func add[T string | []byte](m *Machine, s *[]byte, text T) error {
	if len(text) > cap(*s)-len(*s) {
		if err := grow(m, s, len(text), 1); err != nil {
			return err
		}
	}
	*s = append(*s, text...)
	return nil
}
