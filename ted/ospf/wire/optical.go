package wire

import (
	"errors"
	"fmt"

	"github.com/gmplsd/gmplsd/gmpls"
)

// The TLVs here stay among the Unknown of a TE or TELink, and are read in a step
// of their own, because one that cannot be read must not cost the rest of its
// LSA (RFC 7580 §5.2).
const (
	tlvNodeAttribute = 5 // RFC 5786
	tlvOpticalNode   = 6 // RFC 7688 §2

	subTLVMatrix        = 14 // RFC 7580 §2
	subTLVRestriction   = 34 // RFC 7580 §3
	subTLVAdjustment    = 25 // RFC 6001 §3.2.1
	subTLVResourceBlock = 1  // RFC 7688 §2
	subTLVAccessibility = 2

	// These three are our own, with types for experimental use (RFC 3630 §6).
	// Each of the first two is in a Link TLV, and holds one descriptor as
	// sub-TLV 15 does.
	subTLVLendable  = 32768
	subTLVShareable = 32769
	// This is in a Node Attribute TLV, and holds the identifier of a port that
	// has no Link TLV, and then one Port Label Restrictions Field.
	subTLVPortRestriction = 32768
)

// LinkExtras is what a Link TLV says of its port's labels, and of the room that
// is reserved for protection.
type LinkExtras struct {
	Restrictions []Restriction
	// Lendable is the room for extra traffic, and Shareable that for a
	// secondary LSP.
	Lendable, Shareable []gmpls.Capability
	Adjustment          *Adjustment
}

// Adjustment is an Interface Adjustment Capability Descriptor. Its specific
// information is what a switching capability descriptor has for the upper line.
type Adjustment struct {
	Lower         gmpls.Switching
	LowerEncoding gmpls.Encoding
	Upper         gmpls.Capability
}

// parseAdjustment reads a descriptor that differs from sub-TLV 15 only in its
// first word.
func parseAdjustment(value []byte) (*Adjustment, error) {
	var read TELink
	if err := read.readCapability(value); err != nil {
		return nil, err
	}
	a := Adjustment{gmpls.Switching(value[0]), gmpls.Encoding(value[1]), read.Capabilities[0]}
	a.Upper.Switching, a.Upper.Encoding = gmpls.Switching(value[2]), gmpls.Encoding(value[3])
	return &a, nil
}

func (a *Adjustment) tlv() TLV {
	value := appendCapability(nil, a.Upper)
	copy(value, []byte{byte(a.Lower), byte(a.LowerEncoding), byte(a.Upper.Switching), byte(a.Upper.Encoding)})
	return TLV{subTLVAdjustment, value}
}

// Extras reads the link's extras. The error is for those that it left out.
func (l *TELink) Extras() (extras LinkExtras, err error) {
	var lendable, shareable TELink
	for _, t := range l.Unknown {
		switch t.Type {
		case subTLVRestriction:
			r, failed := parseRestriction(t.Value)
			if err = errors.Join(err, failed); failed == nil {
				extras.Restrictions = append(extras.Restrictions, r)
			}
		case subTLVAdjustment:
			a, failed := parseAdjustment(t.Value)
			if err = errors.Join(err, failed); failed == nil {
				extras.Adjustment = a
			}
		case subTLVLendable:
			err = errors.Join(err, lendable.readCapability(t.Value))
		case subTLVShareable:
			err = errors.Join(err, shareable.readCapability(t.Value))
		}
	}
	extras.Lendable, extras.Shareable = lendable.Capabilities, shareable.Capabilities
	return extras, err
}

// TLVs returns the extras as they stand in TELink.Unknown.
func (x LinkExtras) TLVs() (tlvs []TLV) {
	for _, r := range x.Restrictions {
		tlvs = appendRestrictions(tlvs, subTLVRestriction, nil, r)
	}
	if x.Adjustment != nil {
		tlvs = append(tlvs, x.Adjustment.tlv())
	}
	for _, c := range x.Lendable {
		tlvs = append(tlvs, TLV{subTLVLendable, appendCapability(nil, c)})
	}
	for _, c := range x.Shareable {
		tlvs = append(tlvs, TLV{subTLVShareable, appendCapability(nil, c)})
	}
	return tlvs
}

// Node is what a TE LSA says of its advertiser's switch.
type Node struct {
	// Matrix has the pairs of every connectivity matrix (RFC 7579 §2.1). Both
	// of a pair are Bidirectional, or the first is Inputs and the second Outputs.
	Matrix [][2]LinkSet
	// Ports restricts the labels of ports that are no TE links.
	Ports []PortRestriction
	// Converts is set if the node has a resource block (RFC 7581 §4). It is
	// sent as one block, without limits, that every port can reach.
	Converts bool
}

