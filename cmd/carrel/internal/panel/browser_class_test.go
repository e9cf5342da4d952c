package panel

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/internal/testenv"
	"github.com/carrel/carrel/rigs/records"
)

var pictures = flag.String("pictures", "", "save the picture of the desk in this `folder`")

// This follows the steps of docs/guides/class.md with the guide's own lesson, and
// uses only the buttons that the guide names. The teacher and the student have a browser each.
func TestBrowserFollowsTheGuideToAClass(t *testing.T) {
	text, err := os.ReadFile(testenv.Root(t, "docs", "guides", "class.md"))
	require.NoError(t, err)
	guide := string(text)
	lesson := regexp.MustCompile("(?s)```tutor prime.tutor\n(.*?)```").FindStringSubmatch(guide)[1]
	roster := records.Roster{{Name: "Ann Lee", Code: "K7MP3X"}, {Name: "Bob O'Brien", Code: "CF9HWT"}}
	f := serve(t, func(o *Options) {
		asClass(o)
		o.Config.Lesson = filepath.Join(o.Config.Lesson, "prime.tutor")
		o.Identify, o.Codes = roster.Identify, map[string]string{roster[0].Name: roster[0].Code}
	}, "prime.tutor", lesson)
	staff, ann := launch(t, f), launch(t, f)
	press := func(b *browser, label string) {
		require.Contains(t, guide, "*"+label+"*")
		find := fmt.Sprintf(`[...document.querySelectorAll('a, button, label')]
			.find(e => e.textContent.trim() === %q && e.checkVisibility())`, label)
		b.await(find)
		b.run(chromedp.Evaluate[chromedp.Void]("window.confirm = () => true;" + find + ".click()"))
	}

	staff.run(chromedp.Navigate(f.url + "/?" + teacherKey))
	staff.await("!location.search.includes('sesame')")
	press(staff, "Desk")
	press(staff, "Show the codes")
	staff.await("document.querySelector('#students')?.innerText.includes('K7MP3X')")

	ann.run(chromedp.Navigate(f.url))
	ann.see("#signon", "Your teacher can see")
	ann.keys("ann lee\twrong\r")
	ann.see("#signon", "not on the roster")
	ann.run(chromedp.Evaluate[chromedp.Void]("document.querySelector('[name=code]').value = 'k7mp3x'"))
	press(ann, "Sign on")
	ann.see("#terminal", "even prime")
	ann.run(chromedp.Reload())
	ann.see("#terminal", "even prime")
	for _, answer := range []string{"four", "zero", "Four"} {
		ann.awaitRest(ann.seatID())
		ann.keys(answer + "\r")
		staff.see("#now", answer)
	}
	staff.see("#now .stuck", "Ann Lee")
	staff.see("#surprises", "four2")
	if *pictures != "" {
		screenshot := get(staff, chromedp.CaptureScreenshot())
		require.NoError(t, os.WriteFile(filepath.Join(*pictures, "desk.png"), screenshot, 0o600))
	}
	press(staff, "Transcript")
	staff.see("#turns", "Zero is even")
	press(staff, "Close")
	require.Contains(t, staff.value("fetch('desk/csv/answers.csv').then(r => r.text())"), "2,1,prime,ask")

	f.save("prime.tutor", strings.Replace(lesson, "Name the", "Type the", 1))
	staff.see("#now", "next start")
	press(staff, "Restart everyone now")
	ann.see("#terminal", "Type the")

	press(staff, "Erase")
	ann.see("#signon", "erased")
	staff.await("!document.querySelector('#surprises').textContent")
	press(staff, "Sign out")
	staff.see("#trouble", "teacher's address")
}
