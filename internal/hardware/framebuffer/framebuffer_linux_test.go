package framebuffer

import (
	"fmt"
	"image"
	"image/color"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/internal/testenv"
)

func TestStructuresAreTheKernels(t *testing.T) {
	var v variableInfo
	var f fixedInfo
	source := `#include <stddef.h>
#include <linux/fb.h>
#include <linux/kd.h>
#include <linux/vt.h>
typedef struct fb_var_screeninfo V;
typedef struct fb_fix_screeninfo F;
`
	for expression, ours := range map[string]uintptr{
		"sizeof(struct fb_cmap)":      unsafe.Sizeof(palette{}),
		"FBIOPUTCMAP":                 putPalette,
		"FBIOGET_CON2FBMAP":           getConsoleMap,
		"VT_GETSTATE":                 getConsoleState,
		"KDSETMODE":                   setConsoleMode,
		"KD_GRAPHICS":                 graphicsMode,
		"sizeof(V)":                   unsafe.Sizeof(v),
		"offsetof(V, yoffset)":        unsafe.Offsetof(v.top),
		"offsetof(V, bits_per_pixel)": unsafe.Offsetof(v.depth),
		"offsetof(V, red)":            unsafe.Offsetof(v.red),
		"offsetof(V, transp)":         unsafe.Offsetof(v.alpha),
		"sizeof(F)":                   unsafe.Sizeof(f),
		"offsetof(F, visual)":         unsafe.Offsetof(f.visual),
		"offsetof(F, line_length)":    unsafe.Offsetof(f.stride),
		"FBIOGET_VSCREENINFO":         getVariable,
		"FBIOGET_FSCREENINFO":         getFixed,
		"FB_VISUAL_TRUECOLOR":         trueColor,
		"FB_VISUAL_DIRECTCOLOR":       directColor,
	} {
		source += fmt.Sprintf("_Static_assert(%s == %d, %[1]q);\n", expression, ours)
	}
	cc := exec.CommandContext(t.Context(), testenv.Tool(t, "gcc", "cc"), "-fsyntax-only", "-xc", "-")
	cc.Stdin = strings.NewReader(source)
	out, err := cc.CombinedOutput()
	require.NoError(t, err, "%s", out)
}

func TestPixels(t *testing.T) {
	panned, err := layoutOf(variableInfo{
		width: 2, height: 2, top: 1, depth: 32,
		red: field{length: 8}, green: field{offset: 8, length: 8},
		blue: field{offset: 16, length: 8}, alpha: field{offset: 24, length: 8},
	}, fixedInfo{visual: trueColor, stride: 10})
	require.NoError(t, err)
	for want, layout := range map[string]Layout{
		strings.Repeat("00", 6) + "a5fc":      Raw(image.Pt(2, 2), 16),
		strings.Repeat("00", 9) + "2896ff":    Raw(image.Pt(2, 2), 24),
		strings.Repeat("00", 12) + "2896ff00": Raw(image.Pt(2, 2), 32),
		strings.Repeat("00", 24) + "ff9628ff": panned,
	} {
		path := filepath.Join(t.TempDir(), "fb")
		require.NoError(t, os.WriteFile(path, nil, 0o600))
		d, err := Open(path, layout)
		require.NoError(t, err)
		orange := image.NewUniform(color.RGBA{255, 150, 40, 255})
		require.NoError(t, d.Draw(image.Rect(1, 1, 9, 9), orange, image.Point{}))
		require.NoError(t, d.Close())
		got, err := os.ReadFile(path)
		require.NoError(t, err)
		assert.Equal(t, want, fmt.Sprintf("%x", got))
	}
}

func TestRefusals(t *testing.T) {
	path := filepath.Join(t.TempDir(), "fb")
	_, err := Open(path, Layout{})
	assert.ErrorIs(t, err, os.ErrNotExist)
	require.NoError(t, os.WriteFile(path, nil, 0o600))
	_, err = Open(path, Layout{})
	assert.ErrorContains(t, err, "is not one")
	_, err = Open(path, Raw(image.Pt(8, 8), 8))
	assert.ErrorContains(t, err, "want 16, 24 or 32")
}

func TestAPaletteAndAConsole(t *testing.T) {
	path := filepath.Join(t.TempDir(), "device")
	file, err := os.Create(path)
	require.NoError(t, err)
	defer func() { require.NoError(t, file.Close()) }()
	var red, green []uint16
	var modes []int
	consoleIsOn := uint32(0)
	fake := kernel{consoles: []string{path + ".none", path}}
	fake.setMode = func(_ *os.File, mode int) error {
		modes = append(modes, mode)
		return nil
	}
	fake.ioctl = func(_ *os.File, request uintptr, argument unsafe.Pointer) error {
		switch request {
		case putPalette:
			p := (*palette)(argument)
			red, green = unsafe.Slice(p.red, p.length), unsafe.Slice(p.green, p.length)
		case getConsoleMap:
			(*consoleMap)(argument).framebuffer = consoleIsOn
		}
		return nil
	}
	require.NoError(t, fake.loadPalette(file, Raw(image.Pt(2, 2), 16)))
	assert.Equal(t, []uint16{0, 0xffff, 0x7df7, 0xffff}, []uint16{red[0], red[31], green[31], green[63]})

	restore, err := fake.hideConsole(file)
	require.NoError(t, err)
	require.NoError(t, restore())
	consoleIsOn = 1
	restore, err = fake.hideConsole(file)
	require.NoError(t, err)
	assert.Nil(t, restore, "the console is on another screen")
	assert.Equal(t, []int{graphicsMode, textMode}, modes)
}
