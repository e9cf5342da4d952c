//go:build !carrel_engine

package lessons

import (
	"embed"
	"io/fs"
)

//go:embed shelf
var embedded embed.FS

// shelf has a folder for each lesson. Sub fails only on a malformed name.
var shelf, _ = fs.Sub(embedded, "shelf")
