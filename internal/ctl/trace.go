package ctl

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/gmplsd/gmplsd/internal/ctl/model"
	"github.com/gmplsd/gmplsd/internal/textfile"
)

// nodeName is a node as another one knows it.
type nodeName struct {
	Name     string `json:"node"`
	RouterID string `json:"router-id"`
}

// tracer follows one LSP of a service from node to node.
type tracer struct {
	first     *Client
	endpoints Endpoints
	name      string
	// clients are by address, and known has the addresses that were found by asking.
	clients map[string]*Client
	known   map[string]string
	// service is absent if its head-end could not be asked.
	service model.Data
}

// Trace walks the route of a service, and prints what each node has of it. It
// starts from this node, which may be any on the route, or with search from all
// of the endpoints. It is an error unless every node answers, and all is well.
func (c *Client) Trace(ctx context.Context, name string, endpoints Endpoints, search bool) error {
	if err := checkName(name); err != nil {
		return err
	}
	t := &tracer{first: c, endpoints: endpoints, name: name, clients: map[string]*Client{c.address: c}, known: map[string]string{}}
	defer t.close()
	addresses := []string{c.address}
	if search {
		addresses = endpoints.All()
	}
	lsps, err := t.find(ctx, addresses)
	if err != nil {
		return err
	}
	report := traceReport{Service: name, Hops: []traceHop{}, Unasked: []string{}}
	if lsp := t.inUse(lsps); lsp.Exists() {
		report.LSP, report.Hops = lsp.Key, t.walk(ctx, lsp)
	}
	if ctx.Err() != nil {
		return errInterrupted
	}
	report.judge(t.service)
	return errors.Join(c.output.result(report, report.lines()...), report.err())
}

func (t *tracer) close() {
	for _, client := range t.clients {
		if client != t.first {
			client.Close()
		}
	}
}

func (t *tracer) dial(address string) (_ *Client, err error) {
	if t.clients[address] != nil {
		return t.clients[address], nil
	}
	client, err := t.first.at(address)
	if err == nil {
		t.clients[address] = client
	}
	return client, err
}

// reach returns a client of a node, and what that says of itself.
func (t *tracer) reach(ctx context.Context, node nodeName) (client *Client, self model.Data, err error) {
	address := t.known[node.RouterID]
	if address == "" {
		if address, err = t.endpoints.locate(node, t.first.address); err != nil {
			return nil, self, err
		}
	}
	if client, self, err = t.greet(ctx, address); err == nil && self.Text("router-id") != node.RouterID {
		err = fmt.Errorf("%s is the node %s, with the router ID %s", address, self.Text("name"), self.Text("router-id"))
	}
	return client, self, err
}

func (t *tracer) greet(ctx context.Context, address string) (client *Client, self model.Data, err error) {
	if client, err = t.dial(address); err != nil {
		return nil, self, err
	}
	tree, err := client.get(ctx, thisNode.Path(""))
	if err != nil {
		return nil, self, err
	}
	self = tree.At(thisNode)
	t.known[self.Text("router-id")] = address
	return client, self, nil
}

// sighting is what one node has of a service of the name.
type sighting struct {
	head    nodeName
	service model.Data
	lsps    []model.Data
}

// find returns the service's LSPs as its head-end has them or, if that cannot be
// asked, as some other node does.
func (t *tracer) find(ctx context.Context, addresses []string) ([]model.Data, error) {
	heads := map[string]sighting{}
	var failures []error
	for _, address := range addresses {
		seen, err := t.look(ctx, address)
		if err != nil {
			failures = append(failures, err)
		}
		for id, s := range seen {
			if _, already := heads[id]; !already || s.service.Exists() {
				heads[id] = s
			}
		}
	}
	var names []string
	var found sighting
	for _, found = range heads {
		names = append(names, found.head.Name)
	}
	switch slices.Sort(names); {
	case len(failures) == len(addresses):
		return nil, failures[0]
	case len(heads) == 0:
		return nil, errors.Join(append([]error{fmt.Errorf("no service %s starts at or passes %s", textfile.Quote(t.name),
			cmp.Or(when(len(addresses) == 1, addresses[0]), "any node that answered"))}, failures...)...)
	case len(heads) > 1:
		return nil, usagef("%s each have a service %s: name its head-end with --address", strings.Join(names, " and "), textfile.Quote(t.name))
	case !found.service.Exists():
		// The walk will tell why, if the head-end cannot be asked.
		if client, _, err := t.reach(ctx, found.head); err == nil {
			if seen, _ := t.look(ctx, client.address); seen[found.head.RouterID].service.Exists() {
				found = seen[found.head.RouterID]
			}
		}
	}
	t.service = found.service
	return found.lsps, nil
}

