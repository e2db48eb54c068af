package wire

import (
	"errors"
	"fmt"

	"github.com/gmplsd/gmplsd/gmpls"
)

// LinkType says what a link leads to (RFC 2328 §A.4.2). TE links have the
// first two types (RFC 3630 §2.5.1).
type LinkType uint8

// The link types.
const (
	PointToPoint LinkType = iota + 1
	Transit
	Stub
	Virtual
)

// Router is the body of a router-LSA (RFC 2328 §A.4.2).
type Router struct {
	Flags uint8 // the V, E and B bits
	Links []RouterLink
}

// The flags of a router.
const (
	FlagBorder   = 0x01 // the B-bit: an area border router
	FlagBoundary = 0x02 // the E-bit: an AS boundary router
)

// RouterLink is one link of a router. The meaning of ID and Data depends on
// the type.
type RouterLink struct {
	ID, Data uint32
	Type     LinkType
	Metric   uint16
	// TOS holds up to 255 obsolete type-of-service metrics, a word each.
	TOS []uint32
}

const routerLinkSize = 12

// ParseRouter reads the body of a router-LSA.
func ParseRouter(body []byte) (Router, error) {
	if len(body) < 4 {
		return Router{}, errors.New("router-LSA lacks its number of links")
	}
	count, b := int(be.Uint16(body[2:])), body[4:]
	r := Router{Flags: body[0], Links: make([]RouterLink, 0, min(count, len(b)/routerLinkSize))}
	for i := range count {
		if len(b) < routerLinkSize || len(b) < routerLinkSize+4*int(b[9]) {
			return Router{}, fmt.Errorf("router-LSA ends within link %d of %d", i+1, count)
		}
		link := RouterLink{ID: be.Uint32(b), Data: be.Uint32(b[4:]), Type: LinkType(b[8]), Metric: be.Uint16(b[10:])}
		metrics := b[9]
		for b = b[routerLinkSize:]; metrics > 0; metrics-- {
			link.TOS, b = append(link.TOS, be.Uint32(b)), b[4:]
		}
		r.Links = append(r.Links, link)
	}
	if len(b) > 0 {
		return Router{}, fmt.Errorf("router-LSA has %d bytes after its last link", len(b))
	}
	return r, nil
}

// Marshal returns the bytes of the body.
func (r Router) Marshal() []byte {
	b := append(make([]byte, 0, 4+routerLinkSize*len(r.Links)), r.Flags, 0)
	b = be.AppendUint16(b, uint16(len(r.Links)))
	for _, link := range r.Links {
		b = appendWords(b, link.ID, link.Data)
		b = append(b, byte(link.Type), byte(len(link.TOS)))
		b = be.AppendUint16(b, link.Metric)
		b = appendWords(b, link.TOS...)
	}
	return b
}

// Network is the body of a network-LSA (RFC 2328 §A.4.3).
type Network struct {
	Mask    uint32
	Routers []gmpls.NodeID
}

// ParseNetwork reads the body of a network-LSA.
func ParseNetwork(body []byte) (Network, error) {
	routers, err := parseList(body, 4, 4, parseWord[gmpls.NodeID])
	if err != nil {
		return Network{}, fmt.Errorf("network-LSA: %w", err)
	}
	return Network{Mask: be.Uint32(body), Routers: routers}, nil
}

// Marshal returns the bytes of the body.
func (n Network) Marshal() []byte { return appendWords(appendWords(nil, n.Mask), n.Routers...) }
