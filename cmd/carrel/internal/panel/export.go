package panel

import (
	"context"
	"io/fs"
	"net/http"

	"github.com/coder/websocket"
	"golang.org/x/image/font/gofont/gomono"

	"github.com/carrel/carrel/rigs"
)

// This file is what an exported site needs: it has the same page, and runs the
// same server in the browser.

// A Conn carries the messages between a page and its tab, as a WebSocket does.
type Conn interface {
	Read(context.Context) (websocket.MessageType, []byte, error)
	Write(context.Context, websocket.MessageType, []byte) error
	CloseNow() error
}

// Converse serves a request for /socket over any connection, until that ends.
// It returns the status and the reason with which to close it.
func (s *Server) Converse(conn Conn, r *http.Request) (websocket.StatusCode, string) {
	return s.converse(conn, r)
}

// Page returns the files of the page at which a lesson is played, by name.
func Page() (map[string][]byte, error) {
	files := map[string][]byte{"type.ttf": gomono.TTF}
	entries, err := fs.ReadDir(web, "web")
	if err != nil {
		return nil, err
	}
	for _, e := range entries {
		if e.Name() == "desk.html" || e.Name() == "desk.js" {
			continue // an export has no teacher
		}
		files[e.Name()], err = fs.ReadFile(web, "web/"+e.Name())
		if err != nil {
			return nil, err
		}
	}
	return files, nil
}

// Offered returns the lessons that an export of c.Lesson has on its shelf, each
// as [rigs.Config] would name it.
func Offered(c rigs.Config) ([]string, error) {
	s, err := newShelf(c, true)
	if err != nil {
		return nil, err
	}
	var names []string
	for _, e := range s.entries() {
		names = append(names, e.lesson)
	}
	return names, nil
}
