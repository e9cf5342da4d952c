package board

import (
	"bufio"
	"bytes"
	"cmp"
	"crypto/sha256"
	_ "embed" // for the simulator's source
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
)

// ErrNoSimulator is wrapped by the error of [New] if the simulator cannot be built
// for want of a C compiler or libsimavr. A test may skip on it. The compiler is cc,
// or what the environment's CC names, and it is given CFLAGS and LDFLAGS.
var ErrNoSimulator = errors.New("the simulated board needs a C compiler and libsimavr " +
	"(on Debian: gcc, libsimavr-dev and libelf-dev)")

//go:embed simulator/simulator.c
var source []byte

// A simulator is the process that runs the program. simulator.c gives its protocol.
//
// No goroutine reads its output. One that did would never count as blocked, and
// would stop the clock of a bubble of testing/synctest.
type simulator struct {
	mu       sync.Mutex
	cmd      *exec.Cmd // nil once it is closed
	input    io.Closer
	commands *bufio.Writer
	answers  *bufio.Reader
	err      error // the first
}

// A report is one line of the simulator's answer.
type report struct {
	what         string
	cycle, value int64
}

func startSimulator() (*simulator, error) {
	program, err := build()
	if err != nil {
		return nil, err
	}
	cmd := exec.Command(program)
	in, inErr := cmd.StdinPipe()
	out, outErr := cmd.StdoutPipe()
	if err := errors.Join(inErr, outErr); err != nil {
		return nil, err
	}
	if err := cmd.Start(); err != nil {
		return nil, fmt.Errorf("starting the simulator: %w", err)
	}
	return &simulator{cmd: cmd, input: in, commands: bufio.NewWriter(in), answers: bufio.NewReader(out)}, nil
}

// build returns the simulator's program, which is kept in the user's cache.
var build = sync.OnceValues(func() (string, error) {
	cache, err := os.UserCacheDir()
	if err == nil {
		cache = filepath.Join(cache, "carrel")
		err = os.MkdirAll(cache, 0o700)
	}
	if err != nil { // as for a user with no home
		cache, err = os.MkdirTemp("", "carrel-board-")
	}
	if err != nil {
		return "", err
	}
	program := filepath.Join(cache, fmt.Sprintf("board-%s-%.8x", runtime.GOARCH, sha256.Sum256(source)))
	if exec.Command(program).Run() == nil { // with no input it ends at once, if its libraries are still there
		return program, nil
	}
	unfinished := fmt.Sprint(program, ".", os.Getpid()) // other tests may be building it too
	if err := compile(unfinished); err != nil {
		return "", err
	}
	return program, os.Rename(unfinished, program)
})

func compile(program string) error {
	words := strings.Fields(cmp.Or(strings.TrimSpace(os.Getenv("CC")), "cc") + " " + os.Getenv("CFLAGS"))
	words = append(words, "-O2", "-o", program, "-x", "c", "-", "-x", "none")
	words = append(words, strings.Fields(os.Getenv("LDFLAGS")+" -lsimavr -lelf")...)
	cmd := exec.Command(words[0], words[1:]...)
	cmd.Stdin = bytes.NewReader(source)
	out, err := cmd.CombinedOutput()
	if err != nil {
		return fmt.Errorf("%w: %w\n%s", ErrNoSimulator, err, out)
	}
	return nil
}

// tell queues a command. A broken pipe shows at the next run.
func (s *simulator) tell(words ...any) {
	s.mu.Lock()
	defer s.mu.Unlock()
	fmt.Fprintln(s.commands, words...)
}

// run returns the reports up to a cycle, or up to the first thing that comes out.
// It returns none if the simulator has ended.
func (s *simulator) run(cycle int64) (reports []report) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.cmd == nil {
		return nil
	}
	fmt.Fprintln(s.commands, "run", cycle)
	err := s.commands.Flush()
	for err == nil {
		var r report
		_, err = fmt.Fscanln(s.answers, &r.what, &r.cycle, &r.value)
		reports = append(reports, r)
		if err == nil && r.what == "at" {
			return reports
		}
	}
	s.err = cmp.Or(s.err, fmt.Errorf("the simulator has gone: %w", err))
	return nil
}

func (s *simulator) fail(err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.err = cmp.Or(s.err, err)
}

func (s *simulator) close() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.cmd != nil {
		s.err = errors.Join(s.err, s.input.Close(), s.cmd.Wait())
		s.cmd = nil
	}
	return s.err
}
