package ospf

import (
	"hash/fnv"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/ted/ospf/wire"
)

var foreignID = nodeID(100)

func foreignLSA(tb testing.TB, t wire.LSType, sequence wire.Sequence, age wire.Age) wire.LSA {
	return newLSA(tb, wire.Header{Key: wire.Key{Type: t, ID: 200 << 24, Advertiser: foreignID}, Sequence: sequence, Age: age}, []byte{1, 2, 3, 4})
}

// RFC 2328 §13: changes, flushes and restarts on a control network that loses,
// duplicates and reorders.
func TestConvergesOnABadNetwork(t *testing.T) {
	for seed := range uint64(40) {
		net := mesh(t, seed, 8, 4)
		net.loss, net.duplication = 0.2, 0.1
		net.delay, net.jitter = time.Duration(seed)*time.Millisecond, 10*time.Millisecond
		net.start()
		net.converge()
		for range 6 {
			for range 8 {
				r, id := net.routers[net.random.IntN(8)], gmpls.LinkID(1+net.random.IntN(3))
				switch n := net.random.IntN(12); {
				case n == 0:
					r.boot()
				case n < 5:
					r.Withdraw(id)
				default:
					r.advertise(r.link(id, gmpls.Metric(net.random.Uint32())))
				}
				net.queue.Advance(time.Duration(net.random.IntN(20)) * time.Millisecond)
			}
			net.converge()
		}
	}
}

func TestRunsRepeat(t *testing.T) {
	run := func() uint64 {
		net, sum := mesh(t, 1, 12, 6), fnv.New64()
		net.loss = 0.1
		net.tap = func(_ *router, packet []byte) bool {
			_, err := sum.Write(packet)
			return err == nil
		}
		net.start()
		net.converge()
		net.routers[3].crash()
		net.routers[7].boot()
		net.queue.Advance(61 * time.Minute)
		return sum.Sum64()
	}
	expect(t, "digest of all packets", run(), run())
}

// RFC 2328 §13.5, table 19: without loss, nothing is left unacknowledged.
func TestNoRetransmissionWithoutLoss(t *testing.T) {
	net := mesh(t, 1, 20, 15)
	net.start()
	net.converge()
	for metric := range gmpls.Metric(200) {
		r := net.routers[metric%3]
		r.advertise(r.link(1, metric))
		net.queue.Advance(700 * time.Microsecond)
	}
	net.converge()
	for _, r := range net.routers {
		expect(t, "retransmissions", r.Counters().LSAsRetransmitted, 0)
	}
}

// RFC 2328 §13 steps 1 and 2.
func TestBadLSAsAreRejectedAlone(t *testing.T) {
	net, r := chain(t, 2)
	corrupt := foreignLSA(t, wire.SummaryLSA, 1, 0)
	corrupt[20]++
	unaligned := newLSA(t, wire.Header{Key: wire.Key{Type: wire.AreaOpaqueLSA, Advertiser: foreignID}}, []byte{1, 2, 3})
	good := foreignLSA(t, wire.ExternalLSA, 1, 0)
	acks := record[*wire.Acknowledgement](r[0])
	r[0].hearLSAs(corrupt, unaligned, foreignLSA(t, 77, 1, 0), good)
	net.settle()
	expect(t, "rejected", r[0].Counters().LSAsRejected, 3)
	expect(t, "acknowledged", *acks, []*wire.Acknowledgement{{Headers: []wire.Header{good.Header()}}})
}

// RFC 2328 §13 step 4.
func TestUnknownFlushGoesNoFurther(t *testing.T) {
	net, r := chain(t, 3)
	size, acks := r[1].DatabaseSize(), record[*wire.Acknowledgement](r[1])
	r[1].hearLSAs(foreignLSA(t, wire.SummaryLSA, 1, wire.MaxAge))
	net.settle()
	expect(t, "LSAs", r[1].DatabaseSize(), size)
	expect(t, "acknowledgements", len(*acks), 1)
}