// look returns a node's sightings by the router ID of their head-end. A service
// of its own hides those that pass.
func (t *tracer) look(ctx context.Context, address string) (map[string]sighting, error) {
	client, self, err := t.greet(ctx, address)
	if err != nil {
		return nil, err
	}
	service, err := client.entry(ctx, Services, t.name)
	if err != nil {
		return nil, err
	}
	lsps, err := client.where(ctx, LSPs.schema, "service", t.name)
	seen, id := map[string]sighting{}, self.Text("router-id")
	for _, lsp := range lsps {
		head := nodeName{lsp.Text("from"), lsp.Text("source")}
		seen[head.RouterID] = sighting{head: head, lsps: append(seen[head.RouterID].lsps, lsp)}
	}
	if service.Exists() {
		seen = map[string]sighting{id: {nodeName{cmp.Or(self.Text("name"), id), id}, service, seen[id].lsps}}
	}
	return seen, err
}

// inUse returns the LSP that is most like the route in use, if there is any.
func (t *tracer) inUse(lsps []model.Data) (best model.Data) {
	most := -1
	for _, lsp := range lsps {
		likeness := 0
		for _, sign := range []bool{ // The weightiest comes first.
			lsp.Text("protects") == "", t.service.Exists() && follows(lsp, t.service), lsp.Text("status") == up,
			t.service.Exists() && lsp.Text("out/channel") == t.service.Text("channel"), lsp.Text("protecting") != "true",
		} {
			if likeness *= 2; sign {
				likeness++
			}
		}
		if likeness >= most { // Of equals, the later has replaced the earlier.
			best, most = lsp, likeness
		}
	}
	return best
}

// follows reports whether an LSP passes the nodes of a service's route in turn,
// and others only where that is open.
func follows(lsp, service model.Data) bool {
	rest := nodesOf(lsp)[1:]
	for _, hop := range service.At("hops").Entries() {
		i := slices.IndexFunc(rest, func(n nodeName) bool { return n.RouterID == hop.Text("to-router-id") })
		if i < 0 || i > 0 && hop.Text("open") != "true" {
			return false
		}
		rest = rest[i+1:]
	}
	return true
}

// nodesOf returns those of an LSP from end to end, as far as one node knows them.
func nodesOf(lsp model.Data) []nodeName {
	nodes := []nodeName{{lsp.Text("from"), lsp.Text("source")}}
	steps := lsp.At("recorded-route").Entries()
	if len(steps) < 2 {
		steps = lsp.At("requested-route").Entries()
	}
	for _, step := range steps {
		if id := step.Text("router-id"); id != "" {
			nodes = append(nodes, nodeName{step.Text("node"), id})
		}
	}
	return slices.CompactFunc(append(nodes, nodeName{lsp.Text("to"), lsp.Text("destination")}),
		func(a, b nodeName) bool { return a.RouterID == b.RouterID })
}

// walk goes wherever each node says that the LSP leaves it, which also finds the
// way over an open hop. Past a node that does not say, it goes by the route.
func (t *tracer) walk(ctx context.Context, lsp model.Data) (hops []traceHop) {
	route := nodesOf(lsp)
	visited := map[string]bool{}
	for at := route[0]; at.RouterID != "" && !visited[at.RouterID] && ctx.Err() == nil; {
		visited[at.RouterID] = true
		hop := traceHop{nodeName: at, CrossConnects: []traceCrossConnect{}}
		here, err := t.visit(ctx, &hop, lsp.Key)
		if err != nil {
			hop = traceHop{nodeName: at, CrossConnects: []traceCrossConnect{}, Unasked: err.Error()}
		}
		hops = append(hops, hop)
		if err == nil && here.Exists() {
			if further := nodesOf(here); len(further) > len(route) {
				route = further
			}
			at = nodeName{here.Text("out/neighbour"), here.Text("out/neighbour-router-id")}
		} else if i := slices.IndexFunc(route, func(n nodeName) bool { return n.RouterID == at.RouterID }); i >= 0 && i+1 < len(route) {
			at = route[i+1]
		} else {
			at = route[len(route)-1]
		}
	}
	return hops
}
