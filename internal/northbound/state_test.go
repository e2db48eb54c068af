package northbound_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"net/netip"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/openconfig/gnmi/proto/gnmi"
	"github.com/openconfig/ygot/ytypes"

	"github.com/gmplsd/gmplsd/drivers/device"
	"github.com/gmplsd/gmplsd/drivers/sim"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/gmpls/timer"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/internal/northbound"
	"github.com/gmplsd/gmplsd/internal/northbound/access"
	"github.com/gmplsd/gmplsd/internal/northbound/tree"
	"github.com/gmplsd/gmplsd/internal/settings"
	"github.com/gmplsd/gmplsd/internal/testenv"
	"github.com/gmplsd/gmplsd/models"
	"github.com/gmplsd/gmplsd/simhw"
)

// chain is real nodes A, B and C in a row, in virtual time, each with a server.
type chain struct {
	queue  *timer.Queue
	sites  map[netip.Addr]*site
	a, b   *site
	second *simhw.Fibre
}

type site struct {
	*bench
	*node.Node
	hardware *simhw.Switch
}

func newChain(t *testing.T) *chain {
	c := &chain{queue: timer.NewQueue(time.Unix(1e9, 0)), sites: map[netip.Addr]*site{}}
	plant := simhw.NewPlant(c.queue.NewClock())
	c.a, c.b = c.add(t, plant, idA, idB), c.add(t, plant, idB, idA, idC)
	join := func(a, b *site, port gmpls.Port) *simhw.Fibre {
		return must(plant.Connect(simhw.FibreConfig{
			A: simhw.End{Switch: a.hardware, Port: port}, B: simhw.End{Switch: b.hardware, Port: port}, Supervisory: true,
		}))
	}
	last := c.add(t, plant, idC, idB)
	join(c.a, c.b, "A-B")
	c.second = join(c.b, last, "B-C")
	for _, s := range []*site{c.a, c.b, last} {
		s.Start()
	}
	c.run()
	return c
}

func nameOf(id gmpls.NodeID) string { return string(rune('A' + id - idA)) }

func (c *chain) add(t *testing.T, plant *simhw.Plant, id gmpls.NodeID, neighbours ...gmpls.NodeID) *site {
	s := &site{hardware: must(plant.AddSwitch(simhw.SwitchConfig{Name: nameOf(id), SwitchTime: time.Millisecond, Clients: simhw.Unlimited}))}
	network := settings.Network{Neighbours: map[string]settings.Neighbour{}, Links: map[string]settings.Link{}}
	for i, far := range neighbours {
		link := settings.NewLink(nameOf(min(id, far))+"-"+nameOf(max(id, far)), nameOf(far), gmpls.LinkID(i+1))
		link.SRLGs, link.Colours, link.Delay = []gmpls.SRLG{7}, 4, 500*time.Microsecond
		network.Links[link.Name] = link
		network.Neighbours[nameOf(far)] = settings.Neighbour{
			Name: nameOf(far), ID: far, Channels: []settings.Channel{{Name: "1", Local: id.Addr(), Remote: far.Addr()}},
		}
	}
	config, clock := node.Config{ID: id, Name: nameOf(id)}, c.queue.NewClock()
	if err := network.Configure(&config); err != nil {
		t.Fatal(err)
	}
	for _, link := range config.Links {
		if err := s.hardware.AddLine(link.Fibres[0].Port, simhw.Line{Extent: link.Line.Extent().Spectrum, Raster: 50 * gmpls.GHz}); err != nil {
			t.Fatal(err)
		}
	}
	s.Node = must(node.New(config, node.World{
		Clock: clock, Rand: rand.New(rand.NewPCG(uint64(id), 0)), Driver: sim.New(clock, s.hardware), Observe: func(node.Event) {},
		Send:    func(p gmpls.Packet) { clock.NewTimer(func() { c.sites[p.To].Receive(p) }).StartIdle(time.Millisecond) },
		Changed: func() {},
	}))
	s.bench = serve(t, northbound.Config{ID: id, Name: config.Name, Version: "test", Started: clock.Now(), Settings: settings.Settings{Network: network}},
		northbound.Options{Access: access.Policy{Insecure: true}})
	s.with(func() { s.preview = s.Preview })
	c.sites[id.Addr()] = s
	return s
}

// run applies what was committed, lets time pass, and publishes the result.
func (c *chain) run() {
	for _, change := range c.a.taken() {
		for name, order := range change.Services {
			if order == nil {
				must(0, c.a.Delete(name))
			} else {
				must(0, c.a.Order(*order))
			}
		}
	}
	c.queue.Advance(5 * time.Second)
	for _, s := range c.sites {
		s.server.Publish(s.Changes())
		s.with(func() { s.counters = s.Counters() })
	}
}

