package rigs

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/spf13/pflag"

	"github.com/carrel/carrel/bus/bridge"
	"github.com/carrel/carrel/internal/textfile"
	"github.com/carrel/carrel/rigs/lessons"
)

const (
	configVersion = 1
	configLimit   = 1 << 20 // bytes
)

// configKeys are the flags that a config file may set, besides its tables. One
// file serves an installation, so a command ignores those it does not have.
var configKeys = []string{
	"lesson", "rig", "terminal", "lang", "speed", "seed", "student", "data",
	"trace", "screenshot", "record", "no-echo", "cold-start",
	"connect", "listen", "telnet", "plato-ascii", "plato-classic",
	"class", "kiosk", "idle", "roster", "allow", "teacher-key", "memory",
}

// pathKeys are those that start from the file's own folder.
var pathKeys = []string{"lesson", "data", "roster", "trace", "screenshot", "record", "shadow"}

// AddConfigFlag declares --config alone, for a command that wants only some of
// what [Config.AddFlags] declares.
func (c *Config) AddConfigFlag(fs *pflag.FlagSet) {
	file := &configFile{config: c, flags: fs, values: map[string]string{}, counts: map[string]int{}}
	fs.Var(file, "config", "read flags and wiring from a TOML `file`; the command line wins")
}

// A configFile is the value of --config. Setting it sets other flags.
type configFile struct {
	config *Config
	flags  *pflag.FlagSet
	path   string
	values map[string]string // what files have set each flag to
	counts map[string]int    // how many of --set and --attach came from files
}

func (f *configFile) String() string { return f.path }
func (f *configFile) Type() string   { return "file" }

// Set reads a file.
func (f *configFile) Set(path string) error {
	f.path = f.config.input(path)
	doc, err := readTOML(f.path)
	if err != nil {
		return err
	}
	// A file that gives no version is of the first.
	if version, given := doc["version"]; given && fmt.Sprint(version) != fmt.Sprint(configVersion) {
		return fmt.Errorf("the file has version %v, and this Carrel reads version %d", version, configVersion)
	}
	delete(doc, "version")
	for _, key := range slices.Sorted(maps.Keys(doc)) {
		if err := f.apply(strings.ReplaceAll(strings.ToLower(key), "_", "-"), doc[key]); err != nil {
			return fmt.Errorf("%s: %w", key, err)
		}
	}
	return nil
}

func readTOML(path string) (doc map[string]any, err error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	data, err := io.ReadAll(io.LimitReader(file, configLimit+1))
	err = errors.Join(err, file.Close())
	if err != nil {
		return nil, err
	} else if len(data) > configLimit {
		return nil, fmt.Errorf("a config file is at most %d MiB", configLimit>>20)
	}
	text, err := textfile.Decode(data)
	if err == nil {
		err = toml.Unmarshal([]byte(text), &doc)
	}
	if de, ok := errors.AsType[*toml.DecodeError](err); ok {
		line, column := de.Position()
		return nil, fmt.Errorf("%s:%d:%d: %s", path, line, column, strings.TrimPrefix(de.Error(), "toml: "))
	}
	return doc, err
}

func (f *configFile) apply(key string, value any) error {
	switch {
	case key == "set":
		entries, err := settings("", value)
		return errors.Join(err, f.insert(key, &f.config.Set, entries))
	case key == "attach":
		entries, err := f.attachments(value)
		return errors.Join(err, f.insert(key, &f.config.Attach, entries))
	case !slices.Contains(configKeys, key):
		return fmt.Errorf("no such key: want %s, [set] or [attach.DEVICE]", strings.Join(configKeys, ", "))
	}
	text, err := f.scalar(key, value)
	switch flag := f.flags.Lookup(key); {
	case err != nil:
		return err
	case key == "lesson":
		f.config.Lesson = text
	case flag == nil || flag.Changed && flag.Value.String() != f.values[key]:
	default:
		if err := flag.Value.Set(text); err != nil {
			return err
		}
		flag.Changed, f.values[key] = true, flag.Value.String()
	}
	return nil
}

// insert puts a file's entries after those of earlier files, but before those of
// the command line, wherever on it they stand.
func (f *configFile) insert(flag string, list *[]string, entries []string) error {
	if len(entries) == 0 {
		return nil
	}
	all := slices.Insert(slices.Clone(*list), f.counts[flag], entries...)
	if f.flags.Lookup(flag) != nil {
		// The flag's first use would replace the list; this is that use.
		if err := f.flags.Set(flag, ""); err != nil {
			return err
		}
	}
	*list = all
	f.counts[flag] += len(entries)
	return nil
}

func (f *configFile) scalar(key string, value any) (string, error) {
	text, err := scalar(value)
	isPath := slices.Contains(pathKeys, key) && text != "" && !strings.HasPrefix(text, lessons.Prefix)
	if isPath && !filepath.IsAbs(text) {
		return filepath.Abs(filepath.Join(filepath.Dir(f.path), text))
	}
	return text, err
}

func scalar(value any) (string, error) {
	switch value.(type) {
	case string, int64, float64, bool:
		return fmt.Sprint(value), nil
	}
	return "", errors.New("want a string, a number, true or false")
}

// settings flattens a table into device.parameter=value. A list of such strings
// will do too.
func settings(prefix string, value any) (entries []string, err error) {
	switch v := value.(type) {
	case map[string]any:
		for _, key := range slices.Sorted(maps.Keys(v)) {
			more, err := settings(strings.TrimPrefix(prefix+"."+key, "."), v[key])
			if err != nil {
				return nil, err
			}
			entries = append(entries, more...)
		}
		return entries, nil
	case []any:
		if prefix == "" {
			return stringsOf(v)
		}
	}
	text, err := scalar(value)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", prefix, err)
	}
	return []string{strings.TrimPrefix(prefix+"="+text, "=")}, nil
}

func stringsOf(list []any) (entries []string, err error) {
	for _, item := range list {
		text, ok := item.(string)
		if !ok {
			return nil, errors.New("want a list of strings")
		}
		entries = append(entries, text)
	}
	return entries, nil
}

// attachments reads a table for each device, with its kind, port and options.
// A device's KIND:PATH as a string will do too, or a list as for the flag.
func (f *configFile) attachments(value any) (entries []string, err error) {
	if list, ok := value.([]any); ok {
		return stringsOf(list)
	}
	devices, ok := value.(map[string]any)
	if !ok {
		return nil, errors.New("want a table for each device, such as [attach.projector]")
	}
	for _, device := range slices.Sorted(maps.Keys(devices)) {
		wiring, ok := devices[device].(string)
		if !ok {
			wiring, err = f.wiring(devices[device])
			if err != nil {
				return nil, fmt.Errorf("%s: %w", device, err)
			}
		}
		entries = append(entries, device+"="+wiring)
	}
	return entries, nil
}

func (f *configFile) wiring(value any) (string, error) {
	table, _ := value.(map[string]any)
	spec := bridge.Spec{Options: map[string]string{}}
	for _, key := range slices.Sorted(maps.Keys(table)) {
		text, err := f.scalar(key, table[key])
		switch {
		case err != nil:
			return "", fmt.Errorf("%s: %w", key, err)
		case key == "kind":
			spec.Kind = text
		case key == "port" || key == "path":
			spec.Path = text
		default:
			spec.Options[key] = text
		}
	}
	if spec.Kind == "" || spec.Path == "" {
		return "", errors.New("want a kind and a port")
	}
	return spec.String(), nil
}
