package web

import (
	"cmp"
	"maps"
	"slices"

	"github.com/gmplsd/gmplsd/internal/ctl/model"
	"github.com/gmplsd/gmplsd/internal/topology"
)

// picture is all that the page draws, as page/types.js describes it. A node is
// known by its router ID.
type picture struct {
	// Lab is set for a simulated network, and Steps if this viewer may change it.
	Lab      bool       `json:"lab"`
	Steps    bool       `json:"steps"`
	Nodes    []*site    `json:"nodes"`
	Links    []*link    `json:"links"`
	Services []*service `json:"services"`
	Alarms   []alarm    `json:"alarms"`
	// Awaited counts the sources that have neither answered nor failed to yet.
	Awaited int `json:"awaited"`
	// Journal has what a lab has told, or why nodes cannot be read.
	Journal []string `json:"journal"`
}

type site struct {
	ID    string          `json:"id"`
	Name  string          `json:"name"`
	Place *topology.Place `json:"place"`
	// State is up, recovering, drained, silent or unreachable.
	State  string `json:"state"`
	Client bool   `json:"client"`
	// Read is set if the node is a source, and not only heard of.
	Read bool `json:"read"`
}

type alarm struct {
	alarmState
	Node   string `json:"node"`
	LinkID string `json:"link-id"`
}

// drawing is a picture in the making.
type drawing struct {
	picture
	sites  map[string]*site
	byName map[string]*site
	// byEnd has each link twice, and between has it by the nodes that it joins.
	byEnd   map[end]*link
	between map[[2]string][]*link
}

// draw puts together what the nodes say. A link's owners are believed before a TED.
func draw(views []view, facts Facts, places map[string]topology.Place) picture {
	d := &drawing{
		picture: picture{Nodes: []*site{}, Links: []*link{}, Services: []*service{}, Alarms: []alarm{}, Journal: append([]string{}, facts.Journal...)},
		sites:   map[string]*site{}, byName: map[string]*site{}, byEnd: map[end]*link{}, between: map[[2]string][]*link{},
	}
	for id, name := range facts.Names {
		d.site(id, name)
	}
	var heard []view
	for _, v := range views {
		if v.silence != nil && facts.Names == nil {
			d.Journal = append(d.Journal, v.silence.Error())
		}
		if v.RouterID == "" && v.silence == nil {
			d.Awaited++
		}
		if v.RouterID != "" && !d.site(v.RouterID, v.Name).Read {
			d.addSource(v)
			heard = append(heard, v)
		}
	}
	for _, stage := range []func(view){d.addOwnLinks, d.addAdjacencies, d.addTED, d.addAlarms} {
		for _, v := range heard {
			stage(v)
		}
	}
	d.finishNodes(places)
	d.finishLinks(facts)
	for _, v := range heard {
		d.addServices(v)
	}
	slices.SortStableFunc(d.Services, func(a, b *service) int { return model.CompareKeys(a.Name, b.Name) })
	slices.SortStableFunc(d.Alarms, func(a, b alarm) int { return b.Since.Compare(a.Since) })
	return d.picture
}

// site keeps the first name that it is given.
func (d *drawing) site(id, name string) *site {
	if d.sites[id] == nil {
		d.sites[id] = &site{ID: id, State: "up"}
	}
	s := d.sites[id]
	s.Name = cmp.Or(s.Name, name)
	return s
}

func (d *drawing) addSource(v view) {
	s := d.sites[v.RouterID]
	s.Read, s.Client = true, v.Role == "client"
	switch {
	case v.silence != nil:
		s.State = "silent"
	case v.Recovering:
		s.State = "recovering"
	case v.Drained:
		s.State = "drained"
	}
}

func (d *drawing) addAlarms(v view) {
	if v.silence != nil {
		return
	}
	for _, state := range v.alarms {
		a := alarm{alarmState: state, Node: v.RouterID}
		if i := slices.IndexFunc(v.links, func(l linkState) bool { return l.Name == a.Link }); i >= 0 {
			if l := d.byEnd[end{v.RouterID, v.links[i].ID}]; l != nil {
				a.LinkID = l.ID
				l.suffer(alarmFaults[a.Kind])
			}
		}
		d.Alarms = append(d.Alarms, a)
	}
}

func (d *drawing) finishNodes(places map[string]topology.Place) {
	for _, id := range slices.SortedFunc(maps.Keys(d.sites), model.CompareKeys) {
		s := d.sites[id]
		s.Name = cmp.Or(s.Name, id)
		if place, known := places[s.Name]; known {
			s.Place = &place
		}
		d.byName[s.Name] = s
		d.Nodes = append(d.Nodes, s)
	}
}
