//go:build carrel_release

package export

import "embed"

// These files are never in the source. The program internal/release builds them,
// and lays them over this folder with the go command's -overlay.
//
//go:embed whole.wasm.gz small.wasm.gz eliza.wasm.gz wasm_exec.js
var engines embed.FS

func init() { released = engines }
