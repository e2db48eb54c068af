package web

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/internal/ctl/model"
)

// end is a node's own ID for a link.
type end struct {
	node string
	link uint32
}

func (e end) String() string { return fmt.Sprint(e.node, "#", e.link) }

type fault string

// faults has the worst last. An unusable link is one that a TED cannot route over.
var (
	faults      = []fault{"", "unusable", "drained", "degraded", "cut"}
	alarmFaults = map[string]fault{"link-failed": "cut", "link-degraded": "degraded", "link-mismatch": "unusable"}
)

type link struct {
	ID    string    `json:"id"`
	Name  string    `json:"name"`
	Ends  [2]string `json:"ends"`
	Line  string    `json:"line"`
	Fault fault     `json:"fault"`
	// Drained is also set beside a worse fault.
	Drained bool `json:"drained"`
	// Used and Total count in the Unit, for the fuller direction.
	Used  int    `json:"used"`
	Total int    `json:"total"`
	Unit  string `json:"unit"`
	// Strips has one for each fibre pair, if an end of the link is a source.
	Strips []strip `json:"strips"`
	// Adjacency is nil for a link of fibres.
	Adjacency *adjacency `json:"adjacency,omitempty"`
	advertised

	// owned is set once a source has spoken for the link, and current if that still answers.
	owned, current bool
}

func (l *link) suffer(f fault) {
	if slices.Index(faults, f) > slices.Index(faults, l.Fault) {
		l.Fault = f
	}
}

// link returns the one between two ends, of which the far one may lack its ID.
func (d *drawing) link(near, far end) *link {
	l := cmp.Or(d.byEnd[near], d.byEnd[far])
	if l == nil {
		l = &link{ID: near.String(), Ends: [2]string{near.node, far.node}, Strips: []strip{}}
		if far.link != 0 && model.CompareKeys(far.node, near.node) < 0 {
			l.ID, l.Ends = far.String(), [2]string{far.node, near.node}
		}
		d.Links = append(d.Links, l)
		d.between[pair(near.node, far.node)] = append(d.between[pair(near.node, far.node)], l)
	}
	for _, e := range []end{near, far} {
		if d.site(e.node, ""); e.link != 0 {
			d.byEnd[e] = l
		}
	}
	return l
}

func pair(a, b string) [2]string { return [2]string{min(a, b), max(a, b)} }

func (d *drawing) addOwnLinks(v view) {
	uses := usesByPort(v.crossConnects)
	for _, state := range v.links {
		if state.NeighbourID == "" {
			continue
		}
		d.site(state.NeighbourID, state.Neighbour)
		l := d.link(end{v.RouterID, state.ID}, end{state.NeighbourID, cmp.Or(state.LearnedID, state.RemoteID)})
		current := v.silence == nil
		if l.current && !current {
			continue
		}
		if !l.owned || current && !l.current {
			l.Name, l.Line, l.advertised, l.Strips, l.Used = state.Name, state.Line, state.advertised, strips(state, uses), 0
			l.owned, l.current = true, current
		}
		var rooms []room
		for _, port := range state.Ports {
			rooms = append(rooms, port.room)
		}
		l.load(rooms)
		if state.Drained {
			l.Drained = true
			l.suffer("drained")
		}
	}
}

func (d *drawing) addAdjacencies(v view) {
	for _, state := range v.adjacencies {
		if state.To == "" {
			continue
		}
		far := end{node: state.To}
		if port := gmpls.Port(state.ToPort).Client(); port != 0 {
			far.link = uint32(port.Link())
		}
		l := d.link(end{v.RouterID, state.LinkID}, far)
		if l.current {
			continue
		}
		l.Name, l.Adjacency, l.advertised, l.owned, l.current = state.Service, &state.adjacency, state.advertised, true, v.silence == nil
		if state.Status == "withdrawn" {
			l.suffer("unusable")
		} else {
			l.load([]room{state.room})
		}
	}
}

func (d *drawing) addTED(v view) {
	for _, n := range v.tedNodes {
		if s := d.site(n.RouterID, n.Name); !s.Read && !n.Reachable && v.silence == nil {
			s.State = "unreachable"
		}
	}
	for _, state := range v.tedLinks {
		if state.To == "" {
			continue
		}
		l := d.link(end{state.From, state.FromLink}, end{state.To, state.ToLink})
		if l.owned {
			continue
		}
		if l.advertised = state.advertised; state.Over != "" {
			l.Adjacency = &adjacency{Kind: state.Over}
		}
		l.load(state.Capabilities)
		if !state.Usable {
			l.suffer("unusable")
		}
	}
}

// load takes the room that one direction has.
func (l *link) load(rooms []room) {
	used, total, unit := 0, 0, ""
	for _, r := range rooms {
		switch {
		case r.TotalChannels > 0:
			used, total, unit = used+r.TotalChannels-r.FreeChannels, total+r.TotalChannels, "channels"
		case r.TotalSlots > 0 && r.FreeSlots != nil:
			used, total, unit = used+r.TotalSlots-*r.FreeSlots, total+r.TotalSlots, "× "+r.Slot
		case r.TotalSlots == 0:
			if total, unit = total+1, "fibres"; len(r.Fits) == 0 {
				used++
			}
		}
	}
	if used >= l.Used && total > 0 {
		l.Used, l.Total, l.Unit = used, total, unit
	}
}

func (d *drawing) finishLinks(facts Facts) {
	for _, l := range d.Links {
		l.Name = cmp.Or(l.Name, d.sites[l.Ends[0]].Name+"-"+d.sites[l.Ends[1]].Name)
		switch {
		case l.Adjacency != nil:
		case facts.Cut[l.Name]:
			l.suffer("cut")
		case facts.Degraded[l.Name]:
			l.suffer("degraded")
		}
	}
	slices.SortFunc(d.Links, func(a, b *link) int { return cmp.Or(model.CompareKeys(a.Name, b.Name), cmp.Compare(a.ID, b.ID)) })
}
