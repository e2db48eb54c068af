package northbound

import (
	"sync"
	"time"

	"github.com/openconfig/ygot/ygot"

	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/internal/northbound/render"
	"github.com/gmplsd/gmplsd/internal/northbound/tree"
	"github.com/gmplsd/gmplsd/internal/settings"
	"github.com/gmplsd/gmplsd/models"
)

var (
	gmplsSchema        = tree.SchemaAt("gmpls")
	serviceSchema      = tree.SchemaAt("gmpls/services/service")
	linkSchema         = tree.SchemaAt("gmpls/te-links/te-link")
	neighbourSchema    = tree.SchemaAt("gmpls/lmp/neighbours/neighbour")
	lspSchema          = tree.SchemaAt("gmpls/lsps/lsp")
	crossConnectSchema = tree.SchemaAt("gmpls/cross-connects/cross-connect")

	// adjacencySchemas are the parts that are small, and are rendered together.
	adjacencySchemas = schemas("node", "te-links", "lmp", "ospf", "rsvp", "alarms")
	// counterSchemas are the parts that the node does not publish, but is asked for.
	counterSchemas = schemas("lmp/state", "lmp/messages", "ospf/state", "rsvp/state", "rsvp/messages")
)

func schemas(paths ...string) (all []*tree.Schema) {
	for _, path := range paths {
		all = append(all, tree.SchemaAt("gmpls/"+path))
	}
	return all
}

// version is the tree at one moment.
type version struct {
	root    *tree.Node
	network settings.Network
	at      time.Time
}

// view makes each version of the tree from the one before.
type view struct {
	self render.Identity
	ted  *tedView

	// mutex is never held while anything is rendered or sent.
	mutex sync.Mutex
	version
	orders    map[string]*service.Order
	statuses  map[string]*service.Status
	adjacency *node.Adjacency
	watchers  map[*watcher]struct{}
}

func newView(config Config) *view {
	v := &view{
		self:   render.Identity{ID: config.ID, Name: config.Name, Version: config.Version, Started: config.Started},
		ted:    newTEDView(config.Directory),
		orders: map[string]*service.Order{}, statuses: map[string]*service.Status{}, watchers: map[*watcher]struct{}{},
	}
	v.putAdjacency()
	v.configure(config.Settings.AsChange())
	return v
}

func (v *view) current() version {
	v.mutex.Lock()
	defer v.mutex.Unlock()
	return v.version
}

func (v *view) configure(change settings.Change) {
	v.mutex.Lock()
	defer v.mutex.Unlock()
	for name, order := range change.Services {
		if order == nil {
			delete(v.orders, name)
			delete(v.statuses, name)
		} else {
			v.orders[name] = new(*order)
		}
		v.putService(name)
	}
	if change.ChangesNetwork() {
		v.network = v.network.With(change)
		v.putAdjacency()
	}
	v.announce()
}

func (v *view) publish(changes node.Changes) {
	v.mutex.Lock()
	defer v.mutex.Unlock()
	if changes.TED != nil {
		v.root = v.root.Put(v.ted.node(changes.TED))
	}
	for name, status := range changes.Services {
		if v.statuses[name] = status; status == nil {
			delete(v.statuses, name)
		}
		v.putService(name)
	}
	for id, lsp := range changes.LSPs {
		v.put(lspSchema, render.LSPKey(id), lsp != nil, func() ygot.GoStruct { return render.LSP(v.self.ID, lsp, v.ted.name) })
	}
	for output, x := range changes.CrossConnects {
		v.put(crossConnectSchema, render.CrossConnectKey(output), x != nil, func() ygot.GoStruct { return render.CrossConnect(x) })
	}
	if changes.Adjacency != nil {
		v.adjacency = changes.Adjacency
		v.putAdjacency()
	}
	v.announce()
}

// putService shows a status only beside its order. The node may publish one
// before its Commit has returned, and nothing may show until then (gNMI §3.4.3).
func (v *view) putService(name string) {
	order, status := v.orders[name], v.statuses[name]
	v.put(serviceSchema, name, order != nil, func() ygot.GoStruct { return render.Service(*order, status, v.ted.name) })
}

func (v *view) put(list *tree.Schema, key string, exists bool, binding func() ygot.GoStruct) {
	if exists {
		v.root = v.root.Put(lazyEntry(list, key, binding))
	} else {
		v.root = v.root.Remove(list, key)
	}
}

func lazyEntry(list *tree.Schema, key string, binding func() ygot.GoStruct) *tree.Node {
	return tree.Lazy(list, key, func() *tree.Node { return tree.FromBinding(list, key, binding()) })
}

func (v *view) putAdjacency() {
	network, state := v.network, v.adjacency
	rendered := sync.OnceValue(func() *tree.Node { return rootOf(render.Adjacency(v.self, network, state)) })
	for _, schema := range adjacencySchemas {
		v.root = v.root.Put(tree.Lazy(schema, "", func() *tree.Node { return rendered().At(schema, "") }))
	}
}

// rootOf returns a tree that holds only the binding.
func rootOf(binding *models.Gmpls) *tree.Node {
	var empty *tree.Node
	return empty.Put(tree.FromBinding(gmplsSchema, "", binding))
}
