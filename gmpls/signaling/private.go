package signaling

import (
	"encoding/binary"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/gmpls/signaling/internal/delivery"
)

// What no standard object carries travels in a vendor-private one, whose class
// other implementations pass on unread. Its body is the enterprise number that
// RFC 5612 sets aside, and then TLVs. docs/extensions.md gives their layout.
const (
	privateClass      rsvp.Class = 252
	privateEnterprise            = "\x00\x00\x7e\xd9" // 32473
)

const (
	tlvHeadEnd rsvp.TLVType = iota + 1
	tlvSelection
	tlvNote
	tlvGroup
	tlvRisks
	tlvGuard
	tlvProtected
	tlvNews
	tlvNeighbour
	tlvCover
	tlvLine
	tlvReach
	tlvTailEnd
	tlvRelay
	tlvReplay
	tlvInService
	tlvExpectsLight
	tlvWraps
	tlvVacate
)

func privateObject(tlvs rsvp.TLVs) rsvp.Object {
	return rsvp.Object{Class: privateClass, CType: 1, Body: privateEnterprise + string(tlvs)}
}

func isPrivate(o rsvp.Object) bool {
	return o.Class == privateClass && o.CType == 1 && len(o.Body) >= 4 && o.Body[:4] == privateEnterprise
}

func privateTLVs(extras rsvp.Extras) rsvp.TLVs {
	if i := slices.IndexFunc(extras.Forward, isPrivate); i >= 0 {
		return rsvp.TLVs(extras.Forward[i].Body[4:])
	}
	return ""
}

func privateExtras(t rsvp.TLVType, value string) rsvp.Extras {
	return withPrivate(rsvp.Extras{}, t, value)
}

// withPrivate returns extras that have just the private object, with one more TLV.
func withPrivate(extras rsvp.Extras, t rsvp.TLVType, value string) rsvp.Extras {
	return rsvp.Extras{Forward: []rsvp.Object{privateObject(privateTLVs(extras).With(t, value))}}
}

func findPrivate(extras rsvp.Extras, wanted rsvp.TLVType) (string, bool) {
	for t, value := range privateTLVs(extras).All() {
		if t == wanted {
			return value, true
		}
	}
	return "", false
}

// private is what the private object of a Path says.
type private struct {
	// present is false in the Path of another implementation.
	present bool
	headEndFields
	selectionFields
	note, group string
	risks       []gmpls.SRLG
	guards      []guard
	// protected is set on a detour.
	protected gmpls.LSPID
	cover     gmpls.Cover
	// line is that of the adapters of an adjacency.
	line string
	// reach, if not zero, is the most delay that the loose hops may add.
	reach time.Duration
	// tailEnd is the node that the order meant.
	tailEnd tailEnd
	// vacate has the drained link ends, and the drained nodes with no link, that
	// selectors are to keep the signal off.
	vacate []gmpls.LinkEnd
	// wraps and expectsLight are those of the head-end's request.
	wraps        uint16
	expectsLight bool
}

func setPrivate(path *rsvp.Path, own private) {
	path.Forward = append(slices.DeleteFunc(slices.Clone(path.Forward), isPrivate), own.object())
}

// headEndFields and the other fixed layouts go on the wire as they stand.
type headEndFields struct {
	// Epoch makes the Path of a restarted head-end news to every node.
	Epoch     rsvp.Epoch
	FromPort  gmpls.ClientPort
	Spare     gmpls.Priority
	TakesOver bool
	// Dispensable is that of gmpls.LSPSettings.
	Dispensable bool
	// Revived is set by a node that sets up anew an LSP which it had lost. The
	// head-end may remember faults that have ended since.
	Revived bool
}

type selectionFields struct {
	HoldOff, WaitToRestore time.Duration
	// Command is an index into commands.
	Command   uint8
	Revertive bool
}

var commands = []gmpls.Command{"", gmpls.Lockout, gmpls.Force, gmpls.Manual}

func (f selectionFields) command() gmpls.Command {
	if int(f.Command) < len(commands) {
		return commands[f.Command]
	}
	return ""
}

type guard struct {
	Branch, Merge gmpls.NodeID
	Time          time.Duration
}

// fixed is a type that has a fixed layout on the wire.
type fixed interface {
	headEndFields | selectionFields | guard | gmpls.LSPID | gmpls.LinkEnd | gmpls.SRLG | gmpls.Cover | news | relay | delivery.ReplayFlags | time.Duration | uint16
}

