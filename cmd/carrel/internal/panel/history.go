package panel

import (
	"errors"
	"io/fs"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/rigs"
	"github.com/carrel/carrel/rigs/store"
)

// mostHistory bounds what a sitting keeps in order to be rewound, in bytes.
const mostHistory = 32 << 20

// A history is what a sitting can be replayed from: its inputs, and the first
// value of everything stored that it has changed.
//
// While it is muted, for a replay, the lesson reads those first values, and writes
// only to a scratch copy. Afterwards it uses the real store again, where whatever the
// abandoned part of the sitting saved is still saved.
type history struct {
	inputs    []bus.Input
	before    values
	scratch   values // nil unless muted
	size      int
	dropped   error // why there is no history any more
	replaying bool  // the inputs that come are old ones

	now       func() time.Duration // in virtual time
	lastWrite time.Duration

	files   interp.Files
	records interp.Records
}

// A place is a record's table and key, or a file's folder, which begins with a slash, and its name.
type place struct{ table, key string }

// values holds nil for a place that is empty.
type values map[place][]byte

func newHistory(c rigs.Config) *history {
	files, records := c.Stores()
	return &history{before: values{}, files: files, records: records, now: func() time.Duration { return 0 }}
}

func (h *history) wrap(c *rigs.Config) {
	c.Files, c.Records = historyFiles{h, h.files, "/"}, historyRecords{h}
}

// muted reports whether writes go to the scratch copy. A kiosk's history is nil, and never is.
func (h *history) muted() bool { return h != nil && h.scratch != nil }

// drop forgets the sitting, for good.
func (h *history) drop(why error) { h.dropped, h.inputs, h.before = why, nil, values{} }

func (h *history) grow(bytes int) bool {
	const overhead = 64
	h.size += bytes + overhead
	if h.size > mostHistory && h.dropped == nil {
		h.drop(errors.New("the sitting is too long"))
	}
	return h.dropped == nil
}

func (h *history) add(in bus.Input) {
	if !h.replaying && h.grow(len(in.Data)) {
		h.inputs = append(h.inputs, in)
	}
}

// begin starts a replay, and returns the inputs up to a moment. It forgets the rest.
func (h *history) begin(to time.Duration) []bus.Input {
	h.replaying, h.scratch = true, values{}
	h.inputs = slices.DeleteFunc(h.inputs, func(in bus.Input) bool { return in.At > to })
	return h.inputs
}

// forgetWrites takes the scratch copy back to the start of the sitting.
func (h *history) forgetWrites() { h.scratch = maps.Clone(h.before) }

func (h *history) end() { h.replaying, h.scratch = false, nil }

// change is called before a write. It reports whether the write is to be real.
func (h *history) change(p place, value []byte, read func() ([]byte, bool, error)) (bool, error) {
	if h.muted() {
		h.scratch[p] = slices.Clone(value)
		return false, nil
	}
	h.lastWrite = max(h.lastWrite, h.now())
	if _, known := h.before[p]; known || h.dropped != nil {
		return true, nil
	}
	old, found, err := read()
	if err == nil && h.grow(len(p.key)+len(old)) {
		h.before[p] = nil
		if found {
			h.before[p] = present(old)
		}
	}
	return err == nil, err
}

func present(value []byte) []byte { return append([]byte{}, value...) }

type historyRecords struct{ *history }

func (r historyRecords) View(f func(interp.Tx) error) error {
	return r.records.View(func(tx interp.Tx) error { return f(historyTx{r.history, tx}) })
}

func (r historyRecords) Update(f func(interp.Tx) error) error {
	if r.muted() {
		return r.View(f)
	}
	return r.records.Update(func(tx interp.Tx) error { return f(historyTx{r.history, tx}) })
}

type historyTx struct {
	*history
	tx interp.Tx
}

func (t historyTx) Get(table, key string) ([]byte, bool, error) {
	if value, ok := t.scratch[place{table, key}]; ok {
		return slices.Clone(value), value != nil, nil
	}
	return t.tx.Get(table, key)
}

