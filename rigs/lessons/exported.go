//go:build carrel_engine

package lessons

import "os"

// shelf, in the engine of an exported site, has only the lessons that were
// exported. They are among the site's files, so that nobody downloads the others.
var shelf = os.DirFS("/builtin")
