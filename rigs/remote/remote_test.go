package remote_test

import (
	"bufio"
	"context"
	"errors"
	"io"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/rigs"
)

// host serves one call, and gives all that it was sent once the call has ended.
func host(t *testing.T, serve func(in *bufio.Reader, out io.Writer)) (address string, heard <-chan string) {
	l, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	t.Cleanup(func() { _ = l.Close() })
	all := make(chan string, 1)
	go func() {
		conn, err := l.Accept()
		if err != nil {
			return
		}
		var log strings.Builder
		serve(bufio.NewReader(io.TeeReader(conn, &log)), conn)
		_ = conn.(*net.TCPConn).CloseWrite()
		_, _ = io.Copy(&log, conn)
		_ = conn.Close()
		all <- log.String()
	}()
	return l.Addr().String(), all
}

// likeS709 echoes all but a password, ends a line at CR, ignores NUL and takes LF as data.
func likeS709(in *bufio.Reader, out io.Writer) {
	_, _ = io.WriteString(out, "\xff\xfb\x03\xff\xfb\x01s709 READY\n\r")
	for _, reply := range []string{"PASSWORD\n\r", "SEEN\n\r", "BYE\n\r"} {
		for c, err := in.ReadByte(); err == nil && c != '\r' && c != 3; c, err = in.ReadByte() {
			if c == 0xff {
				_, _ = in.Discard(2)
			} else if c != 0 && reply != "SEEN\n\r" {
				_, _ = out.Write([]byte{c})
			}
		}
		if reply != "SEEN\n\r" {
			reply = "\r\n" + reply
		}
		_, _ = io.WriteString(out, reply)
	}
}

// await runs a site until the station shows a text and is at rest.
func await(t *testing.T, site *rigs.Site, text string) {
	t.Helper()
	pacer, err := bus.NewPacer(site.Bus(), bus.MaxSpeed)
	require.NoError(t, err)
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	shown := func() bool { return site.Bus().Settled() && strings.Contains(site.Station(1).Text(), text) }
	require.NoError(t, errors.Join(pacer.Run(ctx, shown), pacer.Close()), site.Station(1).Text())
}

func TestAHostThatEchoesIsRecordedAndReplayed(t *testing.T) {
	for model, want := range map[string]string{
		"ibm2741": "s709 READY\nLOGIN 1\nPASSWORD\nSECRET\nSEEN\n\nBYE\n", // its keys always print
		"tty33":   "S709 READY\nLOGIN 1\nPASSWORD\nSEEN\n\nBYE\n",
		"baudot":  "S709 READY\nLOGIN 1\nPASSWORD\nSEEN\n\nBYE\n",
	} {
		t.Run(model, func(t *testing.T) {
			address, heard := host(t, likeS709)
			dir := t.TempDir()
			live := rigs.Config{
				Connect: address, Terminal: model, Set: []string{"host.quiet=10ms"},
				Record: filepath.Join(dir, "sitting"), Trace: filepath.Join(dir, "live.jsonl"),
			}
			site, err := rigs.Open(live)
			require.NoError(t, err)
			st := site.Station(1)
			await(t, site, "READY")
			st.Say("LOGIN 1")
			await(t, site, "PASSWORD")
			st.Say("SECRET")
			await(t, site, "SEEN")
			require.NoError(t, st.Press("ATTN"))
			await(t, site, "BYE")
			assert.Equal(t, want, st.Text())
			require.NoError(t, site.Close())
			assert.Equal(t, "\xff\xfd\x03\xff\xfd\x01LOGIN 1\r\x00SECRET\r\x00\x03", <-heard)

			again := rigs.Config{Replay: live.Record, Trace: filepath.Join(dir, "again.jsonl")}
			site, err = rigs.Open(again)
			require.NoError(t, err)
			for site.Replaying() {
				require.True(t, site.Bus().Step())
			}
			require.NoError(t, errors.Join(site.Bus().ReplayErr(), site.Close()))
			first, _ := os.ReadFile(live.Trace)
			second, _ := os.ReadFile(again.Trace)
			assert.True(t, len(first) > 0 && string(first) == string(second), "the traces differ")
		})
	}
}

