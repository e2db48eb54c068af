package node

import (
	"cmp"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/gmpls/timer"
	"github.com/gmplsd/gmplsd/lmp"
)

// lightGrace is how long a port waits for a new service's light before it
// calls the darkness a loss. The head-end connects its client only after the
// Resv has reached it, and the light has then to come back.
const lightGrace = 250 * time.Millisecond

// fibre joins what the engines know of one port and its fibre pair.
type fibre struct {
	Fibre
	link   *link
	status lmp.DataLinkStatus
	// awaited is set while light is expected and has had time to come; grace
	// runs until then.
	awaited bool
	grace   *timer.Timer
	section section
	finest  technology.Traffic
	// knownRoom is nil once the port has changed.
	knownRoom *room
}

// room is what a fibre has for ordinary, extra and secondary LSPs.
type room struct {
	free, lendable, shareable gmpls.Capability
	reserved                  bool
}

func (f *fibre) room() *room {
	if hardware := f.link.node.hardware; f.knownRoom == nil {
		r := &room{free: hardware.Capability(f.Port)}
		if r.lendable, r.shareable, r.reserved = hardware.SpareRoom(f.Port); !r.reserved {
			r.lendable, r.shareable = r.free, r.free
		}
		f.knownRoom = r
	}
	return f.knownRoom
}

func (l *link) addFibre(config Fibre) {
	n, f := l.node, &fibre{Fibre: config, link: l}
	f.grace = n.world.Clock.NewTimer(func() {
		f.awaited = true
		f.watchLight()
	})
	l.fibres = append(l.fibres, f)
	n.fibres[f.ID], n.ports[f.Port] = f, f
}

// watchLight tells LMP what it needs to localise a fault.
func (f *fibre) watchLight() {
	n := f.link.node
	port := f.light()
	switch expected := n.inContact && !port.Unknown && (f.link.Supervisory || port.Expecting); {
	case !expected || port.Receiving:
		f.grace.Stop()
		f.awaited = expected
	case !f.awaited && !f.grace.Running():
		f.grace.Start(lightGrace)
	}
	light := lmp.LightUnknown
	if port.Receiving && n.inContact {
		light = lmp.LightOK
	} else if f.awaited {
		light = lmp.LightLost
	}
	n.lmp.SetAllocated(f.ID, port.Allocated)
	n.lmp.SetSending(f.ID, port.Sending && n.inContact)
	n.lmp.SetReceiving(f.ID, light)
	n.lmp.SetSendingClean(f.ID, n.inContact && n.hardware.SendsClean(cmp.Or(f.span().Carries, f.Port)))
	n.lmp.ChannelsChanged(f.ID)
	f.watchSection()
}

func (f *fibre) usable() bool { return f.mended().Usable }

func (f *fibre) clean() bool {
	state := f.mended()
	return state.Usable && !state.InputDegraded && !state.OutputDegraded
}

func (f *fibre) publish() {
	if f.link.adoptSpans() {
		f.link.publish()
		return
	}
	if f.status.ExpectedTrace != f.section.expected {
		f.setTraces()
	}
	// The alarms come first, while the LSPs that they count are still there.
	s := f.status
	f.setAlarm(LinkFailed, s.Reason, (s.ReceiveFault || s.TransmitFault) && !s.Misconnected)
	f.setAlarm(LinkDegraded, describeDegrade(s), s.ReceiveDegraded || s.TransmitDegraded)
	f.setAlarm(LinkMismatch, s.Reason, s.Problem == lmp.ProblemMismatch || s.Problem == lmp.ProblemMiswired)
	f.setAlarm(ChannelMismatch, s.ChannelMismatch, s.ChannelMismatch != "")
	f.link.node.signaling.SetDataLink(f.ID, f.mended())
}

func (f *fibre) setAlarm(kind AlarmKind, text string, raised bool) {
	f.link.node.setAlarm(uint32(f.ID), Alarm{Kind: kind, Link: f.link.Name, Port: f.Port, Text: text}, raised)
}

func describeDegrade(s lmp.DataLinkStatus) string {
	switch {
	case !s.ReceiveDegraded:
		return "the fibre to the neighbour is degraded"
	case !s.TransmitDegraded:
		return "the fibre from the neighbour is degraded"
	}
	return "both fibres are degraded"
}

// affectedBy counts the LSPs that an alarm on the fibre stands for.
func (f *fibre) affectedBy(kind AlarmKind) int {
	state := f.mended()
	if kind == LinkDegraded || kind != ChannelMismatch && (state.InputFailed || state.OutputFailed) {
		return f.link.node.signaling.LSPsOn(f.ID)
	}
	return 0
}
