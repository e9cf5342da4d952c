package showpanel

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"strings"
)

// A show listens on a socket for each of its ports, so that a second command
// with the same --port finds it. The sockets are in a folder that only their
// user can enter. It is not the data directory, which two commands need not
// share, and whose path may be too long for a socket's.

// ErrNoShow says that this user has no show running on a port.
var ErrNoShow = errors.New("no show is running")

// ErrRunning says that one is.
var ErrRunning = errors.New("a show is already running")

func socketDir() string { return filepath.Join(os.TempDir(), fmt.Sprint("carrel-shows-", os.Getuid())) }

func socketPath(port string) string {
	_, err := os.Lstat(port)
	if err == nil || strings.ContainsRune(port, filepath.Separator) {
		if whole, err := filepath.Abs(port); err == nil {
			port = whole
		}
	}
	sum := sha256.Sum256([]byte(port))
	return filepath.Join(socketDir(), fmt.Sprintf("%x", sum[:8]))
}

// checkDir refuses a folder that someone else has made, or can enter.
func checkDir() error {
	info, err := os.Lstat(socketDir())
	if err == nil && (!info.IsDir() || !isPrivate(info)) {
		return fmt.Errorf("%s is not a folder of this user's alone: remove it, or set TMPDIR", socketDir())
	}
	return err
}

func dial(ctx context.Context, port string) (net.Conn, error) {
	if checkDir() != nil {
		return nil, ErrNoShow // none would listen there
	}
	conn, err := new(net.Dialer).DialContext(ctx, "unix", socketPath(port))
	if err != nil {
		return nil, ErrNoShow
	}
	return conn, nil
}

// Running reports whether this user has a show on a port.
func Running(ctx context.Context, port string) bool {
	conn, err := dial(ctx, port)
	return err == nil && conn.Close() == nil
}

// Listen opens the socket of a show on a port, in place of any that a killed show left.
func Listen(ctx context.Context, port string) (net.Listener, error) {
	if err := os.Mkdir(socketDir(), 0o700); err != nil && !errors.Is(err, fs.ErrExist) {
		return nil, err
	}
	if err := checkDir(); err != nil {
		return nil, err
	}
	if Running(ctx, port) {
		return nil, fmt.Errorf("%s is busy: %w there", port, ErrRunning)
	}
	_ = os.Remove(socketPath(port)) // Listen says if it is still in the way
	return new(net.ListenConfig).Listen(ctx, "unix", socketPath(port))
}

// Call sends a request to the show on a port, and returns the status that it answers with.
func Call(ctx context.Context, port, method, route string) (status Status, err error) {
	ctx, cancel := context.WithTimeout(ctx, 3*patience)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, method, "http://show"+route, nil)
	if err != nil {
		return status, err
	}
	transport := &http.Transport{
		DisableKeepAlives: true,
		DialContext:       func(ctx context.Context, _, _ string) (net.Conn, error) { return dial(ctx, port) },
	}
	response, err := transport.RoundTrip(request)
	if err != nil {
		return status, fmt.Errorf("the show on %s: %w", port, err)
	}
	defer func() { err = errors.Join(err, response.Body.Close()) }()
	if response.StatusCode == http.StatusOK {
		err = json.NewDecoder(response.Body).Decode(&status)
		return status, err
	}
	refusal := failure{response.Status}
	_ = json.NewDecoder(response.Body).Decode(&refusal) // the status line will do
	return status, errors.New(refusal.Error)
}
