package ospf

import (
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
)

func TestLSAsPastTheLimitAreRefusedAndFetchedLater(t *testing.T) {
	const limit = 30
	net := newNetwork(t, 1, 2, [2]int{0, 1})
	small, large := net.routers[0], net.routers[1]
	small.config.MaxLSAs = limit
	net.start()
	for id := range gmpls.LinkID(100) {
		large.advertise(large.link(id+2, 10))
	}
	net.settle()
	expect(t, "state", small.state(1), Full)
	expect(t, "held", small.DatabaseSize(), limit)
	expect(t, "refusals counted", small.Counters().LSAsRefused >= 108-limit, true)
	large.advertise(large.link(1, 77))
	net.settle()
	expect(t, "metric of a link that is held", small.links[large.tedKey(1)].Metric, 77)

	for id := range gmpls.LinkID(95) {
		large.Withdraw(id + 2)
	}
	net.queue.Advance(5 * time.Second)
	net.converge()
	expect(t, "held at last", small.DatabaseSize(), large.DatabaseSize())
}

func TestLargeLSAsMeetTheLimitOnBytes(t *testing.T) {
	net := newNetwork(t, 1, 2, [2]int{0, 1})
	small, large := net.routers[0], net.routers[1]
	small.config.MaxLSAs = 20
	net.start()
	net.converge()
	link := large.link(2, 10)
	link.SRLGs = make([]gmpls.SRLG, 6000)
	large.advertise(link)
	net.settle()
	expect(t, "refused", small.Counters().LSAsRefused, 1)
}