func (t historyTx) write(table, key string, value []byte, do func() error) error {
	live, err := t.change(place{table, key}, value, func() ([]byte, bool, error) { return t.tx.Get(table, key) })
	if live {
		return do()
	}
	return err
}

func (t historyTx) Put(table, key string, value []byte) error {
	return t.write(table, key, present(value), func() error { return t.tx.Put(table, key, value) })
}

func (t historyTx) Delete(table, key string) error {
	return t.write(table, key, nil, func() error { return t.tx.Delete(table, key) })
}

func (t historyTx) Scan(table, prefix string, visit func(string, []byte) error) error {
	if !t.muted() {
		return t.tx.Scan(table, prefix, visit)
	}
	found := map[string][]byte{}
	err := t.tx.Scan(table, prefix, func(key string, value []byte) error {
		found[key] = present(value)
		return nil
	})
	for _, key := range t.scratch.over(found, table, prefix) {
		if err == nil {
			err = visit(key, slices.Clone(found[key]))
		}
	}
	return err
}

// over lays the values on what was found in a table, and returns its keys in order.
func (vs values) over(found map[string][]byte, table, prefix string) []string {
	for p, value := range vs {
		if p.table == table && strings.HasPrefix(p.key, prefix) {
			found[p.key] = value
			if value == nil {
				delete(found, p.key)
			}
		}
	}
	return slices.Sorted(maps.Keys(found))
}

// historyFiles are one folder of the data directory. They implement [store.Folders].
type historyFiles struct {
	*history
	files interp.Files
	path  string
}

func (f historyFiles) place(name string) place { return place{f.path, strings.ToLower(name)} }

// folders returns the real folders, or else ones that keep nothing.
func (f historyFiles) folders() store.Folders {
	if folders, ok := f.files.(store.Folders); ok {
		return folders
	}
	return store.MemoryFiles().(store.Folders)
}

func (f historyFiles) Folder(name string) store.Folders {
	return historyFiles{f.history, f.folders().Folder(name), f.path + name + "/"}
}

func (f historyFiles) Folders() ([]string, error)     { return f.folders().Folders() }
func (f historyFiles) RemoveFolder(name string) error { return f.folders().RemoveFolder(name) }

func (f historyFiles) Read(name string) ([]byte, error) {
	data, ok := f.scratch[f.place(name)]
	switch {
	case !ok:
		return f.files.Read(name)
	case data == nil:
		return nil, &fs.PathError{Op: "reading", Path: name, Err: fs.ErrNotExist}
	}
	return slices.Clone(data), nil
}

func (f historyFiles) write(name string, data []byte, do func() error) error {
	live, err := f.change(f.place(name), data, func() ([]byte, bool, error) {
		old, err := f.files.Read(name)
		if errors.Is(err, fs.ErrNotExist) {
			return nil, false, nil
		}
		return old, true, err
	})
	if live {
		return do()
	}
	return err
}

func (f historyFiles) Write(name string, data []byte) error {
	return f.write(name, present(data), func() error { return f.files.Write(name, data) })
}

func (f historyFiles) Append(name string, data []byte) error {
	if files, ok := f.files.(interp.Appender); ok && !f.muted() {
		return f.write(name, nil, func() error { return files.Append(name, data) })
	}
	if old := f.scratch[f.place(name)]; old != nil {
		f.scratch[f.place(name)] = append(old, data...)
		return nil
	}
	old, err := f.Read(name)
	if err != nil {
		return err
	}
	return f.Write(name, append(old, data...))
}

func (f historyFiles) Remove(name string) error {
	if f.muted() { // no real removal will say that the file is missing
		if _, err := f.Read(name); err != nil {
			return err
		}
	}
	return f.write(name, nil, func() error { return f.files.Remove(name) })
}

func (f historyFiles) List() ([]string, error) {
	names, err := f.files.List()
	found := map[string][]byte{}
	for _, name := range names {
		found[name] = nil
	}
	return f.scratch.over(found, f.path, ""), err
}
