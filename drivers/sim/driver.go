// Package sim drives a simulated switch in the same process. Batches and Test
// messages go in, and crossconnect reports come out, with no delay beyond the
// switch's own.
package sim

import (
	"errors"
	"fmt"
	"slices"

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
	// synced is set once Synced is on its way, until the switch goes off.
	synced bool
	// lost counts the losses of contact, and regained those whose end the
	// controller has heard of.
	lost, regained int
}

var (
	_ crossconnect.Driver     = (*Driver)(nil)
	_ crossconnect.TestSender = (*Driver)(nil)
)

// New returns a driver for the switch. The clock is the controller's, on the
// same queue as the plant's. Once it stops the driver reports nothing more,
// and the switch carries on with what it was sent.
func New(clock *timer.Clock, hardware *simhw.Switch) *Driver {
	return &Driver{clock: clock, hardware: hardware}
}

// Start takes the switch over from any earlier driver.
func (d *Driver) Start(report func(crossconnect.Report)) {
	d.report = report
	d.hardware.Listen(simhw.Listener{Power: d.power})
	switch {
	case !d.hardware.Powered():
	case d.hardware.Busy():
		// A predecessor's batches are still on their way, and would make a liar of
		// Synced. An empty batch queues behind them.
		d.hardware.Apply(simhw.Batch{}, func(error) { d.sync() })
	default:
		d.sync()
	}
}

func (d *Driver) power(on bool) {
	switch {
	case on:
		d.sync()
	case d.synced:
		d.synced, d.drifted = false, false
		d.lost++
		d.clock.After(0, func() {
			d.unanswered = 0
			d.report(crossconnect.Disconnected{Err: errors.New("the switch has no power")})
		})
	}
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
		synced.Signals = append(synced.Signals, crossconnect.SignalChanged{Input: input, Condition: gmpls.SignalOK})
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
	d.hardware.Listen(simhw.Listener{
		Power: d.power,
		Signal: func(input gmpls.Endpoint, condition gmpls.Condition) {
			d.post(crossconnect.SignalChanged{Input: input, Condition: condition})
		},
		Test: func(port gmpls.Port, message []byte) {
			d.post(crossconnect.TestReceived{Port: port, Message: message})
		},
		Unasked: func() {
			d.drifted = true
			d.clock.After(0, d.resync)
		},
	})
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
	if d.lost != d.regained {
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
	d.hardware.Apply(simhw.Batch{Remove: ours, Add: batch.Add, Managed: true, Asked: true}, answer)
}

// SendTest sends an LMP Test message through the fibre of a port.
func (d *Driver) SendTest(port gmpls.Port, message []byte) { d.hardware.SendTest(port, message) }

// post hands a report over on the controller's clock, which keeps reports in
// order, and drops them once the controller has stopped.
func (d *Driver) post(report crossconnect.Report) {
	d.clock.After(0, func() { d.report(report) })
}
