package textscreen

import (
	"image"
	"strings"
	"time"
	"unicode"

	"github.com/gdamore/tcell/v2"
)

// A window is the person's side of a front end.
type window struct {
	tcell.Screen
	bindings []binding
	act      func(action)

	last   *snapshot
	note   string
	expiry time.Time // of the note
	dark   bool      // blinking text is off
	view   view
	menu   *menu       // nil unless it is open
	scroll int         // bands above the top, when not all fit
	follow image.Point // the cursor, when it was last brought into sight

	// Where things were last drawn, for the mouse.
	glass   image.Rectangle
	bands   []band
	hidden  int // bands that did not fit
	left    int // columns off the left edge
	buttons []button

	pasting bool
	paste   []rune
	held    bool // the mouse button is down
	thumbs  map[thumbKey]*image.RGBA
}

// A view is what has the middle of the window.
type view uint8

const (
	screenView view = iota
	slideView
	copyView
	views
)

// A button is a place to click.
type button struct {
	area  image.Rectangle
	click func()
}

func newWindow(s tcell.Screen, keys []string, act func(action)) *window {
	return &window{Screen: s, bindings: bind(keys), act: act, last: &snapshot{face: &face{}}}
}

const (
	noteTime    = 20 * time.Second
	blinkPeriod = 800 * time.Millisecond
)

// show draws a new snapshot.
func (w *window) show(s *snapshot, now time.Time) {
	switch {
	case len(s.notes) > 0:
		w.note, w.expiry = strings.Join(s.notes, " "), now.Add(noteTime)
	case len(s.copy) > 0 && len(w.last.copy) == 0:
		w.note, w.expiry = "The teletype is printing. "+viewChord+" shows its paper.", now.Add(noteTime)
	case now.After(w.expiry):
		w.note = ""
	}
	w.last, w.dark = s, time.Duration(now.UnixNano())%blinkPeriod > blinkPeriod*2/3
	if !w.available(w.view) {
		w.view = screenView
	}
	w.draw()
}

func (w *window) available(v view) bool {
	return v == screenView || v == slideView && len(w.last.slides) > 0 || v == copyView && len(w.last.copy) > 0
}

func (w *window) nextView() {
	for w.view = (w.view + 1) % views; !w.available(w.view); {
		w.view = (w.view + 1) % views
	}
}

func (w *window) handle(event tcell.Event) {
	switch e := event.(type) {
	case *tcell.EventResize:
		w.Sync()
	case *tcell.EventError: // the terminal has gone
		w.act(action{verb: leave})
	case *tcell.EventPaste:
		w.pasting = e.Start()
		if len(w.paste) > 0 {
			text := strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(w.paste))
			w.paste, w.menu = nil, nil
			w.act(action{verb: typeText, text: text})
		}
	case *tcell.EventMouse:
		w.mouse(e)
	case *tcell.EventKey:
		if w.pasting {
			w.pasted(e)
		} else {
			w.key(e)
		}
	}
}

// pasted gathers text. No pasted character acts as a function key.
func (w *window) pasted(e *tcell.EventKey) {
	switch chord := chordOf(e); {
	case e.Key() == tcell.KeyRune && chord == "":
		w.paste = append(w.paste, e.Rune())
	case e.Key() == tcell.KeyEnter:
		w.paste = append(w.paste, '\r')
	case chord == "Enter":
		w.paste = append(w.paste, '\n')
	case chord == "Tab":
		w.paste = append(w.paste, '\t')
	}
}

func (w *window) key(e *tcell.EventKey) {
	chord := chordOf(e)
	switch key := keyFor(w.bindings, chord); {
	case chord == "Ctrl-C":
		w.act(action{verb: leave})
	case chord == "PgUp":
		w.act(action{verb: faster})
	case chord == "PgDn":
		w.act(action{verb: slower})
	case w.menu != nil:
		w.menuKey(chord, e.Rune())
	case chord == menuChord:
		w.menu = &menu{}
	case chord == viewChord:
		w.nextView()
	case chord == "Esc" && w.view != screenView:
		w.view = screenView
	case w.last.ended && (chord == "Enter" || chord == "Esc"):
		w.act(action{verb: leave})
	case w.last.ended && w.last.repeatable && unicode.ToLower(e.Rune()) == 'r':
		w.act(action{verb: again})
	case chord == "Up" && w.hidden > 0:
		w.scroll--
	case chord == "Down" && w.hidden > 0:
		w.scroll++
	case key != "":
		w.press(key)
	case chord == "" && e.Key() == tcell.KeyRune:
		w.view = screenView
		w.act(action{verb: typeText, text: string(e.Rune())})
	case plain[chord] != "":
		w.act(action{verb: typeText, text: plain[chord]})
	}
}

// plain is what these keys type on a terminal that has no named key for them.
var plain = map[string]string{"Enter": "\n", "Backspace": "\b", "Tab": "\t"}

func (w *window) press(key string) {
	w.menu = nil
	w.act(action{verb: press, text: key})
}

func (w *window) mouse(e *tcell.EventMouse) {
	at, wasHeld := image.Pt(e.Position()), w.held
	w.held = e.Buttons()&tcell.Button1 != 0
	switch {
	case e.Buttons()&tcell.WheelUp != 0:
		w.scroll--
	case e.Buttons()&tcell.WheelDown != 0:
		w.scroll++
	case w.held && !wasHeld:
		w.click(at)
	}
}

func (w *window) click(at image.Point) {
	for _, b := range w.buttons {
		if at.In(b.area) {
			b.click()
			return
		}
	}
	if w.menu != nil || w.view != screenView {
		w.menu, w.view = nil, screenView
	} else if at.In(w.glass) && w.last.touchable {
		at = at.Sub(w.glass.Min)
		x, y := w.last.dot(w.bands[at.Y], at.X+w.left)
		w.act(action{verb: touch, x: x, y: y})
	}
}
