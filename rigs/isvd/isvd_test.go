package isvd_test

import (
	"bufio"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/devices"
	"github.com/carrel/carrel/devices/paper"
	"github.com/carrel/carrel/internal/testenv"
	"github.com/carrel/carrel/rigs"
	"github.com/carrel/carrel/rigs/rigtest"
	"github.com/carrel/carrel/rigs/store/sqlite"
)

const echo = `SCRIPT ECHO
LEVEL 0
ASK  KEYBOARD
     CRT "/" "" INPUT "/"
     GO TO ASK
END SCRIPT
`

func start(t *testing.T, text string, flags ...string) *rigtest.Rig {
	return rigtest.New(t).Write("a.minorca", text).Start("a.minorca", flags...)
}

func TestAnExchangeTakesItsCharacters(t *testing.T) {
	r := start(t, echo, "--set=spectra70.instruction=0s", "--set=sanders720.baud=1000")
	r.Say("HELLO")
	// Up go the response and three codes; down come accept, clear, the text and the prompt.
	r.Took((8+2+7+5)*10*time.Millisecond, (8+2+7+5)*10*time.Millisecond)
}

func TestALongResponseLosesNothing(t *testing.T) {
	r := start(t, echo)
	for _, n := range []int{252, 253, 254, 700} {
		text := strings.Repeat("0123456789", 70)[:n]
		r.Say(text)
		assert.Equal(t, "/"+text+"/***", strings.Join(strings.Fields(r.Text()), ""))
	}
}

func TestADamagedBlockIsSentAgain(t *testing.T) {
	for _, fault := range []string{"flip 0", "flip 6 2", "drop", "drop 2", "delay 2s"} {
		for skip := range 6 {
			r := start(t, echo)
			r.Fault("line1.up", append(strings.Fields(fault), "after", strconv.Itoa(skip))...)
			r.Say("ABC")
			r.At(101, "/ABC/")
			r.Say("D")
			r.At(101, "/D/")
		}
	}
}

func TestHardCopyPrintsAtTenASecond(t *testing.T) {
	r := start(t, echo)
	r.Say("hello")
	r.Press("COPY")
	tty := r.Current().Extras()[0].(devices.Printer)
	assert.Equal(t, "/HELLO/\n***\n\n", paper.Text(tty.Paper().Since(0)))
	r.Took(1600*time.Millisecond, 1600*time.Millisecond)
}

func TestSixConsoles(t *testing.T) {
	r := start(t, echo)
	for n := 2; n <= 6; n++ {
		r.Station(n, "")
	}
	for n := 1; n <= 6; n++ {
		r.Station(n, "")
		r.Current().Say(strconv.Itoa(n)) // all at once
	}
	r.Wait(5 * time.Second)
	for n := 1; n <= 6; n++ {
		r.Station(n, "")
		r.At(101, fmt.Sprintf("/%d/", n))
	}
	site, err := rigs.Open(rigs.Config{Lesson: "builtin:crossroads"})
	require.NoError(t, err)
	_, err = site.SignOn(7, "")
	require.ErrorContains(t, err, "the Spectra has 6 consoles")
	require.NoError(t, site.Close())
}

func TestRecord(t *testing.T) {
	data := t.TempDir()
	r := start(t, `SCRIPT QUIZ
LEVEL 0
     CRT "UNSEEN"
     RECORD
*010.00
     CRT "NAME?"
010.10 KEYBOARD
     RECORDOFF
     CRT "UNSEEN"
END SCRIPT`, "--data", data, "--student", "Ruth Ann")
	r.Say(`=1+1 "x"`)
	got, err := os.ReadFile(filepath.Join(data, "minorca.ruth-ann.1.0001.txt"))
	require.NoError(t, err)
	want, err := os.ReadFile(testenv.Root(t, "testdata", "formats", "minorca-record-v1.txt"))
	require.NoError(t, err)
	assert.Equal(t, string(want), string(got))

	r.Start("a.minorca", "--data", data, "--student", "Ruth Ann")
	assert.FileExists(t, filepath.Join(data, "minorca.ruth-ann.1.0002.txt"))
}

// counter stores a new item for each response, and then shows its number.
const counter = `010.00 #(DS:N:#(FO:TALLY:ALL:LAST::0))
020.00 #(SR:TALLY:ALL:ITEM#(AN:N:1):#(N))#(SR:TALLY:ALL:LAST:#(N))
030.00 CRT
031.00 #(PS:#(N))
040.00 KEYBOARD
050.00 GOTO 020.00
`

func openOnDisk(t *testing.T, dir, lesson string) *rigs.Site {
	records := sqlite.Open(dir)
	site, err := rigs.Open(rigs.Config{Lesson: filepath.Join(dir, lesson), Data: dir, Records: records})
	require.NoError(t, err)
	t.Cleanup(func() {
		require.NoError(t, site.Close())
		require.NoError(t, records.Close())
	})
	require.NoError(t, site.Bus().Settle(time.Hour))
	return site
}

func TestAKillLosesNoFinishedWrite(t *testing.T) {
	const variable = "CARREL_TEST_VICTIM"
	if dir := os.Getenv(variable); dir != "" {
		for site := openOnDisk(t, dir, "count.glurp"); ; require.NoError(t, site.Bus().Settle(time.Hour)) {
			fmt.Println(strings.Fields(site.Station(1).Text())[0])
			site.Station(1).Say("")
		}
	}
	dir, finished := t.TempDir(), 0
	require.NoError(t, os.WriteFile(filepath.Join(dir, "count.glurp"), []byte(counter), 0o600))
	for round := range 4 {
		victim := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
		victim.Env = append(os.Environ(), variable+"="+dir)
		out, err := victim.StdoutPipe()
		require.NoError(t, err)
		require.NoError(t, victim.Start())
		lines := bufio.NewScanner(out)
		for seen := 0; lines.Scan(); seen++ {
			if seen == 5+round {
				require.NoError(t, victim.Process.Kill())
			}
			n, err := strconv.Atoi(lines.Text())
			require.NoError(t, err)
			require.Greater(t, n, finished, "the count went back")
			finished = n
		}
		require.Error(t, victim.Wait())
	}
	audit := fmt.Sprintf("010.00 #(DS:SUM:0)#(LOOP:I:%d:(#(AN:SUM:#(FO:TALLY:ALL:ITEM#(I)))))#(PS:SUM #(SUM))\n"+
		"020.00 KEYBOARD\n", finished)
	require.NoError(t, os.WriteFile(filepath.Join(dir, "audit.glurp"), []byte(audit), 0o600))
	require.GreaterOrEqual(t, finished, 30)
	screen := openOnDisk(t, dir, "audit.glurp").Station(1).Text()
	assert.Contains(t, screen, fmt.Sprintf("SUM %d\n", finished*(finished+1)/2))
}

func TestInterruptStopsEndlessOutput(t *testing.T) {
	r := rigtest.Start(t, "builtin:trac", "--rig=isvd")
	r.Current().Say("#(ds,loop,(#(ps,x)#(cl,loop)))#(cl,loop)")
	r.Wait(time.Minute)
	r.See("xxx")
	r.Press("ATTN")
	r.Say("#(ps,alive)")
	r.At(101, "alive")
}