func lit(t *testing.T) *chain {
	c := newChain(t)
	c.a.update(s1+"/config", `{"to": "C", "thz": 193.1}`)
	c.run()
	return c
}

func TestTheStateOfARealNetwork(t *testing.T) {
	c := lit(t)
	const channel = `"193.10 THz / 50 GHz"`
	for where, want := range map[string]string{
		s1 + "/state/status":                `"up"`,
		s1 + "/state/route":                 `["A","B","C"]`,
		s1 + "/state/channel":               channel,
		s1 + "/state/assigned-to-port":      `"c1"`,
		s1 + "/hops/hop/state/label":        `"0x24000000" "0x24000000"`,
		s1 + "/hops/hop[index=2]/*/channel": channel,
		"/gmpls/lsps/lsp/state/role":        `"head"`,
	} {
		c.a.expect(where, want)
	}
	for where, want := range map[string]string{
		"node/state/switch-connected":                             "true",
		"node/state/boot-time":                                    `"1000000000000000000"`,
		"lsps/lsp/state/role":                                     `"transit"`,
		"lsps/lsp/state/status":                                   `"up"`,
		"lsps/lsp/state/service":                                  `"s1"`,
		"lsps/lsp/*/state/port":                                   `"A-B" "B-C"`,
		"lsps/lsp/out/state/channel":                              channel,
		"lsps/lsp/requested-route/*/state/node":                   `"B" "C"`,
		"lsps/lsp/recorded-route/*[index=1]/state/node":           `"A"`,
		"cross-connects/*/id":                                     `"A-B@193075000-193125000" "B-C@193075000-193125000"`,
		"cross-connects/*/state/service":                          `"s1" "s1"`,
		"cross-connects/*/state/direction":                        `"upstream" "downstream"`,
		"te-links/te-link/state/status":                           `"up" "up"`,
		"te-links/te-link[name=A-B]/.../free-channels":            "95",
		"te-links/te-link[name=A-B]/.../transmit-status":          `"up-alloc"`,
		"te-links/te-link[name=A-B]/.../mapping":                  `"tested"`,
		"lmp/neighbours/neighbour/state/up":                       "true true",
		"lmp/neighbours/neighbour[name=C]/.../status":             `"up"`,
		"ospf/interfaces/interface/state/status":                  `"full" "full"`,
		"rsvp/neighbours/neighbour/state/up":                      "true true",
		"rsvp/messages/message[type=Path]/state/type":             `"Path"`,
		"ted/state/usable-links":                                  "2",
		"ted/nodes/node/state/name":                               `"A" "B" "C"`,
		"ted/links/link/state/to":                                 `"B" "A" "C" "B"`,
		"ted/links/link/state/delay":                              `"500us" "500us" "500us" "500us"`,
		"ted/links/link/capabilities/capability/*/total-channels": "96 96 96 96",
		"alarms": "",
	} {
		c.b.expect("/gmpls/"+where, want)
	}
	if lsp := c.b.get("/gmpls/lsps/lsp/id"); c.b.get("/gmpls/cross-connects/*/state/lsp") != lsp+" "+lsp {
		t.Errorf("the cross-connects do not name the LSP %s", lsp)
	}
}

// A subscriber that applies every message holds what a new one is told.
func TestAStreamKeepsUpWithARealNetwork(t *testing.T) {
	c := newChain(t)
	const mark = services + "[name=mark]"
	wanted := func() (all []*gnmi.Subscription) {
		for _, part := range []string{"node", "te-links", "lmp/neighbours", "lsps", "cross-connects", "ted", "alarms", "services"} {
			all = append(all, &gnmi.Subscription{Path: path("/gmpls/" + part), Mode: onChange})
		}
		return all
	}
	follow := func(f feed, leaves map[string]string, last string) {
		for {
			response := must(f.Recv())
			if response.GetSyncResponse() || strings.Contains(describe(response.GetUpdate()), last) {
				return
			}
			for _, gone := range response.GetUpdate().GetDelete() {
				for name := range leaves {
					if strings.HasPrefix(name+"/", tree.Format(gone.GetElem())+"/") {
						delete(leaves, name)
					}
				}
			}
			for _, u := range response.GetUpdate().GetUpdate() {
				if name := tree.Format(u.GetPath().GetElem()); !strings.HasPrefix(name, mark) {
					leaves[name] = string(u.GetVal().GetJsonVal())
				}
			}
		}
	}
	stream, held := c.b.stream(wanted()...), map[string]string{}
	follow(stream, held, "\x00")
	for i, step := range []struct {
		do   func()
		leaf string
	}{
		{func() { c.a.update(s1+"/config/to", `"C"`) }, "/gmpls/cross-connects/cross-connect[id=A-B@191325000-191375000]/id"},
		{func() { c.second.Cut(simhw.AToB | simhw.BToA) }, "/gmpls/alarms/alarm[id=link-failed:B-C]/id"},
		{func() { c.second.Repair(simhw.AToB | simhw.BToA) }, "/gmpls/ted/links/link[id=192.0.2.2-2]/id"},
		{func() { c.a.set(&gnmi.SetRequest{Delete: paths(s1)}) }, "/gmpls/node/state/name"},
	} {
		step.do()
		c.run()
		last := fmt.Sprint("end-of-step-", i)
		c.b.update(mark+"/config/to", `"`+last+`"`)
		follow(stream, held, last)
		fresh := map[string]string{}
		follow(c.b.subscribe(&gnmi.SubscriptionList{Mode: gnmi.SubscriptionList_ONCE}, wanted()...), fresh, "\x00")
		if !maps.Equal(held, fresh) || held[step.leaf] == "" {
			t.Fatalf("after step %d, which should leave %s, the stream has\n%v\nand the tree\n%v", i, step.leaf, held, fresh)
		}
	}
	c.b.expect("/gmpls/lsps", "")
	c.b.expect("/gmpls/cross-connects", "")
	c.b.expect("/gmpls/alarms", "")
}

