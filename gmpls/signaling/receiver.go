package signaling

import (
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/gmpls/signaling/internal/delivery"
	"github.com/gmplsd/gmplsd/gmpls/timer"
)

// darkPatience is how long a receiver stays dark before that counts by itself.
// It leaves the time for localisation, and for protection that needs no head-end.
// The time that the switches need for that is added.
const darkPatience = 2 * time.Second

// The texts of a receiver's alarm, which names no link.
const (
	signalLostText   = "loss of signal at the receiver"
	signalAbsentText = "no signal has reached the receiver"
)

// reception is what the receiving end makes of an LSP's signal.
type reception uint8

const (
	// receiving also holds for a signal that the switch cannot measure, for one
	// that nobody expects yet, and for a darkness that has only just begun.
	receiving reception = iota
	// signalAbsent is that of an LSP which has never had the light that its service had.
	// Another route may do no better, as the client may have stopped sending.
	signalAbsent
	// signalLost is that of an LSP which has had light.
	signalLost
)

// receiver watches the signal that an end of an LSP delivers to its client. It
// needs no message, and it finds a dark channel on a lit fibre.
type receiver struct {
	reception
	// since is when the light last came or went.
	since         time.Time
	lit, hadLight bool
	patience      *timer.Timer
}

// received returns the direction that ends here at a client, if any. An LSP
// that makes a link has no light but that of the LSPs which it carries.
func (l *lsp) received() (direction gmpls.Direction, ok bool) {
	if l.head != nil {
		direction = gmpls.Upstream
	}
	port := l.endPort()
	return direction, port != 0 && port.Role() == "" && (l.head == nil || l.bidirectional)
}

// watchReceiver follows any change in the hardware.
func (l *lsp) watchReceiver() {
	if l.protected != nil {
		l = l.protected
	}
	direction, ok := l.received()
	if !ok || !l.alive() || !l.isConnected() {
		return
	}
	if l.receiver == nil {
		l.receiver = &receiver{}
	}
	r, before := l.receiver, *l.receiver
	switch l.measure(direction); {
	case r.reception != before.reception:
		l.receptionChanged()
	case l.head != nil && r.lit != before.lit && !before.since.IsZero() && (len(l.head.faults) > 0 || !before.hadLight):
		l.reviewSymptoms()
	}
}

// measure updates the receiver, and times a darkness that should not be.
func (l *lsp) measure(direction gmpls.Direction) {
	r, source, hardware := l.receiver, l.source(direction), l.engine.hardware
	signal := hardware.Signal(source.flow(direction))
	if lit := signal == gmpls.SignalOK; lit != r.lit || r.since.IsZero() {
		r.lit, r.hadLight, r.since = lit, r.hadLight || lit, l.engine.clock.Now()
	}
	switch {
	case signal != gmpls.SignalFail || !l.meantToBeLit() || l.detuned(direction):
		r.reception = receiving
		r.patience.Stop()
	case r.reception != receiving: // Only light ends it, whichever LSP the client has by now.
	case !r.hadLight && !l.own.expectsLight, !schemeOf(l.path).Bridged() && !hardware.Feeds(source.flow(direction)):
		r.patience.Stop()
	case r.patience == nil:
		r.patience = l.engine.clock.NewTimer(l.missSignal)
		fallthrough
	case !r.patience.Running():
		r.patience.StartIdle(darkPatience + l.engine.switchingTime())
	}
}

// source returns the LSP, or the one of its detours, that has been selected.
func (l *lsp) source(direction gmpls.Direction) *lsp {
	if s := l.selector; s != nil && s.key == l.id && s.choices[direction].current != nil {
		return s.choices[direction].current
	}
	return l
}

func (l *lsp) missSignal() {
	if l.receiver.reception = signalAbsent; l.receiver.hadLight || l.adopted {
		l.receiver.reception = signalLost
	}
	l.receptionChanged()
}

// receptionChanged tells the head-end by an alarm in the Resv (RFC 4783), and by a
// Notify with the same, since the fault may be a transit node that passes no Resv.
func (l *lsp) receptionChanged() {
	if l.head != nil {
		l.reviewSymptoms()
		return
	}
	if l.resvOut.Advertised() {
		l.passResv()
	}
	if !l.own.present || !slices.Contains(l.path.NotifyRequests, l.id.Head) {
		return
	}
	notify := &rsvp.Notify{
		Error:    rsvp.ErrorSpec{Node: l.engine.id, Cause: receiverChanged},
		Sessions: []rsvp.NotifySession{{Session: l.path.Session, SenderDescriptor: shortSender(l.path)}},
	}
	if alarm, active := l.receiverAlarm(); active {
		notify.Forward = []rsvp.Object{rsvp.AlarmObject(alarm)}
	}
	told := l.receiver.reception
	l.engine.transport.Insist(l.id.Head, notify, delivery.Watch{Wanted: func() bool { return l.receiver != nil && l.receiver.reception == told }})
}

// receiverChanged is the error of that Notify.
var receiverChanged = rsvp.CodeAlarms.With(0)

// farReceiver is what the tail-end has last notified.
type farReceiver struct {
	// notified is set until the next Resv, which is then the later word.
	notified bool
	alarms   []gmpls.Alarm
	said     *rsvp.MessageID
}

func (l *lsp) heardOfReceiver(extras rsvp.Extras, m delivery.Message) {
	if far := l.head.farReceiver; far.said == nil || m.Follows(*far.said) {
		alarms := extras.Alarms()
		l.head.farReceiver = farReceiver{true, alarms[:min(len(alarms), 1)], m.ID}
		l.reviewSymptoms()
	}
}

func (l *lsp) stopWatching() {
	if l.receiver != nil {
		l.receiver.patience.Stop()
		l.receiver = nil
	}
	if l.head != nil {
		l.head.symptoms.stop()
	}
}

// receiverAlarm returns the alarm that this end has for the LSP, if any.
func (l *lsp) receiverAlarm() (gmpls.Alarm, bool) {
	r := l.receiver
	if r == nil || r.reception == receiving {
		return gmpls.Alarm{}, false
	}
	alarm := gmpls.Alarm{At: l.engine.end(nil), Interrupts: true, Text: signalLostText, Since: r.since}
	if r.reception == signalAbsent {
		alarm.Text = signalAbsentText
	}
	return alarm, true
}

// readReception is the inverse of receiverAlarm, at the head-end.
func (l *lsp) readReception(alarm gmpls.Alarm) (gmpls.Direction, reception) {
	direction := gmpls.Downstream
	if alarm.At.Node == l.id.Head {
		direction = gmpls.Upstream
	}
	switch {
	case !alarm.Interrupts || alarm.At.Link != 0 || !l.endsAt(alarm.At.Node):
		return direction, receiving
	case alarm.Text == signalAbsentText:
		return direction, signalAbsent
	}
	return direction, signalLost
}
