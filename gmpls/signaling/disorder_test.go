package signaling_test

import (
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/gmpls/signaling"
)

// FuzzDisorder has neighbours send well-formed messages in any state, while the
// node originates LSPs, loses light and restarts.
func FuzzDisorder(f *testing.F) {
	for seed := range uint64(150) {
		script, random := make([]byte, 500), rand.New(rand.NewPCG(seed, 0))
		for i := range script {
			script[i] = byte(random.Uint32())
		}
		f.Add(script)
	}
	f.Fuzz(func(t *testing.T, script []byte) {
		d := &disorder{script: script[:min(len(script), 1000)]}
		d.bench = site{router: router{}, bundled: d.chance(2), fabric: gmpls.Fabric{Converts: d.chance(3)}}.start(t)
		for len(d.script) > 0 {
			d.act()
			d.checkSeparation()
		}
		d.clearUp()
	})
}

type disorder struct {
	*bench
	script []byte
	// received and passed are the Paths that the engine got, and that it sent.
	received []*rsvp.Path
	passed   []sent
}

func (d *disorder) below(n int) int {
	if len(d.script) == 0 {
		return 0
	}
	next := d.script[0]
	d.script = d.script[1:]
	return int(next) % n
}

func (d *disorder) chance(in int) bool { return d.below(in) == in-1 }

func pick[T any](d *disorder, from ...T) T { return from[d.below(len(from))] }

// recent picks one of the last few.
func recent[T any](d *disorder, from []T) T { return pick(d, from[max(len(from)-4, 0):]...) }

// deliver often leaves the hardware no time.
func (d *disorder) deliver(from gmpls.NodeID, body rsvp.Body) {
	d.number++
	d.inject(from, numbered(d.number), body)
	d.queue.Advance(pick(d, moment, moment, 0))
}

func (d *disorder) act() {
	for _, n := range neighbours {
		d.passed = append(d.passed, drain[*rsvp.Path](d.bench, n)...)
	}
	d.outbox = nil
	switch roll := d.below(16); {
	case roll < 4 || len(d.received) == 0:
		d.sendPath(d.newPath())
	case roll < 7:
		d.fromAbove(*recent(d, d.received))
	case roll < 13 && len(d.passed) > 0:
		m := recent(d, d.passed)
		d.fromBelow(m.to, m.body.(*rsvp.Path))
	case roll < 14:
		d.fromOperator()
	default:
		d.fromPlant()
	}
}

func (d *disorder) sendPath(path *rsvp.Path) {
	d.received = append(d.received, path)
	d.deliver(path.Hop.Node, path)
}

func (d *disorder) newPath() *rsvp.Path {
	from, to := pick(d, west, west, north, east), pick(d, east, east, here, north, far)
	path := pick(d, oneWay, twoWay)(from, to, rsvp.TunnelID(d.below(3)), d.below(2))
	path.Sender = rsvp.Sender{Node: pick(d, west, west, from), LSP: rsvp.LSPID(d.below(3))}
	path.Session.Extended = path.Sender.Node
	if to == far {
		path.Explicit = rsvp.Route{loosely(far)}
	}
	d.vary(path)
	d.vary(path)
	return path
}

func (d *disorder) vary(path *rsvp.Path) {
	switch d.below(12) {
	case 1, 2:
		path.Protection = &rsvp.Protection{
			Secondary: d.chance(2), Protecting: !d.chance(3), Operational: d.chance(3),
			LSP: pick(d, rsvp.RecoverySharedMesh, rsvp.RecoverySharedMesh, rsvp.RecoveryOnePlusOneUnidirectional, rsvp.RecoveryOnePlusOneBidirectional),
		}
		path.Primary = nodes(gmpls.NodeID(1 + d.below(3)))
	case 3:
		extra(path)
	case 4, 5:
		segmented(path, pick(d, []gmpls.NodeID{here, north, east}, []gmpls.NodeID{west, north, here}, []gmpls.NodeID{here}, []gmpls.NodeID{here, west})...)
	case 6:
		priority := gmpls.Priority(d.below(8))
		only(ranked(path, priority, priority))
	case 7:
		path.AdminStatus = pick(d, 0, rsvp.AdminDown, rsvp.AdminLockout, rsvp.AdminReflect|rsvp.AdminDeleting)
	case 8:
		path.RecoveryLabel = label(d.below(2))
	case 9:
		path.Forward = policy(byte(d.below(5)), pick(d, 0, moment, -1), pick(d, 0, moment))
	case 10:
		path.Protection, path.SecondaryRoutes = nil, nil
	case 11:
		path.NotifyRequests, path.Recorded = []gmpls.NodeID{far}, nodes(path.Hop.Node)
	}
}

func (d *disorder) fromAbove(path rsvp.Path) {
	switch d.below(8) {
	case 0:
		d.deliver(path.Hop.Node, tearFor(&path))
	case 1:
		d.sendPath(replayed(&path))
	case 2, 3:
		detour := detourOf(&path)
		d.vary(detour)
		d.sendPath(detour)
	case 4:
		if path.Protection != nil {
			d.sendPath(activated(&path))
		}
	default:
		path.SecondaryRoutes = slices.Clone(path.SecondaryRoutes)
		d.vary(&path)
		d.sendPath(&path)
	}
}

