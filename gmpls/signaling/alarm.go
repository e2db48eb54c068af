package signaling

import (
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/gmpls/timer"
)

// alarmSoak is how long an alarm waits before it travels, so that its messages
// never delay those of a recovery.
const alarmSoak = 200 * time.Millisecond

// linkAlarm is what the LSPs on a link say of its incoming fibre (RFC 4783).
type linkAlarm struct {
	failed, degraded bool
	since            time.Time
	soak             *timer.Timer
}

func (link *dataLink) alarmIsStale() bool {
	return link.alarm.failed != link.InputFailed || link.alarm.degraded != link.InputDegraded
}

func (link *dataLink) soakAlarm(e *Engine) {
	a := &link.alarm
	if a.soak == nil {
		a.soak = e.clock.NewTimer(link.sendAlarm)
	}
	if !link.alarmIsStale() {
		a.soak.Stop()
	} else if !a.soak.Running() {
		a.since = e.clock.Now()
		a.soak.StartIdle(alarmSoak)
	}
}

func (link *dataLink) sendAlarm() {
	link.alarm.failed, link.alarm.degraded = link.InputFailed, link.InputDegraded
	for _, l := range slices.Clone(link.lsps) {
		if l.up && !l.deleting() && l.carrier() == l.id && (l.head != nil || l.resvOut.Advertised()) {
			l.resvDue = true
			l.advance()
		}
	}
}

// withAlarms adds this node's alarms to those from downstream (RFC 4783 §3.1.2).
func (l *lsp) withAlarms(extras rsvp.Extras) rsvp.Extras {
	if l.path.AdminStatus&(rsvp.AdminInhibitAlarms|rsvp.AdminDown|rsvp.AdminTesting) != 0 || l.carrier() != l.id {
		return extras
	}
	for _, s := range l.links() {
		if a := s.link.alarm; l.affected(s, a.failed || a.degraded, false) != [2]bool{} {
			alarm := gmpls.Alarm{At: l.engine.end(s.link), Interrupts: a.failed, Text: "signal degrade", Since: a.since}
			if a.failed {
				alarm.Text = "loss of signal"
			}
			extras.Forward = append(slices.Clip(extras.Forward), rsvp.AlarmObject(alarm))
		}
	}
	if alarm, active := l.receiverAlarm(); active {
		extras.Forward = append(slices.Clip(extras.Forward), rsvp.AlarmObject(alarm))
	}
	return extras
}

func (l *lsp) alarms() []gmpls.Alarm {
	alarms := l.withAlarms(l.reservedExtras()).Alarms()
	if far := l.head.farReceiver; far.notified {
		alarms = append(slices.DeleteFunc(alarms, func(a gmpls.Alarm) bool { return a.At == gmpls.LinkEnd{Node: l.id.Tunnel.Tail} }), far.alarms...)
	}
	for i := range alarms {
		alarms[i].Text = printable(alarms[i].Text)
	}
	return alarms
}

// reservedExtras returns those of the Resv, which an adopted LSP may lack.
func (l *lsp) reservedExtras() rsvp.Extras {
	if l.resv == nil {
		return rsvp.Extras{}
	}
	return l.resv.extras
}
