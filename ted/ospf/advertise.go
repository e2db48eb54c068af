package ospf

import (
	"errors"
	"fmt"
	"net/netip"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/ted"
	"github.com/gmplsd/gmplsd/ted/ospf/wire"
)

// Advertise adds or changes one of the node's own TE links, which From.Link
// identifies, in its area. The TED has it on return, as other nodes will read
// it. Unchanged contents cause no new LSA.
func (e *Engine) Advertise(link ted.Link) error {
	body, err := e.linkBody(link)
	if err != nil {
		return fmt.Errorf("cannot advertise link %v: %w", link.From, err)
	}
	key := e.teKey(uint32(link.From.Link))
	for _, a := range e.areas {
		if a.id == link.Area {
			a.database.originate(key, body)
		} else {
			a.database.originate(key, nil)
		}
	}
	return nil
}

// Withdraw flushes one of the node's own TE links, if it is advertised.
func (e *Engine) Withdraw(id gmpls.LinkID) {
	if isInstance(id) {
		e.originateInAreas(e.teKey(uint32(id)), nil)
	}
}

func (e *Engine) originateInAreas(key wire.Key, body []byte) {
	for _, a := range e.areas {
		a.database.originate(key, body)
	}
}

// isInstance reports whether a link's identifier can number its TE LSA. Instance
// zero carries the router address, and the highest two the fabric.
func isInstance(id gmpls.LinkID) bool { return id != 0 && id < portsInstance }

func (e *Engine) teKey(instance uint32) wire.Key {
	return wire.Key{Type: wire.AreaOpaqueLSA, ID: wire.OpaqueID(wire.OpaqueTE, instance), Advertiser: e.id}
}

func (e *Engine) linkBody(link ted.Link) ([]byte, error) {
	if link.From.Node != e.id {
		return nil, fmt.Errorf("it does not leave this node, %v", e.id)
	}
	if _, ok := e.searchArea(link.Area); !ok {
		return nil, fmt.Errorf("no OSPF interface is in its area, %v", link.Area)
	}
	if link.MultiAccess {
		return nil, errors.New("it is not point-to-point")
	}
	if !isInstance(link.From.Link) {
		return nil, fmt.Errorf("its identifier is not between 1 and %d", portsInstance-1)
	}
	for _, address := range []netip.Addr{link.LocalAddress, link.RemoteAddress} {
		if address.IsValid() && !address.Is4() {
			return nil, fmt.Errorf("%v is not an IPv4 address", address)
		}
	}
	tlv := toWire(link)
	if err := tlv.Validate(e.id); err != nil {
		return nil, err
	}
	body := wire.TE{Links: []wire.TELink{tlv}}.Marshal()
	if len(body) > wire.MaxBodySize {
		return nil, fmt.Errorf("it takes %d bytes, and an LSA holds %d", len(body), wire.MaxBodySize)
	}
	return body, nil
}

func toWire(link ted.Link) wire.TELink {
	tlv := wire.TELink{
		Present: wire.HasType | wire.HasID | wire.HasMetric | wire.HasColours | wire.HasIdentifiers,
		Type:    wire.PointToPoint, ID: link.To.Node, LocalID: link.From.Link, RemoteID: link.To.Link,
		Metric: link.Metric, Colours: link.Colours, Protection: link.Protection, Delay: link.Delay,
		SRLGs: link.SRLGs, Capabilities: link.Capabilities, Unknown: extrasToWire(link),
	}
	if link.LocalAddress.IsValid() {
		tlv.Present |= wire.HasLocalAddresses
		tlv.LocalAddresses = []netip.Addr{link.LocalAddress}
	}
	if link.RemoteAddress.IsValid() {
		tlv.Present |= wire.HasRemoteAddresses
		tlv.RemoteAddresses = []netip.Addr{link.RemoteAddress}
	}
	if link.Protection != 0 {
		tlv.Present |= wire.HasProtection
	}
	if len(link.SRLGs) > 0 {
		tlv.Present |= wire.HasSRLGs
	}
	if link.Delay != 0 {
		tlv.Present |= wire.HasDelay
	}
	return tlv
}

// originateIdentity advertises the router address (RFC 3630 §2.4.1) and the
// hostname, which has one scope only (RFC 5642 §3.1.1).
func (e *Engine) originateIdentity() {
	e.originateInAreas(e.teKey(0), wire.TE{RouterAddress: e.id.Addr()}.Marshal())
	information := wire.RouterInformation{Capabilities: []byte{wire.CapabilityTE, 0, 0, 0}, Hostname: e.hostname}
	if e.namesWidely {
		e.domain.originate(informationKey(wire.ASOpaqueLSA, e.id), information.Marshal())
		information.Hostname = ""
	}
	information.Unknown = e.failures
	e.originateInAreas(informationKey(wire.AreaOpaqueLSA, e.id), information.Marshal())
}

func informationKey(scope wire.LSType, advertiser gmpls.NodeID) wire.Key {
	return wire.Key{Type: scope, ID: wire.OpaqueID(wire.OpaqueRouterInformation, 0), Advertiser: advertiser}
}
