package lmp

import (
	"encoding/binary"
	"fmt"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/timer"
	"github.com/gmplsd/gmplsd/lmp/wire"
)

// A light test turns a free channel on and off, and the neighbour looks for the
// port at which the light does the same. Each step is made, announced and seen
// before the next, so the speed of the switches and their monitors does not matter.

// TestLight is a source of light that the switch can connect to one port at a
// time, and the monitors that see a neighbour's.
type TestLight interface {
	// ReserveLight takes a free channel of the port, and leaves it dark.
	ReserveLight(port gmpls.InterfaceID) (gmpls.Label, error)
	// SetLight turns that channel on or off, and LightSettled reports whether the
	// switch has done so.
	SetLight(on bool)
	LightSettled() bool
	ReleaseLight()
	// Arriving says whether a channel of a port is lit (LightOK) or dark (LightLost).
	Arriving(gmpls.InterfaceID, gmpls.Label) Light
}

// lightPattern begins and ends in the dark.
var lightPattern = []Light{LightLost, LightOK, LightLost, LightOK, LightLost}

const (
	lightPoll = 50 * time.Millisecond
	// lightDelay lets the other methods, which cost no commit, have their say first.
	lightDelay = 2 * time.Second
	// monitorPatience is how long a monitor may take to show a step, and
	// stepPatience how long a switch or a busy neighbour may take over one.
	monitorPatience, stepPatience = 10 * time.Second, 5 * time.Minute
	// lightPeriods is the number of verification periods between routine tests.
	lightPeriods = 10
)

// lightView is a data link's part in light tests.
type lightView struct {
	// timer runs until the next test of the outgoing fibre.
	timer *timer.Timer
	// failure says why the last one showed nothing.
	failure string
	// from is whose pattern last came in.
	from origin
}

// lightStep tells the neighbour that a step has been made.
type lightStep struct {
	port  farEnd
	test  uint32
	index int
	label gmpls.Label
}

func (s lightStep) encode() string {
	b := binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(nil, uint32(s.port.link)), s.test)
	return string(append(b, byte(s.index))) + string(s.label)
}

func decodeLightStep(port gmpls.InterfaceID, message string) (s lightStep, ok bool) {
	const fixed = 9
	if len(message) < fixed {
		return s, false
	}
	b := []byte(message)
	s = lightStep{farEnd{gmpls.LinkID(binary.BigEndian.Uint32(b)), port}, binary.BigEndian.Uint32(b[4:]), int(b[8]), gmpls.Label(b[fixed:])}
	return s, s.port.link != 0 && port != 0 && s.index < len(lightPattern)
}

// lights has the one test that the node is sending, and the one that it is
// watching. Two patterns that came in at once could pass for each other.
type lights struct {
	sending  *lightSender
	watching *lightWatcher
}

type lightSender struct {
	dataLink *dataLink
	step     lightStep
	since    time.Time
	outbox   *outbox
	// told is set once the switch has made the step.
	told bool
	poll *timer.Timer
}

func (d *dataLink) scheduleLightTest() {
	if t := d.identification.light.timer; !t.Running() {
		t.StartIdle(d.link.engine.jitter(lightDelay))
	}
}

func (d *dataLink) testLight() {
	id, e := d.identification, d.link.engine
	switch method := id.joint.method; {
	case !d.link.neighbour.up():
		return
	case e.lights.sending != nil || e.suspended:
		id.light.timer.StartIdle(e.jitter(lightDelay))
		return
	case id.joint.verdict != unverified && method != ByLight:
		id.light.timer.StartIdle(e.jitter(e.config.VerifyPeriod))
		return
	}
	label, err := e.config.Identifier.ReserveLight(d.id)
	if err != nil {
		d.lightTested(err.Error())
		return
	}
	s := &lightSender{dataLink: d, outbox: d.link.neighbour.newOutbox(), since: e.clock.Now()}
	s.step = lightStep{port: farEnd{d.link.config.ID, d.id}, test: e.random.Uint32(), label: label}
	s.poll, e.lights.sending = e.newTimer(s.follow), s
	if !d.mayTell() {
		s.finish("the neighbour cannot watch for a pattern of light")
		return
	}
	s.follow()
}

// lightTested times the next test, which is soon for a port that is out of service.
func (d *dataLink) lightTested(failure string) {
	id, e := d.identification, d.link.engine
	period := lightPeriods * e.config.VerifyPeriod
	if id.light.failure = failure; id.joint.verdict >= suspected || !d.mapped() {
		period = e.config.VerifyPeriod / 2
	}
	id.light.timer.StartIdle(e.jitter(period))
	d.link.touch()
}

func (s *lightSender) follow() {
	e := s.dataLink.link.engine
	if e.suspended || e.clock.Now().Sub(s.since) > stepPatience {
		s.finish("the last test with light timed out")
		return
	}
	if !s.told && e.config.Identifier.LightSettled() {
		s.told = true
		s.dataLink.tell(s.outbox, traceLightStep, s.step.encode())
	}
	s.poll.StartIdle(lightPoll)
}

func (s *lightSender) receiveAnswer(m wire.Message) bool {
	if !s.outbox.answered(m) {
		return false
	}
	switch e := s.dataLink.link.engine; {
	case get[wire.TraceError](m) == wire.TraceUnsupported:
		s.finish("the neighbour has no monitor that could see a pattern of light")
	case m.Type == wire.TypeTraceMonitorNack:
		s.finish("the neighbour did not see the pattern of light: the fibre may be cut or lead elsewhere, or the test port may be dark")
	case s.step.index == len(lightPattern)-1:
		s.finish("")
	default:
		s.step.index++
		s.since, s.told = e.clock.Now(), false
		e.config.Identifier.SetLight(lightPattern[s.step.index] == LightOK)
	}
	return true
}

