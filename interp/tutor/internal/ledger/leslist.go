package ledger

import (
	"maps"

	"github.com/carrel/carrel/interp"
)

// A listing is what a lesson has put at one position of a leslist.
type listing struct {
	Position int    `json:"position"`
	Lesson   string `json:"lesson"` // "" if it was removed
}

// Leslist returns what lessons have changed in a leslist: a name by position,
// or "" where one was removed. The caller must not change it.
func (l *Ledger) Leslist(name string) (map[int]string, error) {
	if list := l.leslists[name]; list != nil {
		return list, nil
	}
	list := map[int]string{}
	err := l.store.View(func(tx interp.Tx) error {
		return Scan(tx, leslists, name+"\x00", func(_ string, at *listing) error {
			list[at.Position] = at.Lesson
			return nil
		})
	})
	if err != nil {
		return nil, err
	}
	maps.Copy(list, l.listings[name])
	l.leslists[name] = list
	return list, nil
}

// List puts a lesson at a position of a leslist, or with "" empties it.
func (l *Ledger) List(name string, position int, lesson string) error {
	if _, waiting := l.listings[name][position]; !waiting {
		if err := l.hold(0); err != nil {
			return err
		}
	}
	if l.listings[name] == nil {
		l.listings[name] = map[int]string{}
	}
	l.listings[name][position] = lesson
	if l.leslists[name] != nil {
		l.leslists[name][position] = lesson
	}
	return nil
}

func (l *Ledger) writeListings(tx interp.Tx) error {
	for name, list := range l.listings {
		for position, lesson := range list {
			if err := put(tx, leslists, serialKey(name, int64(position)), listing{position, lesson}); err != nil {
				return err
			}
		}
	}
	return nil
}
