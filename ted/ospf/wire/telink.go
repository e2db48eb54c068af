package wire

import (
	"errors"
	"fmt"
	"math"
	"math/bits"
	"net/netip"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
)

// Attributes is a set of the sub-TLVs of a link. The number of each bit is the
// type of its sub-TLV.
type Attributes uint32

// The sub-TLVs of RFC 3630 §2.5, RFC 4203 §1 and RFC 7471 §4.1 that appear at
// most once.
const (
	HasType            Attributes = 1 << 1
	HasID              Attributes = 1 << 2
	HasLocalAddresses  Attributes = 1 << 3
	HasRemoteAddresses Attributes = 1 << 4
	HasMetric          Attributes = 1 << 5
	HasMaxBandwidth    Attributes = 1 << 6
	HasMaxReservable   Attributes = 1 << 7
	HasUnreserved      Attributes = 1 << 8
	HasColours         Attributes = 1 << 9
	HasIdentifiers     Attributes = 1 << 11
	HasProtection      Attributes = 1 << 14
	HasSRLGs           Attributes = 1 << 16
	HasDelay           Attributes = 1 << 27

	knownAttributes = HasType | HasID | HasLocalAddresses | HasRemoteAddresses | HasMetric | HasMaxBandwidth |
		HasMaxReservable | HasUnreserved | HasColours | HasIdentifiers | HasProtection | HasSRLGs | HasDelay
)

const (
	subTLVCapability = 15
	capabilitySize   = 4 + 4*gmpls.Priorities

	maxDelay     = 1<<24 - 1 // microseconds
	anomalousBit = 1 << 31
)

// TELink is a Link TLV (RFC 3630 §2.4.2).
type TELink struct {
	// Present says which of the fields down to Anomalous are given.
	Present Attributes

	Type LinkType
	// ID is the neighbour's router ID, or on a transit link, the address of
	// the designated router.
	ID                              gmpls.NodeID
	LocalAddresses, RemoteAddresses []netip.Addr
	Metric                          gmpls.Metric
	MaxBandwidth, MaxReservable     gmpls.Bandwidth
	Unreserved                      [gmpls.Priorities]gmpls.Bandwidth
	Colours                         gmpls.Colours
	LocalID, RemoteID               gmpls.LinkID
	Protection                      gmpls.LinkProtection
	SRLGs                           []gmpls.SRLG
	// Delay is sent in whole microseconds, and stops at about 16.8 s.
	Delay     time.Duration
	Anomalous bool

	Capabilities []gmpls.Capability
	Unknown      []TLV
}

// Validate returns an error if the link makes no sense coming from the
// advertiser.
func (l *TELink) Validate(advertiser gmpls.NodeID) error {
	switch {
	case l.Present&HasType == 0 || l.Present&HasID == 0:
		return errors.New("TE link lacks its link type or link ID")
	case l.Type != PointToPoint && l.Type != Transit:
		return fmt.Errorf("TE link has type %d", l.Type)
	case l.ID == 0 || l.Type == PointToPoint && l.ID == advertiser:
		return fmt.Errorf("TE link of %v leads to %v", advertiser, l.ID)
	case l.LocalID == 0 && len(l.LocalAddresses) == 0:
		return errors.New("TE link has neither a local identifier nor a local address")
	case len(l.LocalAddresses) > 0 && !l.LocalAddresses[0].IsUnspecified() && slices.Contains(l.RemoteAddresses, l.LocalAddresses[0]):
		return fmt.Errorf("TE link has %v at both ends", l.LocalAddresses[0])
	}
	return nil
}

func (l *TELink) read(t TLV) (err error) {
	attribute := Attributes(1) << t.Type & knownAttributes
	switch {
	case t.Type == subTLVCapability:
		return l.readCapability(t.Value)
	case attribute == 0:
		l.Unknown = append(l.Unknown, t)
		return nil
	case l.Present&attribute != 0:
		return errRepeated
	}
	l.Present |= attribute
	switch attribute {
	case HasLocalAddresses:
		l.LocalAddresses, err = parseList(t.Value, 0, 4, parseAddress)
	case HasRemoteAddresses:
		l.RemoteAddresses, err = parseList(t.Value, 0, 4, parseAddress)
	case HasSRLGs:
		l.SRLGs, err = parseList(t.Value, 0, 4, parseWord[gmpls.SRLG])
	default:
		if err = t.needs(fixedSize(attribute)); err == nil {
			l.readFixed(attribute, t.Value)
		}
	}
	return err
}

func fixedSize(attribute Attributes) int {
	switch attribute {
	case HasType:
		return 1
	case HasIdentifiers:
		return 8
	case HasUnreserved:
		return 4 * gmpls.Priorities
	}
	return 4
}

