package ospf

import (
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/ted"
)

// threeAreas has 0 in area 1, behind the border routers 1 and 2. The backbone
// leads from both through 3 to 4, the border router of area 2, which has 5.
func threeAreas(t *testing.T) (*network, []*router) {
	net := newNetwork(t, 1, 6, [2]int{0, 1}, [2]int{0, 2}, [2]int{1, 3}, [2]int{2, 3}, [2]int{3, 4}, [2]int{4, 5})
	r := net.routers
	for _, c := range [][3]int{{0, 0, 1}, {0, 1, 1}, {1, 0, 1}, {2, 0, 1}, {4, 1, 2}, {5, 0, 2}} {
		r[c[0]].config.Interfaces[c[1]].Area = ted.AreaID(c[2])
	}
	r[1].config.Interfaces[1].Cost = 10
	for _, r := range r[1:] {
		r.config.HostnameAcrossAreas = true
	}
	net.start()
	net.settle()
	return net, r
}

func (r *router) linksByArea() map[ted.AreaID]int {
	counts := map[ted.AreaID]int{}
	for _, link := range r.links {
		counts[link.Area]++
	}
	return counts
}

// RFC 3630 §2.1, RFC 5642 §3.1.1.
func TestLinksStayInTheirAreaAndNamesDoNot(t *testing.T) {
	net, r := threeAreas(t)
	expect(t, "links inside", r[0].linksByArea(), map[ted.AreaID]int{1: 4})
	expect(t, "links at a border", r[4].linksByArea(), map[ted.AreaID]int{0: 6, 2: 2})
	expect(t, "own areas", r[1].ted.Areas(r[1].id), []ted.AreaID{0, 1})
	expect(t, "areas of another border", r[1].ted.Areas(r[2].id), []ted.AreaID{0, 1})
	expect(t, "areas of a far border", r[1].ted.Areas(r[4].id), []ted.AreaID{0})
	expect(t, "areas of a stranger", r[1].ted.Areas(r[5].id), nil)
	for _, from := range r {
		for _, to := range r[1:] {
			expect(t, "name", from.names[to.id], to.hostname)
		}
	}
	expect(t, "a name of area scope", []string{r[1].names[r[0].id], r[3].names[r[0].id]}, []string{"node0", ""})
	moved := r[4].link(1, 10)
	moved.Area = 2
	r[4].advertise(moved)
	net.settle()
	expect(t, "links after a move", r[4].linksByArea(), map[ted.AreaID]int{0: 5, 2: 3})
	moved.Area = 1
	expect(t, "a foreign area is refused", r[4].Advertise(moved) != nil, true)
}

// RFC 2328 §12.4.3, §16.2.
func TestBordersFollowTheBackbone(t *testing.T) {
	net, r := threeAreas(t)
	near, far := ted.Border{Node: r[2].id, Area: 1, Cost: 3}, ted.Border{Node: r[1].id, Area: 1, Cost: 12}
	expect(t, "across the backbone", r[0].ted.Borders(r[5].id), []ted.Border{near, far})
	expect(t, "back", r[5].ted.Borders(r[0].id), []ted.Border{{Node: r[4].id, Area: 2, Cost: 3}})
	expect(t, "from the backbone", r[3].ted.Borders(r[5].id), []ted.Border{{Node: r[4].id, Cost: 1}})
	expect(t, "within the area", r[0].ted.Borders(r[1].id), nil)

	r[4].announceAndStop()
	net.queue.Advance(20 * time.Second)
	version := r[0].ted.Version()
	r[4].restartGracefully()
	net.queue.Advance(2 * testGrace)
	expect(t, "changes while a border restarts", r[0].ted.Version(), version)

	r[2].crash()
	net.queue.Advance(17 * time.Second)
	expect(t, "with a border dead", r[0].ted.Borders(r[5].id), []ted.Border{far})
	r[4].RemoveInterface(2)
	net.settle()
	expect(t, "with the area cut off", r[0].ted.Borders(r[5].id), nil)
}
