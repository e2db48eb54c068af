package service

import (
	"encoding/json"
	"maps"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/ted/route"
)

// record is what a head-end stores of a service beside its order. The keys are
// a stored format: add to them, and change none.
type record struct {
	FromPort  gmpls.ClientPort `json:"from-port"`
	ToPort    gmpls.ClientPort `json:"to-port"`
	SetupTime int64            `json:"setup-ns"`
	Legs      []legRecord      `json:"lsps"`
	HadLight  bool             `json:"had-light,omitzero"`
	// Lasers is the clients' tuning, and Tunable is set if both ends can change it.
	Lasers  route.Lasers `json:"lasers,omitzero"`
	Tunable bool         `json:"tunable,omitzero"`
	// FormerHome is the route that a revertive service gave up to be retuned.
	FormerHome []hopRecord `json:"former-home,omitempty"`
	// Revision is that of the order, and Deleted that of the last deletion of a
	// service with this name.
	Revision revision `json:"revision,omitzero"`
	Deleted  revision `json:"deleted,omitzero"`
	// Order is set for an automatic service, which no operator's settings hold.
	Order *Order `json:"order,omitempty"`
}

// revision tells which of two things happened later to the services of one name.
// It is the time in milliseconds, unless the clock has gone back. An LSP or a
// record that gives none is older than all that do.
type revision int64

func (e *Engine) revisionAfter(last revision) revision {
	return max(revision(e.clock.Now().UnixMilli()), last+1)
}

// tombstone is the record of a deleted service. It names no LSP, whose labels
// and ports another service may have by the time that it is read.
type tombstone struct {
	Deleted revision `json:"deleted"`
}

func (r record) isTombstone() bool {
	return r.FromPort == 0 && r.ToPort == 0 && r.SetupTime == 0 && r.Revision == 0 && r.Legs == nil && r.Order == nil
}

type legRecord struct {
	Tunnel   uint16       `json:"tunnel"`
	Instance uint16       `json:"lsp"`
	Wraps    uint16       `json:"wraps,omitzero"`
	OneWay   bool         `json:"one-way,omitzero"`
	Signal   signalRecord `json:"signal"`
	Hops     []hopRecord  `json:"hops"`
	// Promoted is by how much it holds more firmly than its order says.
	Promoted gmpls.Priority `json:"promoted,omitzero"`
	// Associated is the LSP that this one restores, protects or is protected by.
	Associated uint16 `json:"restores,omitzero"`
	TakesOver  bool   `json:"takes-over,omitzero"`
	Protecting bool   `json:"protecting,omitzero"`
	Secondary  bool   `json:"secondary,omitzero"`
	// Primary and Risks are the route that a secondary LSP protects.
	Primary []hopRecord    `json:"primary,omitempty"`
	Risks   []gmpls.SRLG   `json:"risks,omitempty"`
	Detours []detourRecord `json:"detours,omitempty"`
	Cover   gmpls.Cover    `json:"cover,omitzero"`
}

type detourRecord struct {
	Branch gmpls.NodeID `json:"branch"`
	Hops   []hopRecord  `json:"hops"`
	Guard  int64        `json:"guard-ns"`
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
	Label      []byte       `json:"label,omitempty"`
	Upstream   []byte       `json:"upstream-label,omitempty"`
}

func recordHops(hops []gmpls.Hop) (records []hopRecord) {
	for _, hop := range hops {
		records = append(records, hopRecord{hop.From.Link, hop.To.Node, hop.To.Link, []byte(hop.Label), []byte(hop.UpstreamLabel)})
	}
	return records
}

func readHops(from gmpls.NodeID, records []hopRecord) (hops []gmpls.Hop) {
	for _, r := range records {
		hops = append(hops, gmpls.Hop{
			From: gmpls.LinkEnd{Node: from, Link: r.Link}, To: gmpls.LinkEnd{Node: r.To, Link: r.RemoteLink},
			Label: gmpls.Label(r.Label), UpstreamLabel: gmpls.Label(r.Upstream),
		})
		from = r.To
	}
	return hops
}

func (l *leg) record() legRecord {
	request := &l.request
	signal, settings, protection := request.Signal, request.Settings, request.Protection
	r := legRecord{
		Tunnel: request.ID.Tunnel.ID, Instance: request.ID.Instance, Wraps: request.Wraps, OneWay: !request.Bidirectional, Hops: recordHops(l.asked()),
		Signal: signalRecord{
			signal.Encoding, signal.Switching, signal.Payload,
			signal.Traffic.Format, signal.Traffic.Bandwidth, []byte(signal.Traffic.Encoded),
		},
		Associated: settings.Associated, TakesOver: settings.TakesOver, Protecting: protection.Protecting,
		Secondary: settings.Secondary, Primary: recordHops(protection.Primary), Risks: protection.Risks, Cover: protection.Cover,
	}
	if ordered := l.service.given.HoldPriority; request.Provides != "" && request.HoldPriority < ordered {
		r.Promoted = ordered - request.HoldPriority
	}
	if protection.Cover == gmpls.CoverOnDemand && l.report.Route != nil {
		protection.Detours = l.report.Mended
	}
	for _, d := range protection.Detours {
		r.Detours = append(r.Detours, detourRecord{d.Route[0].From.Node, recordHops(d.Route), int64(d.Guard)})
	}
	return r
}

