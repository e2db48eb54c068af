package node

import (
	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/gmpls/signaling"
	"github.com/gmplsd/gmplsd/ted"
)

// Changes is what has changed in a node's state. It shares nothing that the
// node will change, so any goroutine may read it.
type Changes struct {
	// In these three, a nil value is an entity that has gone.
	Services      map[string]*service.Status
	LSPs          map[gmpls.LSPID]*signaling.LSPStatus
	CrossConnects map[gmpls.Endpoint]*CrossConnect // by output

	// These two come whole, and are nil if nothing in them has changed.
	Adjacency *Adjacency
	TED       *ted.Snapshot
}

// CrossConnect is one that the hardware has confirmed.
type CrossConnect struct {
	crossconnect.Entry
	// Service is the name of what it carries, if that is known.
	Service string
}

// watch notes which entities have changed, and costs nothing unless the World
// has a Changed.
type watch struct {
	services       map[string]struct{}
	lsps           map[gmpls.LSPID]struct{}
	outputs        map[gmpls.Endpoint]struct{}
	adjacency, ted bool
	announced      bool
}

// watched announces a change, and reports whether to note it.
func (n *Node) watched() bool {
	if n.world.Changed == nil {
		return false
	}
	if w := &n.watch; !w.announced {
		*w = watch{
			services: map[string]struct{}{}, lsps: map[gmpls.LSPID]struct{}{}, outputs: map[gmpls.Endpoint]struct{}{},
			announced: true,
		}
		n.world.Changed()
	}
	return true
}

func (n *Node) noteService(name string) {
	if n.watched() {
		n.watch.services[name] = struct{}{}
	}
}

func (n *Node) noteLSP(id gmpls.LSPID) {
	if n.watched() {
		n.watch.lsps[id] = struct{}{}
	}
}

func (n *Node) noteOutput(output gmpls.Endpoint) {
	if n.watched() {
		n.watch.outputs[output] = struct{}{}
	}
}

func (n *Node) noteAdjacency() { n.watch.adjacency = n.watched() }

func (n *Node) noteTED() { n.watch.ted = n.watched() }

// Changes returns what has changed since it was last called. However often an
// entity changed meanwhile, it is read once.
func (n *Node) Changes() Changes {
	w := n.watch
	n.watch = watch{}
	changes := Changes{
		Services:      readAll(w.services, n.services.Service),
		LSPs:          readAll(w.lsps, n.signaling.LSP),
		CrossConnects: readAll(w.outputs, n.crossConnect),
	}
	if w.adjacency {
		changes.Adjacency = new(n.Adjacency())
	}
	if w.ted {
		changes.TED = n.network.ted.Snapshot()
	}
	return changes
}

func readAll[K comparable, V any](keys map[K]struct{}, read func(K) (V, bool)) map[K]*V {
	values := make(map[K]*V, len(keys))
	for key := range keys {
		values[key] = nil
		if value, ok := read(key); ok {
			values[key] = &value
		}
	}
	return values
}

func (n *Node) crossConnect(output gmpls.Endpoint) (CrossConnect, bool) {
	entry, ok := n.hardware.Entry(output)
	return CrossConnect{entry, n.signaling.Name(entry.Flow.LSP)}, ok
}
