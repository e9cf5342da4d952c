// Package remote is the rig whose computer is someone else's:
//
//	their host → a socket or a serial port → the timed line → a terminal's model
//
// It takes no lesson. All that the host sends enters the bus through a link, so
// a sitting can be recorded, and replayed without the host.
package remote

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/carrel/carrel/bus/bridge"
	"github.com/carrel/carrel/devices/baudot"
	"github.com/carrel/carrel/devices/ibm2741"
	"github.com/carrel/carrel/devices/plato"
	"github.com/carrel/carrel/devices/teletype"
	"github.com/carrel/carrel/internal/param"
	"github.com/carrel/carrel/rigs/internal/rigkit"
)

// Name is what --rig knows it by.
const Name = "remote"

// params say how to get on with the host.
type params struct {
	Code   string `param:"code" basis:"option" oneof:"auto,ascii,own" doc:"what the host speaks: ASCII, or the terminal's own code"`
	Echo   string `param:"echo" basis:"option" oneof:"auto,host,local" doc:"who prints what is typed; auto goes by Telnet's negotiation"`
	Return string `param:"return" basis:"option" oneof:"auto,crlf,crnul,cr,lf" doc:"what the return key sends to an ASCII host"`
	Break  string `param:"break" basis:"option" oneof:"auto,break,control" doc:"what the break key sends: a break, or Ctrl-C and for a second push Ctrl-\\"`

	Quiet time.Duration `param:"quiet" basis:"option" max:"1h" doc:"silence, by the wall clock, after which the host is taken to be waiting"`
	Pause time.Duration `param:"pause" basis:"option" max:"1m" doc:"silence after which a 2741's keyboard is unlocked, if the host speaks ASCII"`
}

func defaultParams() params {
	return params{
		Code: "auto", Echo: "auto", Return: "auto", Break: "auto",
		Quiet: time.Second, Pause: 300 * time.Millisecond,
	}
}

var teletypes = map[string]teletype.Model{
	"tty33": teletype.Model33, "tty35": teletype.Model35, "tty37": teletype.Model37,
}

// Rig describes the rig to the package rigs, which builds it with [New].
// It is plumbing, of no use outside this module.
func Rig() rigkit.Rig {
	sections := []param.Section{
		{Name: "host", Title: "Someone else's host, on the rig remote", Defaults: defaultParams()},
		{Name: baudot.Name, Title: "Five-bit teleprinter", Defaults: baudot.DefaultParams()},
	}
	return rigkit.Rig{
		Name: Name, Title: "Someone else's host", Sections: sections,
		Terminals: append([]string{"ibm2741", "ibm1050", "tty33", "tty35", "tty37", baudot.Name}, plato.Models()...),
	}
}

// A Host says where the computer is. One of its first three fields is set.
// It is plumbing: programs use the fields of rigs.Config.
type Host struct {
	Connect string // HOST:PORT
	Port    string // PATH[,option=value]
	Output  []byte // what a host once sent
	// Recorded says that the host's part comes from a recording, so it is not called.
	Recorded bool
}

// A Machine is the near end of the lines to a host. It is plumbing, like [Host].
type Machine struct {
	*rigkit.Setup
	host   Host
	params params
	port   bridge.Spec // of Host.Port
	first  *call       // made before anyone signed on; nil once it is taken
	calls  int         // that are open
}

// New checks that the terminal and the settings suit each other. It calls nobody.
func New(s *rigkit.Setup, host Host) (*Machine, error) {
	m := &Machine{Setup: s, host: host, params: param.Get(s.Params, "host", defaultParams())}
	if m.isPlato() && m.params.Echo != "auto" {
		return nil, fmt.Errorf("the %s needs no choice of echo: it never echoes", s.Terminal)
	}
	if m.isSelectric() && m.params.Echo == "host" && m.ownCode() {
		return nil, fmt.Errorf("the %s cannot leave the echo to its host: its keys work its type ball", s.Terminal)
	}
	if host.Port == "" {
		return m, nil
	}
	var err error
	m.port, err = bridge.ParseSpec("port:" + host.Port)
	if err == nil {
		err = m.port.Allow("baud", "format", "wait")
	}
	if err == nil {
		_, err = m.port.Apply(bridge.Options{})
	}
	if err != nil {
		return nil, fmt.Errorf("--port: %w", err)
	}
	return m, nil
}

func (m *Machine) isPlato() bool     { return slices.Contains(plato.Models(), m.Terminal) }
func (m *Machine) isSelectric() bool { return m.Terminal == "ibm2741" || m.Terminal == "ibm1050" }

// ownCode reports whether a printing terminal's bytes pass as they are. A host at
// a serial port expects the real terminal, and one on a network expects ASCII.
func (m *Machine) ownCode() bool {
	return m.params.Code == "own" || m.params.Code == "auto" && m.host.Port != ""
}

// SignOn calls the host, and puts a terminal on the line.
func (m *Machine) SignOn(st *rigkit.Station) error {
	if m.host.Port != "" && (m.calls > 1 || m.calls == 1 && m.first == nil) {
		return errors.New("a serial port has room for one terminal, and it is taken")
	}
	c, err := m.connect(st)
	if err != nil {
		return err
	}
	st.Say = func(text string) { st.Terminal.Type(text + "\n") }
	st.HangUp = c.hangUp
	st.Begin()
	return nil
}

func (m *Machine) connect(st *rigkit.Station) (*call, error) {
	switch {
	case m.isPlato():
		return m.connectPlato(st)
	case m.isSelectric():
		return m.connectSelectric(st, param.Get(m.Params, m.Terminal, ibm2741.DefaultParams()))
	case m.Terminal == baudot.Name:
		return m.connectBaudot(st, param.Get(m.Params, m.Terminal, baudot.DefaultParams()))
	}
	model := teletypes[m.Terminal]
	return m.connectTeletype(st, model, param.Get(m.Params, m.Terminal, model.DefaultParams()))
}

// Close drops a call that nobody took.
func (m *Machine) Close() error {
	if m.first != nil {
		m.first.hangUp()
	}
	return nil
}
