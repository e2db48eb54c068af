// Package live runs a lab in real time on loopback. A checked lab file goes in.
// Out come a simulated switch and a daemon for each node, both serving gNMI, a
// map, and a socket that takes further steps. It also writes the daemons' files
// for use elsewhere, and serves a switch alone.
package live

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"slices"
	"sync"

	"github.com/gmplsd/gmplsd/internal/lab/labfile"
	"github.com/gmplsd/gmplsd/internal/lab/network"
	"github.com/gmplsd/gmplsd/internal/web"
	"github.com/gmplsd/gmplsd/internal/web/ladder"
	"github.com/gmplsd/gmplsd/simhw/agent"
)

// Options say how to run a lab.
type Options struct {
	// Dir gets the daemons' files, stores and logs, the certificates, and the
	// socket for steps. What an earlier lab left there is removed.
	Dir string
	// Endpoints is the path of the endpoints file, if not endpoints.json in Dir.
	Endpoints string
	// Program, if set, is the absolute path of the gmplsd to start for each node.
	// Otherwise the daemons run in this process.
	Program string
	// Insecure serves plain text to anyone on this host.
	Insecure bool
	// Web, if set, is the address at which the map is served. Each daemon then
	// keeps a capture, from which the map has its messages.
	Web string
	// Quirks are those of every switch, as a client of its gNMI sees it.
	Quirks agent.Quirks
	// Transponders is the number of client ports of each node, from c1, whose lasers
	// its daemon tunes over gNMI. It needs a Program.
	Transponders int
	// Tell hears of each step and of each daemon that dies, a line at a time.
	Tell func(line string)
}

// Lab is a network that is running.
type Lab struct {
	file    *labfile.Lab
	options Options
	folder  *folder
	plant   *plant
	members []*member
	// web is nil if no map is served.
	web     *web.Server
	traffic ladder.Traffic

	// converged is closed once steps can be taken.
	converged chan struct{}
	// deaths has room for the end of each daemon.
	deaths chan error
	// stepping lets one step through at a time, and telling one line.
	stepping, telling sync.Mutex
	// journal has the last lines that were told.
	journal []string
	// staffing guards each member's run and PID, and the endpoints file.
	staffing sync.Mutex
	// running counts the daemons, and the readers of their captures.
	running sync.WaitGroup

	// life ends when the lab is stopped, and closers then undo the start, last first.
	life    context.Context
	end     context.CancelFunc
	closers []func() error
}

// member is a node of the lab.
type member struct {
	*network.Site
	// stem begins the name of each of its files.
	stem string
	// udp is the address of its control plane.
	udp          string
	quirks       agent.Quirks
	transponders int
	Endpoint
	operator *operator
	start    starter
	// run is the last that the lab started.
	run *run
}

func membersOf(sites []*network.Site) []*member {
	members := make([]*member, len(sites))
	for i, stem := range stems(sites) {
		members[i] = &member{Site: sites[i], stem: stem, Endpoint: Endpoint{Node: sites[i].Name}}
	}
	return members
}

// Start returns once the network has converged and the endpoints file is
// written. The context limits only that wait: the lab runs until Stop.
func Start(ctx context.Context, file *labfile.Lab, options Options) (*Lab, error) {
	l := &Lab{file: file, options: options, converged: make(chan struct{}), deaths: make(chan error, len(file.Nodes))}
	l.life, l.end = context.WithCancel(context.WithoutCancel(ctx))
	if err := l.start(ctx); err != nil {
		return nil, errors.Join(err, l.Stop())
	}
	close(l.converged)
	return l, nil
}

func (l *Lab) start(ctx context.Context) (err error) {
	if l.plant, err = startPlant(l.file); err != nil {
		return err
	}
	l.onStop(l.plant.stop)
	l.members = membersOf(l.plant.Sites())
	if l.folder, err = claimFolder(l.options.Dir); err != nil {
		return err
	}
	l.options.Endpoints = cmp.Or(l.options.Endpoints, l.folder.path("endpoints.json"))
	for _, step := range []func() error{l.serveSteps, l.clearEndpoints, l.certify, l.serveSwitches, l.startDaemons, l.dialDaemons, l.serveMap} {
		if err := step(); err != nil {
			return err
		}
	}
	if err := l.converge(ctx); err != nil {
		return err
	}
	l.onStop(l.removeEndpoints)
	return l.writeEndpoints()
}

func (l *Lab) certify() error {
	if l.options.Insecure {
		return nil
	}
	files, err := certificates(l.members)
	return cmp.Or(err, l.folder.write(files))
}

func (l *Lab) serveSwitches() (err error) {
	for _, m := range l.members {
		m.quirks = l.options.Quirks
		options := agent.Options{Quirks: m.quirks}
		if !l.options.Insecure {
			if options.TLS, err = switchCredentials(m).in(l.folder.dir).config(); err != nil {
				return err
			}
		}
		listener, err := net.Listen("tcp", anyPort)
		if err != nil {
			return fmt.Errorf("serving the switch of %s: %w", m.Name, err)
		}
		m.Endpoint.Switch = listener.Addr().String()
		options.LLDP = true
		stop, err := l.plant.serve(m.Site, listener, options)
		if err != nil {
			return err
		}
		l.onStop(stop)
		if err := l.serveTransponders(m, options.TLS); err != nil {
			return err
		}
	}
	return nil
}

// Dir returns the absolute path of the lab's directory.
func (l *Lab) Dir() string { return l.folder.dir }

// Operator returns the files with which a client reaches every daemon and
// switch of a lab that is not insecure.
func (l *Lab) Operator() Credentials { return operatorCredentials.in(l.folder.dir) }

// Stop stops all that the lab started, and waits for it. The logs, stores and
// configurations stay.
func (l *Lab) Stop() (err error) {
	l.staffing.Lock() // No daemon starts after this.
	l.end()
	l.staffing.Unlock()
	for _, closer := range slices.Backward(l.closers) {
		err = errors.Join(err, closer())
	}
	l.closers = nil
	return err
}

func (l *Lab) onStop(closer func() error) { l.closers = append(l.closers, closer) }

func (l *Lab) tell(lines ...string) {
	l.telling.Lock()
	defer l.telling.Unlock()
	l.journal = append(l.journal, lines...)
	l.journal = l.journal[max(0, len(l.journal)-journalLength):]
	for _, line := range lines {
		if l.options.Tell != nil {
			l.options.Tell(line)
		}
	}
}
