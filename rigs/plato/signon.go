package plato

import (
	"strings"
	"unicode"

	"github.com/carrel/carrel/interp/tutor"
)

// A signOnPage asks who is at the terminal. It implements [rigkit.Desk].
type signOnPage struct {
	st   *station
	line int // the next to write on, from 0 at the top
}

const (
	cellWidth, cellHeight = 8, 16
	pageMargin            = 2 // cells at the left, and lines at the top and bottom
	pageLines             = 32
	longestAnswer         = 58
)

// next returns where the next line starts, on a fresh page if need be.
func (p *signOnPage) next() (x, y int) {
	if p.line == 0 || p.line >= pageLines-pageMargin {
		p.st.Clear()
		p.line = pageMargin
	}
	p.line += 2
	return pageMargin * cellWidth, (pageLines - p.line) * cellHeight
}

func (p *signOnPage) Say(line string) error {
	x, y := p.next()
	p.st.Text(tutor.ModeWrite, x, y, []rune(line))
	return p.st.Flow()
}

func (p *signOnPage) Answer(secret bool) (string, error) {
	x, y := p.next()
	p.st.Text(tutor.ModeWrite, x, y, []rune("> "))
	var typed []rune
	show := func(r rune) { p.st.Text(tutor.ModeRewrite, x+(2+len(typed))*cellWidth, y, []rune{r}) }
	for {
		key, err := p.st.Key(tutor.Forever)
		switch r := rune(key); {
		case err != nil:
			return "", err
		case key == tutor.KeyNext && strings.TrimSpace(string(typed)) != "":
			return string(typed), nil
		case key == tutor.KeyErase && len(typed) > 0:
			typed = typed[:len(typed)-1]
			show(' ')
		case r <= unicode.MaxASCII && unicode.IsPrint(r) && len(typed) < longestAnswer:
			if secret {
				show('*')
			} else {
				show(r)
			}
			typed = append(typed, r)
		}
	}
}
