package device_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"google.golang.org/grpc/test/bufconn"

	"github.com/gmplsd/gmplsd/drivers"
	"github.com/gmplsd/gmplsd/drivers/device"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/gmpls/timer"
	"github.com/gmplsd/gmplsd/internal/lab/labfile"
	"github.com/gmplsd/gmplsd/internal/lab/network"
	"github.com/gmplsd/gmplsd/internal/loop"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/internal/textfile"
	"github.com/gmplsd/gmplsd/simhw"
	"github.com/gmplsd/gmplsd/simhw/agent"
)

const ringFile = `
nodes: [A, B, C, D]
links: [{ends: [A, B]}, {ends: [B, C]}, {ends: [A, D], metric: 200}, {ends: [D, C], metric: 200}]
`

// ring is four nodes that drive their switches over gNMI, in virtual time. Its
// services run from A to C, and the plant's light is their judge.
type ring struct {
	*testing.T
	lab    *labfile.Lab
	loop   *loop.Loop
	plant  *network.Plant
	sites  map[string]*network.Site
	nodes  map[string]*node.Node
	agents map[string]*agent.Agent
	orders []string
	// folder has the ledgers.
	folder string
	// lateFromA is added to the time that A's packets take.
	lateFromA time.Duration
	// listeners lead to the agents, and drivers and clocks are the running controllers'.
	listeners map[string]*bufconn.Listener
	drivers   map[string]*device.Driver
	clocks    map[string]*timer.Clock
	// equip, if set, adds to each driver before it starts.
	equip func(*ring, *network.Site, *device.Driver)
}

func onRing(t *testing.T, confirmTimeout time.Duration, quirks agent.Quirks, test func(*ring)) {
	t.Helper()
	runRing(t, confirmTimeout, quirks, nil, test)
}

func onEquippedRing(t *testing.T, equip func(*ring, *network.Site, *device.Driver), test func(*ring)) {
	t.Helper()
	runRing(t, 0, agent.Quirks{}, equip, test)
}

func runRing(t *testing.T, confirmTimeout time.Duration, quirks agent.Quirks, equip func(*ring, *network.Site, *device.Driver), test func(*ring)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		r := &ring{T: t, loop: loop.New(), sites: map[string]*network.Site{}, nodes: map[string]*node.Node{}, agents: map[string]*agent.Agent{}}
		r.listeners, r.drivers, r.clocks, r.equip = map[string]*bufconn.Listener{}, map[string]*device.Driver{}, map[string]*timer.Clock{}, equip
		r.folder = t.TempDir()
		var err error
		r.lab, err = labfile.Parse(textfile.File{Name: "ring.yaml", Text: ringFile}, labfile.Options{})
		r.must(err)
		r.plant, err = network.NewPlant(r.lab, r.loop.Queue())
		r.must(err)
		for _, site := range r.plant.Sites() {
			r.addNode(site, confirmTimeout, quirks)
		}
		go r.loop.Run(t.Context())
		r.until("the network has converged", time.Minute, func() bool { return r.nodes["A"].TEDLinks() == 4 && r.nodes["C"].TEDLinks() == 4 })
		test(r)
		r.do(func() {
			if violations := r.plant.Violations(); len(violations) > 0 {
				t.Error(violations)
			}
		})
	})
}

func (r *ring) addNode(site *network.Site, confirmTimeout time.Duration, quirks agent.Quirks) {
	a, err := agent.New(site.Switch, r.loop.Call, agent.Options{Quirks: quirks})
	r.must(err)
	listener := bufconn.Listen(1 << 16)
	go func() { _ = a.Serve(listener) }()
	r.Cleanup(a.Close)
	r.sites[site.Name], r.agents[site.Name], r.listeners[site.Name] = site, a, listener
	r.addController(site, confirmTimeout)
}

func (r *ring) addController(site *network.Site, confirmTimeout time.Duration) {
	options := drivers.Options{Model: "roadm"}
	d := &options.Device
	d.Owner.ID, d.Owner.Name, d.Ledger = site.ID, site.Name, r.ledger(site.Name)
	d.Address, d.Insecure, d.Post, d.ConfirmTimeout = "roadm:1", true, r.loop.Post, confirmTimeout
	d.DialWith(r.listeners[site.Name].DialContext)
	driver, err := drivers.New(options)
	r.must(err)
	r.Cleanup(driver.Close)
	if r.equip != nil {
		r.equip(r, site, driver)
	}

	config := site.Config()
	config.Directory = r.plant.Directory()
	config.DetectTime += driver.SampleInterval()
	for i := range config.Links { // No Test message can find the far end.
		for j := range config.Links[i].Fibres {
			r.mapFibre(site, &config.Links[i], j)
		}
	}
	r.drivers[site.Name] = driver
	r.loop.Post(func() {
		clock := r.loop.Queue().NewClock()
		n, err := node.New(config, node.World{
			Clock: clock, Rand: rand.New(rand.NewPCG(uint64(site.ID), uint64(clock.Now().Unix()))), Driver: driver.Monitored(), Send: r.send, Observe: func(node.Event) {},
		})
		if err != nil {
			r.Error(err)
			return
		}
		r.nodes[site.Name], r.clocks[site.Name] = n, clock
		n.Start()
	})
}