// RFC 2328 §13 steps 5a and 8.
func TestMinLSArrival(t *testing.T) {
	net, r := chain(t, 2)
	r[0].byID[1].Timers.MinLSArrival = time.Second
	version := func(s wire.Sequence) wire.LSA { return foreignLSA(t, wire.SummaryLSA, s, 0) }
	r[0].hearLSAs(version(5), version(6))
	expect(t, "too soon", r[0].Counters().LSAsTooSoon, 1)
	net.queue.Advance(time.Second)
	updates := record[*wire.Update](r[0])
	r[0].hearLSAs(version(6), version(4), version(4))
	expect(t, "returned once, aged by a hop", *updates, []*wire.Update{{LSAs: []wire.LSA{foreignLSA(t, wire.SummaryLSA, 6, 1)}}})
}

// RFC 2328 §13.6, §13.7.
func TestRetransmitsUntilAcknowledged(t *testing.T) {
	net, r := chain(t, 2)
	key := r[0].teKey(1)
	old := r[0].areas[0].database.lsas[key].raw.Header()
	net.tap = func(_ *router, packet []byte) bool { return wire.PeekType(packet) != wire.TypeUpdate }
	r[0].advertise(r[0].link(1, 11))
	net.queue.Advance(600 * time.Millisecond)
	r[0].hear(&wire.Acknowledgement{Headers: []wire.Header{old}})
	expect(t, "repeats", r[0].Counters().LSAsRetransmitted, 2)
	net.settle()
	expect(t, "listed when quiet", r[0].Interfaces()[0].Neighbours[0].Retransmissions, 1)
	net.tap = nil
	net.queue.Advance(3 * time.Second)
	net.converge()
}

// RFC 2328 §13.3, RFC 5250 §3.1 and §3.2: by flooding, and then by exchange.
func TestFloodingScopes(t *testing.T) {
	for lsType, floods := range map[wire.LSType]bool{
		wire.SummaryLSA: true, wire.ASBRSummaryLSA: true, wire.ExternalLSA: true,
		wire.LinkOpaqueLSA: false, wire.AreaOpaqueLSA: true, wire.ASOpaqueLSA: true,
	} {
		net, r := chain(t, 3)
		l := foreignLSA(t, lsType, 1, 0)
		r[1].hearLSAs(l)
		net.settle()
		expect(t, lsType.String()+" is flooded", r[2].byID[1].find(l.Key()) != nil, floods)
		r[0].boot()
		r[2].boot()
		net.converge()
		expect(t, lsType.String()+" is described onward", r[2].byID[1].find(l.Key()) != nil, floods)
		expect(t, lsType.String()+" is described back", r[0].byID[1].find(l.Key()).raw.Body(), l.Body())
	}
}

// RFC 5250 §3.1, §3.2.
func TestNoOpaqueLSAsWithoutTheOBit(t *testing.T) {
	net := newNetwork(t, 1, 2, [2]int{0, 1})
	r := net.routers[0]
	r.boot()
	r.hear(goodHello(r.id))
	net.queue.Advance(10 * time.Millisecond)
	descriptions := record[*wire.Description](r)
	r.hear(&wire.Description{Options: wire.OptionExternal, Flags: negotiationFlags, Sequence: 7})
	expect(t, "LSAs described", len((*descriptions)[0].Headers), 1)
	updates := record[*wire.Update](r)
	r.advertise(r.link(1, 1))
	net.settle()
	expect(t, "updates", len(*updates), 0)
}

// RFC 2328 §14, §12.4.
func TestAgeingAndRefresh(t *testing.T) {
	net, r := chain(t, 3)
	dead := r[2].id
	r[2].crash()
	net.queue.Advance(59 * time.Minute)
	expect(t, "links before MaxAge", len(r[0].links), 4)
	net.queue.Advance(62 * time.Second)
	expect(t, "links after MaxAge", len(r[0].links), 3)
	expect(t, "name", r[0].names[dead], "")
	net.queue.Advance(2 * time.Hour)
	expect(t, "LSAs", []int{r[0].DatabaseSize(), r[1].DatabaseSize()}, []int{9, 9})
	expect(t, "refreshes", r[1].versions()[r[0].teKey(1)], wire.InitialSequence+6)
}

// RFC 2328 §13.3 step 5: the acknowledgement has an age that ours has not.
func TestLSAThatExpiresInTransitIsAcknowledged(t *testing.T) {
	net, r := chain(t, 3)
	r[1].hearLSAs(foreignLSA(t, wire.SummaryLSA, 1, wire.MaxAge-1))
	net.settle()
	expect(t, "retransmissions", r[1].Counters().LSAsRetransmitted, 0)
}
