package projection

import (
	"encoding/json"
	"errors"
	"fmt"
	"hash/fnv"
	"io/fs"
)

const memoryVersion = 1

// versioned starts every file in an operator's memory.
type versioned struct {
	Version int `json:"version"`
}

func (v *versioned) version() *int { return &v.Version }

type memo interface{ version() *int }

// fileName returns the name under which something is kept for one projector.
func fileName(what, projector string) string {
	return fmt.Sprintf("%s-%s.json", what, fingerprint(projector))
}

func fingerprint(text string) string {
	h := fnv.New32a()
	_, _ = h.Write([]byte(text)) // a hash never fails
	return fmt.Sprintf("%08x", h.Sum32())
}

// recall reads a file into m, which it leaves alone if there is none.
func recall(memory Memory, file string, m memo) error {
	data, err := memory.Read(file)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err == nil {
		err = json.Unmarshal(data, m)
	}
	if err == nil && *m.version() != memoryVersion {
		err = fmt.Errorf("%s has version %d, and this Carrel reads version %d", file, *m.version(), memoryVersion)
	}
	return err
}

func remember(memory Memory, file string, m memo) error {
	*m.version() = memoryVersion
	data, err := json.Marshal(m)
	if err != nil {
		return err
	}
	return memory.Write(file, append(data, '\n'))
}
