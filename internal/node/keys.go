package node

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/keychain"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/gmpls/rsvp/integrity"
	"github.com/gmplsd/gmplsd/ted/ospf"
)

// KeyExpired stands while a chain's last key stays in use past its lifetime
// (RFC 2328 §D.3, RFC 2747 §5.3).
const KeyExpired AlarmKind = "key-expired"

// keyCheckInterval is the most by which that alarm is late.
const keyCheckInterval = 10 * time.Second

// Keys authenticate OSPF and RSVP. The zero value authenticates nothing.
type Keys struct {
	// Default serves whoever is not listed, nodes that are no neighbours included.
	Default    PeerKeys
	Neighbours map[gmpls.NodeID]PeerKeys
	// Attachments has OSPF's keys by the name of the interface.
	Attachments map[string]keychain.Chain
}

// PeerKeys are those shared with one node. An empty chain means no authentication.
type PeerKeys struct {
	OSPF, RSVP keychain.Chain
	// HandshakeOptional is for a neighbour that answers no Challenge (RFC 2747 §4.3).
	HandshakeOptional bool
}

func (k Keys) with(neighbour gmpls.NodeID) PeerKeys {
	if keys, listed := k.Neighbours[neighbour]; listed {
		return keys
	}
	return k.Default
}

func (k Keys) on(a Attachment) keychain.Chain {
	if chain, listed := k.Attachments[a.Name]; listed {
		return chain
	}
	return k.Default.OSPF
}

// validate includes the keys that no neighbour uses yet.
func (k Keys) validate() (err error) {
	all := []PeerKeys{k.Default}
	for _, id := range slices.Sorted(maps.Keys(k.Neighbours)) {
		all = append(all, k.Neighbours[id])
	}
	for _, name := range slices.Sorted(maps.Keys(k.Attachments)) {
		all = append(all, PeerKeys{OSPF: k.Attachments[name]})
	}
	for _, keys := range all {
		err = cmp.Or(err, ospf.ValidateKeys(keys.OSPF), integrity.Config{Distant: keys.RSVP}.Validate())
	}
	return err
}

// SetKeys replaces all keys, and leaves the adjacencies standing. With an error
// nothing changes.
func (n *Node) SetKeys(keys Keys) error {
	if err := keys.validate(); err != nil {
		return err
	}
	n.config.Keys = keys
	err := n.integrity.Reconfigure(n.integrityConfig())
	for _, i := range n.ospfInterfaces() {
		err = cmp.Or(err, n.ospf.SetKeys(i.ID, i.Keys))
	}
	n.checkKeys()
	return err
}

func (n *Node) buildIntegrity() (err error) {
	if err := n.config.Keys.validate(); err != nil {
		return err
	}
	n.keyCheck = n.world.Clock.NewTimer(n.checkKeys)
	n.integrity, err = integrity.New(n.integrityConfig(), integrityHost{n}, n.world.Clock, n.world.Rand)
	return err
}

// integrityConfig lists the neighbours without keys too, which would otherwise
// count as distant.
func (n *Node) integrityConfig() integrity.Config {
	keys := n.config.Keys
	config := integrity.Config{Distant: keys.Default.RSVP, Neighbours: map[gmpls.NodeID]integrity.Neighbour{}}
	for _, c := range n.channels {
		shared := keys.with(c.Neighbour)
		config.Neighbours[c.Neighbour] = integrity.Neighbour{Keys: shared.RSVP, HandshakeOptional: shared.HandshakeOptional}
	}
	return config
}

// checkKeys keeps one alarm for all uses, as they mostly share a chain.
func (n *Node) checkKeys() {
	var expired []string
	check := func(chain keychain.Chain, use string) {
		if len(chain) > 0 {
			n.keyCheck.StartIdle(keyCheckInterval)
		}
		if chain.Expired(n.world.Clock.Now()) && !slices.Contains(expired, use) {
			expired = append(expired, use)
		}
	}
	keys := n.config.Keys
	for _, c := range n.channels {
		if n.routes(c) {
			check(keys.with(c.Neighbour).OSPF, "OSPF with "+n.Name(c.Neighbour))
		}
		check(keys.with(c.Neighbour).RSVP, "RSVP with "+n.Name(c.Neighbour))
	}
	for _, a := range n.config.Routing.Attachments {
		check(keys.on(a), "OSPF on "+a.Name)
	}
	check(keys.Default.RSVP, "RSVP with distant nodes")
	text := fmt.Sprintf("the last key has expired, and stays in use, for %s", strings.Join(expired, ", "))
	n.setAlarm(0, Alarm{Kind: KeyExpired, Text: text}, len(expired) > 0)
}

// integrityHost takes what RSVP's authentication says.
type integrityHost struct{ *Node }

// Send takes the handshake, and the repeats of recent messages that follow it.
// Those may have been meant for the neighbour before it restarted, and a Path
// from then would set a live LSP up anew. So state is left to signalling, which
// repeats it as it now stands.
func (h integrityHost) Send(to gmpls.NodeID, message []byte) {
	switch rsvp.PeekType(message) {
	case rsvp.TypeChallenge, rsvp.TypeIntegrityResponse, rsvp.TypeHello, rsvp.TypeNotify, rsvp.TypeAck:
		h.sendRSVP(to, message, false)
	default:
	}
}

func (h integrityHost) Dropped(peer gmpls.NodeID, cause integrity.Cause) {
	if cause != integrity.AwaitingHandshake { // That follows every start, and the message is sent again.
		h.drop(peer, gmpls.RSVP, string(cause))
	}
}
