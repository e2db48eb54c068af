package span

import (
	"maps"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/timer"
)

// refusalRetry is the wait before a move that the hardware refused is tried again.
const refusalRetry = 5 * time.Second

// table has the cross-connects that touch a protected link. An output has at
// most one change in flight, so the order in which batches are answered never
// matters.
type table struct {
	outputs   map[gmpls.Endpoint]*output
	flights   map[crossconnect.BatchID]flight
	lastBatch crossconnect.BatchID
	// waiting has the host's batches that would change an output in mid-move.
	waiting []crossconnect.Batch
	retry   *timer.Timer
}

// output is an output as the host knows it.
type output struct {
	at gmpls.Endpoint
	// installed is confirmed, and sent is what a batch in flight asks for.
	installed, sent wiring
	inFlight        bool
	refused         []gmpls.CrossConnect
}

// wiring is the input that the host gave an output, and the real cross-connects
// that stand for it. The zero value is none.
type wiring struct {
	in   gmpls.Endpoint
	real []gmpls.CrossConnect
}

// flight is a batch that the switch has yet to answer.
type flight struct {
	outputs []*output
	// asked is the host's ID for it, unless it is a move of our own.
	asked crossconnect.BatchID
	own   bool
}

// usage is what the switch has on a port, or may have once its batches are done.
type usage struct {
	// feeding is set if the port is an input, and fed if it is an output.
	feeding, fed bool
	foreign      bool
	// loaded is set if the host has any cross-connect on a working port, and
	// lagging while one of them is not yet fed from the port's source.
	loaded, lagging bool
}

func (u usage) occupied() bool { return u.feeding || u.fed }

func (e *Engine) protects(x gmpls.CrossConnect) bool {
	return e.fibres[x.In.Port] != nil || e.fibres[x.Out.Port] != nil
}

func (e *Engine) output(at gmpls.Endpoint) *output {
	if e.outputs[at] == nil {
		e.outputs[at] = &output{at: at}
	}
	return e.outputs[at]
}

// wire returns what stands for a cross-connect, by the present selectors and
// bridges. The real cross-connects are sorted.
func (e *Engine) wire(in, out gmpls.Endpoint) wiring {
	x := gmpls.CrossConnect{In: in, Out: out}
	if f := e.fibres[in.Port]; f != nil {
		x.In.Port = f.source.Port
	}
	w := wiring{in, []gmpls.CrossConnect{x}}
	if f := e.fibres[out.Port]; f != nil {
		for _, s := range f.group.spares {
			x.Out.Port = s.Port
			if s.carries == f && s.bridged && !slices.ContainsFunc(e.foreign, func(theirs gmpls.CrossConnect) bool { return theirs.Out.Overlaps(x.Out) }) {
				w.real = append(w.real, x)
			}
		}
	}
	slices.SortFunc(w.real, gmpls.CrossConnect.Compare)
	return w
}

// Apply sends a batch on to the fibres that carry its ports. See crossconnect.Driver.
func (e *Engine) Apply(batch crossconnect.Batch) {
	inFlight := func(x gmpls.CrossConnect) bool { return e.outputs[x.Out] != nil && e.outputs[x.Out].inFlight }
	if slices.ContainsFunc(batch.Remove, inFlight) || slices.ContainsFunc(batch.Add, inFlight) {
		e.waiting = append(e.waiting, batch)
		return
	}
	rest := crossconnect.Batch{Adopt: e.adopt(batch.Adopt)}
	f := flight{asked: batch.ID}
	change := func(o *output, to wiring) {
		if !o.inFlight {
			f.outputs = append(f.outputs, o)
		}
		o.sent, o.inFlight = to, true
	}
	for _, x := range batch.Remove {
		if o := e.outputs[x.Out]; o != nil && o.installed.in == x.In {
			change(o, wiring{})
		} else {
			rest.Remove = append(rest.Remove, x)
		}
	}
	for _, x := range batch.Add {
		if e.protects(x) {
			change(e.output(x.Out), e.wire(x.In, x.Out))
		} else {
			rest.Add = append(rest.Add, x)
		}
	}
	e.launch(f, rest)
}

