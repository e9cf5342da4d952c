//go:build !js

package media

import (
	_ "image/gif" // the formats that the js build is spared

	_ "golang.org/x/image/bmp"
	_ "golang.org/x/image/tiff"
	_ "golang.org/x/image/webp"
)

// decoded names the formats that this build reads.
const decoded = Formats
