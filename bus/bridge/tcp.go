package bridge

import (
	"context"
	"errors"
	"fmt"
	"net"
	"strings"
	"time"

	"github.com/carrel/carrel/internal/telnet"
)

// hostPort completes an address. One without a host is on this computer.
func hostPort(address string) (string, error) {
	if !strings.Contains(address, ":") {
		address = ":" + address
	}
	host, port, err := net.SplitHostPort(address)
	if err != nil || port == "" {
		return "", fmt.Errorf("address %q: want HOST:PORT", strings.TrimPrefix(address, ":"))
	}
	if host == "" {
		host = "127.0.0.1"
	}
	return net.JoinHostPort(host, port), nil
}

func connect(ctx context.Context, address string) (net.Conn, error) {
	conn, err := (&net.Dialer{Timeout: 5 * time.Second}).DialContext(ctx, "tcp", address)
	if op, ok := errors.AsType[*net.OpError](err); ok {
		return nil, fmt.Errorf("%s does not answer: %w", address, op.Err)
	}
	telnet.KeepUrgent(conn)
	return conn, err
}

func dialTCP(address string, o Options) (dialer, error) {
	address, err := hostPort(address)
	return dialer{dial: func(ctx context.Context) (Port, error) {
		conn, err := connect(ctx, address)
		if err != nil {
			return nil, err
		}
		return expectRaw(conn, o, address), nil
	}}, err
}

// listenTCP takes one caller at a time. The next waits its turn.
func listenTCP(address string, o Options) (dialer, error) {
	address, err := hostPort(address)
	if err != nil {
		return dialer{}, err
	}
	l, err := net.Listen("tcp", address)
	if err != nil {
		return dialer{}, err
	}
	accept := func(context.Context) (Port, error) {
		conn, err := l.Accept()
		if err != nil {
			return nil, err
		}
		telnet.KeepUrgent(conn)
		return expectRaw(conn, o, ""), nil
	}
	return dialer{dial: accept, passive: true, close: l.Close}, nil
}

// expectRaw guards a connection on which no protocol is to be spoken.
func expectRaw(conn net.Conn, o Options, server string) Port {
	if o.Wrap != nil {
		return conn
	}
	return telnet.Guard(conn, server)
}
