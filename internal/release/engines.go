package main

import (
	"encoding/json"
	"os"
	"path/filepath"
)

// exportPackage embeds the engines when it is built with the tag carrel_release.
const exportPackage = "cmd/carrel/internal/export"

// buildEngines builds what "carrel export" needs, so that a released binary can
// export without Go. It returns a file for the go command's -overlay, which
// makes them appear in exportPackage while the source stays as it is.
func buildEngines(scratch string) (overlay string, err error) {
	files := map[string]string{}
	// Each edition is taken from the export of a lesson that needs it.
	editions := map[string]string{"eliza": "builtin:adviser", "small": "builtin:moon", "whole": "builtin:trains"}
	for edition, lesson := range editions {
		site := filepath.Join(scratch, edition)
		if _, err := goCommand(nil, "run", "./cmd/carrel", "export", lesson, "--out", site); err != nil {
			return "", err
		}
		files[filepath.Join(exportPackage, edition+".wasm.gz")] = filepath.Join(site, "engine.wasm.gz")
		files[filepath.Join(exportPackage, "wasm_exec.js")] = filepath.Join(site, "wasm_exec.js")
	}
	data, err := json.Marshal(map[string]any{"Replace": files})
	if err != nil {
		return "", err
	}
	overlay = filepath.Join(scratch, "overlay.json")
	return overlay, os.WriteFile(overlay, data, 0o600)
}
