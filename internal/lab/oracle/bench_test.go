package oracle_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/gmpls/timer"
	"github.com/gmplsd/gmplsd/internal/lab/labfile"
	"github.com/gmplsd/gmplsd/internal/lab/network"
	"github.com/gmplsd/gmplsd/internal/lab/oracle"
	"github.com/gmplsd/gmplsd/internal/textfile"
	"github.com/gmplsd/gmplsd/simhw"
)

// bench is a plant with no controller. A test makes the cross-connects and the
// claims that a good or a bad one would.
type bench struct {
	*testing.T
	lab      *labfile.Lab
	queue    *timer.Queue
	plant    *network.Plant
	oracle   *oracle.Oracle
	services []oracle.Service
	claims   map[string]oracle.Claim
}

// square has two routes from A to C, over B and over D.
const square = "links: [ends: [A, B], ends: [B, C], ends: [A, D], ends: [D, C]]"

func newBench(t *testing.T, file string) *bench {
	t.Helper()
	b := &bench{T: t, queue: timer.NewQueue(time.Time{}), claims: map[string]oracle.Claim{}}
	var err error
	b.lab, err = labfile.Parse(textfile.File{Name: "lab", Text: file}, labfile.Options{})
	b.must(err)
	b.plant, err = network.NewPlant(b.lab, b.queue)
	b.must(err)
	b.oracle = oracle.New(b.lab, b.plant.Hardware(), b.queue)
	return b
}

func (b *bench) must(err error) {
	b.Helper()
	if err != nil {
		b.Fatal(err)
	}
}

// step takes steps of a lab file. Only orders and faults of the plant have any effect.
func (b *bench) step(steps ...string) {
	b.Helper()
	for _, text := range steps {
		var names []string
		for _, s := range b.services {
			names = append(names, s.Order.Name)
		}
		action, err := b.lab.ParseStep(textfile.File{Name: "step", Text: text}, names)
		b.must(err)
		b.oracle.Before(1, action)
		if add, ok := action.(labfile.Add); ok {
			b.add(add)
		} else if deleted, ok := action.(labfile.Delete); ok {
			b.services = slices.DeleteFunc(b.services, func(s oracle.Service) bool { return s.Order.Name == deleted.Service })
		} else {
			_ = b.plant.Apply(action) // It refuses what is for controllers.
		}
		b.oracle.After(b.services)
		b.wait(10 * time.Millisecond)
	}
}

func (b *bench) add(add labfile.Add) {
	name := add.Order.Name
	s := oracle.Service{
		Order: add.Order, From: add.From, To: add.To, Signals: [2]simhw.SignalID{simhw.SignalID(name + ">"), simhw.SignalID(name + "<")},
		Claim: func() oracle.Claim { return b.claims[name] },
	}
	b.services = append(b.services, s)
	b.claim(name, service.Blocked)
	for i, end := range []*labfile.Node{s.From, s.To} {
		hardware := b.plant.Hardware()
		b.must(hardware.Attach(hardware.Switch(end.Name), b.port(name), simhw.Client{Sends: s.Signals[i], Expects: s.Signals[1-i]}))
	}
}

func (b *bench) port(name string) gmpls.ClientPort {
	return gmpls.ClientPort(1 + slices.IndexFunc(b.services, func(s oracle.Service) bool { return s.Order.Name == name }))
}

func (b *bench) claim(name string, state service.State, reserved ...oracle.Reservation) {
	b.claims[name] = oracle.Claim{Known: true, State: state, Reserved: reserved}
	b.oracle.Heard(name)
}

func (b *bench) wait(d time.Duration) { b.queue.Advance(d) }

// links returns those between nodes that are written as in "A B C".
func (b *bench) links(route string) (links []*labfile.Link) {
	nodes := strings.Fields(route)
	for i := range nodes[1:] {
		links = append(links, b.lab.Links[slices.IndexFunc(b.lab.Links, func(l *labfile.Link) bool {
			return l.Name == nodes[i]+"-"+nodes[i+1] || l.Name == nodes[i+1]+"-"+nodes[i]
		})])
	}
	return links
}

// crossConnects returns both directions of a route at each of its nodes.
func (b *bench) crossConnects(name, route string, resource gmpls.Resource) (at [][]gmpls.CrossConnect) {
	client := gmpls.Endpoint{Port: b.port(name).Port()}
	ends := []gmpls.Endpoint{client}
	for _, link := range b.links(route) {
		ends = append(ends, gmpls.Endpoint{Port: link.Ports[0], Resource: resource})
	}
	ends = append(ends, client)
	for i := range ends[1:] {
		at = append(at, []gmpls.CrossConnect{{In: ends[i], Out: ends[i+1]}, {In: ends[i+1], Out: ends[i]}})
	}
	return at
}

func (b *bench) rewire(name, route string, resource gmpls.Resource, change func(*simhw.Switch, []gmpls.CrossConnect) error) {
	b.Helper()
	for i, wanted := range b.crossConnects(name, route, resource) {
		b.must(change(b.plant.Hardware().Switch(strings.Fields(route)[i]), wanted))
	}
	b.wait(10 * time.Millisecond)
}

// connect lights a service, in place of what fed its receivers, and says that it is up.
func (b *bench) connect(name, route string, resource gmpls.Resource) {
	b.Helper()
	b.claim(name, service.Up, b.claims[name].Reserved...)
	b.rewire(name, route, resource, func(s *simhw.Switch, wanted []gmpls.CrossConnect) error {
		return s.ChangeByHand(slices.DeleteFunc(s.Installed(), func(x gmpls.CrossConnect) bool { return x.Out.Port != b.port(name).Port() }), wanted)
	})
}

// bridge sends a service's signals along a route, from which neither receiver takes them.
func (b *bench) bridge(name, route string, resource gmpls.Resource) {
	b.Helper()
	b.rewire(name, route, resource, func(s *simhw.Switch, wanted []gmpls.CrossConnect) error {
		return s.ChangeByHand(nil, slices.DeleteFunc(wanted, func(x gmpls.CrossConnect) bool { return x.Out.Port == b.port(name).Port() }))
	})
}

// disconnect takes s off the lowest channel of a route.
func (b *bench) disconnect(route string) {
	b.Helper()
	b.claim("s", service.Down)
	b.rewire("s", route, channel(0), func(s *simhw.Switch, unwanted []gmpls.CrossConnect) error { return s.ChangeByHand(unwanted, nil) })
}

func (b *bench) reservation(route string, resource gmpls.Resource) (reserved []oracle.Reservation) {
	for _, link := range b.links(route) {
		reserved = append(reserved, oracle.Reservation{Link: link, Resource: resource})
	}
	return reserved
}

// channel counts from 0 on the 50 GHz grid.
func channel(n int) gmpls.Resource {
	low := gmpls.FromTHz(191.325) + gmpls.Frequency(n)*50*gmpls.GHz
	return gmpls.Resource{Spectrum: gmpls.Spectrum{Low: low, High: low + 50*gmpls.GHz}}
}

// expect wants one breach that has the text or, for no text, none.
func (b *bench) expect(invariant labfile.Invariant, text string) {
	b.Helper()
	got := b.oracle.Breaches(invariant)
	if text == "" && len(got) > 0 || text != "" && (len(got) != 1 || !strings.Contains(got[0], text)) {
		b.Errorf("%s: got the breaches %q, want %q", invariant, got, text)
	}
}
