package main

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/carrel/carrel/cmd/carrel/internal/panel"
	"github.com/carrel/carrel/internal/access"
	"github.com/carrel/carrel/internal/hardware/showfile"
	"github.com/carrel/carrel/internal/textfile"
	"github.com/carrel/carrel/rigs"
)

const defaultListen = "127.0.0.1:1966"

// A door is a listener for real terminals of one kind.
type door struct {
	kind, clients string
	lesson        string // for when the user names none
	address       string
}

type serveFlags struct {
	panel.Options
	roster string
	memory byteSize
	listen string
	doors  []door
}

func serveCommand() *cobra.Command {
	f := serveFlags{doors: []door{
		{kind: "telnet", clients: "Telnet clients", lesson: "builtin:adviser"},
		{kind: "plato-classic", clients: "PLATO terminals, by the classic protocol,", lesson: "builtin:router"},
		{kind: "plato-ascii", clients: "PLATO terminals, by the ASCII protocol,", lesson: "builtin:router"},
	}}
	cmd := &cobra.Command{
		Use:   "serve [LESSON|DIR]",
		Short: "Offer lessons in a browser, and to real terminals",
		Long: `Serve offers one lesson, or a shelf of the built-in ones and those in a folder.
Each browser tab and each caller is a station of the lesson's site.

An address with no host is on loopback. On any other the panel needs a token,
which is printed in its URL; the ports for real terminals have none.

With --class, --kiosk or any address but loopback, the controls, the sources and the
records are only at the teacher's address, which is printed too.`,
		Example: `  carrel serve
  carrel serve lessons/ --class --roster names.csv --listen 0.0.0.0:1966
  carrel serve builtin:adviser --kiosk
  carrel serve harbour.cues`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) == 1 {
				f.Config.Lesson = args[0]
			}
			if showfile.IsSheet(f.Config.Lesson) {
				return f.serveSheet(cmd)
			}
			f.Rehearsal = rehearsalFlags(rigs.Config{}).rehearsalPage(showfile.Builtin, []string{showfile.Builtin})
			f.Fresh = !cmd.Flags().Changed("seed")
			return f.serve(cmd)
		},
	}
	fs, ofRun := cmd.Flags(), pflag.NewFlagSet("run", pflag.ContinueOnError)
	f.Config.AddFlags(ofRun)
	const shared = "connect port " +
		"rig terminal lang speed seed student data set attach trace record cold-start as-it-was"
	for name := range strings.FieldsSeq(shared) {
		fs.AddFlag(ofRun.Lookup(name))
	}
	f.Config.AddConfigFlag(fs)
	fs.StringVar(&f.listen, "listen", "",
		"the panel's `HOST:PORT` (default "+defaultListen+", or any free port if that is taken)")
	for i, d := range f.doors {
		fs.StringVar(&f.doors[i].address, d.kind, "", "take "+d.clients+" on `HOST:PORT`")
	}
	fs.StringVar(&f.Guard.Token, "token", "",
		"the `secret` that a browser must have (default: a new one, off loopback)")
	fs.StringArrayVar(&f.Guard.Hosts, "host", nil, "a further `name` that the panel answers to")
	fs.IntVar(&f.Stations, "stations", 1008, "the most stations at once")
	fs.BoolVar(&f.Class, "class", false,
		"serve students, who give their names; only the teacher's address has the controls and the records")
	fs.BoolVar(&f.Kiosk, "kiosk", false, "serve visitors, and forget each one when the station is left idle")
	fs.StringVar(&f.Guard.TeacherKey, "teacher-key", "", "the `secret` in the teacher's address (default: a new one)")
	fs.StringVar(&f.roster, "roster", "", "a `file` of the class's names; each student then needs a code, too")
	fs.Var(&f.memory, "memory",
		"the most lesson memory for all stations together, as 512MiB (default: a quarter of the machine's)")
	fs.Var(&f.Allow, "allow", "what students and visitors may use, of: "+access.All.String())
	fs.DurationVar(&f.Idle, "idle", 3*time.Minute, "how long a kiosk waits for its visitor")
	fs.DurationVar(&f.Grace, "grace", 5*time.Minute, "how long a station waits for its tab to come back")
	return cmd
}

func (f *serveFlags) serve(cmd *cobra.Command) (err error) {
	if f.Stations < 1 || f.Idle <= 0 || f.Grace <= 0 {
		return usagef("--stations, --idle and --grace must be positive")
	}
	// A logger, because every lesson has a goroutine of its own.
	notices := log.New(cmd.ErrOrStderr(), "carrel: ", 0)
	f.Config.Notice = func(message string) { notices.Print(textfile.Printable(message)) }
	closeData, err := openData(&f.Config)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, closeData()) }()

	listener, address, err := f.listenForBrowsers(cmd.Context())
	if err != nil {
		return err
	}
	defer func() { _ = listener.Close() }() // the HTTP server has closed it, if it ran
	if err := f.chooseAudience(cmd.Context(), listener); err != nil {
		return err
	}
	if err := f.enrol(); err != nil {
		return err
	}
	f.Config.Memory = memoryPool(int64(f.memory))
	server, err := panel.New(f.Options)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, server.Close()) }()
	if err := f.openDoors(server); err != nil {
		return err
	}
	f.announce(cmd.OutOrStdout(), address)

	web := &http.Server{
		Handler:           server,
		ErrorLog:          notices,
		ReadHeaderTimeout: 10 * time.Second,
		IdleTimeout:       time.Minute,
		MaxHeaderBytes:    32 << 10,
	}
	defer context.AfterFunc(cmd.Context(), func() { _ = web.Close() })() // Serve reports it
	if err := web.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return nil
}

