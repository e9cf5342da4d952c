package panel

import (
	"fmt"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/assert"
)

const twoPages = `unit    one
size    3
at      100,400
write   Big title
size    0
at      1010
write   First page
at      2010
write   Press NEXT
unit    two
at      1010
write   Second page
at      2010
write   Press NEXT
end     lesson
`

// inSight waits until the whole of the element that an expression gives is in the window.
func (b *browser) inSight(element string) {
	b.t.Helper()
	b.await(fmt.Sprintf(`(({top, bottom, right, height}) => height > 0 && top >= 0 && bottom <= innerHeight + 1 &&
		right <= innerWidth + 1)(%s.getBoundingClientRect())`, element))
}

func TestBrowserVisitor(t *testing.T) {
	outer := launch(t, serve(t, nil, "why.eliza", parrot, "placard.eliza", parrot, "pages.tutor", twoPages))
	each := func(name string, test func(*browser)) {
		t.Run(name, func(t *testing.T) { test(&browser{outer.fixture, t, outer.ctx}) })
	}
	each("an earlier reply", func(b *browser) {
		b.choose("why.eliza", "HELLO")
		b.button("Why?")
		b.keys("first\rsecond\r")
		b.see("#exchange", "YOU SAID SECOND")
		const line = "[...document.querySelectorAll('.sheet div')].find(e => e.textContent === 'YOU SAID FIRST')"
		b.run(chromedp.Evaluate[chromedp.Void](line + ".click()"))
		b.see("#exchange", "YOU SAID FIRST")
		b.set("#turns", 0)
		b.see("#exchange", "HELLO")
	})
	each("placard and settings", func(b *browser) {
		b.choose("placard.eliza", "HELLO")
		assert.Equal(b.t, "false", b.value("document.querySelector('#sound').ariaPressed"))
		b.button("Sound")
		b.button("This machine")
		b.see("#placard", "MIT")
		b.set("#terminals", "tty35")
		b.see("#wiring", "Teletype Model 35")
		b.see("#terminal", "HELLO")
		b.set("#speed", 1)
		b.keys("watch these words go up the wire")
		b.await("document.querySelector('#wiring [data-wire=up].busy')")
		b.set("#speed", "max")
		b.run(chromedp.Click(chromedp.CSS("#as-it-was")))
		b.keys("?old\r\r")
		b.see("#terminal", "YOU SAID OLD")
		b.see("#notices", "kill the line")
		assert.NotContains(b.t, b.text("#notices"), "--")
	})
	for _, size := range [][2]int64{{390, 664}, {1280, 840}} {
		each(fmt.Sprint("a notice keeps clear of the pane at ", size), func(b *browser) {
			b.run(chromedp.EmulateViewport(size[0], size[1]))
			b.choose("why.eliza", "HELLO")
			b.button("Why?")
			b.await(`!document.querySelector('#why').hidden`)
			covered := b.value(`import("./dom.js").then(({ notify, byId }) => {
				notify("A notice that is long enough to fill its line, and then to need another one as well.");
				const notice = byId("notices").lastElementChild.getBoundingClientRect();
				return ["why", "advice"].filter((id) => {
					const { left, right, top, bottom } = byId(id).getBoundingClientRect();
					return left < notice.right && notice.left < right && top < notice.bottom && notice.top < bottom;
				}).join();
			})`)
			assert.Empty(b.t, covered)
		})
	}
	each("a screen reader hears each page whole", func(b *browser) {
		b.choose("pages.tutor", "First page")
		b.see("#spoken", "Big title First page Press NEXT")
		b.keys("\r")
		b.see("#spoken", "Second page Press NEXT")
		b.keys("\r")
		b.await("!document.querySelector('#ended').hidden")
		b.button("Play it again")
		b.see("#terminal", "First page")
	})
	each("and each move of a game", func(b *browser) {
		b.choose("builtin:fours", "Press LAB")
		b.button("LAB")
		b.see("#terminal", "Your move")
		b.keys("2")
		b.see("#spoken", "O: column 2, row 1")
		b.see("#spoken", "X: column")
	})
	for _, size := range [][2]int64{{390, 664}, {664, 340}} {
		each(fmt.Sprint("a phone of ", size), func(b *browser) {
			b.run(chromedp.EmulateViewport(size[0], size[1]))
			b.choose("builtin:trains", "NEXT")
			b.inSight("document.querySelector('#keys .chief')")
			b.inSight("document.querySelector('.plasma')")
			b.choose("builtin:crossroads", "call you")
			b.inSight("document.querySelector('.cursor')")
			b.choose("builtin:moon", "POINT AT")
			b.inSight("document.querySelector('.carriage')")
			b.inSight("document.querySelector('.projector .screen')")
			b.await("parseFloat(getComputedStyle(document.querySelector('.sheet')).fontSize) >= 12")
		})
	}
}
