package signaling

import (
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/gmpls/timer"
)

// A Notify is the quickest word of a fault, but a head-end must not depend on
// it. It also goes by three symptoms, each of which is enough: an alarm in the
// Resv, a link failure that routing has flooded, and a dark receiver.

// symptomPatience is how long a symptom must last. A brief one may only be the
// late echo of a fault whose beginning and end a Notify has told.
const symptomPatience = time.Second

// lowerLayerPatience is longer than any hold-off that a lower layer takes by itself.
// Twice the LSP's own setup time is added, for the switches that are slow.
const lowerLayerPatience = 15 * time.Second

// symptom is a fault of the LSP as something other than a Notify shows it.
type symptom struct {
	gmpls.Fault
	// reception is set for that of a receiver, which names no link.
	reception reception
	since     time.Time
}

// symptoms are those that an LSP has at its head-end.
type symptoms struct {
	list     []symptom
	reviewer *timer.Timer
	// enquired is the return of light about which the route was last asked.
	enquired time.Time
}

func (s *symptoms) stop() {
	s.reviewer.Stop()
	s.list = nil
}

// SetFloodedFaults takes the failed links that a node advertises, in place of
// those that it did. The cuts are those of an LSP that leaves by the link.
func (e *Engine) SetFloodedFaults(node gmpls.NodeID, faults []gmpls.Fault) {
	either := slices.Concat(e.flooded[node], faults)
	if node == e.id || slices.Equal(e.flooded[node], faults) {
		return
	}
	if e.flooded[node] = faults; len(faults) == 0 {
		delete(e.flooded, node)
	}
	for _, link := range e.links {
		for _, l := range slices.Clone(link.lsps) {
			if !l.isOrigin() || !l.alive() || !l.isConnected() {
				continue
			}
			if hops := l.knownHops(); slices.ContainsFunc(either, func(f gmpls.Fault) bool { return passes(hops, f.At) }) {
				l.reviewSymptoms()
			}
		}
	}
}

// reviewSymptoms reports the LSP with the faults that its symptoms amount to.
func (l *lsp) reviewSymptoms() {
	if l.isOrigin() && l.isConnected() {
		l.inferLinkFaults(l.ageSymptoms(l.linkSymptoms(), false))
		l.ageSymptoms(l.receiverSymptoms(), true)
		l.enquire()
	}
	l.reselect()
	if l.mend(); l.alive() {
		l.report()
	}
}

// linkSymptoms returns what alarms and routing say of the links of the route.
func (l *lsp) linkSymptoms() (found []symptom) {
	alarms := l.reservedExtras().Alarms()
	if len(alarms)+len(l.engine.flooded) == 0 {
		return nil
	}
	for i, hop := range l.knownHops() {
		for _, way := range []gmpls.Way{gmpls.Leaving, gmpls.Entering} {
			if f := l.symptomAt(hop, way, alarms); f.Cuts != [2]bool{} {
				if i >= len(l.head.route) { // a detour's
					f.Way = way
				}
				found = append(found, symptom{Fault: f})
			}
		}
	}
	return found
}

// symptomAt looks at the end of a hop by which the LSP leaves a node, or enters one.
func (l *lsp) symptomAt(hop gmpls.Hop, way gmpls.Way, alarms []gmpls.Alarm) gmpls.Fault {
	end, incoming, outgoing := hop.From, gmpls.Upstream, gmpls.Downstream
	if way == gmpls.Entering {
		end, incoming, outgoing = hop.To, outgoing, incoming
	}
	f := gmpls.Fault{At: end}
	if end.Link == 0 {
		return f
	}
	f.Cuts[incoming] = slices.ContainsFunc(alarms, func(a gmpls.Alarm) bool { return a.At == end && a.Interrupts })
	for _, flooded := range l.engine.flooded[end.Node] {
		if flooded.At == end {
			f.Cuts[incoming], f.Cuts[outgoing] = f.Cuts[incoming] || flooded.Cuts[gmpls.Upstream], flooded.Cuts[gmpls.Downstream]
		}
	}
	f.Cuts[gmpls.Upstream] = f.Cuts[gmpls.Upstream] && l.bidirectional
	return f
}

// receiverSymptoms returns the darkness that no localised fault explains.
func (l *lsp) receiverSymptoms() (found []symptom) {
	for _, alarm := range l.alarms() {
		if direction, reception := l.readReception(alarm); reception != receiving && !l.explains(direction) {
			s := symptom{reception: reception}
			s.Cuts[direction] = true
			found = append(found, s)
		}
	}
	return found
}

func (l *lsp) explains(direction gmpls.Direction) bool {
	return slices.ContainsFunc(l.currentFaults(), func(f fault) bool { return f.Cuts[direction] })
}