func TestAnswersAreValidUnderYanglintAndYgot(t *testing.T) {
	yanglint, modules := testenv.Tool(t, "yanglint"), filepath.Join(testenv.Root(t), "models", "yang")
	c := lit(t)
	c.a.update(services+`[name=blocked "é" \\ <b>]/config`, everyServiceKey)
	c.a.update(services+"[name=segments]", `{"config": {"to": "C", "protection": "segment", "via": ["B"], "avoid": {"srlgs": [1]}},
		"segments": {"segment": [{"index": 1, "config": {"nodes": ["A", "X", "B"]}}]}}`)
	c.a.with(func() { c.a.power = []device.Reading{{At: gmpls.Endpoint{Port: "A-B"}, DBm: -0.001}} })
	c.second.Cut(simhw.AToB | simhw.BToA)
	c.run()
	for _, s := range c.sites {
		for kind, mode := range map[gnmi.GetRequest_DataType]string{gnmi.GetRequest_ALL: "data", gnmi.GetRequest_CONFIG: "config"} {
			response := must(s.client.Get(s.ctx, &gnmi.GetRequest{Type: kind, Encoding: gnmi.Encoding_JSON_IETF}))
			text, file := response.GetNotification()[0].GetUpdate()[0].GetVal().GetJsonIetfVal(), filepath.Join(t.TempDir(), "answer.json")
			must(0, os.WriteFile(file, text, 0o600))
			output, err := exec.Command(yanglint, "-p", modules, "-t", mode, filepath.Join(modules, "gmpls.yang"), file).CombinedOutput()
			if err != nil || len(output) > 0 {
				t.Errorf("yanglint: %v: %s\n%s", err, output, text)
			}
			var options []ytypes.UnmarshalOpt
			if kind == gnmi.GetRequest_CONFIG {
				options = append(options, &ytypes.PreferShadowPath{})
			}
			if root := (&models.Root{}); models.Unmarshal(text, root, options...) != nil || len(root.GetGmpls().TeLink) == 0 {
				t.Errorf("ygot: %v", models.Unmarshal(text, root, options...))
			}
		}
	}
}

func TestADryRunShowsTheRouteAndChangesNothing(t *testing.T) {
	c := lit(t)
	response := c.a.set(&gnmi.SetRequest{Extension: dryRun, Update: values(
		services+"[name=free]/config", `{"to": "C"}`, services+"[name=taken]/config", `{"to": "C", "thz": 193.1}`)})
	var root models.Root
	must(0, models.Unmarshal(response.GetExtension()[0].GetRegisteredExt().GetMsg(), &root))
	free, taken := root.Gmpls.GetService("free"), root.Gmpls.GetService("taken")
	if fmt.Sprint(free.GetRoute(), free.GetChannel()) != "[A B C]191.35 THz / 50 GHz" {
		t.Errorf("the route is %v on %s", free.GetRoute(), free.GetChannel())
	}
	if taken.GetStatus().String() != service.Blocked.String() || !strings.Contains(taken.GetReason(), "no route") {
		t.Errorf("the service on a taken channel is %v: %s", taken.GetStatus(), taken.GetReason())
	}
	if c.a.expect(services+"/name", `"s1"`); len(c.a.taken()) > 0 {
		t.Error("it was committed")
	}
}
