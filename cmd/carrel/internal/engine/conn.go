//go:build js

package main

import (
	"context"
	"net"
	"net/http"
	"sync"
	"syscall/js"

	"github.com/coder/websocket"

	"github.com/carrel/carrel/cmd/carrel/internal/panel"
)

// A conn stands in for the page's WebSocket.
type conn struct {
	page     js.Value // has the methods frame and closed
	messages chan string
	closed   chan struct{}
	closing  sync.Once
}

// connect starts a conversation, and returns the function that takes the page's messages.
func connect(server *panel.Server, path string, page js.Value) js.Func {
	const mostWaiting = 1024 // more than the panel lets a tab send at once
	c := &conn{page: page, messages: make(chan string, mostWaiting), closed: make(chan struct{})}
	go func() {
		defer c.close()
		r, err := newRequest(http.MethodGet, path, "")
		if err != nil {
			page.Call("closed", int(websocket.StatusInternalError), err.Error())
			return
		}
		status, reason := server.Converse(c, r)
		page.Call("closed", int(status), reason)
	}()
	return js.FuncOf(func(_ js.Value, args []js.Value) any {
		select {
		case c.messages <- args[0].String():
		default:
			c.close() // a call from JavaScript must not wait
		}
		return nil
	})
}

func (c *conn) Read(context.Context) (websocket.MessageType, []byte, error) {
	select {
	case message := <-c.messages:
		return websocket.MessageText, []byte(message), nil
	case <-c.closed:
		return 0, nil, net.ErrClosed
	}
}

func (c *conn) Write(_ context.Context, kind websocket.MessageType, data []byte) error {
	if kind == websocket.MessageText {
		c.page.Call("frame", string(data))
	} else {
		c.page.Call("frame", toJS(data).Get("buffer"))
	}
	return nil
}

func (c *conn) CloseNow() error {
	c.close()
	return nil
}

func (c *conn) close() { c.closing.Do(func() { close(c.closed) }) }
