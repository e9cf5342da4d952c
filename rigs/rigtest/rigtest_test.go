package rigtest_test

import (
	"bytes"
	"fmt"
	"image"
	"image/png"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/rigs/rigtest"
)

// A spy keeps a failure to itself.
type spy struct {
	*testing.T
	message string
}

func (s *spy) Errorf(format string, args ...any) { s.message = fmt.Sprintf(format, args...) }
func (s *spy) FailNow()                          { panic(s) }

func TestTouchAndScreenshot(t *testing.T) {
	r := rigtest.New(t).Write("a.tutor", "unit a\npause keys=touch\ndot 9,500\n").Start("a.tutor")
	r.Not().Dot(9, 500)
	r.Touch(100, 100)
	path := filepath.Join(t.TempDir(), "panel.png")
	r.Screenshot(path)
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	picture, err := png.Decode(bytes.NewReader(data))
	require.NoError(t, err)
	assert.Equal(t, image.Rect(0, 0, 512, 512), picture.Bounds())
	assert.NotEqual(t, picture.At(10, 11), picture.At(9, 11))
}

func TestEveryCheckCanFail(t *testing.T) {
	const page = "unit a\nslide 5\nat 203\nwrite text\ndot 9,9\n"
	for want, check := range map[string]func(*rigtest.Rig){
		`want to see "test"`:         func(r *rigtest.Rig) { r.See("test") },
		`did not want to see "text"`: func(r *rigtest.Rig) { r.Not().See("text") },
		`want "text" at 204`: func(r *rigtest.Rig) {
			r.At(201, "text")
			r.Not().At(103, "text")
			r.At(204, "text")
		},
		"got  it dark": func(r *rigtest.Rig) { r.Dot(9, 9); r.Dot(9, 10) },
		"got  slide 5": func(r *rigtest.Rig) { r.SlideOn(5, 1); r.Slide(6) },
		"want 1h0m0s":  func(r *rigtest.Rig) { r.Took(time.Hour, time.Hour) },
		"has no paper": func(r *rigtest.Rig) { r.Not().Reply("") },
	} {
		s := &spy{T: t}
		r := rigtest.New(s).Write("a.tutor", page).Start("a.tutor")
		assert.PanicsWithValue(t, s, func() { check(r) })
		assert.Contains(t, s.message, want)
		assert.Contains(t, s.message, "|   text")
	}
}
