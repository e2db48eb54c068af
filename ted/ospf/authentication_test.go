package ospf

import (
	"strings"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/keychain"
	"github.com/gmplsd/gmplsd/ted/ospf/wire"
)

func md5Key(id uint64, secret string) keychain.Key {
	return keychain.Key{ID: id, Algorithm: keychain.MD5, Secret: keychain.NewSecret(secret)}
}

func keyed(tb testing.TB, first, second keychain.Chain) (*network, []*router) {
	net := newNetwork(tb, 1, 2, [2]int{0, 1})
	net.routers[0].config.Interfaces[0].Keys, net.routers[1].config.Interfaces[0].Keys = first, second
	net.start()
	return net, net.routers
}

// RFC 2328 §D.5.
func TestOnlyTheSameKeyMakesANeighbour(t *testing.T) {
	good, sha := md5Key(1, "a"), md5Key(1, "a")
	sha.Algorithm = keychain.HMACSHA256
	for name, other := range map[string]keychain.Chain{"none": nil, "secret": {md5Key(1, "b")}, "ID": {md5Key(2, "a")}, "algorithm": {sha}} {
		net, r := keyed(t, keychain.Chain{good}, other)
		net.settle()
		for _, r := range r {
			expect(t, name, r.state(1), Down)
			expect(t, name+" refused", r.Counters().Dropped, Drops{Authentication: r.Counters().PacketsReceived})
		}
		expect(t, "error", r[1].SetKeys(1, keychain.Chain{good}), nil)
		net.queue.Advance(3 * time.Second)
		net.converge()
	}
	_, r := chain(t, 2)
	expect(t, "long secret refused", r[0].SetKeys(1, keychain.Chain{md5Key(1, strings.Repeat("x", 17))}) != nil, true)
}

// RFC 2328 §D.3, RFC 5709 §3.2.
func TestKeysRollOverAndTheLastStays(t *testing.T) {
	old, next := md5Key(1, "old"), md5Key(2, "next")
	old.SendUntil, old.AcceptUntil = time.Unix(60, 0), time.Unix(70, 0)
	next.Algorithm, next.AcceptFrom, next.SendFrom = keychain.HMACSHA512, time.Unix(50, 0), time.Unix(60, 0)
	next.SendUntil, next.AcceptUntil = time.Unix(120, 0), time.Unix(130, 0)
	net, r := keyed(t, keychain.Chain{old, next}, keychain.Chain{old, next})
	net.converge()
	changes := len(r[0].states)
	for _, expired := range []bool{false, true} {
		net.queue.Advance(100 * time.Second)
		expect(t, "expired", r[0].Interfaces()[0].KeyExpired, expired)
	}
	expect(t, "changes of state", len(r[0].states), changes)
	expect(t, "dropped", r[0].Counters().Dropped, Drops{})
	for id := range gmpls.LinkID(40) { // enough to fill packets, which must fit the MTU
		r[0].advertise(r[0].link(id+2, 10))
	}
	net.converge()
}

// RFC 2328 §D.5.3.
func TestReplaysAreRefusedButARestartIsNot(t *testing.T) {
	keys := keychain.Chain{md5Key(1, "a")}
	net, r := keyed(t, keys, keys)
	var old [][]byte
	net.tap = func(from *router, packet []byte) bool {
		if from == r[1] {
			old = append(old, packet)
		}
		return true
	}
	net.converge()
	net.tap = nil
	net.queue.Advance(10 * time.Second)
	r[1].boot()
	net.converge()
	expect(t, "replays in a restart", r[0].Counters().Dropped.Replay, 0)
	for _, packet := range old {
		r[0].Receive(1, r[1].id.Addr(), packet)
	}
	expect(t, "replays", r[0].Counters().Dropped.Replay, uint64(len(old)))
	expect(t, "state", r[0].state(1), Full)
}

func TestOneHelloMayOvertake(t *testing.T) {
	var guard replayGuard
	admits := func(body wire.Body, sequence byte) bool {
		return guard.admits(wire.Packet{AuthType: wire.AuthCryptographic, Auth: [8]byte{7: sequence}, Body: body})
	}
	hello, update := &wire.Hello{}, &wire.Update{}
	expect(t, "admitted", []bool{admits(hello, 5), admits(update, 4), admits(hello, 4), admits(hello, 6), admits(update, 4)},
		[]bool{true, true, false, true, false})
}