// ageSymptoms replaces those of the links or those of the receivers, and returns
// the ones that have lasted.
func (l *lsp) ageSymptoms(now []symptom, ofReceivers bool) (lasting []symptom) {
	s := &l.head.symptoms
	for i := range now {
		now[i].since = l.engine.clock.Now()
		if j := slices.IndexFunc(s.list, func(old symptom) bool { return old.Fault == now[i].Fault }); j >= 0 {
			now[i].since = s.list[j].since
		}
		if l.hasLasted(now[i].since) {
			lasting = append(lasting, now[i])
		}
	}
	s.list = append(slices.DeleteFunc(s.list, func(old symptom) bool { return (old.reception != receiving) == ofReceivers }), now...)
	return lasting
}

// hasLasted has the symptoms reviewed again, if it is too early to say.
func (l *lsp) hasLasted(since time.Time) bool {
	s, left := &l.head.symptoms, since.Add(symptomPatience).Sub(l.engine.clock.Now())
	if left > 0 && s.reviewer == nil {
		s.reviewer = l.engine.clock.NewTimer(l.reviewSymptoms)
	}
	if left > 0 && !s.reviewer.Running() {
		s.reviewer.StartIdle(min(left, symptomPatience))
	}
	return left <= 0
}

// lowerLayerHasFailed reports whether a darkness has outlasted the recovery of any
// layer below, which has no receiver of its own to go by.
func (l *lsp) lowerLayerHasFailed(since time.Time) bool {
	nested := slices.ContainsFunc(l.head.route, func(hop gmpls.Hop) bool { return hop.From.Link.Carrier() != 0 })
	return !nested || l.hasLasted(since.Add(lowerLayerPatience+max(l.engine.switchingTime(), 2*l.head.took)))
}

// inferLinkFaults lets symptoms speak for the nodes that have said nothing since
// those began.
func (l *lsp) inferLinkFaults(lasting []symptom) {
	for i := range l.head.faults {
		f := &l.head.faults[i]
		if f.inferred && !slices.ContainsFunc(lasting, func(s symptom) bool { return f.isAt(s.At, s.Way) }) {
			f.Cuts, f.inferred = [2]bool{}, false
		}
	}
	for _, s := range lasting {
		switch f := l.head.faults.at(s.At, s.Way); {
		case f == nil || f.Cuts == s.Cuts:
		case f.inferred || f.Cuts == [2]bool{} && f.heard.Before(s.since):
			f.Cuts, f.inferred, f.heard = s.Cuts, true, s.since
		}
	}
}

// currentFaults leaves out the reports that the return of the light has shown to
// be out of date, as when their nodes cannot be heard.
func (l *lsp) currentFaults() faults {
	r := l.receiver
	outdated := func(f fault) bool { return f.Cuts[gmpls.Upstream] && f.heard.Before(r.since) }
	if r == nil || !r.lit || !slices.ContainsFunc(l.head.faults, outdated) || !l.ownsItsLight() {
		return l.head.faults
	}
	return slices.DeleteFunc(slices.Clone(l.head.faults), outdated)
}

// ownsItsLight reports whether what the receiver sees can only have come along
// this LSP's route, and not partly along a detour or another LSP's.
func (l *lsp) ownsItsLight() bool {
	if scheme := schemeOf(l.path); scheme == gmpls.Segment || !l.engine.hardware.SharesInput(l.flow(gmpls.Downstream)) {
		return scheme != gmpls.Segment
	}
	return !slices.ContainsFunc(l.engine.lspsOf(l), func(other *lsp) bool {
		return other.tenure() != gmpls.Standby && (!schemeOf(l.path).Bridged() || other.protects() == l.protects())
	})
}

// enquire has the nodes on the route repeat their faults, once for each return of
// the light that none has confirmed. It may be another service's, on crossed fibres.
func (l *lsp) enquire() {
	s := &l.head.symptoms
	if len(l.currentFaults()) < len(l.head.faults) && s.enquired != l.receiver.since && l.hasLasted(l.receiver.since) {
		s.enquired = l.receiver.since
		l.head.enquiries += rsvp.MaxEpoch + 1
		l.changePath(l.composePath())
	}
}

// reportDarkness adds the receivers' symptoms to a report.
func (l *lsp) reportDarkness(report *gmpls.LSPReport) {
	report.HadLight = l.receiver != nil && l.receiver.hadLight
	report.Alarms = slices.DeleteFunc(report.Alarms, func(alarm gmpls.Alarm) bool {
		direction, reception := l.readReception(alarm)
		i := slices.IndexFunc(l.head.symptoms.list, func(s symptom) bool { return s.reception != receiving && s.Cuts[direction] })
		switch {
		case reception == receiving:
			return false
		case schemeOf(l.path) == gmpls.Segment && l.explains(direction):
			report.Dark[direction] = true // No detour has hidden the fault, whatever is known of the detours.
			return true
		case i < 0 || !l.hasLasted(l.head.symptoms.list[i].since):
			return true
		}
		if report.Dark[direction] = true; reception == signalLost && l.lowerLayerHasFailed(l.head.symptoms.list[i].since) {
			report.Faults = append(report.Faults, l.head.symptoms.list[i].Fault)
		}
		return false
	})
}
