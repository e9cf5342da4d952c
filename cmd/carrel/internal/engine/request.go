//go:build js

package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"net/http"
	"os"
	"strings"
	"syscall/js"

	"github.com/carrel/carrel/rigs"
)

// newRequest returns a request as the page would have sent it to a server on loopback.
func newRequest(method, path, body string) (*http.Request, error) {
	return http.NewRequestWithContext(context.Background(), method, "http://localhost/"+path, strings.NewReader(body))
}

// answer serves a request, and calls done with the status, the content type and the body.
func answer(handler http.Handler, method, path, body string, done js.Value) {
	w := &response{header: http.Header{}}
	if r, err := newRequest(method, path, body); err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
	} else {
		handler.ServeHTTP(w, r)
	}
	done.Invoke(cmp.Or(w.status, http.StatusOK), w.header.Get("Content-Type"), toJS(w.Bytes()))
}

// A response is an [http.ResponseWriter] in memory.
type response struct {
	bytes.Buffer
	header http.Header
	status int
}

func (w *response) Header() http.Header    { return w.header }
func (w *response) WriteHeader(status int) { w.status = status }

// A tracer replays the recording that it is sent, on empty data, and answers with the trace.
type tracer struct{ config rigs.Config }

func (t tracer) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	trace, err := t.replay(cmp.Or(r.URL.Query().Get("lesson"), t.config.Lesson), r.Body)
	if err != nil {
		http.Error(w, err.Error(), http.StatusConflict)
		return
	}
	_, _ = w.Write(trace) // it is in memory
}

func (tracer) replay(lesson string, recording io.Reader) ([]byte, error) {
	c := rigs.Config{Lesson: lesson, Replay: "/recording.jsonl", Trace: "/trace.jsonl"}
	data, err := io.ReadAll(recording)
	if err != nil {
		return nil, err
	}
	if err := os.WriteFile(c.Replay, data, 0o600); err != nil {
		return nil, err
	}
	site, err := rigs.Open(c)
	if err != nil {
		return nil, err
	}
	for site.Replaying() {
		if !site.Bus().Step() {
			break
		}
	}
	if err := errors.Join(site.Bus().ReplayErr(), site.Close()); err != nil {
		return nil, err
	}
	return os.ReadFile(c.Trace)
}
