package live

import (
	"context"
	"errors"
	"net"
	"slices"
	"sync/atomic"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/drivers/sim"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/timer"
	"github.com/gmplsd/gmplsd/internal/lab/labfile"
	"github.com/gmplsd/gmplsd/internal/lab/network"
	"github.com/gmplsd/gmplsd/internal/loop"
	"github.com/gmplsd/gmplsd/simhw"
	"github.com/gmplsd/gmplsd/simhw/agent"
)

// anyClient is at every client port in use. Orders come from outside, so the
// plant cannot know whose signal belongs where, and judges none.
var anyClient = simhw.Client{Sends: "light", Expects: "light"}

// plant is the switches and fibres, which belong to a loop.
type plant struct {
	*network.Plant
	loop *loop.Loop
	stop func() error
	// changes counts the changes of any switch's cross-connects or light.
	changes atomic.Uint64
	// degraded has the links with added loss, by name. It belongs to the loop.
	degraded map[string]bool
}

func startPlant(file *labfile.Lab) (*plant, error) {
	p := &plant{loop: loop.New(), degraded: map[string]bool{}}
	var err error
	if p.Plant, err = network.NewPlant(file, p.loop.Queue()); err != nil {
		return nil, err
	}
	for _, site := range p.Sites() {
		p.watch(site.Switch)
	}
	ctx, cancel := context.WithCancel(context.Background())
	stopped := make(chan struct{})
	go func() {
		defer close(stopped)
		p.loop.Run(ctx)
	}()
	p.stop = func() error {
		cancel()
		<-stopped
		return nil
	}
	return p, nil
}

// watch plugs a client into each client port that a cross-connect comes to use.
func (p *plant) watch(hardware *simhw.Switch) {
	plugIn := p.loop.Queue().NewClock().NewTimer(func() {
		for _, x := range hardware.Installed() {
			for _, end := range []gmpls.Port{x.In.Port, x.Out.Port} {
				if port, err := gmpls.ParseClientPort(string(end)); err == nil {
					_ = p.Hardware().Attach(hardware, port, anyClient) // The fabric has accepted the port.
				}
			}
		}
	})
	hardware.Watch(func() {
		p.changes.Add(1)
		plugIn.Start(0)
	})
}

// apply does several things to the plant at one instant.
func (p *plant) apply(actions []labfile.Action) (err error) {
	stopped := p.loop.Call(func() {
		for _, action := range actions {
			err = errors.Join(err, p.Apply(action))
			switch a := action.(type) {
			case labfile.Degrade:
				p.noteLoss(a.Links, true)
			case labfile.Repair:
				p.noteLoss(a.Links, false)
			}
		}
	})
	return errors.Join(stopped, err)
}

func (p *plant) noteLoss(links []*labfile.Link, added bool) {
	for _, link := range links {
		p.degraded[link.Name] = added
	}
}

// serve takes over the listener, and serves a site's switch on it until stop.
func (p *plant) serve(site *network.Site, listener net.Listener, options agent.Options) (stop func() error, err error) {
	// With its model known, the agent can check the paths of its quirks at once.
	if err := p.loop.Call(func() { options.Model = agent.ModelOf(site.Switch) }); err != nil {
		return nil, errors.Join(err, listener.Close())
	}
	a, err := agent.New(site.Switch, p.loop.Call, options)
	if err != nil {
		return nil, errors.Join(err, listener.Close())
	}
	return serveAgent(a, listener), nil
}

func serveAgent(a *agent.Agent, listener net.Listener) (stop func() error) {
	served := make(chan error, 1)
	go func() { served <- a.Serve(listener) }()
	return func() error {
		a.Close()
		return <-served
	}
}

// driver lets a daemon in this process drive a switch from its own loop.
type driver struct {
	loop  *loop.Loop
	clock *timer.Clock
	sim   *sim.Driver
}

var (
	_ crossconnect.Auditor    = (*driver)(nil)
	_ crossconnect.TestSender = (*driver)(nil)
	_ crossconnect.Tuner      = (*driver)(nil)
	_ crossconnect.Meter      = (*driver)(nil)
	_ crossconnect.Tracer     = (*driver)(nil)
)

func (p *plant) driver(site *network.Site) (*driver, error) {
	d := &driver{loop: p.loop}
	return d, p.loop.Call(func() {
		d.clock = p.loop.Queue().NewClock()
		d.sim = sim.New(d.clock, site.Switch)
	})
}

// stop keeps the driver of a daemon that has ended from taking the switch back.
func (d *driver) stop() { d.loop.Post(d.clock.Stop) }

func (d *driver) Start(report func(crossconnect.Report)) { d.loop.Post(func() { d.sim.Start(report) }) }

func (d *driver) Apply(batch crossconnect.Batch) {
	batch.Add, batch.Remove = slices.Clone(batch.Add), slices.Clone(batch.Remove)
	d.loop.Post(func() { d.sim.Apply(batch) })
}

func (d *driver) SendTest(port gmpls.Port, message []byte) {
	message = slices.Clone(message)
	d.loop.Post(func() { d.sim.SendTest(port, message) })
}

// Measure waits for the plant's loop, which never waits for a daemon's.
func (d *driver) Measure(input gmpls.Endpoint) (m crossconnect.Measurement, ok bool) {
	_ = d.loop.Call(func() { m, ok = d.sim.Measure(input) }) // A plant that has stopped has no meters.
	return m, ok
}

func (d *driver) WatchSection(port gmpls.Port, changed func(crossconnect.Section)) {
	d.loop.Post(func() { d.sim.WatchSection(port, changed) })
}

func (d *driver) SetTraces(port gmpls.Port, sent, expected string) {
	d.loop.Post(func() { d.sim.SetTraces(port, sent, expected) })
}

func (d *driver) Audit() { d.loop.Post(d.sim.Audit) }

func (d *driver) Tunes(port gmpls.Port) bool { return d.sim.Tunes(port) }
