package source

import (
	"regexp"
	"strconv"
	"strings"
)

// The blocks of a listing as text, for the commands that want one by name.

// A TextBlock is a header and the lines under it.
type TextBlock struct {
	Name  string
	Kind  int
	Words int // its length on the disk
	Line  int // of the header, from 1
	Text  string
}

// Kinds of block.
const (
	SourceBlock     = 0
	IdleBlock       = 40 // source that its own lesson leaves out, but that may be used
	LeslistBlock    = 44
	VocabularyBlock = 45
)

// IsData reports whether the block's kind is one of the forties, as are commons
// and charsets, whose words cannot be read back from a listing.
func (b TextBlock) IsData() bool { return b.Kind/10 == 4 }

// HeaderStart begins the line that heads each block of a listing.
const HeaderStart = "=== block '"

var blockHeader = regexp.MustCompile(`^` + HeaderStart + `(.*)'(?:\s+kind\s+(\d{1,9}))?(?:\s+(\d{1,9}) words)?`)

// EachBlock visits the blocks of a text in order, and returns what comes before them.
func EachBlock(text string, visit func(TextBlock)) (title string) {
	var open TextBlock
	start, at, number := 0, 0, 0
	finish := func() {
		open.Text = text[start:at]
		if open.Line > 0 {
			visit(open)
		} else {
			title = open.Text
		}
	}
	for line := range strings.Lines(text) {
		number++
		if strings.HasPrefix(line, HeaderStart) {
			if m := blockHeader.FindStringSubmatch(line); m != nil {
				finish()
				kind, _ := strconv.Atoi(m[2])  // 0 if it is absent
				words, _ := strconv.Atoi(m[3]) // 0 if it is absent
				open = TextBlock{Name: strings.TrimRight(m[1], " "), Kind: kind, Words: words, Line: number}
				start = at + len(line)
			}
		}
		at += len(line)
	}
	finish()
	return title
}
