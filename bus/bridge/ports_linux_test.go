package bridge

import (
	"errors"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"testing/iotest"
	"time"

	"github.com/creack/pty"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"github.com/carrel/carrel/internal/sideband"
)

func TestPortsAreListedWithoutOpeningAny(t *testing.T) {
	root := t.TempDir()
	write := func(path, text string) {
		require.NoError(t, os.MkdirAll(filepath.Dir(root+path), 0o700))
		require.NoError(t, os.WriteFile(root+path, []byte(text+"\n"), 0o600))
	}
	for name, device := range map[string]string{
		"ttyUSB0": "usb/1-1/1-1:1.0/ttyUSB0", "ttyACM0": "usb/1-2/1-2:1.0",
		"ttyS0": "uart", "ttyS1": "uart", "tty1": "",
	} {
		write("/dev/"+name, "")
		write("/sys/class/tty/"+name+"/dev", "")
		if device != "" {
			write("/sys/devices/"+device+"/uevent", "")
			require.NoError(t, os.Symlink(root+"/sys/devices/"+device, root+"/sys/class/tty/"+name+"/device"))
		}
	}
	for path, value := range map[string]string{
		"class/tty/ttyS0/type": "4", "class/tty/ttyS1/type": "0",
		"devices/usb/1-1/idVendor": "0403", "devices/usb/1-1/idProduct": "6001", "devices/usb/1-1/serial": "A1",
		"devices/usb/1-2/idVendor": "2341", "devices/usb/1-2/idProduct": "0043", "devices/usb/1-2/product": "Uno",
	} {
		write("/sys/"+path, value)
	}
	watch, err := unix.InotifyInit1(unix.IN_NONBLOCK)
	require.NoError(t, err)
	defer func() { require.NoError(t, unix.Close(watch)) }()
	_, err = unix.InotifyAddWatch(watch, root+"/dev", unix.IN_OPEN)
	require.NoError(t, err)

	ports, err := portsUnder(root)
	require.NoError(t, err)
	assert.Equal(t, []PortInfo{
		{root + "/dev/ttyACM0", "usb:2341:0043", "Uno"},
		{root + "/dev/ttyS0", "", ""},
		{root + "/dev/ttyUSB0", "usb:0403:6001:A1", ""},
	}, ports)
	events := make([]byte, 4096)
	_, _ = unix.Read(watch, events)
	assert.NotContains(t, string(events), "tty")
}

func TestAPseudoTerminalIsFreeOnceAnExclusiveClientHasGone(t *testing.T) {
	link := filepath.Join(t.TempDir(), "link")
	port := device(t, link).(*ptyPort)
	client, err := unix.Open(link, unix.O_RDWR|unix.O_NOCTTY|unix.O_CLOEXEC, 0)
	require.NoError(t, err)
	require.NoError(t, unix.IoctlSetInt(client, unix.TIOCEXCL, 0))
	free := func() bool {
		exclusive, err := unix.IoctlGetInt(int(port.slave.Fd()), unix.TIOCGEXCL)
		return err == nil && exclusive == 0
	}
	require.NoError(t, unix.Close(client))
	require.Eventually(t, free, 20*time.Second, time.Millisecond)
	again, err := os.OpenFile(link, os.O_RDWR|unix.O_NOCTTY, 0)
	require.NoError(t, err)
	require.NoError(t, again.Close())
}

func TestOnlyADeadLinkIsReplaced(t *testing.T) {
	link := filepath.Join(t.TempDir(), "link")
	master, slave, err := pty.Open() // as socat would
	require.NoError(t, err)
	defer func() { require.NoError(t, errors.Join(master.Close(), slave.Close())) }()
	require.NoError(t, os.Symlink(slave.Name(), link))
	_, err = openPty(link)
	require.ErrorContains(t, err, "in use")

	// A link from before that pseudo-terminal was made is one that a crash left.
	require.Eventually(t, func() bool {
		return slave.Chmod(0o600) == nil && !isLive(link)
	}, 20*time.Second, time.Millisecond)
	port, err := openPty(link)
	require.NoError(t, err)
	require.NoError(t, port.Close())
	left, err := os.ReadDir(filepath.Dir(link))
	require.NoError(t, err)
	assert.Empty(t, left)
}

func TestBreaksAreToldFromZeros(t *testing.T) {
	var d markDecoder
	got := ""
	d.Listen(func(s sideband.Signal) { got += "<" + string(s) + ">" })
	marked := iotest.OneByteReader(strings.NewReader("a\x00\xff\xff\xff\x00\x00b\xff\x00c"))
	for buf := make([]byte, 8); ; {
		n, err := d.Decode(buf, marked, d.decode)
		if err != nil {
			break
		}
		got += string(buf[:n])
	}
	assert.Equal(t, "a\x00\xff<break>bc", got)

	// The kernel's side of it, as far as a pseudo-terminal can show.
	port := device(t, filepath.Join(t.TempDir(), "link")).(*ptyPort)
	require.NoError(t, control(port.slave, setMarking))
	_, err := port.WriteString("\xff\x00")
	require.NoError(t, err)
	assert.Equal(t, "\xff\xff\x00", readN(t, port.slave, 3))
}

// Root is let past locks and permissions that stop everyone else.
func TestPortsAsAnOrdinaryUser(t *testing.T) {
	if os.Getuid() != 0 {
		return // the other tests have just run as one
	}
	const nobody = 65534
	dir, err := os.MkdirTemp("", "carrel")
	require.NoError(t, err)
	defer func() { require.NoError(t, os.RemoveAll(dir)) }()
	self, err := os.ReadFile("/proc/self/exe")
	require.NoError(t, err)
	require.NoError(t, os.WriteFile(dir+"/test", self, 0o755))
	require.NoError(t, os.Chmod(dir, fs.ModePerm))
	cmd := exec.CommandContext(t.Context(), dir+"/test", "-test.run=PseudoTerminal|Diagnoses|Link|WaitingForAPort")
	cmd.Dir, cmd.Env = dir, []string{"TMPDIR=" + dir, "GOCOVERDIR=" + dir}
	cmd.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: nobody, Gid: nobody}}
	out, err := cmd.CombinedOutput()
	require.NoError(t, err, "%s", out)
}
