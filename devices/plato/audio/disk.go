package audio

import (
	"fmt"
	"path"
	"time"

	"github.com/carrel/carrel/internal/media"
)

// A Folder holds a lesson's files.
type Folder interface {
	// List returns the names of the files in a subfolder, in order.
	List(dir string) []string
	Read(name string) ([]byte, error)
}

// A Clip is a sound.
type Clip struct {
	Name   string // of its file, beside the lesson
	Length time.Duration
	// WAV returns the whole file.
	WAV func() ([]byte, error)
}

// A Disk is the sounds beside a lesson: audio/TRACK.wav starts at sector 0 of
// that track, and audio/TRACK-SECTOR.wav at that sector. A name may also have
// words in it, as in "Track 3.wav".
type Disk struct {
	folder Folder
	files  map[int]string // by first sector
	clips  map[int]*Clip  // those that have been read; nil for a bad one
	bad    func(error)
}

const dir = media.SoundDir

// Open finds the clips in a folder. Each is read when first played, and if it
// is not a WAV file then bad is told why, and it plays as silence.
func Open(folder Folder, bad func(error)) *Disk {
	d := &Disk{folder: folder, files: map[int]string{}, clips: map[int]*Clip{}, bad: bad}
	for sector, name := range media.Sounds(folder.List(dir)).Files {
		d.files[sector] = path.Join(dir, name)
	}
	return d
}

// before returns the last clip that starts at or before a sector.
func (d *Disk) before(at int) take {
	for ; d != nil && at >= 0; at-- {
		name, ok := d.files[at]
		if !ok {
			continue
		}
		if _, read := d.clips[at]; !read {
			d.clips[at] = d.read(name)
		}
		return take{d.clips[at], at}
	}
	return take{}
}

func (d *Disk) read(name string) *Clip {
	c := &Clip{Name: name, WAV: func() ([]byte, error) { return d.folder.Read(name) }}
	data, err := c.WAV()
	if err == nil {
		c.Length, err = media.WAVLength(data)
	}
	if err != nil {
		d.bad(fmt.Errorf("%s: %w", name, err))
		return nil
	}
	return c
}
