package media_test

import (
	"bytes"
	"encoding/base64"
	"image"
	"image/color"
	"image/gif"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/image/bmp"
	"golang.org/x/image/tiff"

	"github.com/carrel/carrel/internal/media"
)

func TestNamesThatPicturesComeWith(t *testing.T) {
	for _, c := range []struct {
		names   string
		numbers []int // 0 for a file that is not used
		notes   int
	}{
		{
			"001.png|IMG_0002.JPG|Slide3.PNG|004 harbour 1968.png|005.png.png|6.tif|7.webp",
			[]int{1, 2, 3, 4, 5, 6, 7},
			0,
		},
		{"Lecture 3.001.jpeg|Lecture 3.002.jpeg", []int{1, 2}, 0},
		{"1 talk-01.png|1 talk-02.png", []int{1, 2}, 0},
		{"harbour (1).jpg|harbour (10).jpg|Slide 4 of 12.png", []int{1, 10, 4}, 0},
		{"IMG_0137.JPG|IMG_4822.JPG", []int{1, 2}, 1},
		{"PXL_20240501_091500.jpg|PXL_20240501_101500.jpg", []int{1, 2}, 1},
		{"anchor.png|boat.png", []int{1, 2}, 1},
		{"1.gif|1.png|2.heic|boat.png|IMG_0003 (1).JPG|.DS_Store", []int{0, 1, 0, 0, 3, 0}, 3},
	} {
		names, want := strings.Split(c.names, "|"), map[int]string{}
		for i, n := range c.numbers {
			want[n] = names[i]
		}
		delete(want, 0)
		shelf := media.Slides(names)
		assert.Equal(t, want, shelf.Files)
		assert.Len(t, shelf.Notes, c.notes, c.names)
	}
}

func TestNamesThatSoundsComeWith(t *testing.T) {
	shelf := media.Sounds([]string{"1.mp3", "02 hello.wav", "3-4 goodbye.WAV", "5-6.wav", "media7.wav"})
	want := map[int]string{64: "02 hello.wav", 100: "3-4 goodbye.WAV", 166: "5-6.wav", 224: "media7.wav"}
	assert.Equal(t, want, shelf.Files)
	assert.Equal(t, []media.Note{{"1.mp3", "this is not used, since it is not WAV"}}, shelf.Notes)
}

func TestFormats(t *testing.T) {
	red := color.RGBA{255, 0, 0, 255}
	picture := image.NewPaletted(image.Rect(0, 0, 3, 2), color.Palette{red})
	webp, err := base64.StdEncoding.DecodeString("UklGRhwAAABXRUJQVlA4TA8AAAAvAkAAAAcQ/Y/+ByKi/wEA")
	require.NoError(t, err)
	files := [][]byte{webp}
	for _, encode := range []func(io.Writer, image.Image) error{
		bmp.Encode,
		func(w io.Writer, m image.Image) error { return tiff.Encode(w, m, nil) },
		func(w io.Writer, m image.Image) error { return gif.Encode(w, m, nil) },
	} {
		var file bytes.Buffer
		require.NoError(t, encode(&file, picture))
		files = append(files, file.Bytes())
	}
	for _, file := range files {
		format, err := media.Inspect(media.Portable(file))
		require.NoError(t, err)
		assert.Equal(t, "png", format)
		for _, data := range [][]byte{file, media.Portable(file)} {
			got, _, err := media.Decode(data)
			require.NoError(t, err)
			assert.Equal(t, picture.Rect, got.Bounds())
			assert.Equal(t, red, color.RGBAModel.Convert(got.At(2, 1)))
		}
	}
}

func FuzzNames(f *testing.F) {
	f.Add("IMG_0001 (2).JPG", "3-4 x.wav")
	f.Fuzz(func(t *testing.T, a, b string) {
		for _, shelve := range []func([]string) media.Shelf{media.Slides, media.Sounds} {
			shelf := shelve([]string{"1" + a, "b" + b})
			require.GreaterOrEqual(t, len(shelf.Files)+len(shelf.Notes), 2, "each file is used or named")
		}
	})
}