func (r *ring) ledger(node string) string { return filepath.Join(r.folder, node) }

// restart gives a node a new controller, which has nothing of the old one's.
func (r *ring) restart(name string) {
	r.do(func() { r.clocks[name].Stop() })
	r.drivers[name].Close()
	r.addController(r.sites[name], 0)
}

func (r *ring) mapFibre(site *network.Site, link *node.Link, fibre int) {
	for _, other := range r.plant.Sites() {
		for _, far := range other.Config().Links {
			if other != site && far.Name == link.Name {
				link.RemoteID, link.Fibres[fibre].RemoteID = far.ID, far.Fibres[fibre].ID
			}
		}
	}
}

func (r *ring) send(p gmpls.Packet) {
	p.Payload = slices.Clone(p.Payload)
	delay := time.Millisecond
	if p.From == r.sites["A"].ID.Addr() {
		delay += r.lateFromA
	}
	for name, site := range r.sites {
		if site.ID.Addr() == p.To {
			r.loop.Queue().NewClock().After(delay, func() { r.nodes[name].Receive(p) })
		}
	}
}

func (r *ring) must(err error) {
	r.Helper()
	if err != nil {
		r.Fatal(err)
	}
}

func (r *ring) do(work func()) { r.must(r.loop.Call(work)) }

// until returns the time that it took.
func (r *ring) until(what string, limit time.Duration, holds func() bool) time.Duration {
	r.Helper()
	for began := time.Now(); ; time.Sleep(max(10*time.Millisecond, time.Since(began)/100)) {
		var done bool
		if r.do(func() { done = holds() }); done {
			return time.Since(began)
		} else if time.Since(began) > limit {
			r.do(r.describe)
			r.Fatalf("not within %v: %s", limit, what)
		}
	}
}

func (r *ring) describe() {
	for _, s := range r.nodes["A"].Services() {
		arrives := r.plant.Hardware().Arrives
		r.Log(s.Order.Name, s.Order.Protection, s.State, s.Reason, "lit:", arrives(simhw.SignalID(s.Order.Name+">")), arrives(simhw.SignalID(s.Order.Name+"<")))
	}
	for _, site := range r.plant.Sites() {
		r.Log(site.Name, site.Switch.Installed(), r.nodes[site.Name].Alarms())
	}
}

func (r *ring) order(shape func(*service.Order)) {
	name, port := fmt.Sprint("s", len(r.orders)+1), gmpls.ClientPort(len(r.orders)+1)
	order := service.NewOrder(name, "C")
	order.FromPort, order.ToPort = port, port
	shape(&order)
	r.orders = append(r.orders, name)
	var errs [3]error
	r.do(func() {
		there, back := simhw.SignalID(name+">"), simhw.SignalID(name+"<")
		errs[0] = r.plant.Hardware().Attach(r.sites["A"].Switch, port, simhw.Client{Sends: there, Expects: back})
		errs[1] = r.plant.Hardware().Attach(r.sites["C"].Switch, port, simhw.Client{Sends: back, Expects: there})
		errs[2] = r.nodes["A"].Order(order)
	})
	for _, err := range errs {
		r.must(err)
	}
}

func (r *ring) allLit() bool {
	arrives := r.plant.Hardware().Arrives
	return !slices.ContainsFunc(r.orders, func(name string) bool {
		return !arrives(simhw.SignalID(name+">")) || !arrives(simhw.SignalID(name+"<"))
	})
}

func (r *ring) allUp() bool {
	return r.allLit() && !slices.ContainsFunc(r.nodes["A"].Services(), func(s service.Status) bool { return s.State != service.Up })
}

func (r *ring) apply(action labfile.Action) {
	var err error
	r.do(func() { err = r.plant.Apply(action) })
	r.must(err)
}

// cut returns once the light has gone.
func (r *ring) cut(link string) {
	i := slices.IndexFunc(r.lab.Links, func(l *labfile.Link) bool { return l.Name == link })
	r.apply(labfile.Cut{Fibres: labfile.Fibres{Links: r.lab.Links[i : i+1]}})
	r.until("the light has gone", time.Second, func() bool { return !r.allLit() })
}

func (r *ring) setQuirks(quirks agent.Quirks) {
	for _, a := range r.agents {
		r.must(a.SetQuirks(quirks))
	}
}

func (r *ring) installed() (all []gmpls.CrossConnect) {
	for _, site := range r.plant.Sites() {
		all = append(all, site.Switch.Installed()...)
	}
	return all
}

func (r *ring) crossConnects() (all []gmpls.CrossConnect) {
	r.do(func() { all = r.installed() })
	return all
}

