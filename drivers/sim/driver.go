// Package sim drives a simulated switch in the same process. Batches and Test
// messages go in, and crossconnect reports come out, with no delay beyond the
// switch's own.
package sim

import (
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
	if !d.hardware.Busy() {
		d.sync()
		return
	}
	// A predecessor's batches are still on their way, and would make a liar of
	// Synced. An empty batch queues behind them.
	d.hardware.Apply(simhw.Batch{}, func(error) { d.sync() })
}

func (d *Driver) sync() {
	synced := crossconnect.Synced{Installed: d.hardware.Installed()}
	for _, input := range d.hardware.Lit() {
		synced.Signals = append(synced.Signals, crossconnect.SignalChanged{Input: input, Condition: gmpls.SignalOK})
	}
	d.post(synced)
	d.hardware.Listen(simhw.Listener{
		Signal: func(input gmpls.Endpoint, condition gmpls.Condition) {
			d.post(crossconnect.SignalChanged{Input: input, Condition: condition})
		},
		Test: func(port gmpls.Port, message []byte) {
			d.post(crossconnect.TestReceived{Port: port, Message: message})
		},
	})
}

// Apply sends a batch to the switch.
func (d *Driver) Apply(batch crossconnect.Batch) {
	d.hardware.Apply(simhw.Batch{Remove: batch.Remove, Add: batch.Add}, func(err error) {
		d.post(crossconnect.Applied{Batch: batch.ID, Err: err})
	})
}

// SendTest sends an LMP Test message through the fibre of a port.
func (d *Driver) SendTest(port gmpls.Port, message []byte) { d.hardware.SendTest(port, message) }

// post hands a report over on the controller's clock, which keeps reports in
// order, and drops them once the controller has stopped.
func (d *Driver) post(report crossconnect.Report) {
	d.clock.After(0, func() { d.report(report) })
}
