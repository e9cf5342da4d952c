package panel

import (
	"fmt"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/assert"
)

// set gives a control a value, as a person would.
func (b *browser) set(selector string, value any) {
	b.t.Helper()
	b.run(chromedp.Evaluate[chromedp.Void](fmt.Sprintf(`{
		const control = document.querySelector(%q);
		control.value = %q;
		for (const type of ['input', 'change']) control.dispatchEvent(new Event(type));
	}`, selector, fmt.Sprint(value))))
}

// say types a line for ELIZA, wherever the last click left the focus.
func (b *browser) say(text string) {
	b.t.Helper()
	b.run(chromedp.Focus(chromedp.CSS("#keyboard")))
	b.keys(text + "\r\r")
}

func (b *browser) text(selector string) string {
	b.t.Helper()
	return b.value(fmt.Sprintf("document.querySelector(%q).textContent", selector))
}

func TestBrowserControls(t *testing.T) {
	outer := launch(t, serve(t, nil, "rewind.eliza", parrot, "fault.eliza", parrot, "author.eliza", parrot))
	each := func(name string, test func(*browser)) {
		t.Run(name, func(t *testing.T) {
			b := &browser{outer.fixture, t, outer.ctx}
			b.choose(name+".eliza", "HELLO")
			test(b)
		})
	}
	each("rewind", func(b *browser) {
		b.say("first")
		b.see("#terminal", "YOU SAID FIRST")
		then := b.awaitRest(b.seatID()) + time.Second // well clear of the keys on either side
		b.atTab(b.seatID(), func(s *tab) { s.lesson.bus.RunUntil(then + time.Second) })
		b.say("second")
		b.see("#terminal", "YOU SAID SECOND")
		b.await(fmt.Sprintf("document.querySelector('#rewind').max > %f", then.Seconds()+1))
		b.set("#rewind", then.Seconds())
		b.await("/YOU SAID FIRST(?![^]*SECOND)/.test(document.querySelector('#terminal').textContent)")

		b.see("#advice", "Time is paused.")
		b.button("Play")
		b.say("third")
		b.see("#terminal", "YOU SAID THIRD")
		assert.NotContains(b.t, b.text("#terminal"), "SECOND")
	})
	each("fault", func(b *browser) {
		b.button("Scope")
		b.await("[...document.querySelector('#wire').options].some(o => o.value === 'line1.up')")
		b.set("#wire", "line1.up")
		b.button("Drop one")
		b.see("#notices", "line1.up")
		b.say("scold")
		b.see("#terminal", "YOU SAID COLD")
		b.requireScenarioPasses("fault line1.up drop")
	})
	each("author", func(b *browser) {
		b.save("author.eliza", "(HELLO)\n(NONE ((0) (2)))")
		b.see("#mistakes", "author.eliza, line 2: there is no part 2")
		b.save("author.eliza", "(MENDED AT LAST)(NONE ((0) (1)))")
		b.see("#terminal", "MENDED AT LAST")
		b.await("document.querySelector('#mistakes').hidden")
	})
}

func TestBrowserKiosk(t *testing.T) {
	b := launch(t, serve(t, func(o *Options) { o.Kiosk = true }, "a.eliza", parrot))
	b.choose("a.eliza", "HELLO")
	const visible = `[...document.querySelectorAll('button, input')]
		.filter(e => e.checkVisibility() && !e.closest('#keys')).map(e => e.id).join()`
	assert.Equal(t, "to-shelf,show-placard,sound,again", b.value(visible))
	b.say("private")
	b.see("#terminal", "YOU SAID PRIVATE")
	b.atTab(b.seatID(), func(s *tab) { s.acted = time.Now().Add(-2 * time.Hour) })
	b.await("location.search === '' && !document.querySelector('#shelf').hidden")
	b.choose("a.eliza", "HELLO")
	assert.NotContains(t, b.text("#terminal"), "PRIVATE")
}
