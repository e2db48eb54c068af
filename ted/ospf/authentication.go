package ospf

import (
	"fmt"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls/keychain"
	"github.com/gmplsd/gmplsd/ted/ospf/wire"
)

// SetKeys replaces an interface's keys, and leaves its adjacencies standing.
func (e *Engine) SetKeys(id InterfaceID, keys keychain.Chain) error {
	i := e.byID[id]
	if i == nil {
		return fmt.Errorf("OSPF has no interface %d", id)
	}
	if err := ValidateKeys(keys); err != nil {
		return fmt.Errorf("OSPF interface %d: %w", id, err)
	}
	i.Keys = slices.Clone(keys)
	for _, n := range i.neighbours {
		n.lastHello = nil
	}
	return nil
}

// ValidateKeys reports why OSPF cannot use a chain, if it cannot.
func ValidateKeys(keys keychain.Chain) error {
	for _, k := range keys {
		if k.Algorithm == keychain.MD5 && len(k.Secret.Bytes()) > wire.MaxMD5Secret {
			return fmt.Errorf("key %d: an MD5 secret has at most %d bytes in OSPF", k.ID, wire.MaxMD5Secret)
		}
	}
	return keys.Validate(wire.MaxKeyID)
}

// sign returns a packet as it goes on the wire, or nil if no key has started.
// The sequence number is the time in seconds, which never decreases, not even
// over a restart (RFC 2328 §D.3).
func (i *iface) sign(packet []byte) []byte {
	if len(i.Keys) == 0 {
		return packet
	}
	now := i.engine.clock.Now()
	key, ok := i.Keys.Sending(now)
	if !ok {
		return nil
	}
	return wire.Sign(packet, key, uint32(now.Unix()))
}

// isAuthentic follows RFC 2328 §D.5.
func (i *iface) isAuthentic(p wire.Packet, raw []byte) bool {
	if len(i.Keys) == 0 {
		return p.AuthType == wire.AuthNull
	}
	key, ok := i.Keys.Accepting(uint64(p.KeyID()), i.engine.clock.Now())
	return ok && p.AuthType == wire.AuthCryptographic && wire.Verify(raw, key)
}

// replayGuard refuses a neighbour's packets whose sequence numbers go back (RFC
// 2328 §D.5.3). A node serves Hellos ahead of the packets that wait, so the
// latest Hello does not count against those.
type replayGuard struct{ floor, hello uint32 }

func (g *replayGuard) admits(p wire.Packet) bool {
	sequence, isHello := p.AuthSequence(), p.Body.Type() == wire.TypeHello
	switch {
	case p.AuthType != wire.AuthCryptographic:
	case sequence < g.floor || isHello && sequence < g.hello:
		return false
	case isHello:
		g.floor, g.hello = max(g.floor, g.hello), sequence
	default:
		g.floor = sequence
	}
	return true
}
