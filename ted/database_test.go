package ted_test

import (
	"iter"
	"maps"
	"math/rand/v2"
	"net/netip"
	"reflect"
	"slices"
	"testing"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/ted"
)

func end(node gmpls.NodeID, link gmpls.LinkID) gmpls.LinkEnd {
	return gmpls.LinkEnd{Node: node, Link: link}
}

func key(node gmpls.NodeID, instance uint32) ted.Key {
	return ted.Key{Advertiser: node, Instance: instance}
}

func TestWhichAdvertisementsMakeALink(t *testing.T) {
	numbered := func(from, to gmpls.LinkEnd, local, remote string) ted.Link {
		return ted.Link{From: from, To: to, LocalAddress: netip.MustParseAddr(local), RemoteAddress: netip.MustParseAddr(remote)}
	}
	const a, b, c = "192.0.2.1", "192.0.2.2", "192.0.2.3"
	out := ted.Link{From: end(1, 5), To: end(2, 6)}
	for name, test := range map[string]struct {
		out, back ted.Link
		want      int
	}{
		"matching identifiers": {out, ted.Link{From: end(2, 6), To: end(1, 5)}, 1},
		"other identifiers":    {out, ted.Link{From: end(2, 6), To: end(1, 7)}, 0},
		"in another's name":    {ted.Link{From: end(3, 5), To: end(2, 6)}, ted.Link{From: end(2, 6), To: end(3, 5)}, 0},
		"no identifiers":       {ted.Link{From: end(1, 0), To: end(2, 0)}, ted.Link{From: end(2, 0), To: end(1, 0)}, 0},
		"matching addresses":   {numbered(end(1, 0), end(2, 0), a, b), numbered(end(2, 0), end(1, 0), b, a), 1},
		"other addresses":      {numbered(end(1, 0), end(2, 0), a, b), numbered(end(2, 0), end(1, 0), b, c), 0},
		"equal addresses":      {numbered(end(1, 0), end(2, 0), a, a), numbered(end(2, 0), end(1, 0), a, a), 0},
		"contradicted":         {numbered(end(1, 5), end(2, 6), a, b), numbered(end(2, 7), end(1, 5), b, a), 0},
	} {
		db := ted.New(1)
		db.SetReachable(2, true)
		db.Update(key(1, 1), test.out)
		db.Update(key(2, 1), test.back)
		if got := db.UsableLinks(); got != test.want {
			t.Errorf("%s: %d usable links, want %d", name, got, test.want)
		}
	}
}

func TestNames(t *testing.T) {
	db := ted.New(1)
	db.SetName(2, "Oslo")
	if id, err := db.NodeNamed("Oslo"); id != 2 || err != nil || db.Name(2) != "Oslo" || db.Name(3) != "0.0.0.3" {
		t.Errorf("Oslo is %v, %v; the names are %s and %s", id, err, db.Name(2), db.Name(3))
	}
	db.SetName(1, "Oslo")
	if _, err := db.NodeNamed("Oslo"); err == nil || err.Error() != `2 nodes are named "Oslo": use one of the router IDs [0.0.0.1 0.0.0.2]` {
		t.Errorf("got %v", err)
	}
	db.SetName(1, "")
	db.SetName(2, "")
	for _, name := range []string{"Oslo", ""} {
		if _, err := db.NodeNamed(name); err == nil || err.Error() != `no node is known by the name "`+name+`"` {
			t.Errorf("%q: got %v", name, err)
		}
	}
	if nodes := slices.Collect(db.Snapshot().Nodes()); !slices.Equal(nodes, []ted.Node{{ID: 1, Reachable: true}}) {
		t.Errorf("nodes %v, want this one alone", nodes)
	}
}

// A field that is added to Link, and not compared, would never be updated.
func TestEveryFieldOfALinkCountsAsAChange(t *testing.T) {
	address := netip.MustParseAddr("192.0.2.1")
	full := reflect.ValueOf(ted.Link{
		Lendable: []gmpls.Capability{{Specific: []byte{2}}}, Shareable: []gmpls.Capability{{Specific: []byte{3}}},
		Restrictions: []ted.Restriction{{Passes: []gmpls.Spectrum{{Low: 1, High: 2}}}},
		From:         end(1, 1), To: end(2, 1), LocalAddress: address, RemoteAddress: address, Metric: 1, Colours: 1,
		Adaptation: &ted.Adaptation{Lower: 1}, Area: 1, MultiAccess: true, Protection: 1, Delay: 1, SRLGs: []gmpls.SRLG{1}, Capabilities: []gmpls.Capability{{}},
	})
	db := ted.New(1)
	var link ted.Link
	db.Update(key(1, 1), link)
	for i := range full.NumField() {
		before := db.Version()
		reflect.ValueOf(&link).Elem().Field(i).Set(full.Field(i))
		db.Update(key(1, 1), link)
		after := db.Version()
		db.Update(key(1, 1), link)
		if after <= before || db.Version() != after {
			t.Errorf("%s: versions %d, %d, and %d on a repeat", full.Type().Field(i).Name, before, after, db.Version())
		}
	}
	if got, ok := db.Link(end(1, 1)); !ok || !reflect.DeepEqual(got, link) {
		t.Errorf("got %+v", got)
	}
}

// model is the database with nothing kept incrementally.
type model struct {
	links     map[ted.Key]ted.Link
	reachable map[gmpls.NodeID]bool
}

