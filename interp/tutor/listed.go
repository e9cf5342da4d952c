package tutor

import (
	"regexp"
	"strconv"
	"strings"
)

// The blocks of a listing as text, for the commands that want one by name.

// A textBlock is a header and the lines under it.
type textBlock struct {
	name  string
	kind  int
	words int // its length on the disk
	line  int // of the header, from 1
	text  string
}

// Kinds of block.
const (
	sourceBlock     = 0
	idleBlock       = 40 // source that its own lesson leaves out, but that may be used
	leslistBlock    = 44
	vocabularyBlock = 45
)

// isData reports whether the block's kind is one of the forties, as are commons
// and charsets, whose words cannot be read back from a listing.
func (b textBlock) isData() bool { return b.kind/10 == 4 }

const headerStart = "=== block '"

var blockHeader = regexp.MustCompile(`^` + headerStart + `(.*)'(?:\s+kind\s+(\d{1,9}))?(?:\s+(\d{1,9}) words)?`)

// eachBlock visits the blocks of a text in order, and returns what comes before them.
func eachBlock(text string, visit func(textBlock)) (title string) {
	var open textBlock
	start, at, number := 0, 0, 0
	finish := func() {
		open.text = text[start:at]
		if open.line > 0 {
			visit(open)
		} else {
			title = open.text
		}
	}
	for line := range strings.Lines(text) {
		number++
		if strings.HasPrefix(line, headerStart) {
			if m := blockHeader.FindStringSubmatch(line); m != nil {
				finish()
				kind, _ := strconv.Atoi(m[2])  // 0 if it is absent
				words, _ := strconv.Atoi(m[3]) // 0 if it is absent
				open, start = textBlock{name: strings.TrimRight(m[1], " "), kind: kind, words: words, line: number}, at+len(line)
			}
		}
		at += len(line)
	}
	finish()
	return title
}
