package panel

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/internal/testenv"
)

// starters has, for the lesson that "carrel new" writes in each language, a turn and its explanation.
var starters = []struct {
	language, file, opening string
	input, reply            string
	lit                     string // a line of the source that decided it
}{
	{"eliza66", "lesson.eliza", "COOKING", "is my toast burnt?", "HOW HOT WAS IT", "(HOW HOT WAS IT)"},
	{"eliza68", "lesson.script", "SPIDER", "six", "6 IS NOT RIGHT", "(0 (COND) 0)"},
	{"trac", "lesson.trac", "7 times 8", "54", "Not 54", ""},
	{"colby", "lesson.colby", "YOUR PETS", "my dog is lazy", "THAT YOUR DOG IS LAZY", "DEC (0 MY /PET /VERB 0)"},
	{"glurp", "lesson.glurp", "indoors or", "outside", "forester", "DECOMP:0 (*INDOORS"},
	{"minorca", "lesson.minorca", "Which subject", "I love art", "uses art", "-LIKE 10"},
	{"tutor", "lesson.tutor", "a spider?", "six", "That is an insect", "wrong   <it,has,legs>"},
}

// A workshop is a folder in which to run the real command, built from this source.
type workshop struct {
	t   *testing.T
	dir string
}

func newWorkshop(t *testing.T) workshop {
	w := workshop{t, t.TempDir()}
	build := exec.CommandContext(t.Context(), "go", "build", "-o", w.path("carrel.exe"), "../..")
	out, err := build.CombinedOutput()
	require.NoError(t, err, string(out))
	return w
}

func (w workshop) path(name string) string { return filepath.Join(w.dir, name) }

func (w workshop) carrel(input string, args ...string) {
	w.t.Helper()
	cmd := exec.CommandContext(w.t.Context(), w.path("carrel.exe"), args...)
	cmd.Dir, cmd.Stdin = w.dir, strings.NewReader(input)
	out, err := cmd.CombinedOutput()
	require.NoError(w.t, err, string(out))
}

func (w workshop) read(name string) string {
	w.t.Helper()
	data, err := os.ReadFile(w.path(name))
	require.NoError(w.t, err)
	return string(data)
}

// gzippedSize returns the bytes that a server which compresses would send for a whole folder.
func (w workshop) gzippedSize(dir string) int {
	var packed bytes.Buffer
	require.NoError(w.t, fs.WalkDir(os.DirFS(w.dir), dir, func(name string, d fs.DirEntry, err error) error {
		if err != nil || d.IsDir() {
			return err
		}
		z := gzip.NewWriter(&packed)
		_, err = z.Write([]byte(w.read(name)))
		require.NoError(w.t, err)
		return z.Close()
	}))
	return packed.Len()
}

func TestBrowserExport(t *testing.T) {
	testenv.Tool(t, "chromium", "chromium-browser", "google-chrome")
	w := newWorkshop(t)
	for _, s := range starters {
		w.carrel("", "new", filepath.Join("course", s.language), "--lang", s.language)
	}
	for name, text := range map[string]string{
		"course/keep.trac":  "#(ps,READY)'",
		"course/spin.tutor": "unit a\n1again\nat 1010\nwrite spinning\nbranch 1again\n",
		"framed.html":       `<iframe src="deep/one/" width="700" height="600"></iframe>`,
	} {
		require.NoError(t, os.WriteFile(w.path(name), []byte(text), 0o600))
	}
	w.carrel("", "export", "course", "--out", "deep/many", "--speed", "max")
	w.carrel("", "export", "builtin:adviser", "--out", "deep/one", "--speed", "max")
	assert.Less(t, w.gzippedSize("deep/one"), 5_000_000)

	plain := httptest.NewServer(http.FileServerFS(os.DirFS(w.dir)))
	defer plain.Close()
	outer := launch(t, &fixture{t: t, url: plain.URL})
	each := func(name, lesson, opening string, test func(*browser)) {
		t.Run(name, func(t *testing.T) {
			b := &browser{outer.fixture, t, outer.ctx}
			b.run(chromedp.Navigate(b.url + "/deep/many/?lesson=" + lesson))
			b.see("#terminal", opening)
			test(b)
		})
	}
	for _, s := range starters {
		lesson := s.language + "/" + s.file
		each(s.language, lesson, s.opening, func(b *browser) {
			b.button("Why?")
			b.keys(s.input + "\r")
			b.see("#terminal", s.reply)
			b.await(fmt.Sprintf("/%s/i.test(document.querySelector('#exchange').textContent)", s.reply))
			b.await("document.querySelector('#reasons li:not(.remark, .place)')")
			if s.lit != "" {
				const lit = "[...document.querySelectorAll('#source .lit')]"
				b.await(fmt.Sprintf("%s.some(line => line.textContent.includes(%q))", lit, s.lit))
			}

			w.carrel(s.input+"\n", "run", "course/"+lesson, "--speed", "max", "--data", b.t.TempDir(),
				"--record", "sitting.jsonl", "--trace", "trace.jsonl")
			const replay = "import('./server.js').then(s => s.request(%q, %q)).then(r => r.text())"
			trace := b.value(fmt.Sprintf(replay, "trace?lesson=lessons/"+lesson, w.read("sitting.jsonl")))
			assert.Greater(b.t, len(trace), 1000, trace)
			assert.True(b.t, trace == w.read("trace.jsonl"), "the recording gives another trace in the browser")
		})
	}
	each("scope and rewind", "eliza66/lesson.eliza", "COOKING", func(b *browser) {
		b.keys("soup\r")
		b.see("#terminal", "TELL ME MORE")
		b.button("Scope")
		b.see("#reply", "processor")
		b.set("#rewind", 0)
		b.see("#advice", "Time is paused.")
		b.await("!document.querySelector('#terminal').textContent.includes('TELL ME MORE')")
		b.button("Play")
		b.see("#terminal", "COOKING")
	})
	each("progress stays", "keep.trac", "READY", func(b *browser) {
		b.keys("#(ds,word,marzipan)#(sb,box,word)#(ad,600,66)\r")
		b.see("#terminal", "666")
		b.button("← Lessons")
		b.see("#lessons", "keep.trac")
		b.run(chromedp.Navigate(b.url + "/deep/many/?lesson=keep.trac"))
		b.see("#terminal", "READY")
		b.keys("#(fb,box)#(cl,word)\r")
		b.see("#terminal", "marzipan")
	})
	each("a busy lesson still hears the page", "spin.tutor", "", func(b *browser) {
		b.await("document.querySelector('#rewind').max > 10")
		b.button("Pause")
		b.see("#advice", "Time is paused.")
	})
	t.Run("in an iframe", func(t *testing.T) {
		b := &browser{outer.fixture, t, outer.ctx}
		const terminal = "frames[0].document.querySelector('#terminal').textContent"
		b.run(chromedp.Navigate(b.url + "/framed.html"))
		b.await(terminal + ".includes('WORKING ON')")
		b.point("iframe", 0.3, 0.5)
		b.keys("are you a computer?\r")
		b.await(terminal + ".includes('PAGES OF RULES')")
	})
}
