package node

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
)

// SignalLost is active at a head-end while a receiver of one of its services is
// dark, and no link reports a fault.
const SignalLost AlarmKind = "signal-lost"

// failureSoak keeps the flooding of a failure out of the way of the recovery.
const failureSoak = 500 * time.Millisecond

// failures returns the links on which every fibre has failed in some direction.
// A distant head-end cannot tell which fibre of a bundle its LSP has.
func (n *Node) failures() (all []gmpls.Fault) {
	for _, l := range n.links {
		f := gmpls.Fault{At: gmpls.LinkEnd{Node: n.config.ID, Link: l.ID}, Cuts: [2]bool{true, true}}
		for _, fibre := range l.fibres {
			if state := fibre.mended(); !fibre.span().Spare {
				f.Cuts = [2]bool{gmpls.Downstream: f.Cuts[gmpls.Downstream] && state.OutputFailed, gmpls.Upstream: f.Cuts[gmpls.Upstream] && state.InputFailed}
			}
		}
		if f.Cuts != [2]bool{} && len(l.fibres) > 0 && !l.isOverlay() {
			all = append(all, f)
		}
	}
	return all
}

// reviewFailures floods the end of a failure at once, and its beginning later.
func (n *Node) reviewFailures() {
	now := n.failures()
	n.floodFailures(slices.DeleteFunc(slices.Clone(n.flooded), func(f gmpls.Fault) bool { return !slices.Contains(now, f) }))
	if n.failureSoak == nil {
		n.failureSoak = n.world.Clock.NewTimer(func() { n.floodFailures(n.failures()) })
	}
	if len(now) > len(n.flooded) && !n.failureSoak.Running() {
		n.failureSoak.StartIdle(failureSoak)
	}
}

func (n *Node) floodFailures(failures []gmpls.Fault) {
	if !slices.Equal(failures, n.flooded) {
		n.flooded = failures
		n.ospf.AdvertiseFailures(failures)
	}
}

// takeFailures waits until OSPF has finished with the packet.
func (n *Node) takeFailures(from gmpls.NodeID, failures []gmpls.Fault) {
	if len(failures) > 0 || n.failing[from] {
		n.failing[from] = len(failures) > 0
		n.world.Clock.After(0, func() { n.signaling.SetFloodedFaults(from, failures) })
	}
}

// alarmDarkness keeps one alarm for all services, as one fault may darken many.
func (n *Node) alarmDarkness(name string, status service.Status) {
	dark := status.State == service.Down && slices.ContainsFunc(status.Alarms, func(a gmpls.Alarm) bool { return a.Interrupts && a.At.Link == 0 })
	if dark == n.dark[name] {
		return
	}
	if n.dark[name] = true; !dark {
		delete(n.dark, name)
	}
	if n.darkReview == nil {
		n.darkReview = n.world.Clock.NewTimer(n.nameDarkServices)
	}
	if !n.darkReview.Running() { // One fault changes many services at once.
		n.darkReview.Start(0)
	}
}

func (n *Node) nameDarkServices() {
	const mostNamed = 5
	names := slices.Sorted(maps.Keys(n.dark))
	if len(names) > mostNamed {
		names = append(names[:mostNamed], fmt.Sprintf("%d more", len(names)-mostNamed))
	}
	text := "a receiver is dark, and no link reports a fault, for these services: " + strings.Join(names, ", ")
	n.setAlarm(0, Alarm{Kind: SignalLost, Text: text}, len(names) > 0)
}
