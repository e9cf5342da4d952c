package owner

import (
	"errors"
	"io/fs"
	"strings"

	"github.com/carrel/carrel/interp"
)

// A Quota counts what one station has added to the data directory. What it
// replaces or deletes is given back. It belongs to one goroutine.
type Quota struct {
	// Check fails if so many bytes in all are too many.
	Check func(bytes int64) error
	used  int64
}

// Take counts more bytes, or fewer, unless that would pass the limit.
func (q *Quota) Take(bytes int64) error {
	if bytes > 0 {
		if err := q.Check(q.used + bytes); err != nil {
			return err
		}
	}
	q.used = max(q.used+bytes, 0)
	return nil
}

// spend takes the bytes that a write adds, and gives them back if it fails.
func (q *Quota) spend(bytes int64, write func() error) error {
	before := q.used
	err := q.Take(bytes)
	if err == nil {
		err = write()
	}
	if err != nil {
		q.used = before
	}
	return err
}

// About what a disk spends on even an empty file, and on an empty record.
const fileOverhead, recordOverhead = 4096, 32

// Files returns files whose growth is counted.
func (q *Quota) Files(files interp.Files) interp.Files {
	return &quotaFiles{Files: files, quota: q, sizes: map[string]int64{}}
}

type quotaFiles struct {
	interp.Files
	quota *Quota
	sizes map[string]int64 // of the files that this station has touched, with their overhead
}

func (f *quotaFiles) size(name string) int64 {
	size, known := f.sizes[strings.ToLower(name)]
	if !known {
		if data, err := f.Read(name); err == nil {
			size = fileOverhead + int64(len(data))
		}
	}
	return size
}

func (f *quotaFiles) Write(name string, data []byte) error {
	size := fileOverhead + int64(len(data))
	err := f.quota.spend(size-f.size(name), func() error { return f.Files.Write(name, data) })
	if err == nil {
		f.sizes[strings.ToLower(name)] = size
	}
	return err
}

func (f *quotaFiles) Append(name string, data []byte) error {
	files, ok := f.Files.(interp.Appender)
	if !ok {
		old, err := f.Read(name)
		if err != nil {
			return err
		}
		return f.Write(name, append(old, data...))
	}
	err := f.quota.spend(int64(len(data)), func() error { return files.Append(name, data) })
	if _, known := f.sizes[strings.ToLower(name)]; known && err == nil {
		f.sizes[strings.ToLower(name)] += int64(len(data))
	}
	return err
}

func (f *quotaFiles) Remove(name string) error {
	err := f.quota.spend(-f.size(name), func() error { return f.Files.Remove(name) })
	if err == nil || errors.Is(err, fs.ErrNotExist) {
		delete(f.sizes, strings.ToLower(name))
	}
	return err
}

// Records returns records whose growth is counted.
func (q *Quota) Records(records interp.Records) interp.Records { return quotaRecords{records, q} }

type quotaRecords struct {
	interp.Records
	quota *Quota
}

func (r quotaRecords) Update(f func(interp.Tx) error) error {
	return r.quota.spend(0, func() error {
		return r.Records.Update(func(tx interp.Tx) error {
			counted := &countingTx{Tx: tx}
			if err := f(counted); err != nil {
				return err
			}
			return r.quota.Take(counted.growth)
		})
	})
}

type countingTx struct {
	interp.Tx
	growth int64
}

// drop notes that whatever is under a key is about to go.
func (t *countingTx) drop(table, key string) error {
	old, found, err := t.Get(table, key)
	if found {
		t.growth -= int64(recordOverhead + len(key) + len(old))
	}
	return err
}

func (t *countingTx) Put(table, key string, value []byte) error {
	t.growth += int64(recordOverhead + len(key) + len(value))
	return errors.Join(t.drop(table, key), t.Tx.Put(table, key, value))
}

func (t *countingTx) Delete(table, key string) error {
	return errors.Join(t.drop(table, key), t.Tx.Delete(table, key))
}
