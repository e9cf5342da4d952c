//go:build unix

package main

import (
	"encoding/json"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.bug.st/serial"

	"github.com/carrel/carrel/internal/hardware/models"
	"github.com/carrel/carrel/internal/testenv"
)

// converse sends each request of a dialogue in lockstep, and checks that its reply contains the text after the arrow.
func converse(t *testing.T, dialogue string, args ...string) {
	t.Helper()
	var requests, want []string
	for line := range strings.Lines(strings.TrimSpace(dialogue)) {
		request, reply, _ := strings.Cut(line, "->")
		requests, want = append(requests, request), append(want, strings.TrimSpace(reply))
	}
	got := invoke(t, strings.Join(requests, "\r\n"), append(append([]string{"emulate"}, args...), "--lockstep")...)
	require.Zero(t, got.status, got.stderr)
	replies := strings.Split(strings.TrimSpace(got.stdout), "\n")
	require.Len(t, replies, len(want), got.stdout)
	for i, reply := range replies {
		assert.True(t, json.Valid([]byte(reply)), reply)
		assert.Contains(t, reply, want[i], requests[i])
	}
}

func TestLockstep(t *testing.T) {
	converse(t, `
		{"write":"07c000"}                     -> {"t":0}
		{"read":3,"timeout":"200ms"}           -> {"t":8250000,"data":"06cd03"}
		{"read":1,"timeout":"1750us"}          -> {"t":10000000,"data":""}
		{"write":"01 00 54","sleep":"4s"}      -> {"t":4010000000}
		{"state":true}                         -> "slot":42,
		{"read":1}                             -> would wait for ever
		{"fault":"ektapro.command drop"}       -> only logs
		{"fault":"up drop"}                    -> {"t":4010000000}
		{"write":"07a000","read":2}            -> "data":"a82a"
		{"cable":false,"write":"07c000","read":3,"timeout":"1s"} -> "data":""
		{"sleep":200}                          -> want a duration in quotes
		{"write":"7"}                          -> two hexadecimal digits
		{"wirte":"07"}                         -> unknown field
		hello                                  -> a request is an object
		{"format":"9N1"}                       -> such as 8N1
		{"type":"a"}                           -> has no keyboard`, "ektapro")
	converse(t, `
		{"write":"6869","drain":true,"state":true} -> {"t":200000000,"state":{"text":"HI"}}
		{"type":"a","read":1}                      -> {"t":300000000,"data":"c1"}
		{"format":"7M1","type":"a","read":1}       -> "data":"41"
		{"baud":300,"type":"a","sleep":"1s","status":true} -> "dsr":true
		{"press":"BREAK","flush":"input","read":1} -> "data":"00"`, "tty33")
	converse(t, `
		{"write":"41","rts":false}          -> {"t":0}
		{"end":"b","read":1,"status":true}  -> "data":"41","status":{"baud":1000,"format":"7E1"
		{"end":"b","status":true}           -> "cts":false,"dsr":true`, "line", "--baud", "1000", "--format", "7E1")
	converse(t, `
		{"rts":false,"sleep":"300ms"}             -> {"t":300000000}
		{"dtr":false,"sleep":"2s","state":true}   -> "slot":1,`, "carousel")
}

func TestEverySerialModelIsOffered(t *testing.T) {
	for _, m := range models.All() {
		if m.Serial {
			trace := filepath.Join(t.TempDir(), "a.jsonl")
			converse(t, `{"write":"7f91c8","drain":true,"state":true} -> "state":{"t`, m.Name, "--trace", trace)
			data, err := os.ReadFile(trace)
			require.NoError(t, err)
			assert.Contains(t, string(data), `down","value"`, m.Name)
		}
	}
}

