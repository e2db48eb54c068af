package daemon

import (
	"context"
	"slices"
	"strings"
	"sync"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/lmp"
	"github.com/gmplsd/gmplsd/ted/ospf"
)

// metrics follows the node's changes, so that a scrape asks little of the loop.
type metrics struct {
	daemon        *Daemon
	registry      *prometheus.Registry
	packets       map[packetFate]prometheus.Counter
	storeFailures prometheus.Counter

	mutex     sync.Mutex
	services  map[string]service.State
	adjacency node.Adjacency
}

type packetFate struct {
	protocol gmpls.Protocol
	fate     string
}

func newMetrics(d *Daemon) *metrics {
	m := &metrics{
		daemon: d, registry: prometheus.NewRegistry(),
		packets:       map[packetFate]prometheus.Counter{},
		storeFailures: prometheus.NewCounter(prometheus.CounterOpts{Name: "gmplsd_store_failures_total", Help: "Writes to the store that failed."}),
		services:      map[string]service.State{},
	}
	packets := prometheus.NewCounterVec(prometheus.CounterOpts{
		Name: "gmplsd_packets_total", Help: "Control packets: received, sent, unsent, or lost to an overrun of the loop.",
	}, []string{"protocol", "fate"})
	for _, protocol := range []gmpls.Protocol{gmpls.RSVP, gmpls.OSPF, gmpls.LMP} {
		for _, fate := range []string{"received", "sent", "unsent", "overrun"} {
			m.packets[packetFate{protocol, fate}] = packets.WithLabelValues(protocol.String(), fate)
		}
	}
	m.registry.MustRegister(m, packets, m.storeFailures, collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	return m
}

func (m *metrics) count(p gmpls.Packet, fate string) { m.packets[packetFate{p.Protocol, fate}].Inc() }

func (m *metrics) follow(changes node.Changes) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	for name, status := range changes.Services {
		if delete(m.services, name); status != nil {
			m.services[name] = status.State
		}
	}
	if changes.Adjacency != nil {
		m.adjacency = *changes.Adjacency
	}
}

// Describe declares nothing, which leaves the collector unchecked.
func (*metrics) Describe(chan<- *prometheus.Desc) {}

// Collect answers a scrape.
func (m *metrics) Collect(out chan<- prometheus.Metric) {
	s := scrape(out)
	m.collectState(s)
	lsps, crossConnects := m.daemon.northbound.Traffic()
	s.gauge("lsps", "LSPs that start at, pass through or end at this node.", lsps)
	s.gauge("cross_connects", "Cross-connects that the switch has confirmed.", crossConnects)
	for _, r := range m.daemon.guard.Totals() {
		s.counter("packets_dropped_total", "Packets over their sender's rate, malformed or not genuine.", r.Packets,
			"neighbour", senderName(r.Sender), "protocol", r.Protocol.String(), "cause", r.Cause)
	}
	ctx, cancel := context.WithTimeout(context.Background(), loopPatience)
	defer cancel()
	type reading struct {
		node.Counters
		links int
	}
	r, err := ask(ctx, m.daemon, func(n *node.Node) reading { return reading{n.Counters(), n.TEDLinks()} })
	if s.gauge("loop_answering", "Whether the node's loop answered this scrape.", one(err == nil)); err != nil {
		return
	}
	s.gauge("ted_links", "Links that the node could route over.", r.links)
	s.gauge("ospf_lsas", "Size of the link-state database.", r.LSAs)
	s.counter("packets_refused_total", "Datagrams that were not from a peer to this node.", m.daemon.transport.Refused())
	s.counter("rsvp_signed_total", "RSVP messages that were sent with INTEGRITY.", r.Integrity.Signed)
	s.counter("rsvp_authenticated_total", "RSVP messages whose INTEGRITY was found good.", r.Integrity.Accepted)
	for protocol, counts := range map[string][2]uint64{
		"lmp":  {r.LMP.Retransmissions, r.LMP.Malformed},
		"ospf": {r.OSPF.LSAsRetransmitted, r.OSPF.Dropped.Malformed + r.OSPF.Dropped.Checksum},
		"rsvp": {r.RSVP.Retransmitted, r.RSVP.Malformed},
	} {
		s.counter("retransmissions_total", "Messages, or for OSPF LSAs, that were sent again.", counts[0], "protocol", protocol)
		s.counter("malformed_total", "Messages that could not be read.", counts[1], "protocol", protocol)
	}
}

