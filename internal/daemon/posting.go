package daemon

import (
	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/internal/loop"
)

// postingDriver brings what a given driver reports onto the loop. It has each
// optional method whose absence it can mimic.
type postingDriver struct {
	crossconnect.Driver
	loop *loop.Loop
}

type traceSetter interface {
	SetTraces(port gmpls.Port, sent, expected string)
}

// posting returns a postingDriver that also sends Test messages and traces if
// the given one does. LMP tells the neighbours of those two.
func posting(given crossconnect.Driver, l *loop.Loop) crossconnect.Driver {
	p := postingDriver{given, l}
	tester, tests := given.(crossconnect.TestSender)
	tracer, traces := given.(crossconnect.Tracer)
	switch {
	case tests && traces:
		return struct {
			postingDriver
			crossconnect.TestSender
			traceSetter
		}{p, tester, tracer}
	case tests:
		return struct {
			postingDriver
			crossconnect.TestSender
		}{p, tester}
	case traces:
		return struct {
			postingDriver
			traceSetter
		}{p, tracer}
	}
	return p
}

func (p postingDriver) Start(report func(crossconnect.Report)) {
	p.Driver.Start(func(r crossconnect.Report) { p.loop.Post(func() { report(r) }) })
}

func (p postingDriver) Audit() {
	if auditor, ok := p.Driver.(crossconnect.Auditor); ok {
		auditor.Audit()
	}
}

func (p postingDriver) CannotBridge(x gmpls.CrossConnect) bool {
	limiter, ok := p.Driver.(crossconnect.BridgeLimiter)
	return ok && limiter.CannotBridge(x)
}

func (p postingDriver) Measure(input gmpls.Endpoint) (crossconnect.Measurement, bool) {
	if meter, ok := p.Driver.(crossconnect.Meter); ok {
		return meter.Measure(input)
	}
	return crossconnect.Measurement{}, false
}

func (p postingDriver) WatchSection(port gmpls.Port, changed func(crossconnect.Section)) {
	if monitor, ok := p.Driver.(crossconnect.SectionMonitor); ok {
		monitor.WatchSection(port, func(now crossconnect.Section) { p.loop.Post(func() { changed(now) }) })
	}
}

func (p postingDriver) Pace() crossconnect.Pace {
	if pacer, ok := p.Driver.(crossconnect.Pacer); ok {
		return pacer.Pace()
	}
	return crossconnect.Pace{}
}

func (p postingDriver) Watch(list crossconnect.Watchlist) {
	if watcher, ok := p.Driver.(crossconnect.Watcher); ok {
		watcher.Watch(list)
	}
}

func (p postingDriver) Discover() {
	if discoverer, ok := p.Driver.(crossconnect.Discoverer); ok {
		discoverer.Discover()
	}
}

func (p postingDriver) Tunes(port gmpls.Port) bool {
	tuner, ok := p.Driver.(crossconnect.Tuner)
	return ok && tuner.Tunes(port)
}
