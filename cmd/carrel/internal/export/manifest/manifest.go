// Package manifest is site.json, which tells an exported site's engine what to play.
package manifest

import (
	"encoding/json"
	"fmt"

	"github.com/carrel/carrel/rigs"
)

const (
	// Name is the file's name, at the top of the site.
	Name = "site.json"
	// Format begins every manifest.
	Format = "carrel-site"
	// Version is that of the format, and follows its name.
	Version = 1
)

// A Site is a manifest. Its settings are those of [rigs.Config].
type Site struct {
	Format  string `json:"format"`
	Version int    `json:"version"`

	Lesson   string     `json:"lesson"` // builtin:NAME, a path in the site, or empty for the built-in shelf
	Lang     string     `json:"lang,omitempty"`
	Rig      string     `json:"rig,omitempty"`
	Terminal string     `json:"terminal,omitempty"`
	Set      []string   `json:"set,omitempty"`
	Speed    rigs.Speed `json:"speed"`
	Seed     *uint64    `json:"seed,omitempty"` // without one, each sitting has its own
	AsItWas  bool       `json:"asItWas,omitempty"`

	// Files has the size of each of the lessons' files, by its path in the site.
	// A plain file server lists no folders, so the engine lists them from this.
	Files map[string]int `json:"files"`
}

// Parse reads a manifest.
func Parse(data []byte) (*Site, error) {
	var s Site
	if err := json.Unmarshal(data, &s); err != nil || s.Format != Format {
		return nil, fmt.Errorf("%s is not the manifest of an exported site", Name)
	}
	if s.Version != Version {
		return nil, fmt.Errorf("%s has version %d, and this Carrel knows only %d", Name, s.Version, Version)
	}
	return &s, nil
}

// Config returns how the site's lessons are to be run.
func (s *Site) Config() rigs.Config {
	c := rigs.Config{
		Lesson: s.Lesson, Lang: s.Lang, Rig: s.Rig, Terminal: s.Terminal,
		Set: s.Set, Speed: s.Speed, AsItWas: s.AsItWas,
	}
	if s.Seed != nil {
		c.Seed = *s.Seed
	}
	return c
}
