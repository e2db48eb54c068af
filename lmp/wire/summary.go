package wire

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/gmplsd/gmplsd/gmpls"
)

// TELinkFlags say which optional procedures a TE link has (RFC 4204 §13.11).
type TELinkFlags uint8

// The flags of TE_LINK.
const (
	FaultManagement  TELinkFlags = 0x01
	LinkVerification TELinkFlags = 0x02
)

func (f TELinkFlags) String() string { return bitNames(uint32(f), "faults", "verification") }

// TELink pairs the two names of a TE link (RFC 4204 §13.11).
type TELink struct {
	Negotiable    bool
	Flags         TELinkFlags
	Local, Remote ID
}

func (o TELink) header() header   { return header{ClassTELink, o.Local.family(), o.Negotiable} }
func (o TELink) encodable() error { return sameFamily(o.Local, o.Remote) }
func (o TELink) String() string {
	return fmt.Sprintf("TE link %v to %v [%v]", o.Local, o.Remote, o.Flags)
}

func (o TELink) appendBody(b []byte) []byte {
	return o.Remote.appendBody(o.Local.appendBody(append(b, byte(o.Flags), 0, 0, 0)))
}

func parseTELink(h header, r *reader) Object {
	return TELink{h.negotiable, TELinkFlags(r.flags()), r.id(h.cType), r.id(h.cType)}
}

// DataLinkFlags give the kind and the use of a data link (RFC 4204 §13.12).
type DataLinkFlags uint8

// The flags of DATA_LINK.
const (
	DataLinkPort      DataLinkFlags = 0x01
	DataLinkAllocated DataLinkFlags = 0x02
	DataLinkFailed    DataLinkFlags = 0x04
)

func (f DataLinkFlags) String() string { return bitNames(uint32(f), "port", "allocated", "failed") }

// DataLink pairs the two names of a data link, and gives its properties
// (RFC 4204 §13.12).
type DataLink struct {
	Negotiable    bool
	Flags         DataLinkFlags
	Local, Remote ID
	Subobjects    []Subobject
}

func (o DataLink) header() header { return header{ClassDataLink, o.Local.family(), o.Negotiable} }

func (o DataLink) encodable() error {
	for _, s := range o.Subobjects {
		if c, ok := s.(interface{ encodable() error }); ok {
			if err := c.encodable(); err != nil {
				return err
			}
		}
	}
	return sameFamily(o.Local, o.Remote)
}

func (o DataLink) appendBody(b []byte) []byte {
	b = o.Remote.appendBody(o.Local.appendBody(append(b, byte(o.Flags), 0, 0, 0)))
	for _, s := range o.Subobjects {
		b = s.appendSubobject(b)
	}
	return b
}

func (o DataLink) String() string {
	var s strings.Builder
	fmt.Fprintf(&s, "data link %v to %v [%v]", o.Local, o.Remote, o.Flags)
	for _, sub := range o.Subobjects {
		fmt.Fprintf(&s, " (%v)", sub)
	}
	return s.String()
}

func parseDataLink(h header, r *reader) Object {
	o := DataLink{h.negotiable, DataLinkFlags(r.flags()), r.id(h.cType), r.id(h.cType), nil}
	for r.more() {
		o.Subobjects = append(o.Subobjects, parseSubobject(r))
	}
	return o
}

// Subobject is a property of a data link (RFC 4204 §13.12.1): a SwitchingType,
// a Wavelength, a link characteristic of RFC 4209, a DataChannel or an
// UnknownSubobject.
type Subobject interface {
	fmt.Stringer
	appendSubobject(b []byte) []byte
}

const (
	switchingType, switchingLength   = 1, 12
	wavelengthType, wavelengthLength = 2, 8
)

func validSubobjectLength(n int) bool { return n >= 4 && n%4 == 0 && n <= math.MaxUint8 }

func parseSubobject(r *reader) Subobject {
	kind, length := r.uint8(), int(r.uint8())
	switch {
	case kind == switchingType && length == switchingLength:
		return SwitchingType{gmpls.Switching(r.uint8()), gmpls.Encoding(r.uint8()), r.bandwidth(), r.bandwidth()}
	case kind == wavelengthType && length == wavelengthLength:
		r.take(2)
		return Wavelength(r.uint32())
	case kind == dataChannelType && length >= 4:
		return DataChannel{r.uint16()&dataChannelInUse != 0, gmpls.Label(r.padded(length - 4))}
	case kind >= linkGroupType && kind <= adminGroupType && validSubobjectLength(length):
		return parseCharacteristic(kind, length, r)
	case kind != switchingType && kind != wavelengthType && validSubobjectLength(length):
		return UnknownSubobject{kind, bytes.Clone(r.take(length - 2))}
	}
	r.fail()
	return nil
}

// SwitchingType says what a data link carries, and how much of it can be
// reserved (RFC 4204 §13.12.1.1).
type SwitchingType struct {
	Switching                  gmpls.Switching
	Encoding                   gmpls.Encoding
	MinBandwidth, MaxBandwidth gmpls.Bandwidth
}

func (s SwitchingType) appendSubobject(b []byte) []byte {
	b = append(b, switchingType, switchingLength, byte(s.Switching), byte(s.Encoding))
	return appendBandwidth(appendBandwidth(b, s.MinBandwidth), s.MaxBandwidth)
}

func (s SwitchingType) String() string {
	return fmt.Sprintf("%v %v %g to %g bytes/s", s.Switching, s.Encoding, float32(s.MinBandwidth), float32(s.MaxBandwidth))
}

// Wavelength is the one that a port carries, in terms that only the two
// neighbours know (RFC 4204 §13.12.1.2).
type Wavelength uint32

func (s Wavelength) appendSubobject(b []byte) []byte {
	return be.AppendUint32(append(b, wavelengthType, wavelengthLength, 0, 0), uint32(s))
}

func (s Wavelength) String() string { return fmt.Sprintf("wavelength %d", s) }

// UnknownSubobject is a subobject that this package does not know.
type UnknownSubobject struct {
	Type uint8
	Body []byte
}

func (s UnknownSubobject) encodable() error {
	if !validSubobjectLength(2 + len(s.Body)) {
		return errors.New("a subobject must take a multiple of 4 bytes, up to 252")
	}
	return nil
}

func (s UnknownSubobject) appendSubobject(b []byte) []byte {
	return append(append(b, s.Type, byte(2+len(s.Body))), s.Body...)
}

func (s UnknownSubobject) String() string {
	return fmt.Sprintf("subobject %d of %d bytes", s.Type, len(s.Body))
}

// LinkSummaryError is the set of reasons in a LinkSummaryNack (RFC 4204 §13.15).
type LinkSummaryError uint32

// The reasons to refuse a LinkSummary.
const (
	SummaryUnacceptable LinkSummaryError = 1 << iota
	SummaryRenegotiate
	SummaryBadTELink
	SummaryBadDataLink
	SummaryUnknownTELink
	SummaryUnknownDataLink
)

func (LinkSummaryError) header() header               { return header{ClassErrorCode, 2, false} }
func (o LinkSummaryError) appendBody(b []byte) []byte { return be.AppendUint32(b, uint32(o)) }

func (o LinkSummaryError) String() string {
	return "error " + bitNames(uint32(o), "unacceptable", "renegotiate", "bad-te-link", "bad-data-link",
		"unknown-te-link-c-type", "unknown-data-link-c-type")
}
