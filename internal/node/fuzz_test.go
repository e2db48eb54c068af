package node_test

import (
	"bytes"
	"math/rand/v2"
	"regexp"
	"slices"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/drivers/sim"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/simhw"
	"github.com/gmplsd/gmplsd/ted/ospf/wire"
)

var fuzzedSchemes = []gmpls.Scheme{"", gmpls.OnePlusOne, gmpls.OnePlusOneBidirectional, gmpls.SharedMesh, gmpls.Segment}

// life is a service across a ring of four with one diagonal, and its record.
type life struct {
	*network
	service *order
	record  []byte
}

func newLife(t *testing.T) *life {
	n := chain(t, 4, true)
	n.join(n.sites[3], n.sites[0], 4, true)
	n.join(n.sites[1], n.sites[3], 4, true)
	n.passes = func(p gmpls.Packet) bool { return n.hosts[p.To] != nil }
	return &life{network: n}
}

// begin takes the service as far as the first cut.
func (l *life) begin(scheme uint8) {
	for _, s := range l.sites {
		l.newController(s).Start()
	}
	l.queue.Advance(time.Second)
	l.service = l.order(l.sites[0], l.sites[2], func(o *service.Order) {
		o.Protection, o.Restore, o.Revertive, o.WaitToRestore = fuzzedSchemes[int(scheme)%len(fuzzedSchemes)], true, true, time.Second
	})
	l.queue.Advance(time.Second)
	l.spans[1].Cut(simhw.Both)
	l.queue.Advance(time.Second)
}

// newController takes every LSP for the service's, whatever name it was given.
func (l *life) newController(s *site) *node.Node {
	s.clock = l.queue.NewClock()
	s.Node = must(node.New(s.config, node.World{
		Clock: s.clock, Rand: rand.New(rand.NewPCG(l.rand.Uint64(), 0)), Driver: sim.New(s.clock, s.hardware), Send: l.send,
		Observe: func(event node.Event) {
			switch e := event.(type) {
			case node.ServiceSaved:
				l.record = e.Record
			case node.ClientAssigned:
				if e.Port == 1 && (s == l.sites[0] || s == l.sites[2]) {
					l.plugIn(s, e.Port, l.orders["s1"])
				}
			}
		},
	}))
	return s.Node
}

func (l *life) restartHead() *node.Node {
	l.sites[0].clock.Stop()
	return l.newController(l.sites[0])
}

// end repairs the fibre, cuts another, and deletes whatever the head-end has.
func (l *life) end() {
	l.queue.Advance(4 * time.Second)
	l.spans[1].Repair(simhw.Both)
	l.queue.Advance(2 * time.Second)
	l.spans[0].Cut(simhw.Both)
	l.queue.Advance(time.Second)
	for _, s := range l.sites[0].Services() {
		if err := l.sites[0].Delete(s.Order.Name); err != nil {
			l.Error(err)
		}
	}
	if !l.queue.Settle(2 * time.Minute) {
		l.Error("the network does not come to rest")
	}
}

func addRandomScripts(f *testing.F, length int) {
	random := rand.New(rand.NewPCG(1, 0))
	for scheme := range uint8(2 * len(fuzzedSchemes)) {
		script := make([]byte, length)
		for i := range script {
			script[i] = byte(random.Uint32())
		}
		f.Add(scheme, script)
	}
}

var jsonField = regexp.MustCompile(`"([a-z-]+)":("[^"]*"|\w+)?`)

// FuzzResume restarts a head-end with a record in which fields are missing or
// have other values. It must refuse the record, or carry on and come to rest.
func FuzzResume(f *testing.F) {
	addRandomScripts(f, 4)
	f.Fuzz(func(t *testing.T, scheme uint8, script []byte) {
		l := newLife(t)
		l.begin(scheme)
		record := l.record
		for script = script[:min(len(script), 20)]; len(script) >= 2; script = script[2:] {
			fields := jsonField.FindAllSubmatchIndex(record, -1)
			at, other := fields[int(script[0])%len(fields)], fields[int(script[1])%len(fields)]
			values := []string{"0", "1", "2", "3", "65535", "true", "null", `""`, `"AA=="`, `"192.0.2.1"`, `"192.0.2.4"`, `"192.0.2.9"`}
			from, to, text := at[4], at[5], values[int(script[1])%len(values)]
			if from < 0 || script[1] >= 192 {
				from, to, text = at[2], at[3], string(record[other[2]:other[3]])
			}
			record = slices.Concat(record[:from], []byte(text), record[to:])
		}
		if head := l.restartHead(); head.Resume([]service.Order{l.service.Order}, map[string][]byte{l.service.Name: record}) == nil {
			head.Start()
			l.end()
		}
	})
}

// FuzzTampering changes bytes of the messages between whole nodes, and mends the
// checksums, so that what passes a decoder goes on to the TED, the route search
// and the services. The network must come to rest.
func FuzzTampering(f *testing.F) {
	addRandomScripts(f, 120)
	f.Fuzz(func(t *testing.T, scheme uint8, script []byte) {
		l := newLife(t)
		script, passed, hasAddressee := script[:min(len(script), 400)], 0, l.passes
		l.passes = func(p gmpls.Packet) bool {
			if len(script) < 4 || !hasAddressee(p) || !carriesNews(p, scheme%2 == 1) {
				return hasAddressee(p)
			}
			if passed++; passed <= int(script[0]%8) {
				return true
			}
			p.Payload = tampered(p, int(script[1])<<8|int(script[2]), script[3])
			script, passed = script[4:], 0
			l.clock.NewTimer(func() { l.hosts[p.To].Receive(p) }).StartIdle(ms)
			return false
		}
		l.begin(scheme)
		l.restartHead().Start()
		l.end()
	})
}

// carriesNews picks the LSAs or else the signalling.
func carriesNews(p gmpls.Packet, routing bool) bool {
	if routing {
		return p.Protocol == gmpls.OSPF && wire.PeekType(p.Payload) == wire.TypeUpdate
	}
	return p.Protocol == gmpls.RSVP && !slices.Contains([]rsvp.MessageType{rsvp.TypeHello, rsvp.TypeAck}, rsvp.PeekType(p.Payload))
}

func tampered(p gmpls.Packet, at int, value byte) []byte {
	change := func(b []byte) []byte {
		if b = bytes.Clone(b); len(b) > 0 {
			b[at%len(b)] = value >> (at >> 13) // Small numbers mean most.
		}
		return b
	}
	if p.Protocol == gmpls.RSVP {
		message := change(p.Payload)
		message[2], message[3] = 0, 0 // no checksum
		return message
	}
	packet := must(wire.Parse(p.Payload))
	update := packet.Body.(*wire.Update)
	for i, lsa := range update.LSAs {
		update.LSAs[i] = must(wire.NewLSA(lsa.Header(), change(lsa.Body())))
	}
	return must(packet.Marshal())
}