// launch adds the changes of a flight's outputs to a batch, and sends it.
func (e *Engine) launch(f flight, batch crossconnect.Batch) {
	for _, o := range f.outputs {
		batch.Remove = append(batch.Remove, except(o.installed.real, o.sent.real)...)
		batch.Add = append(batch.Add, except(o.sent.real, o.installed.real)...)
	}
	e.lastBatch++
	batch.ID, e.flights[e.lastBatch] = e.lastBatch, f
	e.config.Driver.Apply(batch)
}

func except(all, these []gmpls.CrossConnect) []gmpls.CrossConnect {
	return slices.DeleteFunc(slices.Clone(all), func(x gmpls.CrossConnect) bool { return slices.Contains(these, x) })
}

// move brings every output that is free to change into line with the selectors
// and bridges, in one batch.
func (e *Engine) move() {
	f := flight{own: true}
	for _, o := range e.outputs {
		if o.inFlight || e.isUnproven(o) {
			continue
		}
		if to := e.wire(o.installed.in, o.at); !slices.Equal(to.real, o.installed.real) && !slices.Equal(to.real, o.refused) {
			o.sent, o.inFlight = to, true
			f.outputs = append(f.outputs, o)
		}
	}
	if len(f.outputs) > 0 {
		slices.SortFunc(f.outputs, (*output).compare)
		e.launch(f, crossconnect.Batch{})
	}
}

func (o *output) compare(other *output) int { return o.at.Compare(other.at) }

func (e *Engine) sortedOutputs() []*output {
	return slices.SortedFunc(maps.Values(e.outputs), (*output).compare)
}

func (e *Engine) applied(report crossconnect.Applied) {
	f, known := e.flights[report.Batch]
	if !known {
		return
	}
	delete(e.flights, report.Batch)
	for _, o := range f.outputs {
		if report.Err == nil {
			o.installed, o.refused = o.sent, nil
		} else if f.own {
			e.noteRefusal(o)
		}
		if o.sent, o.inFlight = (wiring{}), false; o.installed.real == nil {
			delete(e.outputs, o.at)
		}
		e.wake()
	}
	waiting := e.waiting
	e.waiting = nil
	for _, batch := range waiting {
		e.Apply(batch)
	}
	if !f.own {
		e.report(crossconnect.Applied{Batch: f.asked, Err: report.Err})
	}
}

// noteRefusal takes the spares of a refused move out of use for a while, so that
// another is tried or the host hears of the fault.
func (e *Engine) noteRefusal(o *output) {
	o.refused = o.sent.real
	for _, x := range except(o.sent.real, o.installed.real) {
		for _, port := range []gmpls.Port{x.In.Port, x.Out.Port} {
			if s := e.fibres[port]; s != nil && s.carries != nil && !o.installed.uses(port) {
				s.refused = true
			}
		}
	}
	if !e.retry.Running() {
		e.retry.StartIdle(refusalRetry)
	}
}

func (w wiring) uses(port gmpls.Port) bool {
	return slices.ContainsFunc(w.real, func(x gmpls.CrossConnect) bool { return x.In.Port == port || x.Out.Port == port })
}

func (e *Engine) forgetRefusals() {
	for _, o := range e.outputs {
		o.refused = nil
	}
	for _, f := range e.fibres {
		f.refused = false
	}
	e.wake()
}

// survey works out the usage of every fibre.
func (e *Engine) survey() {
	var unprotected fibre
	on := func(at gmpls.Endpoint) *fibre {
		if f := e.fibres[at.Port]; f != nil {
			return f
		}
		return &unprotected
	}
	for _, f := range e.fibres {
		f.usage = usage{}
	}
	for _, x := range e.foreign {
		on(x.Out).foreign, on(x.In).foreign = true, true
	}
	for _, o := range e.outputs {
		for _, w := range []wiring{o.installed, o.sent} {
			for _, x := range w.real {
				in := on(w.in)
				in.loaded, on(o.at).loaded, on(x.In).feeding, on(x.Out).fed = true, true, true, true
				in.lagging = in.lagging || on(x.In) != in.source
			}
		}
	}
}
