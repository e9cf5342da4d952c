package ledger

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/tutor/internal/sixbit"
	"github.com/carrel/carrel/interp/tutor/internal/word"
	"github.com/carrel/carrel/rigs/store"
)

func seeds(t require.TestingT, l *Ledger) *File {
	f, err := l.File("seeds")
	require.NoError(t, err)
	require.NoError(t, f.Reshape(Shape{64, 30}))
	return f
}

// contents gives each name's extra information, and then the first word of each record.
type contents map[Name][]word.Word

func contentsOf(t require.TestingT, f *File) contents {
	all := contents{}
	for i, e := range f.Entries() {
		all[e.Name] = []word.Word{word.Word(e.Info)}
		for number := 1; number <= e.Records; number++ {
			record, err := f.Record(i, number)
			require.NoError(t, err)
			all[e.Name] = append(all[e.Name], pad(slices.Clone(record), 1)[0])
		}
	}
	return all
}

// changeAtRandom makes one change to a file, and the same to its contents.
func changeAtRandom(t *rapid.T, f *File, want contents) {
	between := func(least, most int) int { return rapid.IntRange(least, most).Draw(t, "n") }
	name, other := Name{word.Word(between(1, 3))}, Name{word.Word(between(1, 3))}
	index, found := f.Find(name)
	has := len(want[name]) - 1
	switch kind := between(0, 6); {
	case !found:
		n := between(0, 3)
		require.NoError(t, f.Add(Entry{name, n, 0}))
		want[name] = make([]word.Word, 1+n)
	case kind == 0:
		require.NoError(t, f.Delete(index))
		delete(want, name)
	case kind == 1 && want[other] == nil:
		require.NoError(t, f.Rename(index, other))
		want[other] = want[name]
		delete(want, name)
	case kind == 2:
		want[name][0]++
		require.NoError(t, f.Inform(index, int(want[name][0])))
	case kind == 3:
		first := between(1, has+1)
		out, in := between(0, has+1-first), between(0, 2)
		require.NoError(t, f.Splice(index, first, out, in))
		want[name] = slices.Replace(want[name], first, first+out, make([]word.Word, in)...)
	case has > 0:
		number := between(1, has)
		want[name][number] = word.Word(between(0, 99))
		require.NoError(t, f.PutRecord(index, number, want[name][number:][:1]))
	}
}

func TestANamesetIsTheSameWheneverItIsSaved(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		disk := &fullDisk{Records: store.MemoryRecords()}
		l, want := New(disk, 1<<20), contents{}
		for range 60 {
			changeAtRandom(t, seeds(t, l), want)
			if rapid.IntRange(0, 3).Draw(t, "save") == 0 {
				disk.full = rapid.Bool().Draw(t, "full")
				if _, err := l.Save(); !disk.full {
					require.NoError(t, err)
					require.Equal(t, want, contentsOf(t, seeds(t, New(disk, 1<<20))))
				}
			}
			require.Equal(t, want, contentsOf(t, seeds(t, l)))
		}
	})
}

// A record that outlived its name would turn up in the next name of that spelling.
func TestTwoProcessesLeaveNoRecordWithoutAName(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		disk := store.MemoryRecords()
		both := []*Ledger{New(disk, 1<<20), New(disk, 1<<20)}
		for range 60 {
			l := both[rapid.IntRange(0, 1).Draw(t, "process")]
			changeAtRandom(t, seeds(t, l), contentsOf(t, seeds(t, l)))
			if rapid.IntRange(0, 2).Draw(t, "save") > 0 {
				continue
			}
			_, err := l.Save()
			require.NoError(t, err)
			f, allowed := seeds(t, New(disk, 1<<20)), map[string]bool{}
			for _, e := range f.Entries() {
				for number := range e.Records {
					allowed[serialKey(f.key(e.Name), int64(number+1))] = true
				}
			}
			require.NoError(t, disk.View(func(tx interp.Tx) error {
				return tx.Scan(namesets, "", func(key string, _ []byte) error {
					if !allowed[key] {
						return fmt.Errorf("%q is stray", key)
					}
					return nil
				})
			}))
		}
	})
}

