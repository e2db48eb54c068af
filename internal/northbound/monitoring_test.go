package northbound_test

import (
	"net/netip"
	"strconv"
	"strings"
	"testing"

	"github.com/openconfig/gnmi/proto/gnmi"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp/integrity"
	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/internal/northbound"
	"github.com/gmplsd/gmplsd/internal/northbound/access"
	"github.com/gmplsd/gmplsd/lmp"
	"github.com/gmplsd/gmplsd/simhw"
	"github.com/gmplsd/gmplsd/ted"
	"github.com/gmplsd/gmplsd/ted/ospf"
)

func TestADegradeShowsInMetersPortsAndAlarms(t *testing.T) {
	const readings = "/gmpls/optical-power/reading"
	const channel = readings + "[id=input:B-C@193075000-193125000]/state/"
	c := lit(t)
	c.b.with(func() { c.b.node = c.b.Node })
	c.b.expect(readings+"/id", `"input:A-B" "input:A-B@193075000-193125000" "input:B-C" "input:B-C@193075000-193125000"`)

	must(0, c.second.Degrade(simhw.BToA, 11))
	c.run()
	c.b.expect("/gmpls/te-links/te-link[name=B-C]/.../receive-degraded", "true")
	c.b.expect("/gmpls/te-links/te-link[name=B-C]/.../transmit-degraded", "false")
	c.b.expect("/gmpls/alarms/alarm[id=link-degraded:B-C]/state/affected", "1")
	c.a.expect(s1+"/alarms/alarm[index=1]/state/interrupts", "false")
	c.b.expect(readings+"[id=input:B-C]/state/error-ratio", `"0.00000794"`)
	if c.b.get(channel+"power") == "" {
		t.Error("the cross-connect's input has no power")
	}

	const errors = readings + "[id=input:B-C]/state/errors"
	f := c.b.stream(&gnmi.Subscription{Path: path(errors), Mode: sample, SampleInterval: interval, SuppressRedundant: true})
	count := func() uint64 { return must(strconv.ParseUint(strings.TrimPrefix(f.next(), errors+"="), 10, 64)) }
	before := count()
	f.expect("sync")
	c.b.with(func() { c.queue.Advance(1e9) })
	if after := count(); before == 0 || after <= before {
		t.Errorf("the errors went from %d to %d", before, after)
	}
}

func TestLayersAndAreasShow(t *testing.T) {
	line := must(node.Technologies.Line(technology.LineSpec{Name: "otu2"}))
	b := serve(t, northbound.Config{
		ID: idA, Settings: everySetting(), Directory: map[string]gmpls.NodeID{"A": idA, "B": idB, "C": idC},
		Adapters: node.Adapters{Line: line, Count: 4}, RemotePorts: []gmpls.ClientPort{2},
	}, northbound.Options{Access: access.Policy{Insecure: true}})
	b.with(func() { b.spans = map[gmpls.Port]lmp.Span{"A-C": {Metres: 80_000, BER: 12, SRLGs: []gmpls.SRLG{5}}} })
	b.update(s1+"/config/to", `"C"`)

	x1, x2, channel := gmpls.Adjacency.Port(1), gmpls.Adjacency.Port(2), everySetting().Neighbours["B"].Channels[0]
	at := func(id gmpls.NodeID, link gmpls.LinkID) gmpls.LinkEnd { return gmpls.LinkEnd{Node: id, Link: link} }
	b.server.Publish(node.Changes{
		Services: map[string]*service.Status{"s1": {Order: service.NewOrder("s1", "C"), Route: []gmpls.Hop{
			{From: at(idA, x1.Link()), To: at(idB, x2.Link())}, {From: at(idB, 0), To: at(idC, 0)},
		}}},
		Adjacency: &node.Adjacency{
			Channels: []node.ChannelStatus{{
				Channel: node.Channel{Local: channel.Local, Remote: channel.Remote, Area: 3},
				OSPF: ospf.InterfaceStatus{
					ID: 1, Area: 3, State: ospf.DROther, Designated: netip.MustParseAddr("10.0.0.2"), KeyExpired: true,
					Neighbours: []ospf.NeighbourStatus{{ID: idB, State: ospf.Full, Restarting: true}, {ID: idC, State: ospf.TwoWay}},
				},
			}},
			Carried: []node.CarriedLink{{
				Port: x1, Far: at(idB, x2.Link()), Service: "fa", Head: true, Signalled: true, Carries: []string{"s1"},
				Route:  []gmpls.Hop{{From: at(idA, 2), To: at(idC, 1)}, {From: at(idC, 2), To: at(idB, 1)}},
				Advert: &ted.Link{Metric: 199, SRLGs: []gmpls.SRLG{7}, Capabilities: []gmpls.Capability{line.Advertise(technology.Unused)}},
			}},
		},
	})
	for where, want := range map[string]string{
		"node/state/areas":                                 `["0.0.0.3"]`,
		"node/state/remote-ports":                          `["c2"]`,
		"node/adapters/state":                              `{"gmpls:count":4,"gmpls:free":3,"gmpls:line":"otu2","gmpls:over":"och"}`,
		"adjacencies/adjacency[port=x1]/state/status":      `"up"`,
		"adjacencies/adjacency/state/to-port":              `"x2"`,
		"adjacencies/adjacency/state/route":                `["A","C","B"]`,
		"adjacencies/adjacency/state/metric":               "199",
		"adjacencies/adjacency/state/free-slots":           "8",
		"adjacencies/adjacency/state/carries":              `["s1"]`,
		"services/service/hops/hop[index=1]/state/over":    `"adjacency"`,
		"services/service/hops/hop[index=2]/state/open":    "true",
		"ospf/interfaces/interface/state/status":           `"full"`,
		"ospf/interfaces/interface/state/interface-status": `"dr-other"`,
		"ospf/interfaces/interface/state/restarting":       "true",
		"ospf/interfaces/interface/state/key-expired":      "true",
		"spans/span[port=A-C]/state/error-ratio":           `"0.000000000001"`,
	} {
		b.expect("/gmpls/"+where, want)
	}
}

