package rigs

import (
	"slices"
	"strings"

	"github.com/spf13/pflag"
)

func (c *Config) addHostFlags(fs *pflag.FlagSet) {
	fs.StringVar(&c.Connect, "connect", "", "in place of a lesson, call someone else's host at `HOST:PORT`")
	fs.StringVar(&c.Port, "port", "", "or reach that host by a serial port: `PATH[,baud=N][,format=7E1]`")
	fs.StringVar(&c.HostOutput, "host-output", "", "or take what a host once sent from a `file`")
}

// IsRemote reports whether c is for the rig remote, which has someone else's host
// in place of a lesson. A recording to be replayed may say so too.
func (c Config) IsRemote() bool {
	_, _ = c.recording() // Open reports one that cannot be read
	return c.namesHost()
}

func (c *Config) namesHost() bool {
	return strings.EqualFold(c.Rig, "remote") || c.Connect+c.Port+c.HostOutput != ""
}

// CheckRemote fails if c is not a whole description of the rig remote. It calls no host.
func (c *Config) CheckRemote() error {
	hosts := slices.DeleteFunc([]string{c.Connect, c.Port, c.HostOutput}, func(s string) bool { return s == "" })
	switch {
	case c.Rig != "" && !strings.EqualFold(c.Rig, "remote"):
		return usagef("--connect, --port and --host-output are for the rig remote, not %s", c.Rig)
	case c.Lesson != "" || c.Lang != "":
		return usagef("the rig remote takes no lesson: its host has its own programs")
	case len(hosts) != 1:
		return usagef("the rig remote needs one host: --connect HOST:PORT or --port PATH")
	}
	return nil
}
