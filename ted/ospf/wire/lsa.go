package wire

import (
	"cmp"
	"fmt"
	"math"

	"github.com/gmplsd/gmplsd/gmpls"
)

// LSType is the type of an LSA.
type LSType uint8

// The types of RFC 2328 §A.4.1 and RFC 5250 §3.
const (
	RouterLSA      LSType = 1
	NetworkLSA     LSType = 2
	SummaryLSA     LSType = 3
	ASBRSummaryLSA LSType = 4
	ExternalLSA    LSType = 5
	LinkOpaqueLSA  LSType = 9
	AreaOpaqueLSA  LSType = 10
	ASOpaqueLSA    LSType = 11
)

// IsOpaque reports whether the type is one of those of RFC 5250.
func (t LSType) IsOpaque() bool { return t >= LinkOpaqueLSA && t <= ASOpaqueLSA }

// OpaqueType says what an opaque LSA is for (RFC 5250 §3).
type OpaqueType uint8

// The opaque types of RFC 3630 §2.2, RFC 3623 §A and RFC 7770 §2.1.
const (
	OpaqueTE                OpaqueType = 1
	OpaqueGrace             OpaqueType = 3
	OpaqueRouterInformation OpaqueType = 4
)

// MaxInstance is the highest instance number of an opaque LSA.
const MaxInstance = 1<<24 - 1

// Key identifies an LSA through all of its versions (RFC 2328 §12.1).
type Key struct {
	ID         uint32 // the link state ID
	Advertiser gmpls.NodeID
	Type       LSType
}

// OpaqueID returns the link state ID of an opaque LSA.
func OpaqueID(t OpaqueType, instance uint32) uint32 { return uint32(t)<<24 | instance&MaxInstance }

// Opaque returns the two parts of an opaque LSA's link state ID, and zeros for
// any other LSA.
func (k Key) Opaque() (t OpaqueType, instance uint32) {
	if !k.Type.IsOpaque() {
		return 0, 0
	}
	return OpaqueType(k.ID >> 24), k.ID & MaxInstance
}

// Compare orders keys by type, then advertiser, then link state ID.
func (k Key) Compare(other Key) int {
	return cmp.Or(cmp.Compare(k.Type, other.Type), cmp.Compare(k.Advertiser, other.Advertiser), cmp.Compare(k.ID, other.ID))
}

// parseKey reads the key from an LSA header or from an entry of a request,
// where it lies in the same bytes.
func parseKey(b []byte) Key {
	return Key{Type: LSType(b[3]), ID: be.Uint32(b[4:]), Advertiser: gmpls.NodeID(be.Uint32(b[8:]))}
}

// Age is the seconds since an LSA was originated.
type Age uint16

// MaxAge is the age at which an LSA is flushed (RFC 2328 §B).
const (
	MaxAge     Age = 3600
	maxAgeDiff Age = 900
)

// Sequence orders the versions of an LSA (RFC 2328 §12.1.6).
type Sequence int32

// The first and last sequence numbers.
const (
	InitialSequence Sequence = math.MinInt32 + 1
	MaxSequence     Sequence = math.MaxInt32
)

// Header identifies one version of an LSA (RFC 2328 §A.4.1).
type Header struct {
	Key      Key
	Sequence Sequence
	Age      Age
	Checksum uint16
	Length   uint16
	Options  Options
}

const (
	checksumOffset = 16
	lengthOffset   = 18
)

func parseHeader(b []byte) Header {
	return Header{
		Age: Age(be.Uint16(b)), Options: Options(b[2]), Key: parseKey(b), Sequence: Sequence(be.Uint32(b[12:])),
		Checksum: be.Uint16(b[checksumOffset:]), Length: be.Uint16(b[lengthOffset:]),
	}
}

func appendHeaders(b []byte, headers ...Header) []byte {
	for _, h := range headers {
		b = be.AppendUint16(b, uint16(h.Age))
		b = append(b, byte(h.Options), byte(h.Key.Type))
		b = appendWords(b, h.Key.ID, uint32(h.Key.Advertiser), uint32(h.Sequence))
		b = be.AppendUint16(b, h.Checksum)
		b = be.AppendUint16(b, h.Length)
	}
	return b
}

// Compare is positive if h is a more recent version than other, negative if it
// is less recent, and zero if they count as the same (RFC 2328 §13.1).
func (h Header) Compare(other Header) int {
	if c := cmp.Or(cmp.Compare(h.Sequence, other.Sequence), cmp.Compare(h.Checksum, other.Checksum)); c != 0 {
		return c
	}
	a, b := min(h.Age, MaxAge), min(other.Age, MaxAge)
	switch {
	case a == MaxAge || b == MaxAge:
		return cmp.Compare(a, b)
	case max(a, b)-min(a, b) > maxAgeDiff:
		return cmp.Compare(b, a)
	}
	return 0
}

// LSA is the bytes of one LSA. Its methods need the whole header, which an LSA
// from Parse or NewLSA has.
type LSA []byte

// MaxBodySize is the longest body of an LSA that an IP datagram can carry.
const MaxBodySize = math.MaxUint16 - 20 - PacketHeaderSize - UpdateSize - LSAHeaderSize

// NewLSA returns an LSA with the header and body. It works out the length and
// the checksum.
func NewLSA(h Header, body []byte) (LSA, error) {
	if len(body) > MaxBodySize {
		return nil, fmt.Errorf("%v: a body of %d bytes is more than the %d that fit a packet", h.Key, len(body), MaxBodySize)
	}
	h.Length, h.Checksum = uint16(LSAHeaderSize+len(body)), 0
	l := LSA(append(appendHeaders(make([]byte, 0, h.Length), h), body...))
	be.PutUint16(l[checksumOffset:], lsaChecksum(l))
	return l, nil
}

// Header returns the header.
func (l LSA) Header() Header { return parseHeader(l) }

// Key returns the key in the header.
func (l LSA) Key() Key { return parseKey(l) }

// Body returns what follows the header.
func (l LSA) Body() []byte { return l[LSAHeaderSize:] }

// AppendAged appends the LSA with another age, which the checksum leaves out.
func (l LSA) AppendAged(b []byte, age Age) []byte {
	return append(be.AppendUint16(b, uint16(age)), l[2:]...)
}

// Validate returns an error if a router must discard the LSA for its length or
// its checksum. It does not read the body.
func (l LSA) Validate() error {
	if len(l) < LSAHeaderSize || len(l)%4 != 0 {
		return fmt.Errorf("LSA length %d is not a header and a multiple of four", len(l))
	}
	checksum := be.Uint16(l[checksumOffset:])
	if c0, c1 := fletcher(l); c0 != 0 || c1 != 0 || checksum == 0 {
		return fmt.Errorf("LSA checksum %#04x is wrong", checksum)
	}
	return nil
}
