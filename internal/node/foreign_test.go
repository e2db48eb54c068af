package node_test

import (
	"bytes"
	"net/netip"
	"os"
	"slices"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/internal/capture"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/internal/testenv"
)

func address(text string) gmpls.NodeID { return gmpls.NodeIDFrom(netip.MustParseAddr(text)) }

func capturedPath(t *testing.T, name string, frame int) []byte {
	reader := must(capture.NewReader(bytes.NewReader(must(os.ReadFile(testenv.Shared(t, "captures/"+name)))), capture.ReaderOptions{}))
	for {
		if m := must(reader.Next()); m.Frame == frame {
			return must(must(rsvp.Decode(m.Payload)).Encode()) // That mends the checksum.
		}
	}
}

// Each Path goes to a node that has the next hop's addresses and a DWDM link to
// the sender. LMP is played by a node of ours, whose own RSVP is silenced.
func TestPathsOfOtherImplementationsAreAnswered(t *testing.T) {
	const wdm, mpls = "WDM-OSPF-TE-RSVP-TE.pcapng", "mpls-te.cap"
	var all [][]byte
	for _, c := range []struct {
		file         string
		frame        int
		sender, here string
		// link is the sender's ID for it, and near and far are its addresses, if any.
		link      gmpls.LinkID
		near, far string
		want      rsvp.Cause
	}{
		{wdm, 1, "172.16.102.105", "172.16.102.103", 3, "", "", rsvp.CodeRouting.With(12)},           // a switching type that is not ours
		{wdm, 2, "24.24.24.29", "10.0.11.253", 13, "", "", rsvp.CodeUnknownClass.With(67<<8 | 1)},    // LSP_REQUIRED_ATTRIBUTES (RFC 5420 §5.2)
		{wdm, 3, "192.168.1.2", "192.168.1.3", 1, "0.0.0.32", "0.0.0.23", rsvp.CodeRouting.With(14)}, // an encoding that the link lacks
		{mpls, 3, "210.0.0.1", "210.0.0.2", 1, "", "", rsvp.CodeRouting.With(14)},                    // packets
	} {
		path, n := capturedPath(t, c.file, c.frame), newNetwork(t, 1)
		sender, here := n.addSite(ms, ms), n.addSite(ms, ms)
		for s, id := range map[*site]string{sender: c.sender, here: c.here} {
			s.config.ID, n.hosts[netip.MustParseAddr(id)] = address(id), s
		}
		n.join(sender, here, 4, true)
		sender.config.Links[0].ID, sender.config.Links[0].Fibres[0].ID = c.link, 0
		if l := &here.config.Links[0]; c.near != "" {
			l.LocalAddress, l.RemoteAddress = netip.MustParseAddr(c.near), netip.MustParseAddr(c.far)
		}
		var answers [][]byte
		n.passes = func(p gmpls.Packet) bool {
			if p.Protocol == gmpls.RSVP && p.To == sender.config.ID.Addr() && rsvp.PeekType(p.Payload) == rsvp.TypePathErr {
				answers = append(answers, p.Payload)
			}
			return p.Protocol != gmpls.RSVP
		}
		n.start()
		here.Receive(gmpls.Packet{Protocol: gmpls.RSVP, From: sender.config.ID.Addr(), To: here.config.ID.Addr(), Payload: path})
		if n.queue.Advance(100 * ms); len(answers) == 0 {
			t.Errorf("%s, frame %d: no answer: %+v", c.file, c.frame, here.Counters().RSVP)
			continue
		}
		_, body, err := rsvp.Parse(must(rsvp.Decode(answers[0])))
		if err != nil || body.(*rsvp.PathErr).Error.Cause != c.want {
			t.Errorf("%s, frame %d: got %+v, %v, want %v", c.file, c.frame, body, err, c.want)
		}
		all = append(all, answers[0])
	}
	pcap := testenv.Capture(t, gmpls.RSVP, all...)
	testenv.WellFormed(t, pcap)
	if got := slices.Concat(testenv.Fields(t, pcap, "rsvp.msg == 3", "rsvp.error.error_code")...); !slices.Equal(got, []string{"24", "13", "24", "24"}) {
		t.Errorf("tshark reads the error codes as %v", got)
	}
}

// A's Paths are rewritten as a neighbour that knows only addresses would send them.
func TestANumberedLinkIsKnownByItsAddresses(t *testing.T) {
	const aToB, bToA, bToC, cToB = "10.9.0.1", "10.9.0.2", "10.9.1.1", "10.9.1.2"
	for _, c := range []struct {
		hop   string
		route []string
		lit   bool
	}{
		{aToB, []string{bToA, cToB}, true},
		{aToB, []string{bToA, bToC, cToB}, true},
		{"10.9.9.9", []string{bToA, cToB}, false},
		{aToB, []string{bToA, "10.9.9.9"}, false},
	} {
		n := chain(t, 3, true)
		a, b, far := n.sites[0], n.sites[1], n.sites[2]
		for l, ends := range map[*node.Link][2]string{
			&a.config.Links[0]: {aToB, bToA}, &b.config.Links[0]: {bToA, aToB}, &b.config.Links[1]: {bToC, cToB}, &far.config.Links[0]: {cToB, bToC},
		} {
			l.LocalAddress, l.RemoteAddress = netip.MustParseAddr(ends[0]), netip.MustParseAddr(ends[1])
		}
		advertised := false
		n.passes = func(p gmpls.Packet) bool {
			advertised = advertised || p.Protocol == gmpls.OSPF && bytes.Contains(p.Payload, address(cToB).Addr().AsSlice())
			return true
		}
		if n.start(); !advertised {
			t.Error("OSPF does not carry the addresses")
		}
		n.passes = func(p gmpls.Packet) bool {
			if p.Protocol != gmpls.RSVP || p.From != a.config.ID.Addr() || rsvp.PeekType(p.Payload) != rsvp.TypePath {
				return true
			}
			envelope, body, _ := rsvp.Parse(must(rsvp.Decode(p.Payload)))
			path := body.(*rsvp.Path)
			path.Hop = rsvp.Hop{Node: path.Hop.Node, Other: rsvp.TLVs("").With(rsvp.TLVAddress, string(address(c.hop).Addr().AsSlice()))}
			path.Explicit = nil
			for _, hop := range c.route {
				path.Explicit = append(path.Explicit, rsvp.NodeSubobject(address(hop)))
			}
			p.Payload = must(rsvp.Encode(envelope, path))
			n.clock.NewTimer(func() { b.Receive(p) }).StartIdle(ms)
			return false
		}
		o := n.order(a, far, nil)
		if n.queue.Advance(time.Second); n.lit(o) != c.lit {
			t.Errorf("from %s over %v: lit is %v: %s", c.hop, c.route, !c.lit, o.status().Reason)
		}
	}
}
