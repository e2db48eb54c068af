package northbound

import (
	"cmp"
	"reflect"
	"sync"
	"sync/atomic"

	"github.com/openconfig/ygot/ygot"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/internal/northbound/render"
	"github.com/gmplsd/gmplsd/internal/northbound/tree"
	"github.com/gmplsd/gmplsd/models"
	"github.com/gmplsd/gmplsd/ted"
)

var (
	tedSchema     = tree.SchemaAt("gmpls/ted")
	tedNodeSchema = tree.SchemaAt("gmpls/ted/nodes/node")
	tedLinkSchema = tree.SchemaAt("gmpls/ted/links/link")
)

// tedView turns snapshots into trees. One that nobody reads costs nothing, and
// one that is read shares all but its difference with the one read before.
type tedView struct {
	directory map[gmpls.NodeID]string
	latest    atomic.Pointer[ted.Snapshot]

	mutex sync.Mutex
	root  *tree.Node
	nodes map[string]ted.Node
	links map[string]tedLink
}

type tedLink struct {
	ted.Advertisement
	from, to string
}

// newTEDView shows a node with several names by the first, as the node does.
func newTEDView(directory map[string]gmpls.NodeID) *tedView {
	t := &tedView{directory: map[gmpls.NodeID]string{}}
	for name, id := range directory {
		t.directory[id] = min(name, cmp.Or(t.directory[id], name))
	}
	return t
}

// name returns what a node is called now.
func (t *tedView) name(id gmpls.NodeID) string {
	if name := t.directory[id]; name != "" {
		return name
	}
	if snapshot := t.latest.Load(); snapshot != nil {
		if n, _ := snapshot.Node(id); n.Name != "" {
			return n.Name
		}
	}
	return id.String()
}

// node returns the TED's container for a new snapshot.
func (t *tedView) node(snapshot *ted.Snapshot) *tree.Node {
	t.latest.Store(snapshot)
	return tree.Lazy(tedSchema, "", sync.OnceValue(func() *tree.Node { return t.render(snapshot) }))
}

func (t *tedView) render(snapshot *ted.Snapshot) *tree.Node {
	nodes, links, names := map[string]ted.Node{}, map[string]tedLink{}, map[gmpls.NodeID]string{}
	for n := range snapshot.Nodes() {
		n.Name = cmp.Or(t.directory[n.ID], n.Name)
		key := n.ID.String()
		nodes[key], names[n.ID] = n, cmp.Or(n.Name, key)
	}
	name := func(id gmpls.NodeID) string {
		if known, ok := names[id]; ok {
			return known
		}
		return id.String()
	}
	for a := range snapshot.Links() {
		links[render.TEDLinkKey(a.Key)] = tedLink{a, name(a.Key.Advertiser), name(a.Link.To.Node)}
	}

	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.root = follow(t.root, tedNodeSchema, t.nodes, nodes, func(n ted.Node) ygot.GoStruct { return render.TEDNode(n) })
	t.root = follow(t.root, tedLinkSchema, t.links, links, func(l tedLink) ygot.GoStruct { return render.TEDLink(l.Advertisement, l.from, l.to) })
	t.nodes, t.links = nodes, links
	summary := tree.FromBinding(tedSchema, "", &models.Gmpls_Ted{UsableLinks: new(uint32(snapshot.UsableLinks()))})
	return t.root.At(tedSchema, "").Merge(summary)
}

// follow takes a root whose list holds before to one whose list holds after.
func follow[V any](root *tree.Node, list *tree.Schema, before, after map[string]V, binding func(V) ygot.GoStruct) *tree.Node {
	for key := range before {
		if _, ok := after[key]; !ok {
			root = root.Remove(list, key)
		}
	}
	for key, value := range after {
		if old, ok := before[key]; !ok || !reflect.DeepEqual(old, value) {
			root = root.Put(lazyEntry(list, key, func() ygot.GoStruct { return binding(value) }))
		}
	}
	return root
}
