package interop

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/gmpls/technology/wdm"
	"github.com/gmplsd/gmplsd/ted/ospf"
	"github.com/gmplsd/gmplsd/ted/ospf/wire"
)

const intakeLSAs = 10_000

// BenchmarkIntake has a router that has just started take 10,000 TE LSAs from its
// neighbour, which is our engine in both cases.
func BenchmarkIntake(b *testing.B) {
	toUs, toFRR := newSender(b), newSender(b)
	us := newSpeaker(b, toUs.far, toUs.host, ospf.Interface{})
	us.start(false)
	frr := StartFRR(toFRR.far.Host, FRRInterface{Device: "eth0", Settings: []string{"ip ospf network point-to-point"}})
	toUs.stock()
	toFRR.stock()
	var ours, theirs time.Duration
	for b.Loop() {
		us.stop()
		ours += toUs.serve(func() {
			us.start(false)
			us.until("has every link in its TED", func() bool { return us.Graph().ArcIDs() >= intakeLSAs })
		})
		frr.KillOSPF()
		theirs += toFRR.serve(func() {
			frr.StartOSPF()
			Until(b, "FRR is Full", func() bool { return strings.Contains(frr.Command("show ip ospf neighbor"), "Full/") })
		})
		if held := strings.Count(frr.Command("show ip ospf database"), " 11.0."); held != intakeLSAs {
			b.Fatalf("FRR holds %d of the LSAs", held)
		}
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(1000*ours.Seconds()/float64(b.N), "ms")
	b.ReportMetric(1000*theirs.Seconds()/float64(b.N), "frr-ms")
	b.ReportMetric(float64(ours)/float64(theirs), "ratio")
}

// sender is a speaker with a cable to a host of its own.
type sender struct {
	*speaker
	far Port
}

func newSender(b *testing.B) sender {
	near, far := Port{NewHost(b, "10.0.0.1"), "eth0", "10.1.0.1/24"}, Port{NewHost(b, "10.0.0.2"), "eth0", "10.1.0.2/24"}
	Cable(near, far)
	s := sender{newSpeaker(b, near, far.Host, ospf.Interface{}), far}
	s.start(false)
	return s
}

// stock fills the sender's database, with updates that seem to be its neighbour's.
func (s sender) stock() {
	s.until("is Full", func() bool {
		return slices.ContainsFunc(s.engine.Interfaces()[0].Neighbours, func(n ospf.NeighbourStatus) bool { return n.State == ospf.Full })
	})
	s.do(func() {
		from := s.engine.Interfaces()[0].Neighbours[0]
		for lsas := range slices.Chunk(s.ring(), 8) {
			packet, err := wire.Packet{Router: s.link.To.Node, Body: &wire.Update{LSAs: lsas}}.Marshal()
			s.check(err)
			s.engine.Receive(1, from.Address, packet)
		}
	})
}

// ring describes WDM links that join each node to the two on either side.
func (s sender) ring() (lsas []wire.LSA) {
	const first, nodes = 0x0b000001, intakeLSAs / 4
	line, err := wdm.Technology{}.Line(technology.LineSpec{Name: "dwdm-50"})
	s.check(err)
	for node := range nodes {
		for k, step := range [4]int{1, 2, nodes - 2, nodes - 1} {
			link := wire.TELink{
				Present: wire.HasType | wire.HasID | wire.HasMetric | wire.HasIdentifiers, Type: wire.PointToPoint,
				ID: gmpls.NodeID(first + (node+step)%nodes), LocalID: gmpls.LinkID(k + 1), RemoteID: gmpls.LinkID(4 - k),
				Metric: 100, Capabilities: []gmpls.Capability{line.Advertise(technology.Unused)},
			}
			key := wire.Key{Type: wire.AreaOpaqueLSA, ID: uint32(wire.OpaqueTE)<<24 | uint32(k+1), Advertiser: gmpls.NodeID(first + node)}
			l, err := wire.NewLSA(wire.Header{Key: key, Options: wire.OptionExternal, Sequence: wire.InitialSequence}, wire.TE{Links: []wire.TELink{link}}.Marshal())
			s.check(err)
			lsas = append(lsas, l)
		}
	}
	return lsas
}

// serve times the neighbour from the start of the database exchange to its last
// request. The sender's clock leaves out the start of a process, and Hellos.
// The longest pause between two requests is left out too, as it may be a wait
// for the retransmission timer and no work.
func (s sender) serve(load func()) (took time.Duration) {
	var began, last time.Time
	var pause time.Duration
	s.do(func() {
		s.tap = func(packet []byte) {
			switch now := time.Now(); wire.PeekType(packet) {
			case wire.TypeDescription:
				p, _ := wire.Parse(packet)
				if d, ok := p.Body.(*wire.Description); ok && d.Flags&wire.FlagInit != 0 {
					began, last, pause = now, now, 0
				}
			case wire.TypeRequest:
				pause, last = max(pause, now.Sub(last)), now
			}
		}
	})
	load()
	s.do(func() { s.tap, took = nil, last.Sub(began)-pause })
	return took
}
