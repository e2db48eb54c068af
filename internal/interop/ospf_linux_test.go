package interop

import (
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/gmplsd/gmplsd/gmpls/keychain"
	"github.com/gmplsd/gmplsd/ted"
	"github.com/gmplsd/gmplsd/ted/ospf"
)

// trio is two speakers with a GMPLS link between them, and FRR.
type trio struct {
	t    *testing.T
	a, b *speaker
	frr  *FRR
	// role is that of a.
	role ospf.InterfaceState
}

type variant struct {
	// role is that of our first speaker. As Backup, it shares one Ethernet with
	// both others. Otherwise the speakers meet only through FRR.
	role ospf.InterfaceState
	md5  bool
	// area is that of the second speaker.
	area int
}

func newTrio(t *testing.T, v variant) *trio {
	a, b, router := NewHost(t, "10.0.0.1"), NewHost(t, "10.0.0.2"), NewHost(t, "10.0.0.9")
	atA, atB := Port{a, "eth0", "10.1.0.1/24"}, Port{b, "eth0", "10.2.0.1/24"}
	ours, setting := ospf.Interface{Broadcast: true}, "ip ospf priority 5"
	switch v.role {
	case ospf.PointToPoint:
		ours.Broadcast, setting = false, "ip ospf network point-to-point"
	case ospf.Designated:
		ours.Priority, setting = 1, "ip ospf priority 0"
	}
	settings := []string{setting}
	if v.md5 {
		ours.Keys = keychain.Chain{{ID: 7, Algorithm: keychain.MD5, Secret: keychain.NewSecret("sesame")}}
		settings = append(settings, "ip ospf authentication message-digest", "ip ospf message-digest-key 7 md5 sesame")
	}
	first, second := ours, ours
	second.Area = ted.AreaID(v.area)
	theirs := []FRRInterface{{"toA", 0, settings}, {"toB", v.area, settings}}
	if v.role == ospf.Backup {
		first.Priority, atB.Address, theirs = 1, "10.1.0.2/24", theirs[:1]
		Ethernet(Port{router, "toA", "10.1.0.9/24"}, atA, atB)
	} else {
		Cable(Port{router, "toA", "10.1.0.9/24"}, atA)
		Cable(Port{router, "toB", "10.2.0.9/24"}, atB)
	}
	tr := &trio{t, newSpeaker(t, atA, b, first), newSpeaker(t, atB, a, second), StartFRR(router, theirs...), v.role}
	tr.a.start(false)
	tr.b.start(false)
	return tr
}

// converge waits until FRR is Full with both speakers, and each of them can use
// the other's link.
func (tr *trio) converge() {
	tr.t.Helper()
	Until(tr.t, "FRR is Full with both", func() bool { return strings.Count(tr.frr.Command("show ip ospf neighbor"), "Full/") == 2 })
	for _, s := range []*speaker{tr.a, tr.b} {
		s.until("is at rest with a usable link", func() bool {
			busy := func(n ospf.NeighbourStatus) bool {
				return n.State != ospf.Full || n.Restarting || n.Retransmissions > 0
			}
			return s.UsableLinks() == 1 && !s.engine.Restarting() && !slices.ContainsFunc(s.engine.Interfaces()[0].Neighbours, busy)
		})
	}
}

func (tr *trio) listFRRsLinks() {
	for _, s := range []*speaker{tr.a, tr.b} {
		s.until("lists a TE link of FRR", func() bool {
			return slices.ContainsFunc(slices.Collect(s.Snapshot().LinksOf(nodeID("10.0.0.9"))), func(row ted.Advertisement) bool {
				return row.Link.LocalAddress.IsValid() && row.Link.MultiAccess == s.iface.Broadcast && !row.Usable
			})
		})
	}
}

// unnoticed requires that the second speaker loses nothing through a restart.
func (tr *trio) unnoticed(what string, restart func()) {
	tr.t.Helper()
	tr.b.do(func() { tr.b.losses = 0 })
	restart()
	tr.converge()
	tr.b.do(func() {
		if tr.b.losses > 0 {
			tr.t.Errorf("%s cost %d links or nodes", what, tr.b.losses)
		}
	})
}

func (tr *trio) restartOurs() {
	tr.a.do(func() { tr.a.check(tr.a.engine.AnnounceRestart(grace)) })
	tr.a.until("has announced its restart", tr.a.engine.RestartAnnounced)
	tr.a.stop()
	if helping := tr.frr.Command("show ip ospf graceful-restart helper detail"); !strings.Contains(helping, "Routerid : 10.0.0.1") {
		tr.t.Errorf("FRR does not help:\n%s", helping)
	}
	tr.a.start(true)
}

func (tr *trio) restartFRR() {
	tr.frr.Command("graceful-restart prepare ip ospf")
	for _, s := range []*speaker{tr.a, tr.b} {
		s.until("helps FRR", func() bool { return s.engine.Helping(1) })
	}
	tr.frr.KillOSPF()
	tr.frr.StartOSPF()
}

func (tr *trio) crashOurs() {
	tr.a.stop()
	tr.a.link.Metric++
	tr.a.start(false)
	tr.b.until("has the new metric", func() bool {
		link, _ := tr.b.Link(tr.a.link.From)
		return link.Metric == tr.a.link.Metric
	})
}

func TestOSPFWithFRR(t *testing.T) {
	// The cases mostly wait, so they all run at once, however few the cores.
	var cases sync.WaitGroup
	defer cases.Wait()
	run := func(name string, v variant, then func(*trio)) {
		cases.Go(func() { t.Run(name, func(t *testing.T) { then(newTrio(t, v)) }) })
	}
	for name, v := range map[string]variant{
		"point-to-point":     {role: ospf.PointToPoint},
		"point-to-point MD5": {role: ospf.PointToPoint, md5: true},
		"we are designated":  {role: ospf.Designated},
		"FRR is designated":  {role: ospf.DROther},
		"one Ethernet":       {role: ospf.Backup},
		"one Ethernet MD5":   {role: ospf.Backup, md5: true},
	} {
		run(name+", we restart", v, func(tr *trio) {
			tr.converge()
			tr.listFRRsLinks()
			tr.a.until("has its role", func() bool { return tr.a.engine.Interfaces()[0].State == tr.role })
			tr.unnoticed("our restart", tr.restartOurs)
			tr.crashOurs()
			tr.converge()
		})
		if v.md5 {
			// FRR's cryptographic sequence runs ahead of the clock, so after a quick
			// restart its packets are replays for a dead interval.
			continue
		}
		run(name+", FRR restarts", v, func(tr *trio) {
			tr.converge()
			if tr.role == ospf.DROther {
				// As designated router with no backup, FRR ends its restart while
				// still Waiting, and so drops the network for a dead interval.
				tr.restartFRR()
				tr.converge()
				return
			}
			tr.unnoticed("FRR's restart", tr.restartFRR)
			tr.frr.KillOSPF()
			tr.frr.StartOSPF()
			tr.converge()
		})
	}
	run("FRR is a border router", variant{role: ospf.PointToPoint, area: 1}, func(tr *trio) {
		a, far := tr.a, tr.a.link.To
		a.until("has a border for the far node", func() bool { return len(a.Borders(far.Node)) == 1 })
		a.do(func() {
			if link, ok := a.Link(far); ok {
				tr.t.Errorf("%+v has left its area", link)
			}
		})
	})
}
