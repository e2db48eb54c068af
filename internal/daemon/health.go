package daemon

import (
	"context"
	"fmt"
	"log/slog"
	"net/http"
	"time"

	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/gmplsd/gmplsd/internal/node"
)

const (
	// loopPatience is how long a live loop may take to answer.
	loopPatience = 2 * time.Second
	httpPatience = 30 * time.Second
)

func (d *Daemon) serveHTTP() {
	if d.options.HTTP == nil {
		return
	}
	mux := http.NewServeMux()
	mux.Handle("GET /metrics", promhttp.HandlerFor(d.metrics.registry, promhttp.HandlerOpts{MaxRequestsInFlight: 4}))
	mux.Handle("GET /healthz", d.probe(func(*node.Node) string { return "" }))
	mux.Handle("GET /readyz", d.probe(func(n *node.Node) string { return whyNotReady(n.Adjacency()) }))
	server := &http.Server{
		Handler: mux, ReadTimeout: httpPatience, WriteTimeout: httpPatience, ErrorLog: slog.NewLogLogger(d.log.Handler(), slog.LevelWarn),
	}
	d.serve("metrics and health", func() error { return server.Serve(d.options.HTTP) }, func() { _ = server.Close() })
}

func whyNotReady(a node.Adjacency) string {
	switch {
	case !a.InContact:
		return "the switch is out of reach"
	case a.Recovering:
		return "recovering after a restart"
	}
	return ""
}

// probe answers with what the loop finds wrong, if anything.
func (d *Daemon) probe(fault func(*node.Node) string) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		ctx, cancel := context.WithTimeout(r.Context(), loopPatience)
		defer cancel()
		switch text, err := ask(ctx, d, fault); {
		case err != nil:
			http.Error(w, "the loop does not answer", http.StatusServiceUnavailable)
		case text != "":
			http.Error(w, text, http.StatusServiceUnavailable)
		default:
			fmt.Fprintln(w, "ok")
		}
	}
}
