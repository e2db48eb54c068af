package service_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
)

// meshed returns a bench whose service has a secondary LSP through Wien.
func meshed(t *testing.T) (b *bench, working, standby gmpls.LSPRequest) {
	b, working = running(t, func(o *service.Order) { o.Protection, o.Revertive = gmpls.SharedMesh, true })
	standby = b.wantSetup(wien)
	b.want(standby.Settings.Secondary && len(standby.Protection.Primary) == 2, "the standby is secondary, and names the working route")
	b.up(standby)
	b.queue.Advance(time.Second)
	b.wantState(service.Up, "")
	return b, working, standby
}

func (b *bench) change(adjust func(*service.Order)) error {
	status, _ := b.engine.Service("s1")
	adjust(&status.Order)
	defer b.queue.Advance(0)
	return b.engine.Change(status.Order)
}

// RFC 4872 §9.3 and §12.
func TestSecondaryLSPIsActivatedAndGivenUpAfterTheWait(t *testing.T) {
	b, working, standby := meshed(t)
	b.up(working, cut)
	settings := b.modified[standby.ID]
	b.want(!settings.Secondary && settings.TakesOver, "the standby is activated")
	b.up(working)
	b.queue.Advance(5*time.Minute - 1)
	b.wantDeleted()
	b.queue.Advance(1)
	b.wantDeleted(standby)
}

// RFC 4427 §4.13.
func TestLockoutOutranksAFault(t *testing.T) {
	b, working, standby := meshed(t)
	b.want(b.change(func(o *service.Order) { o.Command = gmpls.Lockout }) == nil, "the command is taken")
	b.up(working, cut)
	b.want(b.modified[standby.ID].Secondary, "the standby stays secondary")
	b.wantState(service.Down, "")
}

// RFC 5817 §4.2, RFC 3209 §2.5.
func TestDrainedRouteIsLeftOnlyForOneThatIsUp(t *testing.T) {
	b, working := running(t, nil)
	b.report(gmpls.LSPReport{ID: working.ID, State: gmpls.LSPUp, Leave: []gmpls.LinkEnd{{Node: bern}}})
	next := b.wantSetup(wien)
	b.want(!next.Settings.TakesOver, "the old LSP keeps the signal")
	b.up(next)
	b.wantDeleted()
	b.queue.Advance(time.Second)
	b.wantDeleted(working)
	b.want(!slices.ContainsFunc(b.heard, func(s service.Status) bool { return s.State == service.Down }), "it was never down")
}

func TestAnyOrderOfReportsAndChangesLeavesNothingOnceDeleted(t *testing.T) {
	schemes := []gmpls.Scheme{"", gmpls.OnePlusOne, gmpls.OnePlusOneBidirectional, gmpls.SharedMesh}
	for seed := range uint64(400) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			n := &network{newBench(t), rand.New(rand.NewPCG(seed, 0)), map[gmpls.LSPID]gmpls.LSPRequest{}}
			n.add(func(o *service.Order) {
				o.Protection, o.Restore = schemes[seed%4], seed%4 == 0 || seed&4 != 0
				o.Revertive, o.LateLabels = seed&8 != 0, o.Protection == gmpls.SharedMesh && seed&16 != 0
			})
			for range 100 {
				n.act()
				n.want(len(n.live) < 16, "LSPs do not pile up")
			}
			n.collect()
			n.want(n.engine.Delete("s1") == nil, "the service is deleted")
			n.collect()
			n.want(len(n.live) == 0, fmt.Sprint("every LSP is deleted: ", slices.Collect(maps.Keys(n.live))))
			n.queue.Advance(time.Second)
			n.want(n.queue.Len() == 0 && len(n.setups) == 0, "no timer is left")
		})
	}
}

// network answers a bench's LSPs at random.
type network struct {
	*bench
	rand *rand.Rand
	live map[gmpls.LSPID]gmpls.LSPRequest
}

// collect takes the new LSPs in, and completes the deletions.
func (n *network) collect() {
	for len(n.setups)+len(n.deleted) > 0 {
		for _, lsp := range n.setups {
			n.live[lsp.ID] = lsp
		}
		deleted := n.deleted
		n.setups, n.deleted = nil, nil
		for _, id := range deleted {
			delete(n.live, id)
			n.gone(gmpls.LSPRequest{ID: id}, nil)
		}
	}
}

func (n *network) act() {
	n.collect()
	var lsp gmpls.LSPRequest
	if ids := slices.SortedFunc(maps.Keys(n.live), gmpls.LSPID.Compare); len(ids) > 0 {
		lsp = n.live[ids[n.rand.IntN(len(ids))]]
	}
	switch roll := n.rand.IntN(16); {
	case roll < 2 || lsp.Route == nil:
		n.queue.Advance([]time.Duration{time.Second, 10 * time.Minute}[n.rand.IntN(2)])
	case roll < 9:
		n.up(lsp)
	case roll < 11:
		n.up(lsp, lsp.Route[1].From)
	case roll < 12:
		delete(n.live, lsp.ID)
		n.gone(lsp, &gmpls.Refusal{At: lsp.Route[1].From, Cause: gmpls.Cause(n.rand.IntN(7))})
	case roll < 13:
		n.report(gmpls.LSPReport{ID: lsp.ID, State: gmpls.LSPUp, Leave: []gmpls.LinkEnd{lsp.Route[0].From}})
	case roll < 14:
		n.engine.TopologyChanged()
	default:
		// Some of these make no sense for the service, and are refused.
		_ = n.change(func(o *service.Order) {
			o.Command = []gmpls.Command{"", "", gmpls.Lockout, gmpls.Force, gmpls.Manual}[n.rand.IntN(5)]
			o.Reoptimise, o.Revertive = n.rand.Uint32N(2), o.Revertive != (n.rand.IntN(4) == 0)
		})
	}
}
