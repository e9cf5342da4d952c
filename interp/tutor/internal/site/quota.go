package site

import (
	"math/bits"

	"github.com/carrel/carrel/interp/tutor/internal/word"
)

// The records are saved for all stations together, so each station's part of
// the disk is estimated here, as it makes a change.

const (
	entryBytes = 200 // about what any record takes, with its key
	wordBytes  = 21  // the most that a word takes, in octal
)

// A storedPlace is a record that can be written again and again, and takes room only once.
type storedPlace struct {
	file         string
	name, record int
}

func storedSize(words []word.Word) int {
	size := entryBytes
	for _, w := range words {
		size += bits.Len64(uint64(w))/3 + 2
	}
	return size
}

// store counts bytes against the station's disk limit.
func (s *sitting) store(bytes int) error {
	if s.Station.Store == nil {
		return nil
	}
	return s.Station.Store(int64(bytes))
}

// storeAt counts only the bytes by which a place grows.
func (s *sitting) storeAt(place storedPlace, bytes int) error {
	if err := s.store(bytes - s.stored[place]); err != nil {
		return err
	}
	if s.stored == nil {
		s.stored = map[storedPlace]int{}
	}
	s.stored[place] = bytes
	return nil
}
