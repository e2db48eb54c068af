// Package span protects the fibres of a link with spare fibres of the same link:
// 1+1, 1:1 or M:N (RFC 4426 §2).
//
// An Engine wraps a switch's driver and is itself one. Above it a working fibre
// keeps its port's name, whichever fibre carries its signals, so that no LSP is
// signalled again. In come batches, the switch's reports, what LMP knows of each
// fibre, and the neighbour's messages. Out go batches in terms of real ports,
// reports in terms of working ones, messages, and each fibre's Status.
//
// A working fibre is always sent on. A spare that is given to it is bridged at
// both ends, for good in 1+1 and otherwise on the word of the higher node ID.
// Each receiver then selects on its own alarm.
package span

import (
	"math/rand/v2"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/timer"
)

// Config joins an engine to its node.
type Config struct {
	Node   gmpls.NodeID
	Driver crossconnect.Driver
	// Send takes a message for a neighbour's Receive. It may be lost, repeated
	// or overtaken.
	Send func(neighbour gmpls.NodeID, message []byte)
	// Changed hears that the Status of a link's fibres has changed. It is never
	// called from within a method of the engine, and it may call back.
	Changed func(gmpls.LinkID)
}

// Engine is the span protection of one node.
type Engine struct {
	config  Config
	clock   *timer.Clock
	rand    *rand.Rand
	report  func(crossconnect.Report)
	settler *timer.Timer

	groups []*group
	fibres map[gmpls.Port]*fibre

	table
	reading
	light
}

// New returns an engine that protects no link yet, and so passes all on as it is.
func New(config Config, clock *timer.Clock, random *rand.Rand) *Engine {
	e := &Engine{config: config, clock: clock, rand: random, fibres: map[gmpls.Port]*fibre{}}
	e.outputs, e.flights = map[gmpls.Endpoint]*output{}, map[crossconnect.BatchID]flight{}
	e.lit, e.shown = signals{}, signals{}
	e.settler, e.retry = clock.NewTimer(e.settle), clock.NewTimer(e.forgetRefusals)
	e.enquiry = clock.NewTimer(e.wake)
	return e
}

// Start starts the driver beneath. See crossconnect.Driver.
func (e *Engine) Start(report func(crossconnect.Report)) {
	e.report = report
	e.config.Driver.Start(e.handle)
}

func (e *Engine) handle(report crossconnect.Report) {
	switch r := report.(type) {
	case crossconnect.Synced:
		e.read(r)
	case crossconnect.Disconnected:
		e.inContact, e.withheld = false, false
		e.wake()
		e.report(r)
	case crossconnect.Applied:
		e.applied(r)
	case crossconnect.SignalChanged:
		e.signalChanged(r)
	default:
		e.report(r)
	}
}

// AddLink protects a link, which must have no cross-connect of ours unless the
// engine is yet to start.
func (e *Engine) AddLink(link Link) error {
	g, err := e.newGroup(link)
	if err != nil {
		return err
	}
	e.groups = append(e.groups, g)
	for _, f := range g.fibres {
		e.fibres[f.Port] = f
		if !slices.Contains(e.unprotected, f.Port) {
			e.shown.copyPort(f.Port, e.lit)
		}
	}
	e.wake()
	return nil
}

// RemoveLink ends the protection of a link that has no cross-connect of ours,
// and tells the neighbour.
func (e *Engine) RemoveLink(id gmpls.LinkID) {
	i := slices.IndexFunc(e.groups, func(g *group) bool { return g.ID == id })
	if i < 0 {
		return
	}
	g := e.groups[i]
	e.groups = slices.Delete(e.groups, i, i+1)
	g.repeat.Stop()
	for _, f := range g.fibres {
		f.stopTimers()
		delete(e.fibres, f.Port)
		e.unprotected = append(e.unprotected, f.Port)
	}
	if g.peer.Session != 0 {
		e.disown(g.Neighbour, id, g.peer.header)
	}
	e.settler.Start(0)
}

// SetTimes changes the Delay and WaitToRestore of a protected link. A wait that
// has begun runs on.
func (e *Engine) SetTimes(id gmpls.LinkID, delay, waitToRestore time.Duration) {
	for _, g := range e.groups {
		if g.ID == id {
			g.Delay, g.WaitToRestore = delay, waitToRestore
		}
	}
}

// SetFibre gives what LMP knows of a port. One that is not protected is ignored.
func (e *Engine) SetFibre(port gmpls.Port, state FibreState) {
	f := e.fibres[port]
	if f == nil || f.FibreState == state {
		return
	}
	f.proven = state.Usable || f.proven && state.Remote == f.Remote && !state.Miswired
	f.FibreState = state
	e.wake()
}

// wake has the engine settle once the current input has been dealt with, so
// that all it caused goes in one batch.
func (e *Engine) wake() {
	if len(e.groups) > 0 && !e.settler.Running() {
		e.settler.Start(0)
	}
}

// settle works out what follows from the facts, and only then tells the
// hardware, the neighbours and the host.
func (e *Engine) settle() {
	if !e.everRead {
		return
	}
	e.survey()
	for _, g := range e.groups {
		g.match()
		if e.inContact {
			g.decide()
		}
	}
	if e.withheld && (!e.enquiry.Running() || !e.enquiring()) {
		e.passReadingOn()
	}
	if e.switching() {
		e.move()
		e.survey()
		e.showSources()
	}
	for _, g := range slices.Clone(e.groups) {
		g.speak()
		if g.judge() {
			e.config.Changed(g.ID)
		}
	}
}

// switching reports whether batches may go down, and signals up.
func (e *Engine) switching() bool { return e.inContact && !e.withheld }
