//go:build unix

package showpanel

import (
	"context"
	"flag"
	"fmt"
	"net/http/httptest"
	"os"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/bus/bridge"
	"github.com/carrel/carrel/internal/hardware/projection"
	"github.com/carrel/carrel/internal/hardware/showfile"
	"github.com/carrel/carrel/internal/testenv"
)

var picture = flag.String("picture", "", "save a picture of the rehearsal page in this `file`")

func TestOnlyAPrivateFolderHoldsASocket(t *testing.T) {
	dir, err := os.MkdirTemp("", "") // a test's own folder may be too long for a socket
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, os.RemoveAll(dir)) })
	t.Setenv("TMPDIR", dir)
	socket, err := Listen(t.Context(), "port")
	require.NoError(t, err)
	defer func() { assert.NoError(t, socket.Close()) }()
	info, err := os.Stat(socketDir())
	require.NoError(t, err)
	assert.Equal(t, os.FileMode(0o700), info.Mode().Perm())
	assert.True(t, Running(t.Context(), "port"))
	assert.False(t, Running(t.Context(), "another"))

	require.NoError(t, os.Chmod(socketDir(), 0o755))
	assert.False(t, Running(t.Context(), "port"))
	_, err = Listen(t.Context(), "another")
	assert.ErrorContains(t, err, "not a folder of this user's alone")
}

func rehearseBuiltin(ctx context.Context) (*projection.Rehearsal, error) {
	file, err := showfile.Read(showfile.Builtin, time.Second)
	if err != nil {
		return nil, err
	}
	r := &projection.Rehearsal{Film: true}
	wiring := projection.Wiring{Port: bridge.Spec{Kind: "ektapro", Path: "x", Options: map[string]string{}}}
	for _, p := range file.Sheet.Projectors {
		part, err := wiring.Find(p.Name)
		if err != nil {
			return nil, err
		}
		r.Parts, r.Trays = append(r.Parts, part), append(r.Trays, file.Tray(p.Name))
	}
	return r, r.Play(ctx, &projection.Player{Sheet: file.Sheet})
}

func TestTheRehearsalAddsLightAsAWallDoes(t *testing.T) {
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(testenv.Tool(t, "chromium", "chromium-browser", "google-chrome")),
		chromedp.DisableGPU, chromedp.WSURLReadTimeout(time.Minute),
		chromedp.Flag("disable-component-update", true), chromedp.Flag("force-prefers-reduced-motion", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
	)
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox)
	}
	server := httptest.NewServer(Rehearsal(showfile.Builtin, rehearseBuiltin))
	defer server.Close()
	ctx, closeBrowser := chromedp.NewExecAllocator(t.Context(), options...)
	defer closeBrowser()
	ctx, closePage := chromedp.NewContext(ctx)
	defer closePage()
	require.NoError(t, chromedp.Do(ctx, chromedp.EmulateViewport(1280, 840), chromedp.Navigate(server.URL)))

	// lightAt returns the red light beside the tower's lamp, from 0 to 1, once it is at least so much.
	lightAt := func(seconds, atLeast float64) (light float64) {
		script := fmt.Sprintf(`(() => {
			const play = document.getElementById("play");
			if (play.textContent === "Pause") play.click();
			const slider = document.getElementById("time");
			slider.value = %v;
			slider.dispatchEvent(new Event("input"));
			if (!document.getElementById("clock").textContent.startsWith("0:%04.1[1]f")) return -1;
			return (document.getElementById("wall").getContext("2d").getImageData(620, 144, 1, 1).data[0] / 255) ** 2.2;
		})()`, seconds)
		require.EventuallyWithT(t, func(t *assert.CollectT) {
			var err error
			light, err = chromedp.Run(ctx, chromedp.Evaluate[float64](script))
			require.NoError(t, err)
			require.GreaterOrEqual(t, light, atLeast)
		}, time.Minute, 20*time.Millisecond)
		return light
	}
	assert.Zero(t, lightAt(0.5, 0))
	night, lit := lightAt(22.5, 0.0001), lightAt(25, 0.2)
	assert.InDelta(t, (night+lit)/2, lightAt(23.5, 0), 0.05*lit, "half way through a dissolve")

	if *picture != "" {
		lightAt(40.5, 0.0001)
		time.Sleep(time.Second) // for the moon's picture
		shot, err := chromedp.Run(ctx, chromedp.CaptureScreenshot())
		require.NoError(t, err)
		require.NoError(t, os.WriteFile(*picture, shot, 0o644))
	}
}
