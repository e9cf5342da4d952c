package trace

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"time"
	"unicode/utf8"

	"github.com/carrel/carrel/bus"
)

const (
	recordingFormat   = "carrel-recording"
	recordingVersion  = 1
	recordingRevision = 1
)

// A Recording is all that decides a run besides the lesson and its data.
type Recording struct {
	Seed   uint64
	Date   time.Time // of time zero
	Args   []string  // the flags that chose the rig and its parameters
	Vacant bool      // nobody was signed on at the start
	Inputs []bus.Input
	End    time.Duration // when the run stopped; its last input, if it was killed
	Busy   bool          // it was stopped before the bus had settled

	// FirstRelease says that it was made by the first release, in which signing
	// off could make a run that had settled look Busy. Record ignores it.
	FirstRelease bool
}

type recordingHeader struct {
	Format  string    `json:"format"`
	Version int       `json:"version"`
	Seed    uint64    `json:"seed"`
	Date    time.Time `json:"date"`
	Args    []string  `json:"args,omitempty"`
	Vacant  bool      `json:"vacant,omitempty"`
	// Revision tells apart writers of one version. The first release wrote none.
	Revision int `json:"revision,omitempty"`
}

// A recordingLine is an input or, without an inlet, the end of the run.
type recordingLine struct {
	At    time.Duration `json:"t"`
	Inlet string        `json:"inlet,omitempty"`
	Text  string        `json:"text,omitempty"`
	Busy  bool          `json:"busy,omitempty"`
	Bytes []byte        `json:"bytes,omitempty"` // for data that is not UTF-8
}

// Record writes the seed, date and arguments of head to out, and then each
// input to b as it comes, so that a killed run can still be replayed.
func Record(b *bus.Bus, out io.Writer, head Recording) *Writer {
	enc := json.NewEncoder(out)
	enc.SetEscapeHTML(false)
	err := enc.Encode(recordingHeader{
		Format: recordingFormat, Version: recordingVersion, Revision: recordingRevision,
		Seed: head.Seed, Date: head.Date, Args: head.Args, Vacant: head.Vacant,
	})
	write := func(line recordingLine) {
		if err == nil {
			err = enc.Encode(line)
		}
	}
	cancel := b.Record(func(in bus.Input) {
		if utf8.ValidString(in.Data) {
			write(recordingLine{At: in.At, Inlet: in.Inlet, Text: in.Data})
		} else {
			write(recordingLine{At: in.At, Inlet: in.Inlet, Bytes: []byte(in.Data)})
		}
	})
	return &Writer{[]func() error{func() error {
		cancel()
		write(recordingLine{At: b.Now(), Busy: !b.Settled()})
		return err
	}}}
}

// ReadRecording reads what Record wrote. A last line cut short is ignored.
func ReadRecording(r io.Reader) (*Recording, error) {
	in := bufio.NewReader(r)
	first, err := in.ReadBytes('\n')
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	var head recordingHeader
	if json.Unmarshal(first, &head) != nil || head.Format != recordingFormat {
		return nil, errors.New("not a recording made by --record")
	}
	if head.Version != recordingVersion {
		const unknown = "the recording has version %d, and this Carrel reads version %d"
		return nil, fmt.Errorf(unknown, head.Version, recordingVersion)
	}
	rec := &Recording{Seed: head.Seed, Date: head.Date, Args: head.Args, Vacant: head.Vacant}
	rec.FirstRelease = head.Revision == 0
	for n := 2; ; n++ {
		text, readErr := in.ReadBytes('\n')
		if readErr != nil && !errors.Is(readErr, io.EOF) {
			return nil, readErr
		}
		if err := rec.add(text); err != nil && readErr == nil {
			return nil, fmt.Errorf("line %d: %w", n, err)
		}
		if readErr != nil {
			return rec, nil
		}
	}
}

func (rec *Recording) add(text []byte) error {
	if len(bytes.TrimSpace(text)) == 0 {
		return nil
	}
	var line recordingLine
	if err := json.Unmarshal(text, &line); err != nil {
		return err
	}
	if line.At < rec.End {
		return errors.New("time runs backwards")
	}
	rec.End, rec.Busy = line.At, line.Busy
	if line.Inlet != "" {
		rec.Inputs = append(rec.Inputs, bus.Input{At: line.At, Inlet: line.Inlet, Data: line.Text + string(line.Bytes)})
	}
	return nil
}
