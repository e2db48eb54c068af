package ospf

import (
	"testing"
	"time"
)

func TestANeighbourWithOurRouterIDIsADuplicateUntilItFallsSilent(t *testing.T) {
	net := newNetwork(t, 1, 2, [2]int{0, 1})
	a, b := net.routers[0], net.routers[1]
	var last Duplicate
	a.config.DuplicateChanged, b.config.RouterID = func(d Duplicate) { last = d }, a.config.RouterID
	a.boot()
	b.boot()
	if net.queue.Advance(2 * time.Minute); last.State != DuplicateConfirmed || !last.Address.IsValid() {
		t.Errorf("beside it: %+v", last)
	}
	b.crash()
	if net.queue.Advance(time.Minute); last.State != NoDuplicate {
		t.Errorf("after it: %+v", last)
	}
}