// request is the inverse of leg.record, with the rest taken from the order.
func (r legRecord) request(head gmpls.NodeID, s *service) gmpls.LSPRequest {
	o := s.order
	request := gmpls.LSPRequest{
		ID:   gmpls.LSPID{Tunnel: gmpls.Tunnel{Tail: r.Hops[len(r.Hops)-1].To, ID: r.Tunnel, Extended: head}, Head: head, Instance: r.Instance},
		Name: o.Name, Bidirectional: !r.OneWay, Route: readHops(head, r.Hops), FromPort: s.fromPort, ToPort: s.toPort, Wraps: r.Wraps, Recover: true,
		SetupPriority: o.SetupPriority, HoldPriority: o.HoldPriority - min(r.Promoted, o.HoldPriority), Spare: lowestPriority, ExtraTraffic: o.ExtraTraffic,
		Signal: gmpls.Request{
			Encoding: r.Signal.Encoding, Switching: r.Signal.Switching, Payload: r.Signal.Payload,
			Traffic: gmpls.TrafficParameters{Format: r.Signal.Format, Bandwidth: r.Signal.Bandwidth, Encoded: string(r.Signal.Encoded)},
		},
		Protection: gmpls.Protection{Scheme: o.Protection, Protecting: r.Protecting, Primary: readHops(head, r.Primary), Risks: r.Risks, Cover: r.Cover},
		Provides:   s.fromPort.Role(),
		Settings:   gmpls.LSPSettings{Associated: r.Associated, TakesOver: r.TakesOver, Secondary: r.Secondary, ExpectsLight: s.hadLight},
	}
	if r.Protecting {
		request.Protection.Group = o.Group
	}
	for _, d := range r.Detours {
		request.Protection.Detours = append(request.Protection.Detours, gmpls.Detour{Route: readHops(d.Branch, d.Hops), Guard: time.Duration(d.Guard)})
	}
	s.applySettings(&request.Settings, r.Protecting)
	return request
}

// save gives the host the service's record, if that has changed. A deleted
// service has a record for as long as a neighbour could hand back one of its
// LSPs, so that a restart does not take that for a service which the disk lost.
func (s *service) save() {
	e, name := s.engine, s.order.Name
	if s.closed {
		text, _ := json.Marshal(tombstone{s.deletedAt}) // It is one number.
		switch kept := s.liveLegs+s.lingering > 0 || !e.recovered || s.inherited && e.awaitsReplay; {
		case !kept && e.keepers[name] == s:
			delete(e.keepers, name)
			e.host.Save(name, nil)
		case kept && s.deleted && s.saved != string(text) && e.services[name] == nil:
			s.saved, e.keepers[name] = string(text), s
			e.host.Save(name, text)
		}
		return
	}
	// Until the switch has been read, the stored LSPs are no legs yet.
	if !s.wasUp || len(e.stored) > 0 {
		return
	}
	r := record{FromPort: s.fromPort, ToPort: s.toPort, SetupTime: int64(s.setupTime), HadLight: s.hadLight, Revision: s.revision, Deleted: s.deletedAt}
	r.Lasers, r.Tunable, r.FormerHome = s.lasers.tuning, s.lasers.control == controlBoth, recordHops(s.formerHome.route)
	if s.given.Automatic {
		r.Order = &s.given
	}
	for _, l := range slices.Concat(s.retiring, s.legs()) {
		if !l.deleting() {
			r.Legs = append(r.Legs, l.record())
		}
	}
	if text, err := json.Marshal(r); err == nil && string(text) != s.saved {
		s.saved, e.keepers[name] = string(text), s
		e.host.Save(name, text)
	}
}

// note is the order as an LSP carries it. The name travels in a standard object.
type note struct {
	Order
	Revision revision `json:"rev,omitzero"`
}

func (n note) text() string {
	text, _ := json.Marshal(n) // It holds nothing that JSON cannot.
	return string(text)
}

func (o Order) note() string { return note{Order: o}.text() }

func readNote(request gmpls.LSPRequest) (note, bool) {
	n := note{Order: Order{Name: request.Name}}
	return n, json.Unmarshal([]byte(request.Settings.Note), &n) == nil
}

func sortedKeys[V any](m map[string]V) []string { return slices.Sorted(maps.Keys(m)) }
