package lmp

import (
	"cmp"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/timer"
	"github.com/gmplsd/gmplsd/lmp/wire"
)

// port names a data link throughout a test network: its hundreds are its node.
type port = gmpls.InterfaceID

// network runs engines in virtual time. Node n's channel 10m+k leads to node
// m's channel 10n+k.
type network struct {
	tb     testing.TB
	queue  *timer.Queue
	world  *timer.Clock
	random *rand.Rand
	nodes  []*node // from 1

	fibres map[port]port // where each port's outgoing fibre ends
	cut    map[port]bool // by sending port

	delay, jitter     time.Duration
	loss, duplication float64
	drop              func(from *node, channel ChannelID, t wire.Type) bool
	sent              [][]byte
	record            bool
}

type node struct {
	*Engine
	net      *network
	config   Config
	clock    *timer.Clock
	links    []LinkStatus
	channels []ChannelStatus
	onLink   func(LinkStatus)
	// process, if set, runs the node on a queue of its own.
	process *process
}

func newNetwork(tb testing.TB, nodes int, seed uint64) *network {
	q := timer.NewQueue(time.Unix(1e9, 0))
	w := &network{
		tb: tb, queue: q, world: q.NewClock(), random: rand.New(rand.NewPCG(seed, 4204)),
		nodes: []*node{nil}, fibres: map[port]port{}, cut: map[port]bool{}, delay: time.Millisecond,
	}
	for i := range nodes {
		w.nodes = append(w.nodes, &node{net: w, config: Config{Node: gmpls.NodeID(i + 1)}})
	}
	return w
}

// pair returns two nodes with ports 101… meeting ports 201… in one link.
func pair(tb testing.TB, fibres int, supervisory bool) (w *network, a, b *node) {
	w = newNetwork(tb, 2, 1)
	w.connect(101, 201, fibres, supervisory)
	return w, w.nodes[1], w.nodes[2]
}

func (w *network) at(p port) *node   { return w.nodes[p/100] }
func linkOf(first port) gmpls.LinkID { return gmpls.LinkID(first) + 1000 }

// connect adds a TE link whose ports count up from a and from b.
func (w *network) connect(a, b port, fibres int, supervisory bool) {
	for _, ends := range [][2]port{{a, b}, {b, a}} {
		n, far := w.at(ends[0]), w.at(ends[1]).config.Node
		l := LinkConfig{
			ID: linkOf(ends[0]), Neighbour: far, Supervisory: supervisory,
			Switching: gmpls.SwitchingLambda, Encoding: gmpls.EncodingLambda, Bandwidth: 1.25e9,
		}
		for i := range port(fibres) {
			l.DataLinks = append(l.DataLinks, DataLinkConfig{ID: ends[0] + i})
			w.fibres[ends[0]+i] = ends[1] + i
		}
		n.config.Links = append(n.config.Links, l)
		if c := (ChannelConfig{ChannelID(10 * far), far}); !slices.Contains(n.config.Channels, c) {
			n.config.Channels = append(n.config.Channels, c)
		}
	}
}

// swap exchanges the fibre pairs at two ports.
func (w *network) swap(p, q port) {
	farP, farQ := w.fibres[p], w.fibres[q]
	w.fibres[p], w.fibres[farQ], w.fibres[q], w.fibres[farP] = farQ, p, farP, q
}

// boot gives the node a fresh engine.
func (n *node) boot() {
	w := n.net
	if n.clock != nil {
		n.clock.Stop()
	}
	if n.clock = w.queue.NewClock(); n.process != nil {
		n.clock = n.process.queue.NewClock()
	}
	var err error
	if n.Engine, err = New(n.config, n, n.clock, w.random); err != nil {
		w.tb.Fatal(err)
	}
	n.Start()
}

func (w *network) start() {
	w.tb.Helper()
	for _, n := range w.nodes[1:] {
		n.boot()
	}
	w.settle()
	w.clearHistory()
}

func (w *network) clearHistory() {
	for _, n := range w.nodes[1:] {
		n.links, n.channels = nil, nil
	}
}

func (w *network) settle() {
	w.tb.Helper()
	if !w.queue.Settle(time.Minute) {
		w.tb.Fatal("the network does not go quiet")
	}
}

func (w *network) wait(d time.Duration) { w.queue.Advance(d) }

// after is for what is in flight, which does not count as work.
func (w *network) after(d time.Duration, fire func()) { w.world.NewTimer(fire).StartIdle(d) }

func (n *node) Send(channel ChannelID, message []byte) {
	w := n.net
	if w.record {
		w.sent = append(w.sent, message)
	}
	if w.drop != nil && w.drop(n, channel, wire.PeekType(message)) {
		return
	}
	copies, far := 1, w.nodes[channel/10]
	if w.random.Float64() < w.duplication {
		copies++
	}
	for range copies {
		if w.random.Float64() >= w.loss {
			w.after(w.delay+time.Duration(w.random.Float64()*float64(w.jitter)), func() {
				if far.Engine != nil {
					far.process.run(func() { far.Receive(ChannelID(10*n.config.Node)+channel%10, message) })
				}
			})
		}
	}
}

