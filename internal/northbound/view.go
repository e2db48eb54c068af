package northbound

import (
	"cmp"
	"sync"
	"time"

	"github.com/openconfig/ygot/ygot"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/internal/northbound/render"
	"github.com/gmplsd/gmplsd/internal/northbound/tree"
	"github.com/gmplsd/gmplsd/internal/settings"
	"github.com/gmplsd/gmplsd/models"
)

var (
	gmplsSchema        = tree.SchemaAt("gmpls")
	nodeSchema         = tree.SchemaAt("gmpls/node")
	serviceSchema      = tree.SchemaAt("gmpls/services/service")
	linkSchema         = tree.SchemaAt("gmpls/te-links/te-link")
	neighbourSchema    = tree.SchemaAt("gmpls/lmp/neighbours/neighbour")
	lspSchema          = tree.SchemaAt("gmpls/lsps/lsp")
	crossConnectSchema = tree.SchemaAt("gmpls/cross-connects/cross-connect")

	// adjacencySchemas are the parts that are small, and are rendered together.
	adjacencySchemas = schemas("node", "te-links", "adjacencies", "lmp", "ospf", "rsvp", "alarms")
	// counterSchemas are the parts that the node does not publish, but is asked for.
	counterSchemas = schemas("lmp/state", "lmp/messages", "ospf/state", "rsvp/state", "rsvp/messages")
	// Readings and spans are asked for too.
	readingSchema = tree.SchemaAt("gmpls/optical-power/reading")
	spanSchema    = tree.SchemaAt("gmpls/spans/span")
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
	drained bool
	// services counts the orders.
	services int
}

// view makes each version of the tree from the one before.
type view struct {
	self render.Identity
	ted  *tedView

	// mutex is never held while anything is rendered or sent.
	mutex sync.Mutex
	version
	orders   map[string]*service.Order
	statuses map[string]*service.Status
	traffic
	adjacency *node.Adjacency
	setups    setups
	watchers  map[*watcher]struct{}
	// holding runs while the watchers have news that they have not been woken for.
	holding *time.Timer
}

func newView(config Config) *view {
	v := &view{
		self: render.Identity{
			ID: config.ID, Name: config.Name, Version: config.Version, Started: config.Started,
			Clients: config.Clients, Fabric: config.Fabric, Modes: config.Modes,
			RemotePorts: config.RemotePorts, Adapters: config.Adapters, Overlay: config.Overlay,
		},
		traffic: newTraffic(),
		setups:  setups{services: map[string]struct{}{}, lsps: map[gmpls.LSPID]struct{}{}},
		ted:     newTEDView(config.Directory),
		orders:  map[string]*service.Order{}, statuses: map[string]*service.Status{}, watchers: map[*watcher]struct{}{},
	}
	v.configure(config.Settings.AsChange())
	clear(v.setups.services) // The node will say which of them are.
	return v
}

// current returns the latest version.
func (v *view) current() version {
	v.mutex.Lock()
	defer v.mutex.Unlock()
	v.showTraffic()
	return v.version
}

// configured is current for one who has no use for LSPs and cross-connects.
func (v *view) configured() version {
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
	v.services = len(v.orders)
	if change.ChangesNetwork() || change.Drained != nil {
		v.network, v.drained = v.network.With(change), *cmp.Or(change.Drained, &v.drained)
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
		// One that has gone shows as it last was, until its order goes too.
		if v.statuses[name] = status; status == nil {
			delete(v.statuses, name)
		} else {
			v.putService(name)
		}
	}
	v.noteTraffic(changes)
	if changes.Adjacency != nil {
		v.adjacency = changes.Adjacency
		v.putAdjacency()
	}
	v.announce()
}

// putService shows a status only beside its order. The node may publish one
// before its Commit has returned, and nothing may show until then (gNMI §3.4.3).
// It may also publish after, and the service is being set up meanwhile.
func (v *view) putService(name string) {
	order, status := v.orders[name], v.statuses[name]
	if order != nil && status == nil {
		status = &service.Status{Order: *order, State: service.SettingUp}
	}
	mark(v.setups.services, name, order != nil && status.State == service.SettingUp)
	v.put(serviceSchema, name, order != nil, func() ygot.GoStruct { return render.Service(*order, status, v.ted.name, v.self.Modes...) })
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
	network, drained, state := v.network, v.drained, v.adjacency
	rendered := sync.OnceValue(func() *tree.Node { return rootOf(v.self.Adjacency(network, drained, state, v.ted.name)) })
	for _, schema := range adjacencySchemas {
		v.root = v.root.Put(tree.Lazy(schema, "", func() *tree.Node { return rendered().At(schema, "") }))
	}
}

// rootOf returns a tree that holds only the binding.
func rootOf(binding *models.Gmpls) *tree.Node {
	var empty *tree.Node
	return empty.Put(tree.FromBinding(gmplsSchema, "", binding))
}