func TestTwoProcessesKeepEachOthersChanges(t *testing.T) {
	disk := store.MemoryRecords()
	one, two := New(disk, 1<<20), New(disk, 1<<20)
	require.NoError(t, seeds(t, one).Add(Entry{Name{1}, 2, 0}))
	require.NoError(t, seeds(t, one).Add(Entry{Name{2}, 1, 0}))
	save(t, one)

	a, b := seeds(t, one), seeds(t, two)
	for _, err := range []error{
		a.PutRecord(0, 1, Words{11}), a.Splice(0, 3, 0, 1),
		a.PutRecord(0, 3, Words{13}), a.Delete(1), a.Add(Entry{Name{3}, 0, 3}),
		b.PutRecord(0, 2, Words{12}), b.Inform(0, 7), b.PutRecord(1, 1, Words{21}), b.Add(Entry{Name{4}, 0, 4}),
		one.List("house", 1, "hall"), two.List("house", 2, "attic"),
	} {
		require.NoError(t, err)
	}
	save(t, one)
	save(t, two)
	for _, l := range []*Ledger{one, two} {
		assert.Equal(t, contents{{1}: {7, 11, 12, 13}, {3}: {3}, {4}: {4}}, contentsOf(t, seeds(t, l)))
		list, err := l.Leslist("house")
		require.NoError(t, err)
		assert.Equal(t, map[int]string{1: "hall", 2: "attic"}, list)
	}
}

func TestTheKindOfFileSavedFirstStands(t *testing.T) {
	disk := store.MemoryRecords()
	one, two := New(disk, 1000), New(disk, 1000)
	seeds(t, one)
	f, err := two.File("seeds")
	require.NoError(t, err)
	require.NoError(t, f.Reshape(Shape{Words: 64}))
	save(t, one)
	save(t, two)
	f, err = two.File("seeds")
	require.NoError(t, err)
	assert.Equal(t, Shape{64, 30}, f.Shape)
}

func TestAChangeWithoutRoomChangesNothing(t *testing.T) {
	l := New(store.MemoryRecords(), 3000)
	f := seeds(t, l)
	require.NoError(t, f.Add(Entry{Name{1}, 2, 0}))
	require.NoError(t, f.PutRecord(0, 1, slices.Repeat(Words{5}, 150)))
	require.ErrorIs(t, f.PutRecord(0, 2, slices.Repeat(Words{6}, 150)), ErrBacklog)
	require.ErrorIs(t, f.Rename(0, Name{2}), ErrBacklog)
	require.ErrorIs(t, f.Splice(0, 1, 0, 1), ErrBacklog)
	require.ErrorIs(t, f.Add(Entry{Name: Name{3}}), ErrBacklog)
	require.ErrorIs(t, l.List("house", 0, "hall"), ErrBacklog)
	save(t, l)
	assert.Equal(t, contents{{1}: {0, 5, 0}}, contentsOf(t, seeds(t, l)))
}

func TestAClosedCommonIsKeptOnlyUntilItIsSaved(t *testing.T) {
	l := New(store.MemoryRecords(), 1000)
	open(t, l, 100)
	l.CloseCommon("herbs,counts")
	assert.Empty(t, l.commons)

	c := open(t, l, 100)
	c.Words[0] = 7
	c.Touch()
	require.NoError(t, l.CheckCommons())
	l.CloseCommon("herbs,counts")
	require.ErrorIs(t, l.CheckCommons(), ErrBacklog)
	save(t, l)
	assert.Empty(t, l.commons)
	assert.Equal(t, word.Word(7), open(t, l, 100).Words[0])
}

func TestFilesOfVersion1(t *testing.T) {
	const future, wide = "plato.file\tfuture\t2{}", "plato.file\twide\t" + `1{"words":64,"characters":31}`
	l := New(sample(t, "plato-files-1.tsv", future, wide), 1000)
	f, err := l.File("marks")
	require.NoError(t, err)
	assert.Equal(t, Shape{Words: 64}, f.Shape)

	f, err = l.File("seeds")
	require.NoError(t, err)
	assert.Equal(t, Shape{128, 12}, f.Shape)
	assert.Equal(t, []Entry{{Name{sixbit.Left("bean")}, 2, 9}}, f.Entries())
	record, err := f.Record(0, 2)
	require.NoError(t, err)
	assert.Equal(t, Words{0, 21}, record)

	list, err := l.Leslist("house")
	require.NoError(t, err)
	assert.Equal(t, map[int]string{1: "", 4: "shed"}, list)

	_, err = l.File("future")
	assert.ErrorContains(t, err, "a format that this Carrel does not know")
	_, err = l.File("wide")
	assert.ErrorContains(t, err, "damaged")
}