func (m *metrics) collectState(s scrape) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	a := m.adjacency
	s.gauge("info", "The node and its program.", 1, "name", m.daemon.config.Name, "router_id", m.daemon.config.RouterID.String(), "version", Version())
	s.gauge("switch_in_contact", "Whether the driver has the switch.", one(a.InContact))
	s.gauge("recovering", "Whether the recovery period after a restart is running.", one(a.Recovering))
	states := map[service.State]int{service.SettingUp: 0, service.Up: 0, service.Blocked: 0, service.Down: 0}
	for _, state := range m.services {
		states[state]++
	}
	for state, count := range states {
		s.gauge("services", "Services that start at this node.", count, "state", state.String())
	}
	kinds := map[node.AlarmKind]int{node.LinkFailed: 0, node.ControlChannelDown: 0, node.SwitchUnreachable: 0, node.KeyExpired: 0, node.StoreUnwritable: 0}
	for _, alarm := range a.Alarms {
		kinds[alarm.Kind]++
	}
	for kind, count := range kinds {
		s.gauge("alarms", "Alarms that stand.", count, "kind", string(kind))
	}
	for _, c := range a.Channels {
		up := upOn(c)
		for protocol, isUp := range map[string]bool{"lmp": up.lmp, "ospf": up.ospf, "rsvp": up.rsvp} {
			s.gauge("control_channel_up", "Whether a protocol has its neighbour on a control channel.", one(isUp),
				"neighbour", c.Neighbour.String(), "local", c.Local.String(), "remote", c.Remote.String(), "protocol", protocol)
		}
	}
	for _, i := range a.Attachments {
		s.gauge("ospf_interface_adjacencies", "Routers with which an OSPF interface is Full.", adjacencies(i.Status), "interface", i.Name)
	}
	for _, link := range a.Links {
		s.gauge("link_usable_ports", "Fibre pairs of a TE link that can take a service.", usablePorts(link), "link", link.Name)
	}
}

// scrape takes metrics, each with its labels as names and values in turn.
type scrape chan<- prometheus.Metric

func (s scrape) gauge(name, help string, value int, labels ...string) {
	s.add(prometheus.GaugeValue, name, help, float64(value), labels)
}

func (s scrape) counter(name, help string, value uint64, labels ...string) {
	s.add(prometheus.CounterValue, name, help, float64(value), labels)
}

func (s scrape) add(kind prometheus.ValueType, name, help string, value float64, pairs []string) {
	labels := prometheus.Labels{}
	for pair := range slices.Chunk(pairs, 2) {
		labels[pair[0]] = strings.ToValidUTF8(pair[1], "?")
	}
	s <- prometheus.MustNewConstMetric(prometheus.NewDesc("gmplsd_"+name, help, nil, labels), kind, value)
}

func one(holds bool) int {
	if holds {
		return 1
	}
	return 0
}

// protocolsUp says which protocols have their neighbour on a control channel.
type protocolsUp struct{ lmp, ospf, rsvp bool }

func upOn(c node.ChannelStatus) protocolsUp {
	return protocolsUp{c.LMP.State == lmp.ChannelUp, adjacencies(c.OSPF) > 0, c.RSVPUp}
}

func adjacencies(i ospf.InterfaceStatus) (full int) {
	for _, n := range i.Neighbours {
		full += one(n.State == ospf.Full)
	}
	return full
}

func usablePorts(link node.LinkStatus) (usable int) {
	for _, port := range link.Ports {
		usable += one(port.LMP.Usable)
	}
	return usable
}
