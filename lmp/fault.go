package lmp

import "time"

// Light is what arrives at a port.
type Light uint8

const (
	// LightUnknown means that no light is expected and none is seen, as at the
	// start. It withdraws a report, but does not clear a localised fault.
	LightUnknown Light = iota
	// LightOK means that light arrives.
	LightOK
	// LightLost means that light ought to arrive, and none does.
	LightLost
)

func (l Light) String() string {
	switch l {
	case LightOK:
		return "OK"
	case LightLost:
		return "lost"
	}
	return "unknown"
}

func (d *dataLink) setReceiving(light Light) {
	d.receiving = light
	switch light {
	case LightLost:
		d.lost = d.link.config.Supervisory
	case LightOK:
		d.lost = false
		// The neighbour withdraws its verdict when it hears of the light, if it can.
		d.blamedThere = d.blamedThere && d.link.neighbour.up()
	}
	d.link.touch()
}

func (d *dataLink) setSending(sending bool) {
	e := d.link.engine
	d.sending, d.sendingSince = sending, e.clock.Now()
	if !sending {
		d.caughtUp, d.drained = false, e.clock.Now().Add(e.config.LightGrace)
	}
	d.link.touch()
}

// receiveFault reports whether a fault is localised to the incoming fibre.
func (d *dataLink) receiveFault() bool { return d.lost || d.blamedThere && d.receiving != LightOK }

// receiveFailed and transmitFailed add what a line system says, which the
// neighbour hears from its own.
func (d *dataLink) receiveFailed() bool  { return d.receiveFault() || d.line().failed(inward) }
func (d *dataLink) transmitFailed() bool { return d.blamed || d.line().failed(outward) }

// darknessProvesFault reports whether light goes into the outgoing fibre and
// none comes out, which outweighs a Test message that passes.
func (d *dataLink) darknessProvesFault() bool {
	return d.seenThere == LightLost && (d.sending || d.link.config.Supervisory)
}

// lightReported takes the neighbour's word on what the outgoing fibre delivers.
func (d *dataLink) lightReported(light Light) {
	if light != d.seenThere {
		d.caughtUp = light == LightOK || d.caughtUp && d.sending
		if light == LightOK {
			d.litAt = d.link.engine.clock.Now()
		}
	}
	switch {
	case light == LightOK && d.blamed:
		d.blamed = false
		d.wantTest(dueAlways, true) // a repair may have crossed the fibres
	case light == LightLost && d.seenThere != LightLost:
		d.darkAt, d.answered = d.link.engine.clock.Now(), false
	case light == LightLost && d.darkAt.Before(d.lightDue()):
		d.darkAt = d.link.engine.clock.Now()
	}
	d.seenThere = light
}

// darknessConfirmed takes a response that still finds no light. If the question
// followed the light, the neighbour has had time to notice it.
func (d *dataLink) darknessConfirmed() {
	if d.sending && !d.caughtUp && !d.link.askedAt.Before(d.lightDue()) {
		d.caughtUp, d.darkAt = true, d.link.engine.clock.Now()
	}
}

// lightDue is the time by which the light that this node is sending has reached
// the neighbour. There is nothing to wait for if the neighbour has seen light
// that cannot have been any earlier light.
func (d *dataLink) lightDue() time.Time {
	if d.caughtUp && d.litAt.After(d.drained) {
		return d.sendingSince
	}
	return d.sendingSince.Add(d.link.engine.config.LightGrace)
}

// localise decides whether the outgoing fibre is why the neighbour is dark
// (RFC 4204 §6.2). In a transparent chain every node below a cut is dark, and
// only the one just above it is still sending.
func (d *dataLink) localise() {
	d.blameTimer.Stop()
	if d.seenThere != LightLost || d.blamed {
		return
	}
	l := d.link
	now := l.engine.clock.Now()
	ownAlarmDue := d.darkAt.Add(l.engine.config.DetectTime)
	switch {
	case l.config.Supervisory:
		d.blamed = true
	case now.Before(ownAlarmDue):
		d.blameTimer.Start(ownAlarmDue.Sub(now))
	case !d.sending:
		if !d.answered {
			d.answered, l.published = true, nil
		}
	case now.Before(d.lightDue()):
		d.blameTimer.Start(d.lightDue().Sub(now))
	case !d.caughtUp || d.darkAt.Before(d.lightDue()):
		// The report may be older than the light: the neighbour may be slow to
		// notice light, or the withdrawal may have been lost.
		l.requestDue = l.requestDue || !l.request.busy()
	default:
		d.blamed = true
	}
}
