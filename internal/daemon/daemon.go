// Package daemon puts a node into service. It gives the node what the lab only
// simulates: sockets, the real clock, a disk and a driver. A config.Config goes
// in, and out come gNMI, logs, metrics and a capture. Many daemons may run in one
// process.
package daemon

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"runtime/debug"
	"slices"
	"sync"
	"time"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/drivers/device"
	"github.com/gmplsd/gmplsd/internal/daemon/config"
	"github.com/gmplsd/gmplsd/internal/daemon/store"
	"github.com/gmplsd/gmplsd/internal/daemon/transport"
	"github.com/gmplsd/gmplsd/internal/guard"
	"github.com/gmplsd/gmplsd/internal/loop"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/internal/northbound"
	"github.com/gmplsd/gmplsd/internal/textfile"
)

// Options are what a daemon takes besides its configuration. All may be left out.
type Options struct {
	// Driver stands in for the configured switch. It may report on any
	// goroutine, and the caller closes it.
	Driver crossconnect.Driver
	// Logger defaults to none.
	Logger *slog.Logger
	// UDP, GNMI and HTTP stand in for the configured addresses. The daemon closes
	// them, also if it cannot start.
	UDP        *net.UDPConn
	GNMI, HTTP net.Listener
	// Observe hears of each event, on the daemon's loop. It must not block.
	Observe func(node.Event)

	// storeLimit is the size at which the store is full.
	storeLimit int
}

// Addresses are those that a daemon has bound. One that it does not serve is empty.
type Addresses struct{ UDP, GNMI, HTTP string }

// Daemon is a running controller.
type Daemon struct {
	config    config.Config
	options   Options
	log       *slog.Logger
	addresses Addresses

	loop *loop.Loop
	// node belongs to the loop.
	node   *node.Node
	driver crossconnect.Driver
	// meter is nil unless the driver can tell optical power.
	meter device.PowerMeter
	// device is nil unless the driver has limits.
	device  deviceLimits
	running *running
	// committing lets one change of configuration through at a time.
	committing sync.Mutex

	// lapsed removes the stored entries that the file has overtaken.
	lapsed store.Contents

	store      *store.Store
	transport  *transport.Transport
	planner    planner
	guard      *guard.Guard
	northbound *northbound.Server
	journal    *journal
	metrics    *metrics
	capture    *recorder
	changed    chan struct{}

	// closers undo the start, last first.
	closers []func() error
	// end stops the daemon, with the cause if that is a failure.
	end  context.CancelCauseFunc
	done chan struct{}
	err  error
}

var errStopped = errors.New("the daemon has stopped")

// Start returns a daemon that is serving. It runs until Stop, or until the
// context ends, and either leaves every cross-connect in place. When the
// context ends, the neighbours are first told to expect the node back.
func Start(ctx context.Context, c config.Config, options Options) (*Daemon, error) {
	d := &Daemon{
		config: c, options: options, log: cmp.Or(options.Logger, slog.New(slog.DiscardHandler)),
		loop: loop.New(), changed: make(chan struct{}, 1), done: make(chan struct{}),
	}
	d.loop.SkipStalls = true
	life, end := context.WithCancelCause(context.WithoutCancel(ctx))
	d.end, d.metrics, d.journal = end, newMetrics(d), newJournal(d.log)
	d.guard = guard.New(d.logDrops)
	d.spawn(d.journal.run)
	for _, warning := range c.Warnings { // Ahead of a failure that a misread name may cause.
		d.log.Warn(textfile.Printable(warning.Cause), "at", fmt.Sprint(warning.Position))
	}
	if err := d.start(); err != nil {
		end(err)
		return nil, errors.Join(err, d.close())
	}
	go func() {
		defer close(d.done)
		select {
		case <-ctx.Done():
			d.announceRestart()
			end(errStopped)
		case <-life.Done():
		}
		if d.err = d.close(); !errors.Is(context.Cause(life), errStopped) {
			d.err = errors.Join(context.Cause(life), d.err)
		}
		d.log.Info("stopped, with every cross-connect left in place")
	}()
	return d, nil
}

