// Package sim drives a simulated switch in the same process. Batches and Test
// messages go in, and crossconnect reports come out, with no delay beyond the
// switch's own.
package sim

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/timer"
	"github.com/gmplsd/gmplsd/simhw"
)

// Driver is one controller's contact with a simulated switch.
type Driver struct {
	clock    *timer.Clock
	hardware *simhw.Switch
	report   func(crossconnect.Report)
	// unanswered counts the batches whose Applied the controller has yet to hear.
	unanswered int
	// drifted is set while the controller has yet to hear of another's change.
	drifted bool
	// synced is set once Synced is on its way, until contact is lost.
	synced bool
	// lost counts the losses of contact, and regained those whose end the
	// controller has heard of.
	lost, regained int
	// session tells an answer from one to a connection that has since dropped.
	session  int
	sections map[gmpls.Port]func(crossconnect.Section)
	// took is the time of the latest batch.
	took time.Duration
}

// replyTimeout is how long the driver waits for a reply that was lost, before it
// connects again and reads the switch.
const replyTimeout = time.Second

var (
	errNoPower = errors.New("the switch has no power")
	errDropped = errors.New("the switch has dropped the connection")
)

var (
	_ crossconnect.Driver     = (*Driver)(nil)
	_ crossconnect.Auditor    = (*Driver)(nil)
	_ crossconnect.TestSender = (*Driver)(nil)
	_ crossconnect.Pacer      = (*Driver)(nil)
	_ crossconnect.Meter      = (*Driver)(nil)
	_ crossconnect.Tracer     = (*Driver)(nil)
)

// New returns a driver for the switch. The clock is the controller's, on the
// same queue as the plant's. Once it stops the driver reports nothing more,
// and the switch carries on with what it was sent.
func New(clock *timer.Clock, hardware *simhw.Switch) *Driver {
	return &Driver{clock: clock, hardware: hardware, sections: map[gmpls.Port]func(crossconnect.Section){}}
}

// Start takes the switch over from any earlier driver.
func (d *Driver) Start(report func(crossconnect.Report)) {
	d.report = report
	d.connect()
	if !d.hardware.Reachable() {
		d.disconnected(errDropped)
	}
}

// waiting is the listener of a driver that has no contact.
func (d *Driver) waiting() simhw.Listener {
	follow := func(cause error) func(bool) {
		return func(back bool) {
			if d.drop(cause); back {
				d.connect()
			}
		}
	}
	return simhw.Listener{Power: follow(errNoPower), Reachable: follow(errDropped)}
}

func (d *Driver) connect() {
	d.hardware.Listen(d.waiting())
	switch session := d.session; {
	case !d.hardware.Powered() || !d.hardware.Reachable():
	case d.hardware.Busy():
		// Earlier batches are still on their way, and would make a liar of
		// Synced. An empty batch queues behind them.
		d.hardware.Apply(simhw.Batch{}, func(error) {
			if d.session == session {
				d.sync()
			}
		})
	default:
		d.sync()
	}
}

// drop ends the session, and with it all that the switch has yet to answer.
func (d *Driver) drop(cause error) {
	d.session++
	d.hardware.Listen(d.waiting())
	if d.synced {
		d.synced, d.drifted = false, false
		d.disconnected(cause)
	}
}

func (d *Driver) disconnected(cause error) {
	d.lost++
	d.clock.After(0, func() {
		d.unanswered = 0
		clear(d.sections)
		d.report(crossconnect.Disconnected{Err: cause})
	})
}

// inContact reports whether what the controller asks now reaches the switch
// that it last read.
func (d *Driver) inContact() bool { return d.lost == d.regained }

func (d *Driver) signal(input gmpls.Endpoint, condition gmpls.Condition) crossconnect.SignalChanged {
	return crossconnect.SignalChanged{Input: input, Condition: condition, Degraded: d.hardware.Degraded(input)}
}

func (d *Driver) read() crossconnect.Synced {
	var synced crossconnect.Synced
	for _, x := range d.hardware.Installed() {
		if d.hardware.MadeByHand(x) {
			synced.Foreign = append(synced.Foreign, x)
		} else {
			synced.Installed = append(synced.Installed, x)
		}
	}
	for _, input := range d.hardware.Lit() {
		synced.Signals = append(synced.Signals, d.signal(input, gmpls.SignalOK))
	}
	return synced
}

func (d *Driver) sync() {
	state, lost := d.read(), d.lost
	d.synced = true
	d.clock.After(0, func() {
		d.regained = lost
		d.report(state)
	})
	listener := d.waiting()
	listener.Signal = func(input gmpls.Endpoint, condition gmpls.Condition) {
		d.post(d.signal(input, condition))
		if input.Resource.IsWhole() {
			d.postSection(input.Port)
		}
	}
	listener.Test = func(port gmpls.Port, message []byte) {
		d.post(crossconnect.TestReceived{Port: port, Message: message})
	}
	listener.Unasked = d.suspectDrift
	d.hardware.Listen(listener)
}

// Audit reads the switch again.
func (d *Driver) Audit() {
	if d.synced && d.inContact() && d.unanswered == 0 {
		d.suspectDrift()
	}
}

func (d *Driver) suspectDrift() {
	d.drifted = true
	d.clock.After(0, d.resync)
}

// resync tells of changes that others made, once no batch is unanswered.
func (d *Driver) resync() {
	if d.drifted && d.unanswered == 0 {
		d.drifted = false
		d.report(d.read())
	}
}

// Apply sends a batch to the switch. What was made by hand is neither removed
// nor taken over.
func (d *Driver) Apply(batch crossconnect.Batch) {
	if !d.inContact() {
		return // It would reach a switch that the controller has yet to read.
	}
	d.unanswered++
	answer := func(err error) {
		d.clock.After(0, func() {
			d.unanswered--
			d.report(crossconnect.Applied{Batch: batch.ID, Err: err})
			d.resync()
		})
	}
	if i := slices.IndexFunc(batch.Add, d.hardware.MadeByHand); i >= 0 {
		answer(fmt.Errorf("someone else made %v", batch.Add[i]))
		return
	}
	ours := slices.DeleteFunc(slices.Clone(batch.Remove), d.hardware.MadeByHand)
	session, began := d.session, d.clock.Now()
	d.hardware.Apply(simhw.Batch{Remove: ours, Add: batch.Add, Managed: true, Asked: true}, func(err error) {
		d.tune(batch)
		switch {
		case d.session != session:
		case errors.Is(err, simhw.ErrNoReply):
			d.clock.After(replyTimeout, func() { d.giveUp(session) })
		default:
			d.took = d.clock.Now().Sub(began)
			answer(err)
		}
	})
}

// Pace gives the switch time as the limit, unless the switch has been lagging.
func (d *Driver) Pace() crossconnect.Pace {
	return crossconnect.Pace{Limit: max(d.hardware.SwitchTime(), d.took), Measured: d.took}
}

func (d *Driver) giveUp(session int) {
	if d.session != session {
		return
	}
	if !d.synced {
		d.disconnected(simhw.ErrNoReply)
	}
	d.drop(simhw.ErrNoReply)
	d.connect()
}

// SendTest sends an LMP Test message through the fibre of a port.
func (d *Driver) SendTest(port gmpls.Port, message []byte) {
	if d.inContact() {
		d.hardware.SendTest(port, message)
	}
}

// post hands a report over on the controller's clock, which keeps reports in
// order, and drops them once the controller has stopped.
func (d *Driver) post(report crossconnect.Report) {
	d.clock.After(0, func() { d.report(report) })
}
