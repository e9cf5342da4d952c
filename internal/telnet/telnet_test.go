package telnet

import (
	"bytes"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/internal/sideband"
)

// A peer says its piece, and keeps what it is told.
type peer struct {
	io.Reader
	told bytes.Buffer
}

func (p *peer) Write(data []byte) (int, error) { return p.told.Write(data) }
func (p *peer) Close() error                   { return nil }

// readAll returns the data, with each signal in its place.
func readAll(port io.Reader) string {
	var all strings.Builder
	sideband.Listen(port, func(s sideband.Signal) { all.WriteString("<" + string(s) + ">") })
	_, _ = io.Copy(&all, port)
	return all.String()
}

func TestAClientEndsLinesAndEchoesAsDebiansTelnetDoes(t *testing.T) {
	for _, c := range []struct{ name, host, read, told string }{
		{"no Telnet", "hi\r\n", "hi\r\n", "a\r\n"},
		{"s709", "\xff\xfb\x03\xff\xfb\x01hi", "<echo far>hi", "\xff\xfd\x03\xff\xfd\x01a\r\x00"},
		{"a password", "\xff\xfb\x01?\xff\xfc\x01", "<echo far>?<echo near>", "\xff\xfd\x01\xff\xfe\x01a\r\n"},
		{"binary", "\xff\xfd\x00", "", "\xff\xfb\x00a\n"},
		{"binary, by character", "\xff\xfd\x00\xff\xfb\x03", "", "\xff\xfb\x00\xff\xfd\x03a\r"},
		{"window size", "\xff\xfd\x1f", "", "\xff\xfb\x1f\xff\xfa\x1f\x00\xff\xff\x00\x00\xff\xf0a\r\n"},
		{"unknown", "\xff\xfd\x18\xff\xfa\x18\x01\xff\xf0\r\x00x", "\rx", "\xff\xfc\x18a\r\n"},
	} {
		host := &peer{Reader: strings.NewReader(c.host)}
		client := Client(host, Terminal{TakesEcho: true, Columns: 255, Return: Negotiated})
		assert.Equal(t, c.read, readAll(client), c.name)
		_, err := io.WriteString(client, "a\r")
		require.NoError(t, err)
		assert.Equal(t, c.told, host.told.String(), c.name)
	}
}

func FuzzRoles(f *testing.F) {
	f.Add([]byte("\xff\xfb\x2c\xff\xfa\x2c\x01\x00\x00\x00\x6e\xff\xf0a\xff\xfa\x2c\x05\x05\xff\xf0\xff\xfb\x01\r\x00"))
	f.Fuzz(func(t *testing.T, said []byte) {
		for _, role := range []func(*peer) io.Reader{
			func(p *peer) io.Reader { return Server(p) },
			func(p *peer) io.Reader { return Client(p, Terminal{TakesEcho: true, Rows: 1, Return: Negotiated}) },
			func(p *peer) io.Reader { return ServePort(p, Mode{9600, 8, NoParity, 1}) },
		} {
			whole := &peer{Reader: bytes.NewReader(said)}
			slow := &peer{Reader: iotest.OneByteReader(bytes.NewReader(said))}
			require.Equal(t, readAll(role(whole)), readAll(role(slow)), "packets must not matter")
			require.Equal(t, whole.told.String(), slow.told.String())
		}
	})
}