func (n *node) SendTest(p port, message []byte) {
	w := n.net
	if far := w.fibres[p]; far != 0 && !w.cut[p] {
		w.after(w.delay, func() { w.at(far).process.runLast(func() { w.at(far).ReceiveTest(far, message) }) })
	}
}

func (n *node) ChannelChanged(s ChannelStatus) { n.channels = append(n.channels, s) }

func (n *node) LinkChanged(s LinkStatus) {
	n.links = append(n.links, s)
	if n.onLink != nil {
		n.onLink(s)
	}
}

func dropAll(*node, ChannelID, wire.Type) bool { return true }

func (w *network) status(p port) DataLinkStatus {
	s, _ := w.at(p).DataLink(p)
	return s
}

func (w *network) ports() []port { return slices.Sorted(maps.Keys(w.fibres)) }

// wantUsable checks that the ports, or all ports, are usable and mapped as the fibres run.
func (w *network) wantUsable(ports ...port) {
	w.tb.Helper()
	if ports == nil {
		ports = w.ports()
	}
	for _, p := range ports {
		if s := w.status(p); !s.Usable || s.RemoteInterface != w.fibres[p] {
			w.tb.Fatalf("at %v, port %d should be usable and meet %d: %+v", w.queue.Elapsed(), p, w.fibres[p], s)
		}
	}
}

func (w *network) wantProblem(p port, problem Problem, reason string) {
	w.tb.Helper()
	if s := w.status(p); s.Usable || s.Problem != problem || !strings.Contains(s.Reason, reason) {
		w.tb.Fatalf("port %d should be %s because %q: %+v", p, problem, reason, s)
	}
}

// wantFaults checks that just the fibres leaving these ports are blamed, at both ends.
func (w *network) wantFaults(from ...port) {
	w.tb.Helper()
	for _, p := range w.ports() {
		want := slices.Contains(from, p)
		if near, far := w.status(p), w.status(w.fibres[p]); near.TransmitFault != want || far.ReceiveFault != want {
			w.tb.Fatalf("at %v, fault from port %d should be %v:\n%+v\n%+v", w.queue.Elapsed(), p, want, near, far)
		}
	}
}

// wantNoChange checks that no host has heard of its links since the history was cleared.
func (w *network) wantNoChange() {
	w.tb.Helper()
	for _, n := range w.nodes[1:] {
		if len(n.links) > 0 {
			w.tb.Fatalf("node %d was told %+v", n.config.Node, n.links)
		}
	}
}

// forbidFaults fails the test if any other fibre is blamed, however briefly.
func (w *network) forbidFaults(except ...port) {
	for _, n := range w.nodes[1:] {
		n.onLink = func(l LinkStatus) {
			for _, d := range l.DataLinks {
				if d.TransmitFault && !slices.Contains(except, d.ID) || d.ReceiveFault && !slices.Contains(except, w.fibres[d.ID]) {
					w.tb.Fatalf("at %v, a sound fibre is blamed: %+v", w.queue.Elapsed(), d)
				}
			}
		}
	}
}

// roughen gives the control network loss, duplication, reordering and round trips of up to 100 ms.
func (w *network) roughen() {
	w.loss, w.duplication, w.delay, w.jitter = 0.2, 0.1, 25*time.Millisecond, 25*time.Millisecond
}

func (w *network) verify(first port) {
	w.tb.Helper()
	if err := w.at(first).Verify(linkOf(first)); err != nil {
		w.tb.Fatal(err)
	}
	w.settle()
}

// inject hands node 1 a message as if from a neighbour, and returns its answers.
func (w *network) inject(channel ChannelID, t wire.Type, objects ...wire.Object) string {
	w.tb.Helper()
	b, err := wire.Message{Type: t, Objects: objects}.Marshal()
	if err != nil {
		w.tb.Fatal(err)
	}
	w.record, w.sent = true, nil
	w.nodes[1].Receive(channel, b)
	var answers strings.Builder
	for _, b := range w.sent {
		m, err := wire.Parse(b)
		if err = cmp.Or(err, m.Validate()); err != nil {
			w.tb.Fatal(err)
		}
		fmt.Fprintln(&answers, m)
	}
	return answers.String()
}

// laterID is higher than any message ID that the engines have used.
func (w *network) laterID() wire.MessageID { return wire.MessageID(w.queue.Now().UnixMilli()) + 1e6 }

func wantText(t *testing.T, got string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(got, part) {
			t.Errorf("%q lacks %q", got, part)
		}
	}
}

func forSeeds(t *testing.T, test func(t *testing.T, seed uint64)) {
	for seed := range uint64(60) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) { test(t, seed) })
	}
}