func TestAttachmentsAndIntegrityShow(t *testing.T) {
	b, designated := newBench(t), netip.MustParseAddr("192.0.2.9")
	b.server.Publish(node.Changes{Adjacency: &node.Adjacency{Attachments: []node.AttachmentStatus{{
		Attachment: node.Attachment{Name: "eth1", Address: netip.MustParsePrefix("192.0.2.1/24"), Area: 5},
		Status: ospf.InterfaceStatus{
			State: ospf.DROther, Designated: designated, Neighbours: []ospf.NeighbourStatus{{ID: idB, Address: designated, State: ospf.Full}},
		},
	}}}})
	b.with(func() {
		b.counters.Integrity = integrity.Counters{Signed: 7, Accepted: 5, Handshakes: 1, Dropped: map[integrity.Cause]uint64{integrity.WrongDigest: 2}}
	})
	const eth1 = "ospf/attachments/attachment[name=eth1]"
	for where, want := range map[string]string{
		"node/state/areas":                         `["0.0.0.5"]`,
		eth1 + "/state/address":                    `"192.0.2.1"`,
		eth1 + "/state/prefix-length":              "24",
		eth1 + "/state/interface-status":           `"dr-other"`,
		eth1 + "/state/designated-router":          `"192.0.2.9"`,
		eth1 + "/routers/router/state/router-id":   strconv.Quote(idB.String()),
		eth1 + "/routers/router/state/status":      `"full"`,
		"rsvp/state/counters/signed":               `"7"`,
		"rsvp/state/counters/authenticated":        `"5"`,
		"rsvp/state/counters/handshakes":           `"1"`,
		"rsvp/state/counters/dropped-wrong-digest": `"2"`,
		"rsvp/state/counters/dropped-replay":       `"0"`,
	} {
		b.expect("/gmpls/"+where, want)
	}
}

func TestSubscribersShareOnlyWhatTheyAskAlike(t *testing.T) {
	b := newBench(t, service.NewOrder("s1", "B"))
	lists := []*gnmi.SubscriptionList{{}, {}, {Prefix: &gnmi.Path{Target: "west"}}, {Encoding: gnmi.Encoding_PROTO}}
	var feeds []feed
	for _, list := range lists {
		list.UpdatesOnly = true
		feeds = append(feeds, b.subscribe(list, &gnmi.Subscription{Path: path(statuses), Mode: onChange}))
		feeds[len(feeds)-1].expect("sync")
	}
	b.publish("s1", service.Up, "")
	for i, f := range feeds {
		n := must(f.Recv()).GetUpdate()
		value := n.GetUpdate()[0].GetVal()
		got := map[gnmi.Encoding]string{gnmi.Encoding_JSON: string(value.GetJsonVal()), gnmi.Encoding_PROTO: strconv.Quote(value.GetStringVal())}
		if got[lists[i].GetEncoding()] != `"up"` || n.GetPrefix().GetTarget() != lists[i].GetPrefix().GetTarget() {
			t.Errorf("%v was sent %v", lists[i], n)
		}
	}
}