// usable returns the usable directions.
func (m model) usable() map[[2]gmpls.LinkEnd]bool {
	set := map[[2]gmpls.LinkEnd]bool{}
	for _, a := range m.links {
		for _, b := range m.links {
			if a.From == b.To && a.To == b.From && a.From.Node != a.To.Node && m.reachable[a.From.Node] && m.reachable[a.To.Node] {
				set[[2]gmpls.LinkEnd{a.From, a.To}] = true
			}
		}
	}
	return set
}

func (m model) change(db *ted.Database, random *rand.Rand) {
	node := func() gmpls.NodeID { return gmpls.NodeID(1 + random.IntN(3)) }
	id := func() gmpls.LinkID { return gmpls.LinkID(1 + random.IntN(2)) }
	switch k := key(node(), random.Uint32N(6)); random.IntN(6) {
	case 0:
		delete(m.links, k)
		db.Remove(k)
	case 1:
		reachable := random.IntN(3) > 0
		m.reachable[k.Advertiser] = reachable || k.Advertiser == 1
		db.SetReachable(k.Advertiser, reachable)
	default:
		m.links[k] = ted.Link{
			From: end(k.Advertiser, id()), To: end(node(), id()), Metric: gmpls.Metric(random.IntN(3)),
			SRLGs: []gmpls.SRLG{gmpls.SRLG(id()), gmpls.SRLG(id())}[:random.IntN(3)],
		}
		db.Update(k, m.links[k])
	}
}

func (m model) check(t *testing.T, s *ted.Snapshot) {
	t.Helper()
	holds := func(rows iter.Seq[ted.Advertisement], wanted func(ted.Link) bool) {
		t.Helper()
		got, want := map[ted.Key]ted.Link{}, maps.Clone(m.links)
		for row := range rows {
			got[row.Key] = row.Link
		}
		if maps.DeleteFunc(want, func(_ ted.Key, l ted.Link) bool { return !wanted(l) }); !reflect.DeepEqual(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	}
	holds(s.Links(), func(ted.Link) bool { return true })
	holds(s.LinksOf(2), func(l ted.Link) bool { return l.From.Node == 2 })
	usable := map[[2]gmpls.LinkEnd]bool{}
	for row := range s.Links() {
		if row.Usable {
			usable[[2]gmpls.LinkEnd{row.Link.From, row.Link.To}] = true
		}
		if byEnd, ok := s.Link(row.Link.From); !ok || byEnd.Link.From != row.Link.From || row.Usable && !byEnd.Usable {
			t.Fatalf("by the end of %+v: %+v", row, byEnd)
		}
		if node, ok := s.Node(row.Link.To.Node); !ok || node.Reachable != m.reachable[node.ID] {
			t.Fatalf("node %v is %+v", row.Link.To.Node, node)
		}
	}
	if want := m.usable(); !maps.Equal(usable, want) || s.UsableLinks() != len(want)/2 {
		t.Fatalf("%d usable: %v, want %v", s.UsableLinks(), usable, want)
	}
}

func TestDatabaseAndSnapshotsFollowRandomChanges(t *testing.T) {
	for seed := range uint64(30) {
		random := rand.New(rand.NewPCG(seed, 0))
		db, m := ted.New(1), model{map[ted.Key]ted.Link{}, map[gmpls.NodeID]bool{1: true}}
		snapshots := map[*ted.Snapshot]model{}
		for range 300 {
			m.change(db, random)
			if want := len(m.usable()) / 2; db.UsableLinks() != want {
				t.Fatalf("seed %d: %d usable links, want %d", seed, db.UsableLinks(), want)
			}
			if random.IntN(5) == 0 {
				snapshots[db.Snapshot()] = model{maps.Clone(m.links), maps.Clone(m.reachable)}
			}
		}
		// Checked last, to show that later changes left them alone.
		for s, then := range snapshots {
			then.check(t, s)
		}
	}
}

func TestSnapshotIsReadWhileTheDatabaseChanges(t *testing.T) {
	db := ring(50)
	s := db.Snapshot()
	if db.Snapshot() != s {
		t.Error("an unchanged database was written again")
	}
	count := make(chan int)
	go func() { count <- len(slices.Collect(s.Links())) }()
	for node := range gmpls.NodeID(50) {
		db.Remove(key(node+1, 1))
		db.Snapshot()
	}
	if got := <-count; got != 100 {
		t.Errorf("read %d advertisements, want 100", got)
	}
}

func ring(nodes gmpls.NodeID) *ted.Database {
	db := ted.New(1)
	for i := range nodes {
		a, b := end(i+1, 1), end((i+1)%nodes+1, 2)
		db.SetReachable(a.Node, true)
		db.Update(key(a.Node, 1), ted.Link{From: a, To: b})
		db.Update(key(b.Node, 2), ted.Link{From: b, To: a})
	}
	return db
}

func BenchmarkUpdate(b *testing.B) {
	db := ring(1800)
	b.ReportAllocs()
	for i := 0; b.Loop(); i++ {
		node := gmpls.NodeID(1 + i%1799)
		db.Update(key(node, 1), ted.Link{From: end(node, 1), To: end(node+1, 2), Metric: gmpls.Metric(i)})
	}
}

func BenchmarkFill(b *testing.B) {
	b.ReportAllocs()
	for b.Loop() {
		ring(1800)
	}
}
