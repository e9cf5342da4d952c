package main

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"strings"
	"time"

	"golang.org/x/text/encoding/unicode"

	"github.com/carrel/carrel/internal/textfile"
)

// A lineReader reads on a goroutine of its own, so that a signal ends the wait.
type lineReader struct {
	chunks  chan string
	done    chan struct{}
	err     error  // valid once chunks is closed
	unread  string // of the last chunk
	begun   []byte // the start of a line, from those before
	afterCR bool

	// While next waits, it calls onTick at each of these ticks, if there are any.
	ticks  <-chan time.Time
	onTick func(context.Context)
}

func newLineReader(in io.Reader) *lineReader {
	r := &lineReader{chunks: make(chan string), done: make(chan struct{})}
	go func() {
		defer close(r.chunks)
		peek := bufio.NewReader(in)
		in = peek
		if first, _ := peek.Peek(1); len(first) == 1 && first[0] >= 0xfe {
			in = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder().Reader(peek)
		}
		for buf := make([]byte, 1<<16); r.err == nil; {
			var n int
			n, r.err = in.Read(buf)
			select {
			case r.chunks <- string(buf[:n]):
			case <-r.done:
				return
			}
		}
	}()
	return r
}

// longestLine bounds a line of input, in bytes.
const longestLine = 16 << 20

// next returns the next line, calling beforeWait if it has not come yet.
func (r *lineReader) next(ctx context.Context, beforeWait func()) (string, error) {
	for {
		if r.afterCR && r.unread != "" {
			r.unread, r.afterCR = strings.TrimPrefix(r.unread, "\n"), false
		}
		if i := lineEnd(r.unread); i >= 0 {
			line := r.unread[:i]
			r.unread, r.afterCR = r.unread[i+1:], r.unread[i] == '\r'
			if len(r.begun) > 0 {
				line, r.begun = string(r.begun)+line, r.begun[:0]
			}
			return decodeLine(line)
		}
		r.begun, r.unread = append(r.begun, r.unread...), ""
		if len(r.begun) > longestLine {
			return "", fmt.Errorf("standard input has a line of more than %d MiB", longestLine>>20)
		}
		beforeWait()
		select {
		case <-ctx.Done():
			return "", ctx.Err()
		case <-r.ticks:
			r.onTick(ctx)
		case chunk, ok := <-r.chunks:
			if !ok && len(r.begun) == 0 {
				return "", r.err
			} else if !ok {
				chunk = "\n"
			}
			r.unread = chunk
		}
	}
}

// lineEnd returns the place of the first LF or CR, or -1.
func lineEnd(text string) int {
	const stride = 256 // so that text with only one of the two is not searched to its end for each line
	for at := 0; at < len(text); at += stride {
		piece := text[at:min(at+stride, len(text))]
		end := strings.IndexByte(piece, '\n')
		if end >= 0 {
			piece = piece[:end]
		}
		if cr := strings.IndexByte(piece, '\r'); cr >= 0 {
			end = cr
		}
		if end >= 0 {
			return at + end
		}
	}
	return -1
}

func decodeLine(line string) (string, error) {
	for _, c := range []byte(line) {
		if c == 0 || c >= 0x80 {
			text, err := textfile.Unicode([]byte(strings.ReplaceAll(line, "\x00", "")))
			return textfile.PlainTyped(text), err
		}
	}
	return line, nil
}
