package rsvp

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/gmplsd/gmplsd/gmpls"
)

// SessionFlags are a head-end's wishes for an LSP.
type SessionFlags uint8

// The flags of RFC 3209 §4.7.1.
const (
	LocalProtectionDesired SessionFlags = 0x01
	LabelRecordingDesired  SessionFlags = 0x02
	SharedExplicitDesired  SessionFlags = 0x04
)

func (f SessionFlags) String() string {
	return flagNames(uint32(f), flagName{uint32(LocalProtectionDesired), "local protection"},
		flagName{uint32(LabelRecordingDesired), "label recording"}, flagName{uint32(SharedExplicitDesired), "SE style"})
}

// MaxNameLength is the most bytes that a session's name can have.
const MaxNameLength = math.MaxUint8

// SessionAttribute is a SESSION_ATTRIBUTE (RFC 3209 §4.7). With any colours it
// takes the form with resource affinities.
type SessionAttribute struct {
	Setup, Holding gmpls.Priority
	Flags          SessionFlags
	// Name is a stranger's text, and may hold any bytes.
	Name                               string
	ExcludeAny, IncludeAny, IncludeAll gmpls.Colours
}

const cTypeAffinities = 1

func (a SessionAttribute) String() string {
	return phrase(fmt.Sprintf("%q, setup priority %d, holding priority %d", a.Name, a.Setup, a.Holding), a.Flags.String(),
		when(a.ExcludeAny != 0, "exclude any %#x", a.ExcludeAny), when(a.IncludeAny != 0, "include any %#x", a.IncludeAny),
		when(a.IncludeAll != 0, "include all %#x", a.IncludeAll))
}

func (a *SessionAttribute) check() error {
	if lowest := max(a.Setup, a.Holding); lowest >= gmpls.Priorities {
		return fmt.Errorf("priority %d is not from 0 to 7", lowest)
	}
	if len(a.Name) > MaxNameLength {
		return fmt.Errorf("a name of %d bytes is longer than %d", len(a.Name), MaxNameLength)
	}
	return nil
}

func parseSessionAttribute(o Object) (*SessionAttribute, error) {
	a, rest := new(SessionAttribute), o.Body
	if o.CType == cTypeAffinities {
		if err := o.expectAtLeast(cTypeAffinities, 16); err != nil {
			return nil, err
		}
		a.ExcludeAny, a.IncludeAny = gmpls.Colours(uint32At(rest, 0)), gmpls.Colours(uint32At(rest, 4))
		a.IncludeAll, rest = gmpls.Colours(uint32At(rest, 8)), rest[12:]
	} else if err := o.expectAtLeast(cTypeTunnel, 4); err != nil {
		return nil, err
	}
	nameEnd := 4 + int(rest[3])
	if nameEnd > len(rest) {
		return nil, o.wrongSize()
	}
	a.Setup, a.Holding, a.Flags = gmpls.Priority(rest[0]), gmpls.Priority(rest[1]), SessionFlags(rest[2])
	// Some senders count the padding in the name's length.
	a.Name = strings.TrimRight(rest[4:nameEnd], "\x00")
	return a, a.check()
}

func (w *writer) sessionAttribute(a *SessionAttribute) {
	if a == nil {
		return
	}
	w.fail(a.check())
	var start int
	if a.ExcludeAny|a.IncludeAny|a.IncludeAll == 0 {
		start = w.begin(ClassSessionAttribute, cTypeTunnel)
	} else {
		start = w.begin(ClassSessionAttribute, cTypeAffinities)
		w.words(uint32(a.ExcludeAny), uint32(a.IncludeAny), uint32(a.IncludeAll))
	}
	w.bytes(byte(a.Setup), byte(a.Holding), byte(a.Flags), byte(len(a.Name)))
	w.paddedText(a.Name)
	w.end(start)
}

// AttributeFlags are the first 32 attribute flags (RFC 5420 §3.1).
type AttributeFlags uint32

// The re-routing flags of RFC 4920 §5.4, which counts bits from one. They are
// the first three, 0 to 2 in the numbering of RFC 5420.
const (
	EndToEndRerouting AttributeFlags = 1 << (31 - iota)
	BoundaryRerouting
	SegmentRerouting
)

// SRLGCollection asks each node to record its SRLGs. It is bit 12 (RFC 8001 §8.1).
const SRLGCollection AttributeFlags = 1 << (31 - 12)

func (f AttributeFlags) String() string {
	return flagNames(uint32(f), flagName{uint32(EndToEndRerouting), "end-to-end re-routing"},
		flagName{uint32(BoundaryRerouting), "boundary re-routing"}, flagName{uint32(SegmentRerouting), "segment re-routing"},
		flagName{uint32(SRLGCollection), "SRLG collection"})
}

// LSPAttributes is an LSP_ATTRIBUTES object (RFC 5420 §4.1). Zero is absent.
type LSPAttributes struct {
	Flags AttributeFlags
	// MoreFlags are the words of flags after the first.
	MoreFlags string
	// Other are the remaining TLVs.
	Other TLVs
}

const tlvAttributeFlags TLVType = 1

func (a LSPAttributes) String() string {
	return cmp.Or(phrase(a.Flags.String(), when(a.MoreFlags != "", "more flags %s", hexadecimal(a.MoreFlags)), a.Other.String()), "none")
}

func parseLSPAttributes(o Object) (a LSPAttributes, err error) {
	if err := cmp.Or(o.expectAtLeast(1, 0), TLVs(o.Body).check()); err != nil {
		return a, err
	}
	a.Other = TLVs(o.Body).without(func(t TLVType, value string) bool {
		if t != tlvAttributeFlags || len(value) < 4 {
			return false
		}
		return take(&a, LSPAttributes{Flags: AttributeFlags(uint32At(value, 0)), MoreFlags: value[4:]})
	})
	return a, nil
}

func (w *writer) lspAttributes(a LSPAttributes) {
	if a == (LSPAttributes{}) {
		return
	}
	start := w.begin(ClassLSPAttributes, 1)
	if a.Flags != 0 || a.MoreFlags != "" {
		flags := w.beginTLV(tlvAttributeFlags)
		w.words(uint32(a.Flags))
		w.text(a.MoreFlags)
		w.endTLV(flags)
	}
	w.tlvs(a.Other)
	w.end(start)
}

// AdminStatus is an ADMIN_STATUS object. To be absent and to be zero mean the
// same (RFC 3473 §7.2).
type AdminStatus uint32

// The bits of RFC 3471 §8.1, RFC 4783 and RFC 4872 §13.
const (
	AdminDeleting      AdminStatus = 0x01
	AdminDown          AdminStatus = 0x02
	AdminTesting       AdminStatus = 0x04
	AdminInhibitAlarms AdminStatus = 0x10
	AdminLockout       AdminStatus = 0x20
	AdminReflect       AdminStatus = 1 << 31
)

func (s AdminStatus) String() string {
	return cmp.Or(flagNames(uint32(s), flagName{uint32(AdminReflect), "reflect"}, flagName{uint32(AdminLockout), "lockout"},
		flagName{uint32(AdminInhibitAlarms), "inhibit alarms"}, flagName{uint32(AdminTesting), "testing"},
		flagName{uint32(AdminDown), "down"}, flagName{uint32(AdminDeleting), "deleting"}), "up")
}

func parseAdminStatus(o Object) (AdminStatus, error) {
	word, err := parseWord(o)
	return AdminStatus(word), err
}

func (w *writer) adminStatus(s AdminStatus) {
	if s != 0 {
		w.fixed(ClassAdminStatus, 1, uint32(s))
	}
}
