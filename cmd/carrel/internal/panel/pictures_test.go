//go:build pictures

package panel

import (
	"os"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/internal/testenv"
)

func (b *browser) picture(name string) {
	b.t.Helper()
	b.awaitRest(b.seatID())
	b.atTab(b.seatID(), func(s *tab) { s.lesson.pacer.SetSpeed(1) })
	time.Sleep(1500 * time.Millisecond)
	screenshot := get(b, chromedp.CaptureScreenshot())
	file := testenv.Root(b.t, "docs/pictures/"+name+".png")
	require.NoError(b.t, os.WriteFile(file, screenshot, 0o600))
}

// TestPictures takes the pictures of the README again, in docs/pictures:
//
//	go test ./cmd/carrel/internal/panel -tags pictures -run Pictures
func TestPictures(t *testing.T) {
	b := launch(t, serve(t, nil))
	b.choose("builtin:sky", "Press NEXT")
	b.keys("\r")
	b.see("#terminal", "Pole Star")
	b.picture("panel-plato")

	b.choose("builtin:moon", "POINT AT THE CRESCENT")
	b.point(".projector .picker", 3.5/18, 6.5/12)
	b.keys("\r\r")
	b.button("Why?")
	b.await("document.querySelector('#source .lit')")
	b.picture("panel-ctss")
}
