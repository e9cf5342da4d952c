package panel

import (
	"context"
	"encoding/base64"
	"fmt"
	"os"
	"testing"
	"time"

	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/internal/testenv"
	"github.com/carrel/carrel/rigs/scenario"
)

// A browser is a page in headless Chromium. Any error in the page fails the test.
type browser struct {
	*fixture
	t   *testing.T
	ctx context.Context
}

func launch(t *testing.T, f *fixture) *browser {
	t.Helper()
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(testenv.Tool(t, "chromium", "chromium-browser", "google-chrome")),
		chromedp.DisableGPU, chromedp.WSURLReadTimeout(patience),
		chromedp.Flag("disable-component-update", true), chromedp.Flag("disable-quic", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
	)
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox)
	}
	ctx, closeBrowser := chromedp.NewExecAllocator(context.Background(), options...)
	ctx, closePage := chromedp.NewContext(ctx)
	ctx, cancel := context.WithTimeout(ctx, 5*patience)
	t.Cleanup(func() { cancel(); closePage(); closeBrowser() })
	b := &browser{f, t, ctx}
	b.run(chromedp.EmulateViewport(1280, 840))
	exceptions := chromedp.Events(ctx, runtime.ExceptionThrown)
	go func() {
		for e, err := range exceptions {
			if err == nil {
				t.Error(e.ExceptionDetails.Text, e.ExceptionDetails.Exception.Description)
			}
		}
	}()
	return b
}

func (b *browser) run(actions ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	require.NoError(b.t, chromedp.Do(b.ctx, actions...))
}

func get[T any](b *browser, action chromedp.Action[T]) T {
	b.t.Helper()
	v, err := chromedp.Run(b.ctx, action)
	require.NoError(b.t, err)
	return v
}

func (b *browser) value(expression string) string {
	b.t.Helper()
	return get(b, chromedp.Evaluate[string](expression, chromedp.EvalAwaitPromise))
}

// await waits until an expression is true, across any change of page.
func (b *browser) await(expression string) {
	b.t.Helper()
	for deadline := time.Now().Add(patience); ; time.Sleep(20 * time.Millisecond) {
		if holds, err := chromedp.Run(b.ctx, chromedp.Evaluate[bool]("Boolean("+expression+")")); err == nil && holds {
			return
		}
		if time.Now().After(deadline) {
			require.FailNow(b.t, "never true: "+expression, b.value("document.body.innerText"))
		}
	}
}

func (b *browser) see(selector, text string) {
	b.t.Helper()
	b.await(fmt.Sprintf("document.querySelector(%q)?.textContent.includes(%q)", selector, text))
}

// choose clicks a lesson on the shelf.
func (b *browser) choose(lesson, opening string) {
	b.t.Helper()
	b.run(chromedp.Navigate(b.url), chromedp.Evaluate[chromedp.Void]("sessionStorage.clear()"))
	const cards = "[...document.querySelectorAll('.card')]"
	card := fmt.Sprintf("%s.find(a => new URL(a.href).searchParams.get('lesson') === %q)", cards, lesson)
	b.await(card)
	b.run(chromedp.Evaluate[chromedp.Void](card + ".click()"))
	b.see("#terminal", opening)
	b.awaitRest(b.seatID())
}

func (b *browser) seatID() string {
	return b.value("sessionStorage.getItem(Object.keys(sessionStorage).find(k => k.startsWith('seat ')))")
}

func (b *browser) keys(text string) { b.t.Helper(); b.run(chromedp.KeyEvent(text)) }

// point clicks an element, at fractions of its width and height from the bottom left.
func (b *browser) point(selector string, x, y float64) {
	b.t.Helper()
	bounds := fmt.Sprintf("document.querySelector(%q).getBoundingClientRect().toJSON()", selector)
	box := get(b, chromedp.Evaluate[map[string]float64](bounds))
	b.run(chromedp.MouseClickXY(box["left"]+x*box["width"], box["bottom"]-y*box["height"]))
}

func (b *browser) button(label string) {
	b.t.Helper()
	b.await(fmt.Sprintf("[...document.querySelectorAll('button')].some(e => e.firstChild?.data === %q)", label))
	b.run(chromedp.Click(chromedp.Search(fmt.Sprintf("//button[text()=%q]", label))))
}

