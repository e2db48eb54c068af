package wire

import (
	"errors"
	"fmt"

	"github.com/gmplsd/gmplsd/gmpls"
)

// WDMConfig marks a session with an optical line system (RFC 4209 §2.1).
type WDMConfig struct {
	// Supported says that the sender has LMP-WDM, and LineSystem that it is one.
	Supported, LineSystem bool
}

const wdmBit, lineSystemBit = 1 << 31, 1 << 30

func (WDMConfig) header() header { return header{ClassConfig, 2, false} }

func (o WDMConfig) bits() (bits uint32) {
	if o.Supported {
		bits |= wdmBit
	}
	if o.LineSystem {
		bits |= lineSystemBit
	}
	return bits
}

func (o WDMConfig) appendBody(b []byte) []byte { return be.AppendUint32(b, o.bits()) }
func (o WDMConfig) String() string {
	return "LMP-WDM [" + bitNames(o.bits()>>30, "line-system", "supported") + "]"
}

func parseConfig(h header, r *reader) Object {
	if h.cType == 1 {
		return parseHelloConfig(h, r)
	}
	bits := r.uint32()
	return WDMConfig{bits&wdmBit != 0, bits&lineSystemBit != 0}
}

// The link characteristics of RFC 4209 §2.3, each a Subobject.
type (
	// LinkGroup names data links that fail together.
	LinkGroup uint32
	// SRLGs are the shared risk link groups of a data link, at most MaxSRLGs.
	SRLGs []gmpls.SRLG
	// BEREstimate is X in a bit error ratio of ten to the minus X.
	BEREstimate uint8
	// OpticalProtection is what the line system does by itself about a cut.
	OpticalProtection gmpls.LinkProtection
	// SpanLength is in metres.
	SpanLength uint32
	// AdminGroup is the colours of a data link.
	AdminGroup gmpls.Colours
)

const (
	// EveryLink is the LinkGroup of all the data links of a TE link.
	EveryLink LinkGroup = 0xffffffff
	// MaxSRLGs fit in one subobject.
	MaxSRLGs = 62
)

const (
	linkGroupType = iota + 3
	srlgType
	berType
	protectionType
	spanLengthType
	adminGroupType

	linkFlagsMask = 0x3f
	groupCType    = 4
)

func appendWords[T ~uint32](b []byte, kind uint8, words ...T) []byte {
	b = append(b, kind, byte(4+4*len(words)), 0, 0)
	for _, word := range words {
		b = be.AppendUint32(b, uint32(word))
	}
	return b
}

func (s LinkGroup) appendSubobject(b []byte) []byte   { return appendWords(b, linkGroupType, s) }
func (s SRLGs) appendSubobject(b []byte) []byte       { return appendWords(b, srlgType, s...) }
func (s SpanLength) appendSubobject(b []byte) []byte  { return appendWords(b, spanLengthType, s) }
func (s AdminGroup) appendSubobject(b []byte) []byte  { return appendWords(b, adminGroupType, s) }
func (s BEREstimate) appendSubobject(b []byte) []byte { return append(b, berType, 4, byte(s), 0) }

func (s OpticalProtection) appendSubobject(b []byte) []byte {
	return append(b, protectionType, 4, 0, byte(s)&linkFlagsMask)
}

func (s LinkGroup) String() string         { return fmt.Sprintf("link group %d", uint32(s)) }
func (s SRLGs) String() string             { return fmt.Sprintf("SRLGs %v", []gmpls.SRLG(s)) }
func (s BEREstimate) String() string       { return fmt.Sprintf("BER 1e-%d", uint8(s)) }
func (s OpticalProtection) String() string { return fmt.Sprintf("optical protection %#x", uint8(s)) }
func (s SpanLength) String() string        { return fmt.Sprintf("span of %d m", uint32(s)) }
func (s AdminGroup) String() string        { return fmt.Sprintf("colours %#x", uint32(s)) }

func (s SRLGs) encodable() error {
	if len(s) > MaxSRLGs {
		return errors.New("a subobject holds at most 62 SRLGs")
	}
	return nil
}

// parseCharacteristic reads what follows the type and a valid length.
func parseCharacteristic(kind uint8, length int, r *reader) Subobject {
	first := r.uint16()
	switch {
	case kind == berType && length == 4:
		return BEREstimate(first >> 8)
	case kind == protectionType && length == 4:
		return OpticalProtection(first & linkFlagsMask)
	case kind == linkGroupType && length == 8:
		return LinkGroup(r.uint32())
	case kind == spanLengthType && length == 8:
		return SpanLength(r.uint32())
	case kind == adminGroupType && length == 8:
		return AdminGroup(r.uint32())
	case kind == srlgType:
		var groups SRLGs
		for range length/4 - 1 {
			groups = append(groups, gmpls.SRLG(r.uint32()))
		}
		return groups
	}
	r.fail()
	return nil
}

// GroupStatus gives the state of groups of data links (RFC 4209 §2.4.1). The
// number of each Interface is a LinkGroup.
type GroupStatus []Status

func (GroupStatus) header() header               { return header{ClassChannelStatus, groupCType, false} }
func (o GroupStatus) appendBody(b []byte) []byte { return ChannelStatus(o).appendBody(b) }
func (o GroupStatus) String() string             { return fmt.Sprintf("group status %v", []Status(o)) }

func (o GroupStatus) encodable() error {
	if ChannelStatus(o).header().cType != familyUnnumbered {
		return errors.New("a link group has a number, not an address")
	}
	return ChannelStatus(o).encodable()
}