func (l *TELink) readFixed(attribute Attributes, b []byte) {
	switch attribute {
	case HasType:
		l.Type = LinkType(b[0])
	case HasID:
		l.ID = parseWord[gmpls.NodeID](b)
	case HasMetric:
		l.Metric = parseWord[gmpls.Metric](b)
	case HasMaxBandwidth:
		l.MaxBandwidth = parseBandwidth(b)
	case HasMaxReservable:
		l.MaxReservable = parseBandwidth(b)
	case HasUnreserved:
		l.Unreserved = parseByPriority(b)
	case HasColours:
		l.Colours = parseWord[gmpls.Colours](b)
	case HasIdentifiers:
		l.LocalID, l.RemoteID = parseWord[gmpls.LinkID](b), parseWord[gmpls.LinkID](b[4:])
	case HasProtection:
		l.Protection = gmpls.LinkProtection(b[0])
	case HasDelay:
		word := be.Uint32(b)
		l.Delay, l.Anomalous = time.Duration(word&maxDelay)*time.Microsecond, word&anomalousBit != 0
	}
}

// readCapability reads an Interface Switching Capability Descriptor (RFC 4203
// §1.4).
func (l *TELink) readCapability(b []byte) error {
	if len(b) < capabilitySize {
		return fmt.Errorf("length is %d, less than %d", len(b), capabilitySize)
	}
	c := gmpls.Capability{Switching: gmpls.Switching(b[0]), Encoding: gmpls.Encoding(b[1]), MaxLSPBandwidth: parseByPriority(b[4:])}
	if len(b) > capabilitySize {
		c.Specific = b[capabilitySize:]
	}
	l.Capabilities = append(l.Capabilities, c)
	return nil
}

func appendCapability(b []byte, c gmpls.Capability) []byte {
	b = append(b, byte(c.Switching), byte(c.Encoding), 0, 0)
	return append(appendBandwidths(b, c.MaxLSPBandwidth[:]...), c.Specific...)
}

func (l *TELink) appendTo(b []byte) []byte {
	const beforeCapabilities = 1<<subTLVCapability - 1
	b = l.appendAttributes(b, l.Present&beforeCapabilities)
	for _, c := range l.Capabilities {
		b = appendTLV(b, subTLVCapability, func(b []byte) []byte { return appendCapability(b, c) })
	}
	b = l.appendAttributes(b, l.Present&^beforeCapabilities)
	return appendTLVs(b, l.Unknown...)
}

func (l *TELink) appendAttributes(b []byte, set Attributes) []byte {
	for set &= knownAttributes; set != 0; set &= set - 1 {
		t := bits.TrailingZeros32(uint32(set))
		b = appendTLV(b, uint16(t), func(b []byte) []byte { return l.appendValue(b, 1<<t) })
	}
	return b
}

func (l *TELink) appendValue(b []byte, attribute Attributes) []byte {
	switch attribute {
	case HasType:
		b = append(b, byte(l.Type))
	case HasID:
		b = appendWords(b, l.ID)
	case HasLocalAddresses:
		b = appendAddresses(b, l.LocalAddresses...)
	case HasRemoteAddresses:
		b = appendAddresses(b, l.RemoteAddresses...)
	case HasMetric:
		b = appendWords(b, l.Metric)
	case HasMaxBandwidth:
		b = appendBandwidths(b, l.MaxBandwidth)
	case HasMaxReservable:
		b = appendBandwidths(b, l.MaxReservable)
	case HasUnreserved:
		b = appendBandwidths(b, l.Unreserved[:]...)
	case HasColours:
		b = appendWords(b, l.Colours)
	case HasIdentifiers:
		b = appendWords(b, l.LocalID, l.RemoteID)
	case HasProtection:
		b = append(b, byte(l.Protection), 0, 0, 0)
	case HasSRLGs:
		b = appendWords(b, l.SRLGs...)
	case HasDelay:
		word := uint32(min(max(l.Delay.Round(time.Microsecond).Microseconds(), 0), maxDelay))
		if l.Anomalous {
			word |= anomalousBit
		}
		b = appendWords(b, word)
	}
	return b
}

func parseBandwidth(b []byte) gmpls.Bandwidth {
	return gmpls.Bandwidth(math.Float32frombits(be.Uint32(b)))
}

func parseByPriority(b []byte) (bandwidths [gmpls.Priorities]gmpls.Bandwidth) {
	for i := range bandwidths {
		bandwidths[i] = parseBandwidth(b[4*i:])
	}
	return bandwidths
}

func appendBandwidths(b []byte, bandwidths ...gmpls.Bandwidth) []byte {
	for _, bandwidth := range bandwidths {
		b = be.AppendUint32(b, math.Float32bits(float32(bandwidth)))
	}
	return b
}