// PortRestriction is a restriction with the port that it limits.
type PortRestriction struct {
	Port gmpls.LinkID
	Restriction
}

// Node reads the Node Attribute and Optical Node Property TLVs. The error is for
// the sub-TLVs that it left out.
func (te TE) Node() (n Node, err error) {
	for _, top := range te.Unknown {
		if top.Type != tlvNodeAttribute && top.Type != tlvOpticalNode {
			continue
		}
		broken := eachTLV(top.Value, func(t TLV) error {
			err = errors.Join(err, n.read(top.Type, t))
			return nil
		})
		err = errors.Join(err, broken)
	}
	return n, err
}

func (n *Node) read(within uint16, t TLV) error {
	switch {
	case within == tlvNodeAttribute && t.Type == subTLVMatrix:
		return n.readMatrix(t.Value)
	case within == tlvNodeAttribute && t.Type == subTLVPortRestriction:
		r, err := parseRestriction(t.Value[min(4, len(t.Value)):])
		if err == nil {
			n.Ports = append(n.Ports, PortRestriction{parseWord[gmpls.LinkID](t.Value), r})
		}
		return err
	case within == tlvOpticalNode && t.Type == subTLVResourceBlock:
		blocks, _, err := cutField(t.Value)
		n.Converts = n.Converts || len(blocks) > setHeaderSize
		return err
	}
	return nil
}

func (n *Node) readMatrix(b []byte) (err error) {
	if len(b) < 4 {
		return fmt.Errorf("%d bytes are too few for a connectivity matrix", len(b))
	}
	var pairs [][2]LinkSet
	for b = b[4:]; len(b) > 0; {
		var pair [2]LinkSet
		for i := range pair {
			if pair[i], b, err = cutLinkSet(b); err != nil {
				return err
			}
		}
		if ways := [2]SetDirection{pair[0].Direction, pair[1].Direction}; ways != [2]SetDirection{} && ways != [2]SetDirection{Inputs, Outputs} {
			return fmt.Errorf("a connectivity matrix pairs the directions %v", ways)
		}
		pairs = append(pairs, pair)
	}
	n.Matrix = append(n.Matrix, pairs...)
	return nil
}

// TLVs returns the node as it stands in TE.Unknown: a Node Attribute TLV if its
// ports have limits, and an Optical Node Property TLV if it converts.
func (n Node) TLVs() (tlvs []TLV) {
	var attributes []TLV
	if len(n.Matrix) > 0 {
		const switched, matrixID = 1, 1
		b := be.AppendUint32(nil, switched<<28|matrixID<<20)
		for _, pair := range n.Matrix {
			b = pair[1].appendTo(pair[0].appendTo(b))
		}
		attributes = append(attributes, TLV{subTLVMatrix, b})
	}
	for _, p := range n.Ports {
		attributes = appendRestrictions(attributes, subTLVPortRestriction, appendWords(nil, p.Port), p.Restriction)
	}
	if attributes != nil {
		tlvs = append(tlvs, TLV{tlvNodeAttribute, appendTLVs(nil, attributes...)})
	}
	if n.Converts {
		tlvs = append(tlvs, TLV{tlvOpticalNode, converterPool()})
	}
	return tlvs
}

// converterPool describes one resource block (RFC 7581 §4) that can be switched
// in between any two ports (§3.1).
func converterPool() []byte {
	const (
		block          uint32 = 1
		switchedBlocks        = 0x80      // the C bit of a set (§2.1)
		switchedPool          = 1 << 23   // that of the pool
		inAndOut              = 0xc << 28 // the I and O bits, since §4 does not allow none
	)
	information := be.AppendUint32(appendField(nil, 0, block), inAndOut)
	access := be.AppendUint32(nil, switchedPool)
	for _, direction := range []SetDirection{Inputs, Outputs} {
		access = LinkSet{Range: true, Direction: direction, IDs: []gmpls.LinkID{0, 0}}.appendTo(access)
		access = appendField(access, switchedBlocks, block)
	}
	return appendTLVs(nil, TLV{subTLVResourceBlock, information}, TLV{subTLVAccessibility, access})
}

func (n Node) describe(text *phrases) {
	text.add(len(n.Matrix) > 0, fmt.Sprintf("connectivity matrix of %d pairs", len(n.Matrix)))
	text.add(len(n.Ports) > 0, fmt.Sprintf("%d label restrictions on client ports", len(n.Ports)))
	text.add(n.Converts, "wavelength converters")
}

func (x LinkExtras) describe(text *phrases) {
	for _, r := range x.Restrictions {
		text.add(r.Exclusive == nil, fmt.Sprint("passes ", r.Passes))
		text.add(r.Exclusive != nil, "contends for labels")
	}
	text.add(x.Lendable != nil, "room to lend")
	text.add(x.Shareable != nil, "room to share")
}
