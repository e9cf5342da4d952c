//go:build js

// The engine is the server of an exported site: the panel and the rigs, compiled
// to WebAssembly. It runs in a worker, web/engine.js, which gives it the lesson's
// files as a file system, and which it knows as the global "host".
package main

import (
	"encoding/json"
	"net/http"
	"syscall/js"
	"time"

	"github.com/carrel/carrel/cmd/carrel/internal/export/manifest"
	"github.com/carrel/carrel/cmd/carrel/internal/kept"
	"github.com/carrel/carrel/cmd/carrel/internal/panel"
)

var host = js.Global().Get("host")

func main() {
	if err := start(); err != nil {
		host.Call("fail", err.Error())
		return
	}
	select {} // the worker calls in from here on
}

func start() error {
	site, err := manifest.Parse([]byte(host.Get("manifest").String()))
	if err != nil {
		return err
	}
	var old []kept.Value
	if err := json.Unmarshal([]byte(host.Get("kept").String()), &old); err != nil {
		return err
	}
	config := site.Config()
	config.Files, config.Records, err = kept.Open(old, keep)
	if err != nil {
		return err
	}
	server, err := panel.New(panel.Options{
		Config:   config,
		Fresh:    site.Seed == nil,
		Exported: true,
		Stations: 1,
		Grace:    time.Hour,
	})
	if err != nil {
		return err
	}

	// The trace is for comparing this engine with a native one, and no server has it.
	routes := http.NewServeMux()
	routes.Handle("/", server)
	routes.Handle("POST /trace", tracer{site.Config()})
	host.Call("ready", map[string]any{
		"request": js.FuncOf(func(_ js.Value, args []js.Value) any {
			go answer(routes, args[0].String(), args[1].String(), args[2].String(), args[3])
			return nil
		}),
		"connect": js.FuncOf(func(_ js.Value, args []js.Value) any {
			return connect(server, args[0].String(), args[1])
		}),
	})
	return nil
}

func keep(changes []kept.Value) {
	data, _ := json.Marshal(changes) // strings and bytes always can be
	host.Call("keep", string(data))
}

func toJS(data []byte) js.Value {
	array := js.Global().Get("Uint8Array").New(len(data))
	js.CopyBytesToJS(array, data)
	return array
}
