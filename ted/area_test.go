package ted_test

import (
	"net/netip"
	"slices"
	"testing"

	"github.com/gmplsd/gmplsd/ted"
)

func TestBordersTakeTheLongestPrefixOfEach(t *testing.T) {
	db := ted.New(1)
	wide, host := netip.MustParsePrefix("10.0.0.0/8"), netip.MustParsePrefix("10.0.0.9/32")
	db.SetAreas(2, []ted.AreaID{1})
	db.SetAreas(3, []ted.AreaID{1})
	db.SetSummary(wide, ted.Border{Node: 2, Area: 1, Cost: 1})
	db.SetSummary(host, ted.Border{Node: 2, Area: 1, Cost: 7})
	db.SetSummary(wide, ted.Border{Node: 3, Area: 1, Cost: 5})
	db.SetSummary(host, ted.Border{Node: 3, Area: 2, Cost: 1}) // where it is not reached
	if got, want := db.Borders(0x0a000009), []ted.Border{{Node: 3, Area: 1, Cost: 5}, {Node: 2, Area: 1, Cost: 7}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestALinkNeedsBothEndsInOneArea(t *testing.T) {
	db := ted.New(1)
	db.SetReachable(2, true)
	db.Update(ted.Key{Advertiser: 1, Instance: 1, Area: 1}, ted.Link{From: end(1, 1), To: end(2, 1), Area: 1})
	for _, area := range []ted.AreaID{0, 1} {
		db.Update(ted.Key{Advertiser: 2, Instance: 1, Area: area}, ted.Link{From: end(2, 1), To: end(1, 1), Area: area})
		if got := db.UsableLinks(); got != int(area) {
			t.Errorf("%d usable links once area %v has the far end", got, area)
		}
	}
	if rows := slices.Collect(db.Snapshot().LinksOf(2)); len(rows) != 2 {
		t.Errorf("one instance in two areas gives %v", rows)
	}
}