func (d *disorder) fromBelow(from gmpls.NodeID, path *rsvp.Path) {
	resv := resvFor(path)
	cause := pick(d, rsvp.NoRoute, rsvp.LSPFailure, rsvp.LSPLocallyFailed, rsvp.NodeMaintenance, rsvp.SharedResourcesUnavailable)
	spec := rsvp.ErrorSpec{Node: from, Cause: cause, Interface: linkFrom(from)}
	switch d.below(12) {
	case 1:
		spec.Flags = pick(d, 0, rsvp.PathStateRemoved, rsvp.PathStateRemoved)
		d.deliver(from, errorFor(path, spec))
		return
	case 2:
		d.deliver(from, &rsvp.Notify{Error: spec, Sessions: []rsvp.NotifySession{{
			Session: path.Session, AdminStatus: pick(d, 0, rsvp.AdminDeleting), SenderDescriptor: senderOf(path),
		}}})
		return
	case 3:
		d.deliver(pick(d, from, from, west), handedBack(path, from))
		return
	case 4:
		resv.Flows[0].Label = label(d.below(4))
	case 5:
		resv.AdminStatus = rsvp.AdminDeleting
	case 6:
		resv.NotifyRequests, resv.Protection, resv.Flows[0].Recorded = []gmpls.NodeID{far}, path.Protection, nodes(from)
	}
	d.deliver(from, resv)
}

func (d *disorder) fromOperator() {
	request := requestThrough(pick(d, east, north))
	request.ID.Instance, request.Bidirectional = uint16(1+d.below(2)), d.chance(2)
	request.Protection = gmpls.Protection{Scheme: pick(d, "", gmpls.OnePlusOneBidirectional, gmpls.SharedMesh, gmpls.Segment), Protecting: d.chance(2)}
	if request.Protection.Scheme == gmpls.Segment {
		request.Protection.Detours = []gmpls.Detour{{Route: []gmpls.Hop{{From: linkTo(west), To: linkFrom(west)}}}}
	}
	request.Settings = gmpls.LSPSettings{Secondary: request.Protection.Scheme.Reserved() && d.chance(2), Command: pick(d, "", gmpls.Force)}
	switch d.below(6) {
	case 0:
		d.engine.Delete(request.ID)
	case 1:
		d.engine.Modify(request.ID, request.Settings)
	case 2:
		_ = d.engine.RequestDeletion(idOf(recent(d, d.received))) // It may have gone.
	default:
		if _, exists := d.engine.LSP(request.ID); !exists {
			d.engine.Setup(request)
		}
	}
	for _, found := range d.found {
		d.engine.Setup(found)
	}
	d.found = nil
}

func (d *disorder) fromPlant() {
	n := pick(d, neighbours...)
	switch d.below(10) {
	case 0:
		d.bench = d.restart()
	case 1:
		d.neighbourRestarts(n, rsvp.RecoveryPathDesired)
	case 2:
		failed := d.chance(2)
		d.setLink(n, signaling.DataLinkState{Usable: !failed, InputFailed: failed})
	case 3:
		d.engine.SetAttributes(linkTo(n).Link, signaling.Attributes{Drained: d.chance(2)})
	case 4:
		d.idle(35 * time.Second)
	case 5:
		d.broken = pick(d, nil, nil, errors.New("stuck"))
	default:
		d.light(n, d.below(2), pick(d, gmpls.SignalOK, gmpls.SignalOK, gmpls.SignalFail))
	}
}

func (d *disorder) lsps() (all []signaling.LSPStatus) {
	for _, id := range slices.SortedFunc(maps.Keys(d.seen), gmpls.LSPID.Compare) {
		if status, ok := d.engine.LSP(id); ok {
			all = append(all, status)
		}
	}
	return all
}

// checkSeparation proves that no output has two inputs, and that no two tunnels
// use one label or one client port.
func (d *disorder) checkSeparation() {
	fed := map[gmpls.Endpoint]bool{}
	for x := range d.installed {
		if fed[x.Out] {
			d.Fatalf("%v has two inputs", x.Out)
		}
		fed[x.Out] = true
	}
	users := map[string]gmpls.LSPID{}
	for _, status := range d.lsps() {
		carrier := status.ID
		if status.Protects != (gmpls.LSPID{}) {
			carrier = status.Protects
		}
		carrier.Instance = 0
		for _, use := range usesOf(status) {
			if other, used := users[use]; used && other != carrier {
				d.Fatalf("%v and %v both have %s", other, carrier, use)
			}
			users[use] = carrier
		}
	}
}

func usesOf(status signaling.LSPStatus) (uses []string) {
	for i, side := range []signaling.SideStatus{status.In, status.Out} {
		if side.Neighbour == 0 {
			uses = append(uses, string(side.Port))
			continue
		}
		for j, label := range []gmpls.Label{side.Label, side.UpstreamLabel} {
			if label != "" && status.Tenure != gmpls.Standby {
				uses = append(uses, fmt.Sprint(side.Port, " ", label, " facing ", i^j))
			}
		}
	}
	return uses
}

// clearUp proves that nothing is left once every LSP is deleted.
func (d *disorder) clearUp() {
	d.broken = nil
	if !d.queue.Settle(time.Minute) {
		d.Error("the engine does not come to rest")
	}
	for _, path := range d.received {
		d.receive(path.Hop.Node, tearFor(path))
	}
	for _, status := range d.lsps() {
		d.engine.Delete(status.ID)
	}
	// A leftover is kept for as long as a neighbour sends light into it.
	d.hardware.Handle(crossconnect.Synced{Installed: slices.SortedFunc(maps.Keys(d.installed), gmpls.CrossConnect.Compare)})
	d.idle(2 * time.Minute)
	d.wantIdle()
}
