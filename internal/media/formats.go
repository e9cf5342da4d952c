//go:build !js

package media

import (
	_ "image/gif" // the formats that the js build is spared

	_ "golang.org/x/image/bmp"  // registers the format
	_ "golang.org/x/image/tiff" // registers the format
	_ "golang.org/x/image/webp" // registers the format
)

// decoded names the formats that this build reads.
const decoded = Formats
