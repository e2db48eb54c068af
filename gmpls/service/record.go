package service

import (
	"encoding/json"
	"maps"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
)

// record is what a head-end stores of a service beside its order. The keys are
// a stored format: add to them, and change none.
type record struct {
	FromPort  gmpls.ClientPort `json:"from-port"`
	ToPort    gmpls.ClientPort `json:"to-port"`
	SetupTime int64            `json:"setup-ns"`
	Legs      []legRecord      `json:"lsps"`
}

type legRecord struct {
	Tunnel   uint16       `json:"tunnel"`
	Instance uint16       `json:"lsp"`
	Restores uint16       `json:"restores,omitzero"`
	OneWay   bool         `json:"one-way,omitzero"`
	Signal   signalRecord `json:"signal"`
	Hops     []hopRecord  `json:"hops"`
}

type signalRecord struct {
	Encoding  gmpls.Encoding      `json:"encoding"`
	Switching gmpls.Switching     `json:"switching"`
	Payload   gmpls.Payload       `json:"payload"`
	Format    gmpls.TrafficFormat `json:"format"`
	Bandwidth gmpls.Bandwidth     `json:"bandwidth,omitzero"`
	Encoded   []byte              `json:"parameters,omitempty"`
}

type hopRecord struct {
	Link       gmpls.LinkID `json:"link"`
	To         gmpls.NodeID `json:"to"`
	RemoteLink gmpls.LinkID `json:"remote-link"`
	Label      []byte       `json:"label"`
}

func (l *leg) record() legRecord {
	signal := l.traffic.Request()
	r := legRecord{
		Tunnel: l.id.Tunnel.ID, Instance: l.id.Instance, Restores: l.restores, OneWay: l.service.order.OneWay,
		Signal: signalRecord{
			signal.Encoding, signal.Switching, signal.Payload,
			signal.Traffic.Format, signal.Traffic.Bandwidth, []byte(signal.Traffic.Encoded),
		},
	}
	for _, hop := range l.route {
		r.Hops = append(r.Hops, hopRecord{hop.From.Link, hop.To.Node, hop.To.Link, []byte(hop.Label)})
	}
	return r
}

// request is the inverse of leg.record.
func (r legRecord) request(head gmpls.NodeID, s *service) gmpls.LSPRequest {
	request := s.request(gmpls.LSPID{Tunnel: gmpls.Tunnel{ID: r.Tunnel, Extended: head}, Head: head, Instance: r.Instance})
	request.Recover, request.Restores, request.Bidirectional = true, r.Restores, !r.OneWay
	request.Signal = gmpls.Request{
		Encoding: r.Signal.Encoding, Switching: r.Signal.Switching, Payload: r.Signal.Payload,
		Traffic: gmpls.TrafficParameters{Format: r.Signal.Format, Bandwidth: r.Signal.Bandwidth, Encoded: string(r.Signal.Encoded)},
	}
	from := head
	for _, hop := range r.Hops {
		request.Route = append(request.Route, gmpls.Hop{
			From: gmpls.LinkEnd{Node: from, Link: hop.Link}, To: gmpls.LinkEnd{Node: hop.To, Link: hop.RemoteLink}, Label: gmpls.Label(hop.Label),
		})
		from = hop.To
	}
	request.ID.Tunnel.Tail, request.Labels = from, gmpls.LabelSet{request.Route[0].Label}
	return request
}

// save gives the host the service's record, if that has changed. A deleted
// service keeps its record until its LSPs are gone, so that a restart in
// between does not take them for a service that the disk has lost.
func (s *service) save() {
	e, name := s.engine, s.order.Name
	if s.closed {
		if s.liveLegs == 0 && e.keepers[name] == s {
			delete(e.keepers, name)
			e.host.Save(name, nil)
		}
		return
	}
	if !s.wasUp {
		return
	}
	r := record{FromPort: s.fromPort, ToPort: s.toPort, SetupTime: int64(s.setupTime)}
	for _, l := range []*leg{s.working, s.detour} {
		if l != nil {
			r.Legs = append(r.Legs, l.record())
		}
	}
	if text, err := json.Marshal(r); err == nil && string(text) != s.saved {
		s.saved, e.keepers[name] = string(text), s
		e.host.Save(name, text)
	}
}

// note is the order as an LSP carries it. The name travels in a standard object.
func (o Order) note() string {
	text, _ := json.Marshal(o) // An Order holds nothing that JSON cannot.
	return string(text)
}

func readNote(request gmpls.LSPRequest) (Order, bool) {
	order := Order{Name: request.Name}
	return order, json.Unmarshal([]byte(request.Note), &order) == nil
}

func sortedKeys[V any](m map[string]V) []string { return slices.Sorted(maps.Keys(m)) }