// start sends nothing until all that can fail has been done.
func (d *Daemon) start() error {
	records, err := d.openStore()
	if err != nil {
		return err
	}
	for _, step := range []func() error{d.openDriver, d.checkFileBridging, d.openTransport, d.listen, d.buildNode} {
		if err := step(); err != nil {
			return err
		}
	}
	running := d.running.all()
	d.northbound = northbound.New(northbound.Config{
		ID: d.config.RouterID, Name: d.config.Name, Version: Version(), Started: time.Now(), Directory: d.config.Names(), Settings: running,
		Clients: d.config.Clients, Fabric: d.config.Fabric, Modes: d.config.Modes,
		RemotePorts: d.config.RemotePorts, Adapters: d.config.Adapters, Overlay: d.config.Overlay,
	}, backend{d})
	server, err := northbound.NewGRPCServer(d.northbound, northbound.Options{Access: d.config.GNMI.Policy, Logger: d.log})
	if err != nil {
		return fmt.Errorf("gnmi: %w", err)
	}
	if err := d.resume(running, records); err != nil {
		return fmt.Errorf("resuming from the store %s: %w", d.config.Store, err)
	}
	if err := d.openCapture(); err != nil {
		return err
	}
	d.log.Info("started", "name", d.config.Name, "router-id", d.config.RouterID.String(), "version", Version(),
		"transport", cmp.Or(d.addresses.UDP, "raw IP"), "gnmi", d.addresses.GNMI, "http", d.addresses.HTTP, "services", len(running.Services))
	if d.config.GNMI.Insecure {
		d.log.Warn("gNMI is served in plain text, as insecure is set")
	}
	d.dropLapsed()
	d.spawn(func(ctx context.Context) { d.store.Run(ctx, d.noteWrite) })
	d.loop.Post(d.node.Start)
	d.transport.Start(transport.Handler{Received: d.receive, Sent: d.sent, Failed: d.sendFailed, Misaddressed: d.misaddressed})
	d.onClose(d.transport.Close) // Sooner than its opening would have it, so that the capture has every packet.
	d.spawn(d.loop.Run)
	d.spawn(d.publish)
	d.spawn(d.summariseDrops)
	d.serve("gNMI", func() error { return server.Serve(d.options.GNMI) }, server.Stop)
	d.serveHTTP()
	return nil
}

func (d *Daemon) listen() (err error) {
	if d.options.GNMI == nil {
		if d.config.GNMI.Listen == "" {
			return errors.New("gnmi needs an address to listen on")
		}
		if d.options.GNMI, err = net.Listen("tcp", d.config.GNMI.Listen); err != nil {
			return fmt.Errorf("serving gNMI: %w", err)
		}
	}
	if d.options.HTTP == nil && d.config.HTTP != "" {
		if d.options.HTTP, err = net.Listen("tcp", d.config.HTTP); err != nil {
			return fmt.Errorf("serving metrics and health: %w", err)
		}
	}
	if d.addresses.GNMI = d.options.GNMI.Addr().String(); d.options.HTTP != nil {
		d.addresses.HTTP = d.options.HTTP.Addr().String()
	}
	return nil
}

// Addresses returns where the daemon is listening.
func (d *Daemon) Addresses() Addresses { return d.addresses }

// Inspect calls look on the daemon's loop, and waits for it. It is for reading:
// a change goes through Configure.
func (d *Daemon) Inspect(look func(*node.Node)) error { return d.loop.Call(func() { look(d.node) }) }

// Wait returns once the daemon has stopped, with the failure that stopped it, if any.
func (d *Daemon) Wait() error {
	<-d.done
	return d.err
}

// Stop stops the daemon and waits for it. It may be called again.
func (d *Daemon) Stop() error {
	d.end(errStopped)
	return d.Wait()
}

func (d *Daemon) onClose(closer func() error) { d.closers = append(d.closers, closer) }

// spawn runs work until its turn comes in the stop.
func (d *Daemon) spawn(work func(context.Context)) {
	ctx, cancel := context.WithCancel(context.Background())
	var running sync.WaitGroup
	running.Go(func() { work(ctx) })
	d.onClose(func() error {
		cancel()
		running.Wait()
		return nil
	})
}

// serve runs a server. If it fails, so does the daemon.
func (d *Daemon) serve(what string, serve func() error, stop func()) {
	d.spawn(func(ctx context.Context) {
		var serving sync.WaitGroup
		// In a stop, the cause has been given already.
		serving.Go(func() { d.end(fmt.Errorf("serving %s: %w", what, serve())) })
		<-ctx.Done()
		stop()
		serving.Wait()
	})
}

func (d *Daemon) close() (err error) {
	for _, closer := range slices.Backward(d.closers) {
		err = errors.Join(err, closer())
	}
	// A server has closed its own socket, unless it never ran.
	for _, listener := range []net.Listener{d.options.GNMI, d.options.HTTP} {
		if listener != nil {
			_ = listener.Close()
		}
	}
	if d.options.UDP != nil {
		_ = d.options.UDP.Close()
	}
	return err
}

// Version returns the program's version, as the Go tools stamped it.
func Version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
