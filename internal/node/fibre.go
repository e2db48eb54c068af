package node

import (
	"time"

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
	switch expected := n.inContact && (f.link.Supervisory || port.Expecting); {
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
}

func (f *fibre) usable() bool { return f.mended().Usable }

func (f *fibre) publish() {
	n, s := f.link.node, f.status
	n.signaling.SetDataLink(f.ID, f.mended())
	alarm := Alarm{Kind: LinkFailed, Link: f.link.Name, Port: f.Port, Text: s.Reason}
	n.setAlarm(uint32(f.ID), alarm, s.ReceiveFault || s.TransmitFault)
	alarm.Kind = LinkMismatch
	n.setAlarm(uint32(f.ID), alarm, s.Problem == lmp.ProblemMismatch || s.Problem == lmp.ProblemMiswired)
}
