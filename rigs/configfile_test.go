package rigs_test

import (
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/spf13/pflag"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/internal/testenv"
	"github.com/carrel/carrel/rigs"
)

func parseFlags(args ...string) (rigs.Config, error) {
	var c rigs.Config
	fs := pflag.NewFlagSet("", pflag.ContinueOnError)
	fs.SetOutput(io.Discard)
	c.AddFlags(fs)
	err := fs.Parse(args)
	return c, err
}

func configOf(t testing.TB, text string) string {
	path := filepath.Join(t.TempDir(), "site.toml")
	require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

func TestConfigFileVersion1(t *testing.T) {
	path := testenv.Root(t, "testdata", "formats", "config-v1.toml")
	c, err := parseFlags("--config", path)
	require.NoError(t, err)
	assert.Equal(t, rigs.Config{
		Lesson: "builtin:adviser", Terminal: "tty35", Speed: 2, Seed: 1,
		Data: filepath.Join(filepath.Dir(path), "data"),
		Set:  []string{"carousel.cycle=1.1s", "carousel.tray=140"},
		Attach: []string{
			"projector=ektapro:usb:0403:6001:A50285BI,address=2,wait=true",
			"terminal@2=tty33:/dev/ttyUSB1,echo=local",
		},
	}, c)
}

func TestTheCommandLineWinsOverConfigFiles(t *testing.T) {
	first := configOf(t, "\ufeffversion = 1\r\nspeed = “max”\r\nrig = 'ctss'\r\n"+
		"student = 'a'\r\nset = ['a.b=1']\r\ntelnet = ':23'")
	second := configOf(t, "version = 1\nstudent = 'b'\n[set.a]\nb = 2")
	for _, args := range [][]string{
		{"--rig=bare", "--set=a.b=3", "--config", first, "--config", second},
		{"--config", first, "--rig=bare", "--set=a.b=3", "--config", second},
		{"--config", first, "--config", second, "--rig=bare", "--set=a.b=3"},
	} {
		c, err := parseFlags(args...)
		require.NoError(t, err)
		assert.Equal(t, []string{"bare", "b", "max"}, []string{c.Rig, c.Student, c.Speed.String()})
		assert.Equal(t, []string{"a.b=1", "a.b=2", "a.b=3"}, c.Set)
	}
}

func TestMistakesInConfigFiles(t *testing.T) {
	for text, want := range map[string]string{
		"version = 2":                                 "has version 2",
		"version = 1\nrig = ctss":                     "site.toml:2:7: ",
		"version = 1\nsped = 2":                       "sped: no such key",
		"version = 1\nspeed = -1":                     "speed: want a positive number",
		"version = 1\n[attach.projector]\nport = 'x'": "attach: projector: want a kind and a port",
	} {
		_, err := parseFlags("--config", configOf(t, text))
		assert.ErrorContains(t, err, want)
	}
}

func FuzzConfigFile(f *testing.F) {
	f.Add("version = 1\nspeed = 2\n[set]\na.b = 1\n[attach.x]\nkind = 'a'\nport = 'b'")
	path := configOf(f, "")
	f.Fuzz(func(t *testing.T, text string) {
		require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
		if c, err := parseFlags("--config", path); err == nil {
			require.Positive(t, c.Speed)
		}
	})
}
