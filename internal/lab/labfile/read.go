package labfile

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/internal/document"
	"github.com/gmplsd/gmplsd/internal/filekeys"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/internal/suggest"
	"github.com/gmplsd/gmplsd/internal/textfile"
	"github.com/gmplsd/gmplsd/internal/topology"
)

// Options change how a file is read.
type Options struct {
	// Demands orders a service for each demand, ahead of the file's steps.
	Demands bool
	// Recovery is what those services have: one of Recoveries, or empty for restore.
	Recovery string
	// Every, if it is more than 1, orders only one demand in so many.
	Every uint
}

// Load reads a lab file or a topology file. Its error is a *textfile.Problem.
func Load(path string, options Options) (*Lab, error) {
	file, err := textfile.Read(path)
	if err != nil {
		return nil, err
	}
	return Parse(file, options)
}

// Parse is Load for text that is at hand. An import is relative to its name.
func Parse(file textfile.File, options Options) (*Lab, error) {
	defer file.LimitGarbage()()
	r := newReader()
	r.Warnings = slices.Clone(file.Warnings)
	steps, err := r.network(file)
	if err != nil {
		return nil, err
	}
	whole := textfile.Position{File: file.Name}
	if len(r.Nodes) == 0 {
		return nil, whole.Errorf("the network has no nodes: give links, or import a topology")
	}
	if options.Demands {
		if len(r.Demands) == 0 {
			return nil, whole.Errorf("the file has no demands to order")
		}
		if err := r.orderDemands(cmp.Or(options.Recovery, restore), max(options.Every, 1)); err != nil {
			return nil, err
		}
	}
	if steps != nil {
		if err := steps.Each(r.step); err != nil {
			return nil, err
		}
	}
	r.reader = r
	return &r.Lab, nil
}

// ParseStep reads one more step, for a lab that is running with these services.
func (l *Lab) ParseStep(file textfile.File, services []string) (Action, error) {
	root, err := document.Parse(file)
	if err != nil {
		return nil, err
	}
	r := *l.reader
	r.services, r.deleted, r.snapshots = map[string]ordered{}, map[string]int{}, map[Snapshot]int{}
	r.stopped, r.backups, r.midway = map[*Node]stop{}, map[*Node]map[string]ordered{}, true
	for _, name := range services {
		r.services[name] = ordered{}
	}
	return r.action(root)
}

// reader follows a file as a run would, and so knows what each step may name.
type reader struct {
	Lab
	nodeDefaults Node
	linkDefaults linkSettings

	nodes    map[string]*Node
	links    map[string]*Link
	ports    map[gmpls.Port]*Link
	imported map[*Link]topology.Link
	// listed has the line of each node and link that the lab file lists.
	listedNodes, listedLinks map[string]int

	services map[string]ordered
	// deleted and snapshots have the line of each.
	deleted   map[string]int
	snapshots map[Snapshot]int
	stopped   map[*Node]stop
	// backups has the services of each node at its last backup.
	backups map[*Node]map[string]ordered
	// portCount counts the fibre pairs so far.
	portCount int
	// midway is set if the steps before this one are not known.
	midway bool
}

func newReader() *reader {
	return &reader{
		nodeDefaults: defaultNode, linkDefaults: defaultLink(),
		nodes: map[string]*Node{}, links: map[string]*Link{}, imported: map[*Link]topology.Link{},
		listedNodes: map[string]int{}, listedLinks: map[string]int{}, backups: map[*Node]map[string]ordered{},
		ports: map[gmpls.Port]*Link{}, stopped: map[*Node]stop{},
		services: map[string]ordered{}, deleted: map[string]int{}, snapshots: map[Snapshot]int{},
	}
}

// network reads all but the steps, which it returns if there are any.
func (r *reader) network(file textfile.File) (steps *document.Value, err error) {
	if topology.Recognises(file) {
		return nil, cmp.Or(r.importTopology(file), r.indexPorts(file.Name))
	}
	root, err := document.Parse(file)
	if err != nil {
		return nil, err
	}
	later := func(*document.Value) error { return nil }
	err = root.Mapping("a lab file", document.Keys{
		"defaults": r.defaults, "import": later, "nodes": later, "links": later, "demands": later, "steps": later,
		"virtual-adjacencies": later,
		"modes":               document.Into(&r.Modes, filekeys.Modes),
	})
	if err != nil {
		return nil, err
	}
	if v := root.Get("import"); v != nil {
		if err := r.importFile(v); err != nil {
			return nil, err
		}
	}
	// Each of these builds on those before it, wherever it stands in the file.
	for _, section := range []struct {
		key  string
		read func(*document.Value) error
	}{{"nodes", r.node}, {"links", r.link}, {"nodes", r.portLimits}, {"nodes", r.mayCall}, {"virtual-adjacencies", r.virtual}, {"demands", r.demand}} {
		if v := root.Get(section.key); v != nil {
			if err := v.Each(section.read); err != nil {
				return nil, err
			}
		}
	}
	r.warnOfLoneNodes(file.Name)
	return root.Get("steps"), r.indexPorts(file.Name)
}

