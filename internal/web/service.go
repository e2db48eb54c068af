package web

import (
	"cmp"
	"slices"
)

type service struct {
	serviceState
	// ID has the head-end, since each has its own names.
	ID     string  `json:"id"`
	Head   string  `json:"head"`
	Routes []route `json:"routes"`
}

type route struct {
	// Role is active, or that of a spare route.
	Role    string `json:"role"`
	Channel string `json:"channel"`
	Failed  bool   `json:"failed"`
	Legs    []leg  `json:"legs"`
}

// leg has no link where the head-end knows only its two nodes.
type leg struct {
	From string `json:"from"`
	To   string `json:"to"`
	Link string `json:"link"`
}

func (d *drawing) addServices(v view) {
	for _, state := range v.services {
		s := &service{serviceState: state, ID: v.RouterID + "/" + state.Name, Head: v.RouterID, Routes: []route{}}
		if s.Status = cmp.Or(s.Status, "setting-up"); v.silence != nil {
			s.Status, s.Reason = "unknown", "its head-end's controller does not answer"
		}
		active := route{Role: "active", Channel: s.Channel, Failed: s.Status == "down"}
		for _, h := range s.Hops {
			next := leg{From: h.From, To: h.To}
			if l := cmp.Or(d.byEnd[end{h.From, h.FromLink}], d.byEnd[end{h.To, h.ToLink}]); l != nil {
				next.Link = l.ID
			}
			active.Legs = append(active.Legs, next)
		}
		if active.Legs != nil {
			s.Routes = append(s.Routes, active)
		}
		for _, r := range s.Spare {
			s.Routes = append(s.Routes, route{r.Role, r.Channel, r.Failed, d.legs(r.Route, active.Legs)})
		}
		s.Hops, s.Spare = nil, nil
		d.Services = append(d.Services, s)
	}
}

// legs finds the links of a spare route, of which only the nodes are told. Of
// parallel links it takes one of fibres that the active route does not.
func (d *drawing) legs(names []string, active []leg) []leg {
	id := func(name string) string {
		if s := d.byName[name]; s != nil {
			return s.ID
		}
		return name
	}
	legs := []leg{}
	for i := 1; i < len(names); i++ {
		next := leg{From: id(names[i-1]), To: id(names[i])}
		for _, l := range d.between[pair(next.From, next.To)] {
			if l.Adjacency != nil && next.Link != "" {
				continue
			}
			if next.Link = l.ID; l.Adjacency == nil && !slices.ContainsFunc(active, func(a leg) bool { return a.Link == l.ID }) {
				break
			}
		}
		legs = append(legs, next)
	}
	return legs
}
