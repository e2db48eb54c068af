package ospf

import (
	"net/netip"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/ted"
	"github.com/gmplsd/gmplsd/ted/ospf/wire"
)

// RFC 2328 §12.4: MinLSInterval.
func TestOriginationIsPacedButTheTEDIsNot(t *testing.T) {
	net, r := chain(t, 2)
	before := r[0].Counters().LSAsOriginated
	r[0].advertise(r[0].link(1, 10))
	expect(t, "quiet after no change", net.queue.Quiet(), true)
	for metric := range gmpls.Metric(20) {
		r[0].advertise(r[0].link(1, metric))
		expect(t, "own TED", r[0].links[r[0].tedKey(1)].Metric, metric)
		net.queue.Advance(time.Millisecond)
	}
	net.converge()
	expect(t, "versions in 20 ms", r[0].Counters().LSAsOriginated-before, 5)
}

// RFC 2328 §14.1.
func TestWithdrawAndAdvertiseAgain(t *testing.T) {
	for _, pause := range []time.Duration{0, time.Millisecond, 6 * time.Millisecond, 5 * time.Second, time.Hour} {
		net, r := chain(t, 3)
		r[0].Withdraw(1)
		expect(t, "own links", len(r[0].links), 3)
		net.queue.Advance(pause)
		if pause > time.Second {
			expect(t, "far links", len(r[2].links), 3)
			expect(t, "far LSAs", r[2].DatabaseSize(), 12)
		}
		r[0].advertise(r[0].link(1, 10))
		net.converge()
		expect(t, "links", len(r[2].links), 4)
	}
}

func TestDelayedCopyDoesNotUndoAFlush(t *testing.T) {
	net, r := chain(t, 2)
	delayed := r[0].areas[0].database.lsas[r[0].teKey(1)].raw
	r[0].Withdraw(1)
	net.converge()
	r[1].hearLSAs(delayed)
	net.converge()
}

// RFC 2328 §13.4.
func TestRestartSupersedesAndFlushes(t *testing.T) {
	net, r := chain(t, 3)
	for metric := range gmpls.Metric(5) {
		r[1].advertise(r[1].link(1, metric))
		net.converge()
	}
	r[1].boot()
	r[1].advertise(r[1].link(1, 99))
	net.converge()
	expect(t, "metric", r[0].links[r[1].tedKey(1)].Metric, 99)
	expect(t, "sequence", r[0].versions()[r[1].teKey(1)], wire.InitialSequence+6)
	expect(t, "links", len(r[0].links), 3)
	r[1].advertise(r[1].link(2, 98))
	net.converge()
	expect(t, "link that came back late", r[0].links[r[1].tedKey(2)].Metric, 98)
}

// RFC 2328 §13.4.
func TestOwnLSAsOfOtherTypesAreFlushed(t *testing.T) {
	net, r := chain(t, 2)
	r[0].byID[1].Address = netip.MustParsePrefix("0.0.0.9/30")
	for _, key := range []wire.Key{
		{Type: wire.ExternalLSA, Advertiser: r[0].id},
		{Type: wire.LinkOpaqueLSA, Advertiser: r[0].id},
		{Type: wire.NetworkLSA, ID: 9, Advertiser: foreignID},
	} {
		l := newLSA(t, wire.Header{Key: key}, make([]byte, 8))
		r[1].hearLSAs(l)
		r[0].hearLSAs(l)
		net.queue.Advance(3 * time.Second)
		expect(t, key.String(), r[0].DatabaseSize()+r[1].DatabaseSize(), 16)
	}
}

// RFC 2328 §12.1.6.
func TestSequenceWraps(t *testing.T) {
	for _, last := range []wire.Sequence{wire.MaxSequence - 1, wire.MaxSequence} {
		net, r := chain(t, 3)
		key := r[0].teKey(1)
		l := newLSA(t, wire.Header{Key: key, Sequence: last}, nil)
		r[1].hearLSAs(l)
		r[0].hearLSAs(l)
		net.settle()
		r[0].advertise(r[0].link(1, 42))
		net.queue.Advance(5 * time.Second)
		net.converge()
		expect(t, "sequence", r[2].versions()[key], wire.InitialSequence)
		expect(t, "metric", r[2].links[r[0].tedKey(1)].Metric, 42)
	}
}

func TestNumberedAndOversizedLinksArrive(t *testing.T) {
	net, r := chain(t, 3)
	link := r[0].link(1, 1)
	link.LocalAddress, link.RemoteAddress = netip.MustParseAddr("192.0.2.1"), netip.MustParseAddr("192.0.2.2")
	link.SRLGs = make([]gmpls.SRLG, 1000)
	r[0].advertise(link)
	net.converge()
	expect(t, "link", r[2].links[r[0].tedKey(1)], link)
}

func TestBadLinkIsRefused(t *testing.T) {
	net, r := chain(t, 2)
	for name, spoil := range map[string]func(*ted.Link){
		"another's":     func(l *ted.Link) { l.From.Node++ },
		"no ID":         func(l *ted.Link) { l.From.Link = 0 },
		"ID too large":  func(l *ted.Link) { l.From.Link = 1<<24 + 1 },
		"no far end":    func(l *ted.Link) { l.To.Node = 0 },
		"IPv6":          func(l *ted.Link) { l.LocalAddress = netip.IPv6Loopback() },
		"far too large": func(l *ted.Link) { l.SRLGs = make([]gmpls.SRLG, 20000) },
	} {
		link := r[0].link(1, 1)
		spoil(&link)
		expect(t, name+" is refused", r[0].Advertise(link) != nil, true)
	}
	r[0].Withdraw(0)
	r[0].Withdraw(1<<24 + 1)
	expect(t, "quiet", net.queue.Quiet(), true)
}
