package node

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/crossconnect/span"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/signaling"
	"github.com/gmplsd/gmplsd/lmp"
)

// buildSpans puts span protection between the reconciler and the driver. LMP
// sees every fibre as it is; signalling and routing see the working ones, as
// the span has mended them.
func (n *Node) buildSpans() error {
	driver := n.world.Driver
	if n.config.Adapters.Line != nil {
		driver = adapterDriver{driver}
	}
	n.spans = span.New(span.Config{
		Node: n.config.ID, Driver: driver, Changed: n.spanChanged,
		Send: func(to gmpls.NodeID, message []byte) { n.signaling.Tell(to, message) },
	}, n.world.Clock, n.world.Rand)
	for _, l := range n.links {
		if err := l.protect(); err != nil {
			return err
		}
	}
	return nil
}

func (l *link) protection() gmpls.LinkProtection { return cmp.Or(l.Protection, gmpls.Unprotected) }

func (l *link) protected() bool { return l.protection() != gmpls.Unprotected || l.Spare != 0 }

// protect hands a new link to the span engine, if it has any protection.
func (l *link) protect() error {
	if !l.protected() {
		return nil
	}
	config := span.Link{
		ID: l.ID, Neighbour: l.Neighbour, Scheme: l.Protection, Spare: l.Spare,
		Supervisory: l.Supervisory, Delay: l.Delay, WaitToRestore: l.WaitToRestore,
	}
	for _, f := range l.fibres {
		config.Fibres = append(config.Fibres, span.Fibre{Port: f.Port, ID: f.ID})
	}
	if err := l.node.spans.AddLink(config); err != nil {
		return fmt.Errorf("link %s: %w", l.Name, err)
	}
	return nil
}

// protectedLike reports whether one link can become the other without being
// rewired. A fibre's place in a protected bundle is its role.
func (l *link) protectedLike(other *link) bool {
	return !l.protected() && !other.protected() ||
		l.Protection == other.Protection && l.Spare == other.Spare && slices.Equal(l.Fibres, other.Fibres)
}

// hearOfSpan drops a malformed message: the sender repeats until it is answered.
func (n *Node) hearOfSpan(from gmpls.NodeID, message []byte) { _ = n.spans.Receive(from, message) }

func (n *Node) spanChanged(id gmpls.LinkID) {
	l := n.linkWithID(id)
	for _, f := range l.fibres {
		f.watchLight()
	}
	l.publish()
}

func (f *fibre) tellSpan() {
	s := f.status
	f.link.node.spans.SetFibre(f.Port, span.FibreState{
		RemoteLink: s.RemoteLink, Remote: s.RemoteInterface, Usable: s.Usable,
		Miswired:     s.Problem == lmp.ProblemMismatch || s.Problem == lmp.ProblemMiswired,
		ReceiveFault: s.ReceiveFault, TransmitFault: s.TransmitFault,
	})
}

// span returns the zero Status for a fibre of an unprotected link.
func (f *fibre) span() span.Status {
	status, _ := f.link.node.spans.Status(f.Port)
	return status
}

// light returns the status of the port itself. The reconciler knows only that
// of the working port whose signals it carries.
func (f *fibre) light() crossconnect.PortStatus {
	n := f.link.node
	s, protected := n.spans.Status(f.Port)
	if !protected {
		return n.hardware.Status(f.Port)
	}
	status := n.hardware.Status(cmp.Or(s.Carries, f.Port))
	status.Receiving, status.Unknown = s.Lit, s.Unknown
	return status
}

// mended returns the fibre's state as signalling and routing are to see it.
func (f *fibre) mended() signaling.DataLinkState {
	n, s := f.link.node, f.status
	if p, protected := n.spans.Status(f.Port); protected {
		return signaling.DataLinkState{
			Remote: p.Remote, RemoteLink: cmp.Or(s.RemoteLink, f.link.remote), Usable: p.Usable && n.inContact,
			InputFailed: p.InputFailed, OutputFailed: p.OutputFailed,
		}
	}
	return signaling.DataLinkState{
		Remote: s.RemoteInterface, RemoteLink: s.RemoteLink, Usable: s.Usable && n.inContact,
		InputFailed: s.ReceiveFault, OutputFailed: s.TransmitFault, InputDegraded: s.ReceiveDegraded, OutputDegraded: s.TransmitDegraded,
		Spared: (s.ReceiveFault || s.TransmitFault) && f.link.Supervisory &&
			slices.ContainsFunc(f.link.fibres, func(other *fibre) bool { return other.status.Usable }),
	}
}

// alarmSpan raises or clears the alarm for ends that disagree on protection.
func (l *link) alarmSpan() {
	alarm := Alarm{Kind: ProtectionMismatch, Link: l.Name}
	if len(l.fibres) > 0 {
		alarm.Text = l.fibres[0].span().Mismatch
	}
	l.node.setAlarm(uint32(l.ID), alarm, alarm.Text != "")
}

// overhear finds a span's message in an RSVP packet that comes before signalling
// has started. That waits for the reading of the switch, which may in turn wait
// for the neighbour to say what a spare carries.
func (n *Node) overhear(from gmpls.NodeID, packet []byte) {
	if message, ok := signaling.Told(packet); ok {
		n.hearOfSpan(from, message)
	}
}