// The services have different hold-offs, so that their Paths reach a node one by
// one, as those of many head-ends do. Run with -v, this gives the figures.
func TestFortyServicesAreRestoredWithinEightCommits(t *testing.T) {
	for _, commit := range []time.Duration{100 * time.Millisecond, time.Second, 5 * time.Second} {
		t.Run(commit.String(), func(t *testing.T) {
			onRing(t, 0, agent.Quirks{}, func(r *ring) {
				const lastHoldOff = 39 * 5 * time.Millisecond
				for i := range 40 {
					r.order(func(o *service.Order) { o.Restore, o.HoldOff = true, lastHoldOff*time.Duration(i)/39 })
				}
				r.until("all are up", time.Minute, r.allUp)
				time.Sleep(5 * time.Second)
				r.setQuirks(agent.Quirks{SetTime: commit})
				r.cut("B-C")
				took := r.until("all are lit again", 8*commit+lastHoldOff, r.allLit)
				r.Logf("lit again in %v, or %.1f commits", took.Round(10*time.Millisecond), float64(took)/float64(commit))
			})
		})
	}
}

var poorMonitors = map[string]agent.Quirks{
	"slices":           {Slices: 6250 * gmpls.MHz, LeafByLeaf: true},
	"atomic, only lit": {Atomic: true, ListsOnlyLight: true},
	"taps":             {Taps: true},
	"no monitor":       {Lacks: []string{"channel-monitors"}},
	"0 dBm when down":  {Lacks: []string{"channel-monitors"}, ZeroWhenDown: true},
	"no port power":    {Lacks: []string{"components"}},
}

func TestBothEndsOfOnePlusOneSwitchWhateverTheMonitors(t *testing.T) {
	for name, quirks := range poorMonitors {
		for _, link := range []string{"A-B", "B-C"} {
			t.Run(name+"/"+link, func(t *testing.T) {
				onRing(t, 0, quirks, func(r *ring) {
					r.order(func(o *service.Order) { o.Protection = gmpls.OnePlusOne })
					r.until("it is up", time.Minute, r.allUp)
					time.Sleep(5 * time.Second)
					r.cut(link)
					r.until("it is lit again", 200*time.Millisecond, r.allLit)
				})
			})
		}
	}
}

func TestDataThatIsAbsentForATimeMovesNothing(t *testing.T) {
	for _, omitted := range []string{
		"wavelength-router/.../state", "wavelength-router", "components", "channel-monitors", "channel-monitors/.../channels", ".../state", "*",
	} {
		for _, way := range []string{"after a restart", "in mid-session"} {
			t.Run(omitted+" "+way, func(t *testing.T) {
				onRing(t, 5*time.Second, agent.Quirks{LeafByLeaf: true}, func(r *ring) {
					r.order(func(o *service.Order) { o.Restore = true })
					r.order(func(o *service.Order) { o.Protection = gmpls.OnePlusOne })
					r.until("both are up", time.Minute, r.allUp)
					time.Sleep(5 * time.Second)
					before := r.crossConnects()
					reach := func(reachable bool) {
						for _, site := range r.plant.Sites() {
							r.do(func() { site.Switch.SetReachable(reachable || way == "in mid-session") })
						}
					}
					reach(false)
					r.setQuirks(agent.Quirks{LeafByLeaf: true, Omits: []string{omitted}})
					time.Sleep(2 * time.Second)
					reach(true)
					time.Sleep(30 * time.Second)
					r.setQuirks(agent.Quirks{LeafByLeaf: true})
					time.Sleep(20 * time.Second)
					r.until("both are up again", time.Minute, r.allUp)
					if after := r.crossConnects(); !slices.Equal(before, after) {
						r.Errorf("the switches held %v, and now %v", before, after)
					}
					r.do(func() {
						for _, signal := range []simhw.SignalID{"s1>", "s1<", "s2>", "s2<"} {
							if outages := r.plant.Hardware().Outages(signal); len(outages) > 0 {
								r.Errorf("%s had the outages %v", signal, outages)
							}
						}
					})
				})
			})
		}
	}
}

func TestAServiceIsCarriedAndRestoredThoughACommitBlocksForMinutes(t *testing.T) {
	const commit = 3 * time.Minute
	onRing(t, 2*commit, agent.Quirks{SetTime: commit}, func(r *ring) {
		r.order(func(o *service.Order) { o.Restore = true })
		r.until("it is up", 5*commit, r.allUp)
		r.cut("B-C")
		r.until("it is lit again", 8*commit, r.allLit)
	})
}

func TestARestartCostsNoLightAndLeaksNothingOnADeviceThatKeepsNoNamesEvenWithoutTheLedger(t *testing.T) {
	onRing(t, 0, agent.Quirks{Omits: []string{"wavelength-router/.../name"}}, func(r *ring) {
		r.order(func(*service.Order) {})
		r.until("it is up", time.Minute, r.allUp)
		r.do(func() { r.lateFromA = 50 * time.Millisecond }) // C hands the LSP back before A replays it.
		for _, name := range []string{"B", "C"} {
			r.must(os.Remove(r.ledger(name)))
			r.restart(name)
			time.Sleep(2 * time.Minute)
		}
		r.do(func() {
			if outages := r.plant.Hardware().Outages("s1>"); len(outages) > 0 || !r.allUp() || r.nodes["A"].Delete("s1") != nil {
				r.Errorf("it had the outages %v, or is not up", outages)
			}
		})
		r.until("the switches are empty", time.Minute, func() bool { return len(r.installed()) == 0 })
	})
}