func (r *reader) defaults(v *document.Value) error {
	return v.Mapping("defaults", document.Keys{
		"node": func(v *document.Value) error {
			return cmp.Or(v.Mapping("the node defaults", nodeKeys(&r.nodeDefaults)), checkRole(v, &r.nodeDefaults))
		},
		"link": func(v *document.Value) error {
			if err := v.Mapping("the link defaults", r.linkDefaults.keys()); err != nil {
				return err
			}
			if _, err := node.Technologies.Line(r.linkDefaults.Line); err != nil {
				return v.Errorf("%v", err)
			}
			return nil
		},
	})
}

func (r *reader) importFile(v *document.Value) error {
	path, err := document.Text(v)
	if err != nil {
		return err
	}
	if !filepath.IsAbs(path) {
		path = filepath.Join(filepath.Dir(v.File), path)
	}
	file, err := textfile.Read(path)
	if err == nil {
		r.Warnings = append(r.Warnings, file.Warnings...)
		err = r.importTopology(file)
	}
	if problem, ok := errors.AsType[*textfile.Problem](err); ok && problem.Line == 0 {
		return v.Errorf("cannot import %v", err)
	}
	return err
}

func (r *reader) importTopology(file textfile.File) error {
	network, err := topology.Parse(file)
	if err != nil {
		return err
	}
	r.Demands, r.Warnings = network.Demands, append(r.Warnings, network.Warnings...)
	for _, n := range network.Nodes {
		r.ensureNode(n.Name).Place = n.Place
	}
	for _, l := range network.Links {
		link, settings := r.addLink(l.Name, l.Ends), r.linkDefaults
		r.imported[link] = l
		if l.Measured {
			settings.km = l.KM
		}
		if err := r.applySettings(&settings, link, l.At); err != nil {
			return err
		}
	}
	return nil
}

// warnOfLoneNodes catches a misspelt end, since a link implies its nodes.
func (r *reader) warnOfLoneNodes(file string) {
	linked := map[*Node]bool{}
	for _, link := range r.Links {
		linked[link.Ends[0]], linked[link.Ends[1]] = true, true
	}
	for _, n := range r.Nodes {
		if line := r.listedNodes[n.Name]; line != 0 && !linked[n] {
			r.Warnings = append(r.Warnings, &textfile.Problem{
				Position: textfile.Position{File: file, Line: line}, Cause: fmt.Sprintf("node %s has no links", n.Name),
			})
		}
	}
}

// knownNode reads the name or the router ID of a node of the network.
func (r *reader) knownNode(v *document.Value) (*Node, error) {
	name, err := document.Name(v)
	if err != nil {
		return nil, err
	}
	if n := r.nodes[name]; n != nil {
		return n, nil
	}
	if id, err := gmpls.ParseNodeID(name); err == nil && id >= firstID && int(id-firstID) < len(r.Nodes) {
		return r.Nodes[id-firstID], nil
	}
	return nil, unknown(v, "node", name, r.nodes)
}

// knownLink reads the name of a link of the network.
func (r *reader) knownLink(v *document.Value) (*Link, error) {
	name, err := document.Name(v)
	if err != nil {
		return nil, err
	}
	if link := r.links[name]; link != nil {
		return link, nil
	}
	for _, link := range r.Links {
		a, b := link.Ends[0].Name, link.Ends[1].Name
		if strings.EqualFold(name, a+"-"+b) || strings.EqualFold(name, b+"-"+a) {
			return nil, v.Errorf("unknown link %s; did you mean %q?", textfile.Quote(name), link.Name)
		}
	}
	return nil, unknown(v, "link", name, r.links)
}

func unknown[T any](v *document.Value, kind, name string, known map[string]T) error {
	return v.Errorf("unknown %s %s%s", kind, textfile.Quote(name), suggest.Hint(name, slices.Collect(maps.Keys(known))))
}
