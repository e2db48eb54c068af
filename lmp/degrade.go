package lmp

import (
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/timer"
)

// quality is what is known of signal degrade on a data link. It is localised as
// a failure is (RFC 4204 §6.2), but stands only while the receiver reports it,
// since a Test message would not show its end.
type quality struct {
	// What the host says.
	poor       bool // the best that arrives is degraded
	clean      bool // a signal leaves that is not
	cleanSince time.Time

	poorThere bool // by the neighbour's word
	poorAt    time.Time
	confirmed bool // by a response that the neighbour gave after it could see the clean signal

	blamed, blamedThere bool
	timer               *timer.Timer
}

// SetDegraded says whether the best of what arrives at a port is degraded. With
// a supervisory channel, that is the fault of the port's own fibre.
func (e *Engine) SetDegraded(port gmpls.InterfaceID, degraded bool) {
	if d := e.dataLinkByID[port]; d != nil && d.quality.poor != degraded {
		d.quality.poor = degraded
		d.link.touch()
		e.settle()
	}
}

// SetSendingClean says whether a signal that is not degraded leaves a port.
func (e *Engine) SetSendingClean(port gmpls.InterfaceID, clean bool) {
	if d := e.dataLinkByID[port]; d != nil && d.quality.clean != clean {
		d.quality.clean, d.quality.cleanSince, d.quality.confirmed = clean, e.clock.Now(), false
		d.link.touch()
		e.settle()
	}
}

func (d *dataLink) receivesPoorly() bool { return d.quality.poor && d.receiving == LightOK }

// receiveDegraded reports whether a degrade is localised to the incoming fibre.
func (d *dataLink) receiveDegraded() bool {
	return d.receivesPoorly() && (d.link.config.Supervisory || d.quality.blamedThere) || d.line().degraded(inward)
}

func (d *dataLink) transmitDegraded() bool { return d.quality.blamed || d.line().degraded(outward) }

// qualityReported takes the neighbour's word on what the outgoing fibre delivers.
func (d *dataLink) qualityReported(poor bool) {
	q := &d.quality
	if poor != q.poorThere {
		q.poorThere, q.poorAt, q.confirmed = poor, d.link.engine.clock.Now(), false
	}
	q.blamed = q.blamed && poor
}

// verdictDue is when this node would have noticed that its own input is degraded,
// and its clean signal has reached the neighbour.
func (d *dataLink) verdictDue() time.Time {
	config := &d.link.engine.config
	ownAlarm, arrival := d.quality.poorAt.Add(config.DetectTime), d.quality.cleanSince.Add(config.LightGrace)
	if ownAlarm.After(arrival) {
		return ownAlarm
	}
	return arrival
}

// localiseDegrade blames the outgoing fibre if a clean signal goes in and none
// comes out. Further down a transparent chain, nobody has a clean one to send.
func (d *dataLink) localiseDegrade() {
	l, q := d.link, &d.quality
	q.timer.Stop()
	if !q.poorThere || q.blamed {
		return
	}
	switch wait := d.verdictDue().Sub(l.engine.clock.Now()); {
	case l.config.Supervisory:
		q.blamed = true
	case !q.clean:
	case wait > 0:
		q.timer.Start(wait)
	case !q.confirmed:
		l.requestDue = l.requestDue || !l.request.busy()
	default:
		q.blamed = true
	}
}
