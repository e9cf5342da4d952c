package scenario

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"time"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/carrel/carrel/rigs/internal/sitetest"
)

func (r *runner) bench(args []string) error { return r.Bench(r.dir, args...) }

func (r *runner) send(args []string) error { return r.Send(args...) }

func (r *runner) expect(args []string) (sitetest.Finding, error) {
	wire, words, within := args[0], args[1:], time.Duration(-1)
	if n := len(words) - 2; n >= 0 && words[n] == "within" {
		d, err := durations(words[n+1:])
		if err != nil {
			return sitetest.Finding{}, err
		}
		if d[0] < 0 {
			return sitetest.Finding{}, errors.New("the time after within cannot be negative")
		}
		words, within = words[:n], d[0]
	}
	return r.Expect(wire, words, within)
}

func (r *runner) gap(args []string) (sitetest.Finding, error) {
	d, err := durations(args[1:])
	if err != nil {
		return sitetest.Finding{}, err
	}
	return r.Gap(args[0], d[0], d[1])
}

func (r *runner) golden(args []string) (sitetest.Finding, error) {
	name, wires := args[0], args[1:]
	if r.update && !r.negated && !r.written[name] {
		if err := r.writeGolden(name, wires); err != nil {
			return sitetest.Finding{}, err
		}
	}
	file := r.file(name)
	if file == nil {
		return sitetest.Finding{}, fmt.Errorf("the archive has no file %s: \"carrel test --update\" writes it", name)
	}
	return r.Golden(name, string(file.Data), wires)
}

// file returns a file of the archive, or nil.
func (r *runner) file(name string) *txtar.File {
	i := slices.IndexFunc(r.archive.Files, func(f txtar.File) bool { return f.Name == name })
	if i < 0 {
		return nil
	}
	return &r.archive.Files[i]
}

func (r *runner) writeGolden(name string, wires []string) error {
	if !filepath.IsLocal(name) {
		return fmt.Errorf("the file %q would lie outside the scenario", name)
	}
	text, err := r.GoldenText(wires)
	if err != nil {
		return err
	}
	if r.file(name) == nil {
		r.archive.Files = append(r.archive.Files, txtar.File{Name: name})
	}
	file := r.file(name)
	if !sitetest.IsGolden(string(file.Data)) {
		return fmt.Errorf("%s is not a golden trace, and --update would overwrite it", name)
	}
	r.written[name] = true
	if string(file.Data) != text {
		file.Data, r.changed = []byte(text), true
	}
	return nil
}
