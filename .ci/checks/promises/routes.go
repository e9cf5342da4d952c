package main

import (
	"bufio"
	"errors"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"time"
)

var (
	routePattern = regexp.MustCompile(`"GET (/[^"]*)"`)
	wildcard     = regexp.MustCompile(`\{\w+\}`)
	address      = regexp.MustCompile(`http://127\.0\.0\.1:\d+`)
)

// brokenRoutes asks both servers for every route in the release's table. Each
// must answer with the same status, and the release's is never "not found".
func brokenRoutes(released, current build) ([]string, error) {
	table, err := os.ReadFile(filepath.Join(released.source, "cmd", "carrel", "internal", "panel", "panel.go"))
	if err != nil {
		return nil, err
	}
	routes := firstGroups(routePattern, string(table))
	return lost("route", released, current, func(b build) ([]string, error) { return b.statuses(routes) })
}

func (b build) statuses(routes []string) (statuses []string, err error) {
	server := exec.Command(b.program, "serve", "--listen", "127.0.0.1:0", "--data", b.program+".data")
	base, err := start(server)
	if err != nil {
		return nil, err
	}
	defer func() {
		err = errors.Join(err, server.Process.Kill())
		_ = server.Wait() // it reports the kill
	}()
	client := http.Client{Timeout: time.Minute}
	for _, route := range routes {
		response, err := client.Get(base + wildcard.ReplaceAllString(route, "1") + "?lesson=builtin:sky")
		if err != nil {
			return nil, err
		}
		if err := response.Body.Close(); err != nil {
			return nil, err
		}
		if response.StatusCode == http.StatusNotFound {
			continue
		}
		statuses = append(statuses, fmt.Sprintf("GET %s answers %d", route, response.StatusCode))
	}
	return statuses, nil
}

// start starts a server, and returns the address that it prints.
func start(server *exec.Cmd) (string, error) {
	printed, err := server.StdoutPipe()
	if err != nil {
		return "", err
	}
	server.Stderr = server.Stdout
	if err := server.Start(); err != nil {
		return "", err
	}
	for scanner := bufio.NewScanner(printed); scanner.Scan(); {
		if base := address.FindString(scanner.Text()); base != "" {
			return base, nil
		}
	}
	return "", errors.Join(errors.New("the server printed no address"), server.Wait())
}
