// Package agent serves one simulated switch over gNMI, with the paths of a real
// device. Sets go in and become batches for the fabric. Its cross-connects and
// its light come out, by Get and Subscribe.
//
// Configuration shows at once, and state when the fabric has switched. What is
// done to the switch by other means shows in both, as on a device with a
// command line.
package agent

import (
	"cmp"
	"context"
	"crypto/subtle"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/reflection"
	"google.golang.org/grpc/status"

	"github.com/gmplsd/gmplsd/drivers/datatree"
	"github.com/gmplsd/gmplsd/drivers/device"
	"github.com/gmplsd/gmplsd/simhw"
)

// Options say how to serve a switch. All may be left out.
type Options struct {
	// Model is the kind of device to be: "roadm", "tdm", "oxc", "polatis", or
	// several joined by +. The default is ModelOf the switch at the first call.
	Model string
	// Ports has the numbers by which the model "polatis" knows the ports.
	Ports device.Ports
	// LLDP has the switch serve openconfig-lldp, with its own name and those of the
	// switches whose supervisory channels it receives.
	LLDP bool
	// TLS has the server's certificate. Without it, the agent speaks plain text.
	TLS *tls.Config
	// Username and Password, if set, must come with each call.
	Username, Password string
	// Quirks make it an awkward device.
	Quirks Quirks
}

// countInterval is how often error counts move, while nothing else does.
const countInterval = time.Second

// Agent is the gNMI server of one switch.
type Agent struct {
	gnmi.UnimplementedGNMIServer
	options  Options
	hardware *simhw.Switch
	// model is set on the plant's loop, before any call is admitted.
	model  *models
	server *grpc.Server
	run    func(work func()) error
	// store belongs to the plant's loop.
	store *store
	// terminal, if set, is served in place of the switch.
	terminal *terminal
	quirks   atomic.Pointer[Quirks]
	// turn is held by the Set that a slow device is busy with.
	turn    chan struct{}
	closed  chan struct{}
	closing sync.Once

	mutex sync.Mutex
	// rendered is the whole tree, or nil if it has changed since.
	rendered *datatree.Node
	// changed is closed and replaced at each change.
	changed chan struct{}
	// recount runs while the tree has error counts that are going out of date.
	recount *time.Timer
}

// New returns an agent for the switch. The agent touches the switch only
// through run, which must do the work on the plant's loop and wait for it, or
// return an error. New itself does not call it.
func New(hardware *simhw.Switch, run func(work func()) error, options Options) (*Agent, error) {
	if (options.Username == "") != (options.Password == "") {
		return nil, errors.New("a username and a password go together")
	}
	if len(options.Ports) > 0 && !strings.Contains(options.Model, "polatis") {
		return nil, errors.New("only the model polatis has names of its own for ports")
	}
	a := &Agent{options: options, hardware: hardware, run: run, changed: make(chan struct{}), turn: make(chan struct{}, 1), closed: make(chan struct{})}
	if err := a.SetQuirks(options.Quirks); err != nil {
		return nil, err
	}
	if options.Model != "" {
		if err := a.become(options.Model); err != nil {
			return nil, err
		}
	}
	var serving []grpc.ServerOption
	if options.TLS != nil {
		serving = append(serving, grpc.Creds(credentials.NewTLS(options.TLS)))
	}
	a.server = grpc.NewServer(serving...)
	gnmi.RegisterGNMIServer(a.server, a)
	reflection.Register(a.server)
	return a, nil
}

func (a *Agent) become(model string) error {
	options := a.options
	options.Model = model
	all, err := newModels(options)
	if err != nil {
		return err
	}
	if err := options.Quirks.checkPaths(all.schema); err != nil {
		return fmt.Errorf("a quirk of the device model %s: %w", model, err)
	}
	a.model, a.store = all, newStore(a.hardware, all, a.announce)
	return nil
}

// Serve answers calls on the listener until Close, and then returns nil.
func (a *Agent) Serve(listener net.Listener) error {
	if err := a.server.Serve(listener); !errors.Is(err, grpc.ErrServerStopped) {
		return err
	}
	return nil
}

// Close closes the listeners and ends every call. The switch carries on.
func (a *Agent) Close() {
	a.closing.Do(func() { close(a.closed) })
	a.server.Stop()
}

// Capabilities lists the models and encodings (gNMI §3.2).
func (a *Agent) Capabilities(ctx context.Context, _ *gnmi.CapabilityRequest) (*gnmi.CapabilityResponse, error) {
	if err := a.admit(ctx); err != nil {
		return nil, err
	}
	return &gnmi.CapabilityResponse{SupportedModels: a.model.modules, SupportedEncodings: a.quirks.Load().encodings(), GNMIVersion: "0.10.0"}, nil
}

// admit begins each call.
func (a *Agent) admit(ctx context.Context) (err error) {
	if err := a.authenticate(ctx); err != nil {
		return err
	}
	stopped := a.onLoop(func() {
		if a.model == nil {
			err = a.become(ModelOf(a.hardware))
		}
	})
	return cmp.Or(stopped, err)
}

func (a *Agent) authenticate(ctx context.Context) error {
	given := func(key, wanted string) bool {
		values := metadata.ValueFromIncomingContext(ctx, key)
		return len(values) == 1 && subtle.ConstantTimeCompare([]byte(values[0]), []byte(wanted)) == 1
	}
	if a.options.Username == "" || given("username", a.options.Username) && given("password", a.options.Password) {
		return nil
	}
	return status.Error(codes.Unauthenticated, "the username or the password is wrong")
}

func (a *Agent) announce() {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	close(a.changed)
	a.rendered, a.changed = nil, make(chan struct{})
}

func (a *Agent) announceCounts() {
	a.mutex.Lock()
	a.recount = nil
	a.mutex.Unlock()
	a.announce()
}

// tree returns all the data, which nobody may change, and a channel that is
// closed when it is out of date. Only the snapshot is taken on the loop.
func (a *Agent) tree() (*datatree.Node, <-chan struct{}, error) {
	a.mutex.Lock()
	tree, changed := a.rendered, a.changed
	a.mutex.Unlock()
	if tree != nil {
		return tree, changed, nil
	}
	var now snapshot
	if err := a.onLoop(func() { now = a.snapshot() }); err != nil {
		return nil, nil, err
	}
	tree = a.show(now)
	a.mutex.Lock()
	defer a.mutex.Unlock()
	if a.changed == changed {
		a.rendered = tree
		if now.counting() && a.recount == nil {
			a.recount = time.AfterFunc(countInterval, a.announceCounts)
		}
	}
	return tree, changed, nil
}

func (a *Agent) snapshot() snapshot {
	if a.terminal == nil {
		return a.store.snapshot()
	}
	a.store.catchUp()
	return snapshot{terminal: a.terminal.render(), started: a.store.started}
}

// show renders a snapshot, as the quirks would have it.
func (a *Agent) show(now snapshot) *datatree.Node {
	tree, quirks := a.model.render(now), a.quirks.Load()
	quirks.distort(tree)
	if left := time.Until(now.started.Add(quirks.StartTime)); left > 0 {
		tree, _ = a.filter(tree, gnmi.GetRequest_CONFIG) // That is a known type.
		time.AfterFunc(left, a.announce)
	}
	return tree
}

func (a *Agent) onLoop(work func()) error {
	var down error
	err := a.run(func() {
		if down = outage(a.hardware); down == nil {
			work()
		}
	})
	if err != nil {
		return status.Errorf(codes.Unavailable, "the switch is not running: %v", err)
	}
	return down
}