func pack[T fixed](value T) string {
	b, _ := binary.Append(nil, binary.BigEndian, value) // Every fixed type can be encoded.
	return string(b)
}

// unpack returns the zero value for bytes that are too few.
func unpack[T fixed](encoded string) (value T) {
	_, _ = binary.Decode([]byte(encoded), binary.BigEndian, &value)
	return value
}

func (p private) object() rsvp.Object {
	tlvs := rsvp.TLVs("").With(tlvHeadEnd, pack(p.headEndFields))
	add := func(needed bool, t rsvp.TLVType, value string) {
		if needed {
			tlvs = tlvs.With(t, value)
		}
	}
	var risks string
	for _, risk := range p.risks {
		risks += pack(risk)
	}
	add(p.selectionFields != selectionFields{}, tlvSelection, pack(p.selectionFields))
	add(p.note != "", tlvNote, p.note)
	add(p.group != "", tlvGroup, p.group)
	add(risks != "", tlvRisks, risks)
	for _, g := range p.guards {
		add(true, tlvGuard, pack(g))
	}
	add(p.protected != gmpls.LSPID{}, tlvProtected, pack(p.protected))
	add(p.cover != 0, tlvCover, pack(p.cover))
	add(p.tailEnd != tailEnd{}, tlvTailEnd, p.tailEnd.encode())
	add(p.line != "", tlvLine, p.line)
	add(p.reach > 0, tlvReach, pack(p.reach))
	add(p.expectsLight, tlvExpectsLight, "")
	add(p.wraps > 0, tlvWraps, pack(p.wraps))
	for _, end := range p.vacate {
		add(true, tlvVacate, pack(end))
	}
	return privateObject(tlvs)
}

// readPrivate takes what it can of another implementation's wishes from the
// segment recovery flags (RFC 4873 §6.1).
func readPrivate(path *rsvp.Path) (p private) {
	if protection := path.Protection; protection != nil && protection.Segment == rsvp.RecoveryFullRerouting {
		p.cover = gmpls.CoverOnDemand
	} else if protection != nil && protection.Segment != rsvp.RecoveryNone {
		p.cover = gmpls.CoverLinks
	}
	for t, value := range privateTLVs(path.Extras).All() {
		p.read(t, value)
	}
	return p
}

func (p *private) read(t rsvp.TLVType, value string) {
	switch t {
	case tlvHeadEnd:
		p.present, p.headEndFields = true, unpack[headEndFields](value)
	case tlvSelection:
		p.selectionFields = unpack[selectionFields](value)
	case tlvNote:
		p.note = value
	case tlvGroup:
		p.group = value
	case tlvRisks:
		for ; len(value) >= 4; value = value[4:] {
			p.risks = append(p.risks, unpack[gmpls.SRLG](value[:4]))
		}
	case tlvGuard:
		p.guards = append(p.guards, unpack[guard](value))
	case tlvProtected:
		p.protected = unpack[gmpls.LSPID](value)
	case tlvCover:
		p.cover = unpack[gmpls.Cover](value)
	case tlvTailEnd:
		p.tailEnd = decodeTailEnd(value)
	case tlvLine:
		p.line = value
	case tlvReach:
		p.reach = max(unpack[time.Duration](value), 0)
	case tlvExpectsLight:
		p.expectsLight = true
	case tlvWraps:
		p.wraps = unpack[uint16](value)
	case tlvVacate:
		p.vacate = append(p.vacate, unpack[gmpls.LinkEnd](value))
	}
}

func guardsOf(detours []gmpls.Detour) (guards []guard) {
	for _, d := range detours {
		if d.Guard > 0 {
			guards = append(guards, guard{d.Route[0].From.Node, d.Route[len(d.Route)-1].To.Node, d.Guard})
		}
	}
	return guards
}

// guardOf returns the guard time of the detour between two nodes.
func (p private) guardOf(branch, merge gmpls.NodeID) time.Duration {
	for _, g := range p.guards {
		if g.Branch == branch && g.Merge == merge {
			return g.Time
		}
	}
	return 0
}

func encodeReplay(flags delivery.ReplayFlags) rsvp.Object {
	return privateObject(rsvp.TLVs("").With(tlvReplay, pack(flags)))
}

func decodeReplay(o rsvp.Object) delivery.ReplayFlags {
	value, _ := findPrivate(rsvp.Extras{Forward: []rsvp.Object{o}}, tlvReplay)
	return unpack[delivery.ReplayFlags](value)
}
