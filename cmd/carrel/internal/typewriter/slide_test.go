package typewriter

import (
	"image"
	"image/draw"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestASquareOfASlideLinesUpWithItsNumbers(t *testing.T) {
	picture := image.NewRGBA(image.Rect(0, 0, 720, 480))
	draw.Draw(picture, image.Rect(12*40, 5*40, 13*40, 6*40), image.White, image.Point{}, draw.Src) // column 13, row 7
	for _, window := range []image.Point{{80, 24}, {200, 60}} {
		lines := slide{picture: picture, grid: image.Pt(18, 12)}.lines(window, false)
		assert.Less(t, len(lines), window.Y-3)
		column := strings.Index(lines[len(lines)-1], "13") + 1
		lit := ""
		for _, line := range lines[:len(lines)-1] {
			if strings.ContainsRune("*#%@", rune(line[column])) {
				lit += strings.TrimSpace(line[:margin])
			}
		}
		require.Equal(t, "7", lit, strings.Join(lines, "\n"))
	}
	assert.Empty(t, slide{picture: picture}.lines(image.Pt(2, 2), true))
}
