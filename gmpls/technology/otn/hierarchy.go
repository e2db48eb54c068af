package otn

import (
	"fmt"
	"math"
	"strings"

	"github.com/gmplsd/gmplsd/gmpls"
)

// kind is a signal type of RFC 7139 §5.
type kind uint8

const (
	unknown       kind = 0
	odu1          kind = 1
	odu2          kind = 2
	odu3          kind = 3
	odu4          kind = 4
	odu0          kind = 10
	odu2e         kind = 11
	flexCBR       kind = 20
	flexResizable kind = 21
	flexGFP       kind = 22
)

// kinds are those that we switch, the fixed ones in order of size.
var kinds = [...]kind{odu0, odu1, odu2, odu2e, odu3, odu4, flexCBR, flexGFP}

var kindNames = map[kind]string{
	odu0: "ODU0", odu1: "ODU1", odu2: "ODU2", odu2e: "ODU2e", odu3: "ODU3", odu4: "ODU4",
	flexCBR: "ODUflex", flexGFP: "ODUflex-GFP", flexResizable: "resizable ODUflex",
}

// fixedRates has the floating-point values of RFC 7138 §4.
var fixedRates = map[kind]uint32{
	odu0: 0x4D1450C0, odu1: 0x4D94F048, odu2: 0x4E959129, odu2e: 0x4E9AF70A, odu3: 0x4F963367, odu4: 0x504331E3,
}

func (k kind) String() string {
	if name, ok := kindNames[k]; ok {
		return name
	}
	return fmt.Sprint("signal type ", uint8(k))
}

func (k kind) container() gmpls.SignalType { return gmpls.SignalType(strings.ToLower(k.String())) }

func kindOf(container gmpls.SignalType) kind {
	for _, k := range kinds {
		if strings.EqualFold(k.String(), string(container)) {
			return k
		}
	}
	return unknown
}

func (k kind) isFlexible() bool { return k >= flexCBR && k <= flexGFP }

// isOriginal reports whether G.709 had the ODU in 2001. Only those have virtual
// concatenation, and the formats of RFC 4328.
func (k kind) isOriginal() bool { return k >= odu1 && k <= odu3 }

// server is a line's own ODU, divided into tributary slots.
type server struct {
	name  string
	kind  kind
	slots int
	// coarse says that the slots are of 2.5G.
	coarse bool
	// slotRate is a slot's nominal rate in bytes a second (RFC 7139 §5.1), or
	// zero where there is no ODUflex.
	slotRate float64
	// fixed has the slots of each fixed ODU that can be multiplexed in.
	fixed map[kind]int
}

var (
	otu1 = &server{name: "otu1", kind: odu1, slots: 2, fixed: map[kind]int{odu0: 1}}
	otu2 = &server{name: "otu2", kind: odu2, slots: 8, slotRate: 1_249_409_620.0 / 8, fixed: map[kind]int{odu0: 1, odu1: 2}}
	otu3 = &server{name: "otu3", kind: odu3, slots: 32, slotRate: 1_254_703_729.0 / 8, fixed: map[kind]int{odu0: 1, odu1: 2, odu2: 8, odu2e: 9}}
	otu4 = &server{name: "otu4", kind: odu4, slots: 80, slotRate: 1_301_709_251.0 / 8, fixed: map[kind]int{odu0: 1, odu1: 2, odu2: 8, odu2e: 8, odu3: 31}}

	servers = [...]*server{
		otu1, otu2, otu3, otu4,
		{name: "otu2-2.5g", kind: odu2, slots: 4, coarse: true, fixed: map[kind]int{odu1: 1}},
		{name: "otu3-2.5g", kind: odu3, slots: 16, coarse: true, fixed: map[kind]int{odu1: 1, odu2: 4}},
	}
)

// findServer returns the first server that matches, or nil.
func findServer(matches func(*server) bool) *server {
	for _, s := range servers {
		if matches(s) {
			return s
		}
	}
	return nil
}

// The tolerances of RFC 7139 §5.1.
const (
	flexTolerance   = 100e-6
	serverTolerance = 20e-6
)

func (s *server) leastSlotRate() float64 { return s.slotRate * (1 - serverTolerance) }

// need returns the slots that an ODU takes, or zero if it cannot be carried.
func (s *server) need(k kind, rate gmpls.Bandwidth) int {
	var slots float64
	switch {
	case k == s.kind:
		return s.slots
	case !k.isFlexible() || s.slotRate == 0:
		return s.fixed[k]
	case k == flexCBR:
		slots = math.Ceil(float64(rate) * (1 + flexTolerance) / s.leastSlotRate()) // RFC 7139 §5.1
	default:
		slots = float64(gfpSlots(rate))
	}
	if slots > float64(s.slots) {
		return 0
	}
	return int(slots)
}

// gfpRate returns the rate of a GFP ODUflex of n slots (RFC 7139 §5.2).
func gfpRate(n int) gmpls.Bandwidth {
	smallest := findServer(func(s *server) bool { return s.slotRate > 0 && n <= s.slots })
	return gmpls.Bandwidth(float64(n) * smallest.slotRate)
}

// gfpSlots is the inverse of gfpRate, and zero for any other rate.
func gfpSlots(rate gmpls.Bandwidth) int {
	for n := 1; n <= otu4.slots; n++ {
		if math.Abs(float64(rate/gfpRate(n))-1) <= flexTolerance {
			return n
		}
	}
	return 0
}

// numbering is a row of RFC 7139's tables 3 and 4: the ODUs of a line that draw
// their port numbers from one range.
type numbering struct {
	// only is the one kind of ODU in the row, or unknown for all the others.
	only    kind
	highest int
	// bySlot says that the port number must be the slot's.
	bySlot bool
}

// numbering follows G.709, in which ODU2 has its own range in an ODU3. Table 4
// says so too in the row for ODU2, but writes ODU2 for ODU2e in the next.
func (s *server) numbering(k kind) numbering {
	if s.kind != odu4 && (k == odu1 || k == odu2) && s.fixed[k] > 0 {
		return numbering{only: k, highest: s.slots / s.fixed[k], bySlot: s.coarse && k == odu1}
	}
	return numbering{highest: s.slots, bySlot: s.kind == odu1}
}

// hardwareSlots numbers slots as a resource does, in units of 1.25G. G.709 makes
// 2.5G slot i of the 1.25G slots i and i+n.
func (s *server) hardwareSlots(slots gmpls.Slots) gmpls.Slots {
	if !s.coarse {
		return slots
	}
	var halves []int
	for slot := range slots.All() {
		halves = append(halves, slot, slot+s.slots)
	}
	return gmpls.SlotsOf(halves...)
}

func (s *server) allSlots() gmpls.Slots { return gmpls.SlotRange(1, s.slots) }