func (b *browser) requireCanvasIsThePanel() {
	b.t.Helper()
	b.awaitRest(b.seatID())
	var lines string
	b.atTab(b.seatID(), func(s *tab) { lines = s.station().Text() })
	const shown = "document.querySelector('.plasma pre').textContent"
	b.await(fmt.Sprintf(`%s.replace(/\s/g, '') === %q.replace(/\s/g, '')`, shown, lines))
	dots, err := base64.StdEncoding.DecodeString(b.value(`new Promise(done => setTimeout(done, 100)).then(() => {
		const {data} = document.querySelector('.plasma canvas').getContext('2d').getImageData(0, 0, 512, 512);
		return btoa(Array.from({length: 512 * 512}, (_, i) => data[4 * i + 3] ? '1' : '0').join(''));
	})`))
	require.NoError(b.t, err)
	b.requireSameDots(b.seatID(), func(x, y int) bool { return dots[512*(511-y)+x] == '1' })
}

func (b *browser) requireScenarioPasses(want string) {
	b.t.Helper()
	archive := b.value(fmt.Sprintf("fetch('seat/%s/sitting.txtar').then(r => r.text())", b.seatID()))
	assert.Contains(b.t, archive, want)
	require.NoError(b.t, scenario.Run("sitting.txtar", []byte(archive)), archive)
}

const pointing = `unit    point
slide   7
enable
circle  100,256,256
write   touch me <b>here</b>
pause   keys=touch
at      3001
write   square «s,(key $ars$ 4) $mask$ o17»,«s,key $mask$ o17»
arrow   2510
answer  Q
write   well keyed
`

func TestBrowser(t *testing.T) {
	outer := launch(t, serve(t, nil, "point.tutor", pointing, "parrot.trac", "#(ps,<img src=x> OK)'"))
	each := func(name string, test func(*browser)) {
		t.Run(name, func(t *testing.T) { test(&browser{outer.fixture, t, outer.ctx}) })
	}
	each("ctss", func(b *browser) {
		b.choose("builtin:moon", "POINT AT THE CRESCENT")
		b.await("document.querySelector('.projector img').naturalWidth === 720")
		b.point(".projector .picker", 3.5/18, 6.5/12)
		b.see("#terminal", " 4 7 ")
		b.keys("x" + kb.Backspace + "y" + kb.Backspace + "\r\r")
		b.see(".sheet .over", "y")
		b.see("#terminal", "EXACTLY")
		b.see("#spoken", "POINT AT THE CRESCENT")
		b.run(chromedp.Reload())
		b.see("#terminal", " 4 7 ")
		b.requireScenarioPasses("say ''\n")
	})
	each("markup stays text", func(b *browser) {
		b.choose("parrot.trac", "<img src=x> OK")
		assert.Equal(b.t, "0", b.value("`${document.querySelectorAll('#terminal img').length}`"))
	})
	each("thor", func(b *browser) {
		b.choose("builtin:interview", "WHERE YOU LIVE")
		b.keys("i live in a small town/")
		b.await("/SMALL TOWN\\/\\s*\\w/.test(document.querySelector('.sheet').textContent)")
		b.button("Scope")
		b.see("#reply", "disk")
		b.requireScenarioPasses("i live in a small town/")
	})
	each("isvd", func(b *browser) {
		b.choose("builtin:crossroads", "What shall I call you?")
		b.keys("Ruth")
		b.button("SEND BLOCK")
		b.see(".tube", "Tell me, Ruth")
		b.button("HARD COPY")
		b.see("#copy", "TELL ME, RUTH")
		b.requireScenarioPasses("press SEND")
	})
	each("plato", func(b *browser) {
		b.choose("point.tutor", "touch me <b>here</b>")
		b.await("document.querySelector('.plasma img:not([hidden])')?.naturalWidth === 512")
		b.point(".plasma .picker", 3.5/16, 6.5/16)
		b.see("#terminal", "square 3,6")
		b.button("SHIFT")
		b.button("Q")
		b.keys("\r")
		b.see("#terminal", "well keyed")
		b.requireCanvasIsThePanel()
		b.requireScenarioPasses("touch 112 208")

		b.button("Start again") // and touch by keyboard alone
		b.await("!document.querySelector('#terminal').textContent.includes('square')")
		b.see("#terminal", "touch me")
		b.run(chromedp.Focus(chromedp.CSS(".plasma .picker")))
		b.keys(kb.ArrowUp + kb.ArrowLeft + "\r")
		b.see("#terminal", "square 7,9")
		b.requireCanvasIsThePanel()
	})
}
