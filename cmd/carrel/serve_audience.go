package main

import (
	"cmp"
	"context"
	"crypto/rand"
	"net"
	"net/netip"
	"slices"
	"strings"
)

// chooseAudience settles whom the server is for. One that other machines can
// reach by any way in is a class, unless it is a kiosk.
func (f *serveFlags) chooseAudience(ctx context.Context, browsers net.Listener) error {
	f.Class = f.Class || f.roster != ""
	if f.Class && f.Kiosk {
		return usagef("a class keeps what people store, and --kiosk forgets it: choose one")
	}
	addresses := []string{browsers.Addr().String()}
	for _, d := range f.doors {
		addresses = append(addresses, d.address)
	}
	for _, attachment := range f.Config.Attach {
		if _, address, listens := strings.Cut(attachment, ":listen:"); listens {
			address, _, _ = strings.Cut(address, ",")
			addresses = append(addresses, address)
		}
	}
	reachable := slices.ContainsFunc(addresses, func(address string) bool { return !isLoopback(ctx, address) })
	f.Class = !f.Kiosk && (f.Class || reachable || f.Guard.TeacherKey != "")
	if !f.Class && !f.Kiosk {
		return nil
	}
	f.Guard.TeacherKey = cmp.Or(f.Guard.TeacherKey, rand.Text())
	if f.Guard.TeacherKey == f.Guard.Token {
		return usagef("--teacher-key must differ from --token, which every student has")
	}
	return nil
}

// isLoopback reports whether only this machine can call an address that is to be
// listened on. One with no host is on loopback.
func isLoopback(ctx context.Context, address string) bool {
	host, _, err := net.SplitHostPort(address)
	if err != nil || host == "" {
		return true
	}
	ips, err := net.DefaultResolver.LookupNetIP(ctx, "ip", host)
	return err == nil && !slices.ContainsFunc(ips, func(ip netip.Addr) bool { return !ip.IsLoopback() })
}
