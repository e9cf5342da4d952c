// Package export writes a static site that plays lessons with no server: the
// panel's own page, the lessons' files, and an engine, which is the panel and
// the rigs compiled to WebAssembly.
package export

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/carrel/carrel/cmd/carrel/internal/export/manifest"
	"github.com/carrel/carrel/cmd/carrel/internal/panel"
	"github.com/carrel/carrel/rigs"
)

// Options say what to export.
type Options struct {
	// Config is how the lessons are to be run. Its Lesson is one lesson, a
	// folder of them, or empty for the built-in ones.
	Config rigs.Config
	// FixSeed gives every sitting the seed of Config.
	FixSeed bool
	// Notice receives what the person should know meanwhile. It must be set.
	Notice func(message string)
}

// A Site is the files of an export, by their paths.
type Site map[string][]byte

// Make returns the site. A lesson with mistakes is refused.
func Make(ctx context.Context, o Options) (Site, error) {
	offered, err := panel.Offered(o.Config)
	if err != nil {
		return nil, err
	}
	if len(offered) == 0 {
		return nil, fmt.Errorf("%s: this folder has no lesson", o.Config.Lesson)
	}
	g, err := gather(o.Config, offered)
	if err != nil {
		return nil, err
	}
	site, err := panel.Page()
	if err != nil {
		return nil, err
	}
	site["index.html"] = bytes.Replace(site["index.html"], []byte("<html"), []byte("<html data-exported"), 1)
	site[manifest.Name], err = json.MarshalIndent(describe(o, g), "", "\t")
	if err != nil {
		return nil, err
	}
	maps.Copy(site, g.files)
	site[engineFile], site[runtimeFile], err = findEngine(ctx, g.edition(), o.Notice)
	return site, err
}

func describe(o Options, g *gathering) manifest.Site {
	c := o.Config
	m := manifest.Site{
		Format: manifest.Format, Version: manifest.Version,
		Lesson: g.start, Lang: c.Lang, Rig: c.Rig, Terminal: c.Terminal,
		Set: c.Set, Speed: c.Speed, AsItWas: c.AsItWas,
		Files: map[string]int{},
	}
	if o.FixSeed {
		m.Seed = &c.Seed
	}
	for name, data := range g.files {
		m.Files[name] = len(data)
	}
	return m
}

// Own returns the names of the user's own files that the site makes public, in order.
func (s Site) Own() []string {
	var names []string
	for name := range s {
		if own, ok := strings.CutPrefix(name, ownFolder+"/"); ok {
			names = append(names, own)
		}
	}
	slices.Sort(names)
	return names
}

// Size returns the bytes in all the site's files.
func (s Site) Size() (size int) {
	for _, data := range s {
		size += len(data)
	}
	return size
}

// CheckFolder fails unless a site can be written to dir without harm: it must
// be missing, or hold only hidden files, or be an earlier export.
func CheckFolder(dir string) error {
	entries, err := os.ReadDir(dir)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	visible := func(e fs.DirEntry) bool { return !strings.HasPrefix(e.Name(), ".") }
	if _, err := earlier(dir); err != nil && slices.ContainsFunc(entries, visible) {
		return fmt.Errorf("%s has other files in it: name a new folder, an empty one or an earlier export", dir)
	}
	return nil
}

// earlier returns the manifest of the export that is in a folder.
func earlier(dir string) (*manifest.Site, error) {
	data, err := os.ReadFile(filepath.Join(dir, manifest.Name))
	if err != nil {
		return nil, err
	}
	return manifest.Parse(data)
}

// Write puts the site in a folder that has passed [CheckFolder]. The lessons of
// an earlier export are removed, so that one withdrawn is no longer public.
func (s Site) Write(dir string) (err error) {
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return err
	}
	root, err := os.OpenRoot(dir)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, root.Close()) }()
	if old, err := earlier(dir); err == nil {
		for name := range old.Files {
			if err := root.Remove(name); err != nil && !errors.Is(err, fs.ErrNotExist) {
				return err
			}
		}
	}
	// The manifest goes first, so that an export that is cut short can be written over.
	for _, name := range append([]string{manifest.Name}, slices.Sorted(maps.Keys(s))...) {
		if err := root.MkdirAll(path.Dir(name), 0o755); err != nil {
			return err
		}
		if err := root.WriteFile(name, s[name], 0o644); err != nil {
			return err
		}
	}
	return nil
}
