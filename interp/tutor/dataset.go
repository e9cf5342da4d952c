package tutor

import (
	"cmp"
	"slices"

	"github.com/carrel/carrel/interp/tutor/internal/expr"
	"github.com/carrel/carrel/interp/tutor/internal/ledger"
	"github.com/carrel/carrel/interp/tutor/internal/sixbit"
	"github.com/carrel/carrel/interp/tutor/internal/word"
)

// Datasets: files of numbered records in permanent storage. The same commands
// attach a nameset, and move its records.

func datasetFamily() family {
	return family{
		commands: map[string]command{
			"dataset": {compile: compileDataset},
			"attach":  {compile: compileDataset},
			"detach":  {compile: compileDetach},
			"datain":  {compile: compileTransfer(false)},
			"dataout": {compile: compileTransfer(true)},
		},
		variables: map[string]variableFunc{
			"error": func(s *station) int { return s.zreturn + 1 },
			"zwpr":  (*station).wordsPerRecord,
			"zrecs": (*station).recordsInReach,
		},
		words: map[string]func(*station) int64{
			"zfile": func(s *station) int64 { return sixbit.Left(s.site.visit.dataset).Int() },
			"zftype": func(s *station) int64 {
				switch f := s.attachedFile(); {
				case f == nil:
					return 0
				case f.Characters > 0:
					return sixbit.Left("nameset").Int()
				}
				return sixbit.Left("dataset").Int()
			},
		},
	}
}

const (
	mostRecords = ledger.MostRecords

	leastRecord = 64 // words
	usualRecord = 320
	mostRecord  = ledger.MostWords

	recordSteps = 5000 // what going to the store for a record costs
)

// compileDataset takes a name, and perhaps the number of words in a record, and
// perhaps ro or rw.
func compileDataset(c *compiler, t tag) op {
	items := c.args(t, 0, 3)
	if len(items) == 0 {
		return func(s *station) { s.site.visit.dataset = "" }
	}
	name, size, how := c.fileName(items[0], "a dataset"), 0, access{}
	if mode := items[len(items)-1].String(); len(items) > 1 && (mode == "ro" || mode == "rw") {
		how.readOnly, items = mode == "ro", items[:len(items)-1]
	}
	if len(items) == 3 {
		c.failf(items[2], "only ro or rw may come here; Carrel's files have no code words")
	} else if len(items) == 2 {
		size = c.recordSize(items[1])
	}
	return func(s *station) {
		s.attachFile(name(s), size, how)
		f := s.attachedFile()
		s.zreturn = truth(f != nil)
		if f != nil && size > 0 && !how.readOnly {
			s.must(f.Reshape(ledger.Shape{Words: size, Characters: f.Characters}))
		}
	}
}

func (c *compiler) recordSize(t tag) int {
	size := c.constant(t)
	if size < leastRecord || size > mostRecord {
		c.failf(t, "a record has from %d to %d words", leastRecord, mostRecord)
	}
	return size
}

// attachFile chooses a file. Its records have their own size if the one given is 0.
func (s *station) attachFile(name string, size int, how access) {
	v := s.site.visit
	s.owe(recordSteps)
	v.dataset, v.recordSize = lessonName(name), size
	if how != v.attached().access {
		v.attach().access = how
	}
}

// attachedFile returns nil if there is none. It is good until the station next waits.
func (s *station) attachedFile() *ledger.File {
	if s.site.visit.dataset == "" {
		return nil
	}
	f, err := s.site.ledger.File(s.site.visit.dataset)
	s.must(err)
	return f
}

func (s *station) wordsPerRecord() int {
	if f := s.attachedFile(); f != nil {
		return cmp.Or(s.site.visit.recordSize, f.Words, usualRecord)
	}
	return 0
}

// recordsInReach returns how many records the dataset has, or the selected name.
func (s *station) recordsInReach() int {
	if f := s.attachedFile(); f == nil {
		return 0
	} else if f.Characters == 0 {
		return mostRecords
	}
	n, _ := s.nameset()
	return n.entry().Records
}