func (s *lightSender) finish(failure string) {
	s.stop()
	s.dataLink.lightTested(failure)
}

func (s *lightSender) stop() {
	e := s.dataLink.link.engine
	s.outbox.cancel()
	s.poll.Stop()
	e.lights.sending = nil
	e.config.Identifier.ReleaseLight()
}

// abandon ends the tests that a data link which goes out of use has a part in.
func (l *lights) abandon(d *dataLink) {
	if l.sending != nil && l.sending.dataLink == d {
		l.sending.stop()
	}
	if l.watching != nil && l.watching.neighbour == d.link.neighbour {
		l.watching.stop()
	}
}

// lightWatcher follows a neighbour's test on every port.
type lightWatcher struct {
	neighbour *neighbour
	question  question
	step      lightStep
	since     time.Time
	// answered is set once the step has been seen, and candidates are the ports
	// that have shown every step.
	answered   bool
	candidates []*dataLink
	poll       *timer.Timer
}

func (l *lights) receiveStep(q question, step lightStep) {
	w, n := l.watching, q.channel.neighbour
	switch e := n.engine; {
	case w != nil && w.neighbour == n && w.step.test == step.test:
		if step.index == w.step.index && w.answered {
			w.answer(q)
		}
		if step.index != w.step.index+1 {
			return
		}
	case step.index == len(lightPattern)-1: // Its answer was lost.
		q.channel.send(wire.TypeTraceMonitorAck, acknowledge(q.message))
		return
	case step.index > 0:
		q.channel.send(wire.TypeTraceMonitorNack, acknowledge(q.message), wire.TraceInvalid)
		return
	case w != nil && (w.neighbour != n || before(get[wire.MessageID](q.message), get[wire.MessageID](w.question.message))):
		return // The sender repeats it.
	default:
		if w != nil {
			w.stop()
		}
		w = &lightWatcher{neighbour: n, candidates: e.identified()}
		w.poll, l.watching = e.newTimer(w.look), w
	}
	w.question, w.step, w.since, w.answered = q, step, n.engine.clock.Now(), false
	w.look()
}

func (e *Engine) identified() (all []*dataLink) {
	for _, l := range e.links {
		if l.config.Identify {
			all = append(all, l.dataLinks...)
		}
	}
	return all
}

func (w *lightWatcher) look() {
	e := w.neighbour.engine
	if w.answered { // The sender has given up.
		w.stop()
		return
	}
	following := filter(w.candidates, func(d *dataLink) bool {
		return e.config.Identifier.Arriving(d.id, w.step.label) == lightPattern[w.step.index]
	})
	switch q := w.question; {
	case len(following) > 0:
		w.candidates, w.answered = following, true
		w.answer(q)
		if w.poll.StartIdle(stepPatience); w.step.index == len(lightPattern)-1 {
			w.conclude()
		}
	case w.step.index == 0:
		q.channel.send(wire.TypeTraceMonitorNack, acknowledge(q.message), wire.TraceUnsupported)
		w.stop()
	case e.clock.Now().Sub(w.since) > monitorPatience+e.config.DetectTime:
		q.channel.send(wire.TypeTraceMonitorNack, acknowledge(q.message), wire.TraceInvalid)
		w.candidates = nil
		w.conclude()
	default:
		w.poll.StartIdle(lightPoll)
	}
}

func (*lightWatcher) answer(q question) {
	q.channel.send(wire.TypeTraceMonitorAck, acknowledge(q.message))
}

// conclude takes a pattern that was not seen as unknown: it verifies nothing, and
// clears no crossed port.
func (w *lightWatcher) conclude() {
	e, from := w.neighbour.engine, origin{w.neighbour.id, w.step.port}
	for _, d := range e.identified() {
		id := d.identification
		if id.light.from == from && (len(w.candidates) == 1 || id.own.verdict == verified) {
			id.light.from = origin{}
		}
		if len(w.candidates) == 1 && w.candidates[0] == d {
			id.light.from = from
		}
	}
	w.stop()
	e.touchIdentified()
}

func (w *lightWatcher) stop() {
	w.poll.Stop()
	w.neighbour.engine.lights.watching = nil
}

func (d *dataLink) findByLight() finding {
	view := &d.identification.light
	if view.from != (origin{}) {
		return d.judge(ByLight, view.from)
	}
	if expected := (origin{d.link.neighbour.id, d.to}); d.mapped() && !d.learnsMapping() {
		links := d.link.engine.links
		if i := slices.IndexFunc(links, func(l *link) bool { return l.config.Identify && l.receivesLightFrom(expected) }); i >= 0 {
			text := fmt.Sprintf("the pattern of light that should arrive here arrives on link %d", links[i].config.ID)
			return finding{verdict: crossed, method: ByLight, text: text}
		}
	}
	text := "the switch shows no LLDP neighbour and no trail trace on this port"
	if view.failure != "" {
		text += ", and " + view.failure
	}
	return finding{text: text}
}

func (l *link) receivesLightFrom(from origin) bool {
	return slices.ContainsFunc(l.dataLinks, func(d *dataLink) bool { return d.identification.light.from == from })
}