func TestBreakDiscardsAllOfALongPrintout(t *testing.T) {
	const line = "THE QUICK BROWN FOX\r\n"
	printout := strings.Repeat(line, 2000)
	address, _ := host(t, func(in *bufio.Reader, out io.Writer) {
		_, _ = io.WriteString(out, printout)
		_, _ = in.ReadString(0xf3) // Telnet's Break
		_, _ = io.WriteString(out, "STOPPED")
	})
	site, err := rigs.Open(rigs.Config{Connect: address, Terminal: "tty33", Set: []string{"host.quiet=10ms"}})
	require.NoError(t, err)
	received := 0
	site.Bus().Record(func(in bus.Input) {
		if data, ok := strings.CutPrefix(in.Data, "data "); ok {
			received += len(data)
		}
	})
	pacer, err := bus.NewPacer(site.Bus(), 1)
	require.NoError(t, err)
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	require.NoError(t, errors.Join(pacer.Run(ctx, func() bool { return received == len(printout) }), pacer.Close()))
	require.NoError(t, site.Station(1).Press("ATTN"))
	await(t, site, "STOPPED")
	assert.Less(t, len(site.Station(1).Text()), len(printout)/20)
	require.NoError(t, site.Close())
}

func TestOptionsOverrideTheNegotiation(t *testing.T) {
	address, heard := host(t, func(in *bufio.Reader, out io.Writer) {
		_, _ = io.WriteString(out, "\xff\xfb\x03\xff\xfb\x01?")
		_, _ = in.ReadString('\n')
		_, _ = io.WriteString(out, "OK")
	})
	set := []string{"host.quiet=10ms", "host.echo=local", "host.return=lf"}
	site, err := rigs.Open(rigs.Config{Connect: address, Terminal: "tty33", Set: set})
	require.NoError(t, err)
	await(t, site, "?")
	site.Station(1).Say("A")
	await(t, site, "?A\nOK")
	require.NoError(t, site.Close())
	assert.Equal(t, "\xff\xfd\x03\xff\xfe\x01A\n", <-heard)
}

func TestAPlatoHostThatNegotiates(t *testing.T) {
	address, heard := host(t, func(in *bufio.Reader, out io.Writer) {
		_, _ = io.WriteString(out, "\xff\xfd\x18\xff\xfb\x03")
		_, _ = in.Discard(6) // it says no more until it is answered
		_, _ = io.WriteString(out, "\x1b\x02\x1b\x0c\xff\xfa\x18\x01junk\xff\xf0hello")
		_, _ = in.ReadByte()
		_, _ = io.WriteString(out, "!")
	})
	site, err := rigs.Open(rigs.Config{Connect: address, Terminal: "plato5", Set: []string{"host.quiet=10ms"}})
	require.NoError(t, err)
	await(t, site, "hello")
	site.Station(1).Say("")
	await(t, site, "!")
	assert.Equal(t, "hello!\n", site.Station(1).Text())
	require.NoError(t, site.Close())
	assert.Equal(t, "\xff\xfc\x18\xff\xfd\x03\r", <-heard)
}

func TestMistakes(t *testing.T) {
	for want, config := range map[string]rigs.Config{
		"needs one host":     {Rig: "remote"},
		"takes no lesson":    {Port: "x", Lesson: "builtin:adviser"},
		"not ctss":           {Port: "x", Rig: "ctss"},
		"has no terminal":    {Port: "x", Terminal: "philco"},
		`has no option "lo"`: {Port: "x,lo=1"},
	} {
		_, err := rigs.Open(config)
		assert.ErrorContains(t, err, want)
		assert.ErrorAs(t, err, new(*rigs.UsageError), want)
	}
}
