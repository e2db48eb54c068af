package ted_test

import (
	"net/netip"
	"testing"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology/wdm"
	"github.com/gmplsd/gmplsd/ted"
	"github.com/gmplsd/gmplsd/ted/route"
)

func TestALinkBetweenIPRoutersCarriesNoService(t *testing.T) {
	db := ted.New(1)
	db.SetReachable(2, true)
	a, b := netip.MustParseAddr("192.0.2.1"), netip.MustParseAddr("192.0.2.2")
	db.Update(key(1, 1), ted.Link{From: end(1, 0), To: end(2, 0), LocalAddress: a, RemoteAddress: b, Metric: 1})
	db.Update(key(2, 1), ted.Link{From: end(2, 0), To: end(1, 0), LocalAddress: b, RemoteAddress: a, Metric: 1})
	traffic, err := wdm.Technology{}.Traffic(gmpls.Signal{Type: gmpls.OpticalChannel})
	if err != nil {
		t.Fatal(err)
	}
	if found, err := route.New(db).Find(route.Request{From: 1, To: 2, Traffic: traffic}); err == nil {
		t.Errorf("found %+v with no switching capability", found)
	}
}
