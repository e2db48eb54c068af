package wire

import (
	"errors"
	"fmt"
	"net/netip"

	"github.com/gmplsd/gmplsd/gmpls"
)

// TE is the body of a TE LSA. RFC 3630 §2.4 allows it one top-level TLV, but
// FRR sends a router address and a link together, so any number are read.
type TE struct {
	RouterAddress netip.Addr // if it is given
	Links         []TELink
	Unknown       []TLV
}

const (
	tlvRouterAddress = 1
	tlvLink          = 2
)

var errRepeated = errors.New("may appear only once")

// ParseTE reads the body of a TE LSA. It leaves the sense of each link to
// TELink.Validate.
func ParseTE(body []byte) (TE, error) {
	var te TE
	if err := eachTLV(body, te.read); err != nil {
		return TE{}, fmt.Errorf("TE LSA: %w", err)
	}
	return te, nil
}

func (te *TE) read(t TLV) error {
	switch t.Type {
	case tlvRouterAddress:
		if te.RouterAddress.IsValid() {
			return errRepeated
		}
		if err := t.needs(4); err != nil {
			return err
		}
		te.RouterAddress = parseAddress(t.Value)
	case tlvLink:
		te.Links = append(te.Links, TELink{})
		return eachTLV(t.Value, te.Links[len(te.Links)-1].read)
	default:
		te.Unknown = append(te.Unknown, t)
	}
	return nil
}

// Marshal returns the bytes of the body. Known TLVs come in the order of their
// types, and unknown ones after them.
func (te TE) Marshal() []byte {
	b := make([]byte, 0, 192*len(te.Links))
	if te.RouterAddress.IsValid() {
		b = appendTLVs(b, TLV{tlvRouterAddress, appendAddresses(nil, te.RouterAddress)})
	}
	for i := range te.Links {
		b = appendTLV(b, tlvLink, te.Links[i].appendTo)
	}
	return appendTLVs(b, te.Unknown...)
}

func parseAddress(b []byte) netip.Addr { return netip.AddrFrom4([4]byte(b)) }

func appendAddresses(b []byte, addresses ...netip.Addr) []byte {
	for _, address := range addresses {
		b = appendWords(b, gmpls.NodeIDFrom(address))
	}
	return b
}
