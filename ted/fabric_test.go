package ted_test

import (
	"testing"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/ted"
)

func TestAFabricReachesSnapshotsAndLeavesNoTrace(t *testing.T) {
	db := ted.New(1)
	before := db.Snapshot()
	db.SetFabric(2, ted.Fabric{Converts: true})
	version := db.Version()
	if db.SetFabric(2, ted.Fabric{Converts: true}); db.Version() != version || version == before.Version() {
		t.Errorf("versions %d, %d, and %d on a repeat", before.Version(), version, db.Version())
	}
	if node, _ := db.Snapshot().Node(2); node.Fabric == nil || !node.Fabric.Converts {
		t.Errorf("the snapshot has %+v", node)
	}
	db.SetFabric(2, ted.Fabric{})
	if node, known := db.Snapshot().Node(2); known {
		t.Errorf("%+v is left", node)
	}
}

func TestOnlyTheLatestWithdrawnLinksAreRemembered(t *testing.T) {
	db := ted.New(1)
	for id := gmpls.LinkID(1); id <= 1025; id++ {
		key := ted.Key{Advertiser: 1, Instance: uint32(id)}
		db.Update(key, ted.Link{From: gmpls.LinkEnd{Node: 1, Link: id}, To: gmpls.LinkEnd{Node: 2, Link: id}, Metric: 5})
		db.Remove(key)
	}
	_, first := db.LastKnown(gmpls.LinkEnd{Node: 1, Link: 1})
	if second, _ := db.LastKnown(gmpls.LinkEnd{Node: 1, Link: 2}); first || second.Metric != 5 {
		t.Errorf("the first is known: %v; the second is %+v", first, second)
	}
}
