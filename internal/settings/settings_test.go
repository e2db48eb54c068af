package settings_test

import (
	"net/netip"
	"reflect"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/internal/settings"
	"github.com/gmplsd/gmplsd/ted/ospf"
)

const self gmpls.NodeID = 1

func neighbour(name string, id gmpls.NodeID) settings.Neighbour {
	return settings.Neighbour{Name: name, ID: id, Channels: []settings.Channel{{Name: "1", Local: self.Addr(), Remote: id.Addr()}}}
}

func valid() settings.Settings {
	return settings.Settings{
		Services: map[string]service.Order{"s1": service.NewOrder("s1", "C")},
		Network: settings.Network{
			Neighbours: map[string]settings.Neighbour{"B": neighbour("B", 2)},
			Links:      map[string]settings.Link{"A-B": settings.NewLink("A-B", "B", 1)},
		},
	}
}

func TestValidate(t *testing.T) {
	type entries struct {
		Order service.Order
		settings.Link
		Neighbour settings.Neighbour
		channel   *settings.Channel
	}
	for want, spoil := range map[string]func(*entries){
		"":                          func(*entries) {},
		`service "s2": unknown sig`: func(e *entries) { e.Order.Signal.Type = "smoke" },
		`is listed as "s2"`:         func(e *entries) { e.Order.Name = "s3" },
		"needs a router ID":         func(e *entries) { e.Neighbour.ID = 0 },
		"own router ID":             func(e *entries) { e.Neighbour.ID = self },
		"both have the router ID":   func(e *entries) { e.Neighbour.ID = 2 },
		"needs a control channel":   func(e *entries) { e.Neighbour.Channels = nil },
		"two control channels":      func(e *entries) { e.Neighbour.Channels = append(e.Neighbour.Channels, *e.channel) },
		"both have the addresses": func(e *entries) {
			e.Neighbour.Channels = append(e.Neighbour.Channels, *e.channel)
			e.Neighbour.Channels[1].Name = "2"
		},
		"both have the address 0":  func(e *entries) { e.channel.Remote = gmpls.NodeID(2).Addr() },
		"IPv4 unicast":             func(e *entries) { e.channel.Remote = netip.IPv6Loopback() },
		"both of its ends":         func(e *entries) { e.channel.Remote = e.channel.Local },
		"prefix length":            func(e *entries) { e.channel.PrefixLength = 33 },
		"MTU":                      func(e *entries) { e.channel.MTU = 575 },
		"whole seconds":            func(e *entries) { e.channel.HelloInterval = time.Millisecond },
		"must exceed its Hello":    func(e *entries) { e.channel.HelloInterval = time.Minute },
		"retransmission":           func(e *entries) { e.channel.RetransmitInterval = 1 },
		`no neighbour "Z"`:         func(e *entries) { e.Link.Neighbour = "Z" },
		"an ID from 1 to 8388607":  func(e *entries) { e.ID = gmpls.MaxLinkID + 1 },
		`"A-C" both have the ID 1`: func(e *entries) { e.ID = 1 },
		`ports "A-B" and "A-C"`:    func(e *entries) { e.Fibres[0].ID = 1 },
		"both have the port A-B":   func(e *entries) { e.Fibres[0].Port = "A-B" },
		"client port":              func(e *entries) { e.Fibres[0].Port = "c1" },
		"not printable":            func(e *entries) { e.Fibres[0].Port = "a\n" },
		"needs a port":             func(e *entries) { e.Fibres = nil },
		"an ID of its own":         func(e *entries) { e.Fibres = append(e.Fibres, settings.Fibre{Port: "second", ID: 9}) },
		"without Test messages":    func(e *entries) { e.NoTest = true },
		"metric":                   func(e *entries) { e.Metric = 0 },
		"delay":                    func(e *entries) { e.Delay = time.Minute },
		"SRLGs":                    func(e *entries) { e.SRLGs = make([]gmpls.SRLG, 257) },
		"need protection":          func(e *entries) { e.Spare = 1 },
		"needs protection 1:1":     func(e *entries) { e.WaitToRestore = time.Second },
		"even number":              func(e *entries) { e.Protection = gmpls.DedicatedOneToOne },
		"1 spare of 1":             func(e *entries) { e.Protection, e.Spare = gmpls.SharedProtection, 1 },
		"no span protection":       func(e *entries) { e.Protection = gmpls.SpanProtected },
		"unknown line":             func(e *entries) { e.Line.Name = "copper" },
	} {
		e := entries{Order: service.NewOrder("s2", "B"), Neighbour: neighbour("C", 3), Link: settings.NewLink("A-C", "C", 2)}
		e.channel = &e.Neighbour.Channels[0]
		spoil(&e)
		err := valid().With(settings.Change{
			Services:   map[string]*service.Order{"s2": &e.Order},
			Neighbours: map[string]*settings.Neighbour{"C": &e.Neighbour},
			Links:      map[string]*settings.Link{"A-C": &e.Link},
		}).Validate(self)
		if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestServicesAreValidatedTogether(t *testing.T) {
	s := settings.Settings{Services: map[string]service.Order{}}
	for name, to := range map[string]string{"s1": "B", "s2": "C"} {
		order := service.NewOrder(name, to)
		order.Protection, order.Group = gmpls.OneForN, "g"
		s.Services[name] = order
	}
	if err := s.Validate(self); err == nil || !strings.Contains(err.Error(), `"s1" and "s2" are both in group "g"`) {
		t.Errorf("got %v", err)
	}
	for i := range settings.MaxServices - 1 {
		s.Services[strconv.Itoa(i)] = service.Order{}
	}
	if err := s.Validate(self); err == nil || !strings.Contains(err.Error(), "at most 60000 services") {
		t.Errorf("got %v", err)
	}
}

func TestWithLeavesTheOriginal(t *testing.T) {
	original := valid()
	changed := original.With(settings.Change{Services: map[string]*service.Order{"s1": nil, "s2": new(service.NewOrder("s2", "B"))}})
	if orders := changed.Orders(); len(orders) != 1 || orders[0].Name != "s2" || !reflect.DeepEqual(original, valid()) {
		t.Errorf("%v became %v", original, changed)
	}
	if rebuilt := (settings.Settings{}).With(original.AsChange()); !reflect.DeepEqual(rebuilt, original) {
		t.Errorf("rebuilt as %v", rebuilt)
	}
}

func TestConfigure(t *testing.T) {
	s, config := valid(), node.Config{ID: self}
	channel := &s.Neighbours["B"].Channels[0]
	channel.StandardOSPF, channel.DeadInterval = true, time.Minute
	if err := s.Configure(&config); err != nil {
		t.Fatal(err)
	}
	timers := ospf.StandardTimers().Interface
	timers.Dead = time.Minute
	if want := (node.Channel{Neighbour: 2, Local: channel.Local, Remote: channel.Remote, OSPF: timers}); !reflect.DeepEqual(config.Channels[0], want) {
		t.Errorf("the channel is %+v", config.Channels[0])
	}
	if l := config.Links[0]; l.Neighbour != 2 || l.Line.Spec().Name != "dwdm-50" || l.Fibres[0] != (node.Fibre{Port: "A-B", ID: 1}) {
		t.Errorf("the link is %+v", l)
	}
}

// Stores hold these very bytes, so a later version must still read them.
func TestStoredForms(t *testing.T) {
	order := service.NewOrder("s1", "C")
	order.FromPort, order.Signal.Centre = 2, 193_100_000
	stored(t, order, `{"name":"s1","to":"C","from-port":2,"signal":{"type":"och","mhz":193100000},"setup":4,"hold":4,"wtr":300000000000,"retry":true}`)

	n := neighbour("B", 2)
	n.Channels[0].Interface, n.Channels[0].HelloInterval = "eth1", time.Second
	stored(t, n, `{"name":"B","router-id":2,"control-channels":[`+
		`{"name":"1","local-address":"0.0.0.1","remote-address":"0.0.0.2","interface":"eth1","hello-ns":1000000000}]}`)

	l := settings.NewLink("A-B", "B", 1)
	l.Line.Channels, l.SRLGs = 8, []gmpls.SRLG{7}
	stored(t, l, `{"name":"A-B","neighbour":"B","id":1,"ports":[{"name":"A-B"}],"supervisory":true,"metric":100,"srlgs":[7],"line":"dwdm-50","channels":8}`)

	l.Line = technology.LineSpec{Name: "flexgrid", Slots: 64, Reserved: []gmpls.Spectrum{{Low: 1, High: 2}}}
	stored(t, l, `{"name":"A-B","neighbour":"B","id":1,"ports":[{"name":"A-B"}],"supervisory":true,"metric":100,"srlgs":[7],`+
		`"line":"flexgrid","slots":64,"reserved":[{"Low":1,"High":2}]}`)

	l = settings.NewLink("A-B", "B", 1)
	l.Protection, l.Spare, l.Drained = gmpls.SharedProtection, 1, true
	stored(t, l, `{"name":"A-B","neighbour":"B","id":1,"ports":[{"name":"A-B"}],"protection":4,"spare":1,"supervisory":true,`+
		`"metric":100,"drained":true,"line":"dwdm-50"}`)
}

func stored[E settings.Entry](t *testing.T, entry E, record string) {
	t.Helper()
	if got, err := settings.Marshal(entry); string(got) != record {
		t.Errorf("stored as %s, %v", got, err)
	}
	if got, err := settings.Unmarshal[E]([]byte(record)); err != nil || !reflect.DeepEqual(got, entry) {
		t.Errorf("read as %+v, %v", got, err)
	}
	for _, damaged := range []string{record[1:], record + "{}", `{"newer":1,` + record[1:]} {
		if _, err := settings.Unmarshal[E]([]byte(damaged)); err == nil {
			t.Errorf("%s was read", damaged)
		}
	}
}