// compileDetach gives up a dataset, by default the one in use, and what the
// station has reserved of it.
func compileDetach(c *compiler, t tag) op {
	name := func(s *station) string { return s.site.visit.dataset }
	if !t.Blank() {
		name = c.fileName(c.args(t, 1, 1)[0], "a dataset")
	}
	return func(s *station) {
		dataset := lessonName(name(s))
		s.release(func(r reservation) bool { return r.common == nil && r.dataset == dataset })
		if v := s.site.visit; v.dataset == dataset {
			v.dataset = ""
		}
	}
}

func (s *station) datasetInUse() string {
	if s.site.visit.dataset == "" {
		s.failf("no -dataset- has been named")
	}
	return s.site.visit.dataset
}

// recordRange evaluates the number of a record, and perhaps a count.
func (s *station) recordRange(number number, count []number) (first, n int) {
	first, n = number.int(s), 1
	if len(count) > 0 {
		n = count[0].int(s)
	}
	if first < 1 || n < 1 || n > mostRecords-(first-1) {
		s.failf("%d records from record %d do not lie within the %d of a dataset", n, first, mostRecords)
	}
	return first, n
}

// compileTransfer takes "record;place;count", where the place is as in -transfr-.
// The last record is cut short if the place has no room for all of it.
func compileTransfer(writing bool) func(*compiler, tag) op {
	return func(c *compiler, t tag) op {
		groups := groupsOf(t)
		if len(groups) > 2 && extentKinds[groups[1].String()] != "" && !c.defined(groups[1].String()) {
			groups = append([]tag{groups[0], groups[1].Through(groups[2])}, groups[3:]...)
		}
		if len(groups) < 2 || len(groups) > 3 {
			c.failf(t, "-%s- is written record;variable;number of records", c.stmt.Command)
		}
		record, place, count, room := c.expr(groups[0]), c.extent(groups[1]), each(groups[2:], c.expr), c.room(groups[1])
		return func(s *station) {
			first, n := s.recordRange(record, count)
			name, characters := s.datasetInUse(), n*s.wordsPerRecord()*sixbit.PerWord
			s.wait(func() error { return s.env.Meter.Disk(name, characters) })
			s.zreturn = s.mayTransfer(first, n, writing)
			if s.zreturn != -1 {
				return
			}
			size := s.wordsPerRecord()
			records := slices.Collect(slices.Chunk(place.words(s, max(min(n*size, room(s)), (n-1)*size+1)), size))
			s.owe(n * recordSteps)
			if writing {
				s.dataout(first, records)
			} else {
				s.datain(first, records)
				place.changed(s)
			}
		}
	}
}

// mayTransfer returns -1, or 0 if the records are out of reach, or the station
// that has reserved them.
func (s *station) mayTransfer(first, n int, writing bool) int {
	readOnly := s.site.visit.attached().readOnly
	if writing && readOnly || first+n-1 > s.recordsInReach() {
		return 0
	}
	if other := s.site.holder(s.someRecords(first, n)); other != nil && !readOnly {
		return other.env.Number
	}
	return -1
}

// room compiles the number of words from a place to the end of what it is in.
func (c *compiler) room(t tag) func(*station) int {
	if items := c.args(t, 1, 2); len(items) == 2 {
		kind, position := extentKinds[items[0].String()], c.expr(items[1])
		return func(s *station) int { return len(s.block(kind)) - position.int(s) + 1 }
	}
	v := c.wholeVariable(t)
	return func(s *station) int {
		bank, index := v.Address(&s.mem)
		if bank == expr.Student || bank == expr.Common {
			return bank.Size() - index
		}
		return len(s.mem.Banks[bank]) - index
	}
}

func (s *station) datain(first int, records [][]word.Word) {
	n, named := s.nameset()
	for i, words := range records {
		var stored ledger.Words
		var err error
		if named && n.index >= 0 {
			stored, err = n.Record(n.index, first+i)
		} else {
			stored, err = s.site.ledger.Record(s.site.visit.dataset, first+i)
		}
		s.must(err)
		clear(words[copy(words, stored):])
	}
}

func (s *station) dataout(first int, records [][]word.Word) {
	if f := s.attachedFile(); f.Words == 0 {
		s.must(f.Reshape(ledger.Shape{Words: s.wordsPerRecord()}))
	}
	n, named := s.nameset()
	for i, words := range records {
		if named {
			s.must(n.PutRecord(n.index, first+i, words))
		} else {
			s.must(s.site.ledger.PutRecord(s.site.visit.dataset, first+i, words))
		}
	}
}
