package northbound

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/internal/northbound/render"
	"github.com/gmplsd/gmplsd/internal/northbound/tree"
	"github.com/gmplsd/gmplsd/models"
)

// counters asks the node for what it does not publish, as far as the query
// covers that, and returns it as a root to merge with the published one.
func (s *Server) counters(ctx context.Context, q query) (root *tree.Node, _ error) {
	if !q.hasCounters {
		return nil, nil
	}
	for _, part := range []struct {
		schemas []*tree.Schema
		poll    func(context.Context, query) (*models.Gmpls, error)
	}{{counterSchemas, s.pollCounters}, {[]*tree.Schema{readingSchema}, s.pollMeters}, {[]*tree.Schema{spanSchema}, s.pollSpans}} {
		if !q.Touches(part.schemas...) {
			continue
		}
		binding, err := part.poll(ctx, q)
		if err != nil {
			return nil, statusOf(err)
		}
		root = root.Merge(rootOf(binding))
	}
	return root, nil
}

func (s *Server) pollCounters(ctx context.Context, _ query) (*models.Gmpls, error) {
	counters, err := s.backend.Counters(ctx)
	return render.Counters(counters), err
}

func (s *Server) pollMeters(ctx context.Context, q query) (*models.Gmpls, error) {
	inputs := s.view.inputs()
	if key, ok := q.Key(readingSchema); ok {
		inputs = slices.DeleteFunc(inputs, func(at gmpls.Endpoint) bool { return render.ReadingKey(at, gmpls.Input) != key })
	}
	measured, err := s.backend.Measure(ctx, inputs)
	return render.Power(s.backend.Power(), measured), err
}

func (s *Server) pollSpans(ctx context.Context, _ query) (*models.Gmpls, error) {
	spans, err := s.backend.Spans(ctx, s.view.configured().ports())
	return render.Spans(spans), err
}

// ports returns the line ports.
func (v version) ports() (ports []gmpls.Port) {
	for _, link := range v.network.Links {
		for _, f := range link.Fibres {
			ports = append(ports, f.Port)
		}
	}
	return ports
}

// inputs returns, in the switch's own terms, the line ports and the inputs of
// the cross-connects. A bridged input is there more than once.
func (v *view) inputs() (inputs []gmpls.Endpoint) {
	v.mutex.Lock()
	v.showTraffic()
	current, adjacency, crossConnects := v.version, v.adjacency, slices.Collect(maps.Values(v.crossConnects))
	v.mutex.Unlock()
	for _, port := range current.ports() {
		inputs = append(inputs, gmpls.Endpoint{Port: port})
	}
	spares := selectedFibres(adjacency)
	for _, x := range crossConnects {
		inputs = append(inputs, gmpls.Endpoint{Port: cmp.Or(spares[x.In.Port], node.HardwarePort(x.In.Port)), Resource: x.In.Resource})
	}
	return inputs
}

// selectedFibres gives, for each port with span protection, the one that its
// signals are received from.
func selectedFibres(adjacency *node.Adjacency) map[gmpls.Port]gmpls.Port {
	if adjacency == nil {
		return nil
	}
	selected := map[gmpls.Port]gmpls.Port{}
	for _, link := range adjacency.Links {
		for _, port := range link.Ports {
			if port.Span.Selected {
				selected[port.Span.Carries] = port.Port
			}
		}
	}
	return selected
}
