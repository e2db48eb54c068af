package web_test

import (
	"context"
	"io"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/internal/lab/labfile"
	"github.com/gmplsd/gmplsd/internal/lab/live"
	"github.com/gmplsd/gmplsd/internal/textfile"
	"github.com/gmplsd/gmplsd/internal/web"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func startLab(t *testing.T, text string, options live.Options) *live.Lab {
	t.Helper()
	file, err := labfile.Parse(textfile.File{Name: "lab", Text: text}, labfile.Options{})
	must(t, err)
	options.Dir = t.TempDir()
	l, err := live.Start(t.Context(), file, options)
	must(t, err)
	t.Cleanup(func() { must(t, l.Stop()) })
	must(t, l.RunSteps(t.Context()))
	return l
}

// serve returns the URL of a map that has no lab.
func serve(t *testing.T, options web.Options) string {
	t.Helper()
	server, err := web.Listen(web.AnyPort, options)
	must(t, err)
	served := make(chan error)
	go func() { served <- server.Serve(t.Context()) }()
	t.Cleanup(func() { must(t, <-served) })
	return server.URL()
}

// call asks the map at a URL as its page would, but for the headers that are given.
func call(t *testing.T, url, path, step string, headers ...string) (int, string) {
	t.Helper()
	base, key, _ := strings.Cut(url, "#")
	method := http.MethodGet
	if step != "" {
		method = http.MethodPost
	}
	request, err := http.NewRequestWithContext(t.Context(), method, base+path, strings.NewReader(step))
	must(t, err)
	for _, header := range append([]string{"Authorization: Bearer " + key, "Content-Type: application/json"}, headers...) {
		name, value, _ := strings.Cut(header, ": ")
		request.Header.Set(name, value)
	}
	request.Host, request.Close = request.Header.Get("Host"), true
	reply, err := http.DefaultClient.Do(request)
	must(t, err)
	defer func() { _ = reply.Body.Close() }()
	body, err := io.ReadAll(reply.Body)
	must(t, err)
	return reply.StatusCode, string(body)
}

// await waits until what a path gives has every part.
func await(t *testing.T, url, path string, parts ...string) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	tick := time.Tick(20 * time.Millisecond)
	for _, part := range parts {
		for _, body := call(t, url, path, ""); !strings.Contains(body, part); _, body = call(t, url, path, "") {
			select {
			case <-tick:
			case <-ctx.Done():
				t.Fatalf("%s never had %s:\n%s", path, part, body)
			}
		}
	}
}