func (f *serveFlags) announce(out io.Writer, address string) {
	fmt.Fprintln(out, "Carrel is at", f.Guard.URL(address))
	for _, d := range f.doors {
		if d.address != "" {
			fmt.Fprintln(out, d.clients, "can call", d.address)
		}
	}
	if f.Kiosk {
		fmt.Fprintln(out, "For staff only, the controls are at", f.Guard.TeacherURL(address))
	} else if f.Class {
		fmt.Fprintln(out, "Keep to yourself the teacher's address,", f.Guard.TeacherURL(address))
	}
	fmt.Fprintln(out, "Ctrl-C stops it.")
}

// listenOn takes HOST:PORT, :PORT or PORT. With no host it listens on loopback.
func listenOn(ctx context.Context, address string) (net.Listener, error) {
	if !strings.Contains(address, ":") {
		address = ":" + address
	}
	host, port, err := net.SplitHostPort(address)
	if err == nil {
		_, err = net.DefaultResolver.LookupPort(ctx, "tcp", port)
	}
	if err != nil {
		return nil, usagef("cannot listen on %s: want HOST:PORT", address)
	}
	return new(net.ListenConfig).Listen(ctx, "tcp", net.JoinHostPort(cmp.Or(host, "127.0.0.1"), port))
}

// listenForBrowsers also arms the guard, and returns the HOST:PORT to give out.
func (f *serveFlags) listenForBrowsers(ctx context.Context) (net.Listener, string, error) {
	l, err := listenOn(ctx, cmp.Or(f.listen, defaultListen))
	if err != nil && f.listen == "" {
		l, err = listenOn(ctx, "0")
	}
	if err != nil {
		return nil, "", err
	}
	at := *l.Addr().(*net.TCPAddr)
	if named, _, err := net.SplitHostPort(f.listen); err == nil && named != "" {
		f.Guard.Hosts = append(f.Guard.Hosts, named)
	}
	if !at.IP.IsLoopback() {
		f.Guard.Token = cmp.Or(f.Guard.Token, rand.Text())
		if name, err := os.Hostname(); err == nil {
			f.Guard.Hosts = append(f.Guard.Hosts, name, name+".local")
		}
	}
	if at.IP.IsUnspecified() {
		at.IP = outwardAddress()
	}
	return l, at.String(), nil
}

// outwardAddress returns one that other machines may reach this one by.
func outwardAddress() net.IP {
	addrs, _ := net.InterfaceAddrs()
	for _, a := range addrs {
		if n, ok := a.(*net.IPNet); ok && n.IP.To4() != nil && n.IP.IsGlobalUnicast() {
			return n.IP
		}
	}
	return net.IPv4(127, 0, 0, 1)
}

// openDoors starts the lessons that real devices are to use.
func (f *serveFlags) openDoors(server *panel.Server) error {
	c := &f.Config
	lesson, sole := server.Sole()
	services := map[string][]panel.Service{}
	if !sole && (len(c.Attach) > 0 || c.Trace+c.Record+c.Rig+c.Terminal+c.Lang != "") {
		return usagef("--attach, --trace, --record, --rig, --terminal and --lang are for one lesson: name it")
	} else if len(c.Attach) > 0 {
		services[lesson] = nil
	}
	for i, d := range f.doors {
		if sole {
			d.lesson = lesson
		}
		if d.address != "" {
			services[d.lesson] = append(services[d.lesson], f.doors[i].service(f.Stations, c.Notice))
		}
	}
	for lesson, s := range services {
		if err := server.Keep(lesson, s...); err != nil {
			return err
		}
	}
	return nil
}

// service listens anew for each site, on the port that it had the first time.
func (d *door) service(stations int, notice func(string)) panel.Service {
	address, first := d.address, true
	return func(site *rigs.Site) (func(), error) {
		ctx, cancel := context.WithCancel(context.Background())
		l, err := listenOn(ctx, address)
		if err != nil {
			cancel()
			return nil, err
		}
		address = l.Addr().String()
		if first {
			d.address, first = address, false
			if err := site.Suits(d.kind); err != nil {
				notice(fmt.Sprintf("callers on %s will be turned away: %v", address, err))
			}
		}
		go func() {
			if err := site.ServeTerminals(ctx, l, d.kind, stations); err != nil {
				notice(err.Error())
			}
		}()
		return func() {
			cancel()
			_ = l.Close() // now, so that the next site can have the port; ServeTerminals may have been first
		}, nil
	}
}
