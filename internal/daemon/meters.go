package daemon

import (
	"context"
	"maps"
	"slices"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/lmp"
)

// readsPerTurn keeps a client that reads every meter from holding up the loop.
const readsPerTurn = 256

func (b backend) Measure(ctx context.Context, inputs []gmpls.Endpoint) (map[gmpls.Endpoint]crossconnect.Measurement, error) {
	return askEach(ctx, b.Daemon, inputs, (*node.Node).Measure)
}

func (b backend) Spans(ctx context.Context, ports []gmpls.Port) (map[gmpls.Port]lmp.Span, error) {
	return askEach(ctx, b.Daemon, ports, (*node.Node).Span)
}

// askEach returns what the node has for each key, leaving out those with nothing.
func askEach[K comparable, V any](ctx context.Context, d *Daemon, keys []K, read func(*node.Node, K) (V, bool)) (map[K]V, error) {
	all := map[K]V{}
	for turn := range slices.Chunk(keys, readsPerTurn) {
		found, err := ask(ctx, d, func(n *node.Node) map[K]V {
			found := map[K]V{}
			for _, key := range turn {
				if value, ok := read(n, key); ok {
					found[key] = value
				}
			}
			return found
		})
		if err != nil {
			return nil, err
		}
		maps.Copy(all, found)
	}
	return all, nil
}
