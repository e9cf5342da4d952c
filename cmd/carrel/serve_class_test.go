package main

import (
	"context"
	"net"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestRostersAsPeopleSaveThem(t *testing.T) {
	for _, text := range []string{
		"Ann Lee\nBob O’Brien\n",
		"\ufeffName,Grade\r\nAnn Lee,4\r\nBob O'Brien,5\r\n",
		"Last name;First name\nLee;Ann\nO'Brien;Bob\n",
		"Student\n\"Lee, Ann\"\n\"O'Brien, Bob\"\n",
	} {
		roster, _, err := readRoster([]byte(text))
		require.NoError(t, err, text)
		require.Len(t, roster, 2, text)
		assert.Equal(t, []string{"Ann Lee", "Bob O'Brien"}, []string{roster[0].Name, roster[1].Name}, text)
	}
	_, _, err := readRoster([]byte("Name\nAnn\nANN\n"))
	require.ErrorContains(t, err, "line 3: ANN is on line 2 too")
}

func TestOnlyLoopbackIsPrivate(t *testing.T) {
	private := map[string]bool{"": true, "23": true, ":23": true, "[::1]:23": true, "0.0.0.0:23": false}
	for address, want := range private {
		assert.Equal(t, want, isLoopback(context.Background(), address), address)
	}
}

// callTelnet returns a function that types some keys, and reads until it has seen a text.
func callTelnet(t *testing.T, address string) func(keys, want string) {
	conn, err := new(net.Dialer).DialContext(t.Context(), "tcp", address)
	require.NoError(t, err)
	t.Cleanup(func() { _ = conn.Close() })
	require.NoError(t, conn.SetDeadline(time.Now().Add(time.Minute)))
	return func(keys, want string) {
		_, err := conn.Write([]byte(keys))
		heard, buf := "", make([]byte, 1)
		for err == nil && !strings.Contains(heard, want) {
			_, err = conn.Read(buf)
			heard += string(buf)
		}
		require.NoError(t, err, heard)
	}
}

func TestATelnetCallerSignsOnAndIsTranscribed(t *testing.T) {
	data, roster := t.TempDir(), tempFile(t, "names.csv", "Name,Code\nAnn Lee,K7M\nBob,P3X\n")
	lesson := tempFile(t, "a.eliza", "(READY)(NONE ((0) (GOT 1)))")
	talk := callTelnet(t, startServing(t, lesson, "--rig=bare", "--telnet=0", "--roster", roster, "--data", data)[1])
	talk("", "your name")
	talk("ann lee\r\n", "your code")
	talk("k7m\r\n", "READY")
	talk("mine\r\n\r\n", "GOT MINE")
	kept := invoke(t, "", "records", "transcripts", "--data", data, "--format=csv").stdout
	assert.Regexp(t, "\nAnn Lee,,a,.*,mine,", kept)
	assert.NotContains(t, strings.ToLower(kept), "k7m")
}

func TestAKioskResetsACallerWithoutHangingUp(t *testing.T) {
	lesson := tempFile(t, "a.eliza", "(READY)(NONE ((0) (GOT 1)))")
	talk := callTelnet(t, startServing(t, lesson, "--rig=bare", "--telnet=0", "--kiosk", "--idle=200ms")[1])
	talk("", "READY")
	talk("mine\r\n\r\n", "READY")
}