func TestATerminalOnAPty(t *testing.T) {
	link := filepath.Join(t.TempDir(), "tty")
	stop := background(t, []string{link}, "emulate", "ibm2741", "--pty", link, "--speed", "20", "--fault", "type a")
	port, err := serial.Open(link, &serial.Mode{})
	require.NoError(t, err)
	require.NoError(t, port.SetReadTimeout(time.Minute))
	first := []byte{0}
	_, err = port.Read(first)
	require.NoError(t, err)
	assert.EqualValues(t, 0o64, first[0], "the end of address")
	require.NoError(t, port.Close())
	stop()
}

// python returns an interpreter that has a module.
func python(t *testing.T, module string) string {
	t.Helper()
	for _, name := range []string{"/usr/bin/python3", "python3"} {
		if exec.Command(name, "-c", "import "+module).Run() == nil {
			return name
		}
	}
	testenv.Missing(t, "needs python3 with the module %s", module)
	return ""
}

const pyserialClient = `
import serial, sys, time
def connect(**mode):
    for attempt in range(600):
        try:
            return serial.serial_for_url("rfc2217://" + sys.argv[1] + "?timeout=60", timeout=60, **mode)
        except serial.SerialException:
            time.sleep(0.1)
a = connect(baudrate=1200)
sys.argv.pop(1)
b = connect(baudrate=1200)
def until(condition):
    deadline = time.time() + 60
    while not condition():
        assert time.time() < deadline
        time.sleep(0.01)
a.write(b"\xff\x0c")
print(b.read(2).hex())
b.baudrate = 2400
a.write(b"\x0c")
print(b.read(2).hex())
until(lambda: b.dsr and b.cts)
a.dtr = False
until(lambda: not b.dsr and b.cts)
`

func TestPyserialsSpeedAndLinesCount(t *testing.T) {
	interpreter := python(t, "serial")
	var addresses []string
	for range 2 {
		l, err := net.Listen("tcp", "127.0.0.1:0")
		require.NoError(t, err)
		addresses = append(addresses, l.Addr().String())
		require.NoError(t, l.Close())
	}
	background(t, nil, "emulate", "line", "--baud", "1200", "--rfc2217", addresses[0], "--rfc2217", addresses[1])
	out, err := exec.Command(interpreter, "-c", pyserialClient, addresses[0], addresses[1]).CombinedOutput()
	require.NoError(t, err, "%s", out)
	assert.Equal(t, "ff0c\ne080\n", string(out), "at twice the speed, one byte is heard as two others")
}

// A scenario for the model passes against a device on a port, here an emulator.
func TestAScenarioRunsAgainstARealDevice(t *testing.T) {
	link := filepath.Join(t.TempDir(), "ektapro")
	stop := background(t, []string{link}, "emulate", "ektapro", "--pty", link, "--set", "carousel.search=2s")
	defer stop()
	file := tempFile(t, "goto.txtar", `bench ektapro --set carousel.search=2s
		send 0x07 0xc0 0x00
		expect up 0x06 0xcd 0x03 within 1m
		send 0x01 0x00 0x50
		slide 40
		took 500ms 1m
		golden traffic down up`)
	require.Zero(t, invoke(t, "", "test", file, "--update").status)
	config := tempFile(t, "site.toml", fmt.Sprintf("[set]\nctss.users = 3\n[attach]\nprojector = 'ektapro:%s'", link))
	got := invoke(t, "", "test", file, "--config", config)
	assert.Zero(t, got.status, got.stdout)
	assert.Contains(t, got.stdout, "compared without its times")

	file = tempFile(t, "zero.txtar", "bench ektapro\nslide 0")
	got = invoke(t, "", "test", file, "--attach", "projector=ektapro:"+link)
	assert.Contains(t, got.stdout, "got  slide 40", "the real tray is still at 40")
}

func TestEmulateWarnsOfASettingForAnotherDevice(t *testing.T) {
	got := invoke(t, "", "emulate", "tty35", "--lockstep", "--set", "tty33.baud=300", "--set", "tty35.baud=300")
	require.Zero(t, got.status, got.stderr)
	assert.Contains(t, got.stderr, "--set tty33.baud=300 is for another device")
	assert.NotContains(t, got.stderr, "tty35.baud")
}
