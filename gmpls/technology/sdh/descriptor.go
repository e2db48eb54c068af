package sdh

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology/internal/circuit"
)

// The specific information starts with the 8 bytes of RFC 4203 §1.4. These
// cannot say how many members fit, nor that a group with room for a VC-12 has
// none for a VC-11, so an extension of ours follows (RFC 4202 §2.4.3):
//
//	type (16) | length (16) | slots (16) | hierarchy (8) | priorities (8) | rows
//
// A row is the free count of each container. The bitmap of priorities, 0 at the
// left, says which have a row; the others are as the one before.
const (
	standardLen   = 8
	extensionType = 0x8001
	extensionHead = 8
	rowLen        = 2 * len(containers)
)

// counts has how many more of each container would fit, were it the only kind.
type counts [len(containers)]uint16

// describe returns the descriptor for the room at each priority.
func (l *line) describe(free [gmpls.Priorities]counts) gmpls.Capability {
	capability := gmpls.Capability{Switching: gmpls.SwitchingTDM, Encoding: gmpls.EncodingSDH}
	var priorities byte
	var rows []byte
	for p, row := range free {
		differs := p == 0 || row != free[p-1]
		for i, count := range row {
			if count > 0 {
				capability.MaxLSPBandwidth[p] = containers[i].bandwidth()
			}
			if differs {
				priorities |= 0x80 >> p
				rows = binary.BigEndian.AppendUint16(rows, count)
			}
		}
	}
	b := binary.BigEndian.AppendUint32(nil, math.Float32bits(float32(containers[0].bandwidth())))
	b = append(b, 0, 0, 0, 0) // standard SONET/SDH, and padding
	for _, field := range [...]int{extensionType, 4 + len(rows), l.frame.slots} {
		b = binary.BigEndian.AppendUint16(b, uint16(field))
	}
	capability.Specific = append(append(b, byte(l.hierarchy), priorities), rows...)
	return capability
}

// descriptor is what a link advertises at one priority.
type descriptor struct {
	// largestEver is the largest signal at any priority.
	smallest, largest, largestEver gmpls.Bandwidth
	// The rest is from the extension. Without one, slots is zero.
	slots     int
	hierarchy hierarchy
	free      counts
}

func readDescriptor(capability gmpls.Capability, priority gmpls.Priority) (d descriptor, ok bool) {
	b := capability.Specific
	if capability.Switching != gmpls.SwitchingTDM || capability.Encoding != gmpls.EncodingSDH || len(b) < standardLen {
		return d, false
	}
	d.smallest = gmpls.Bandwidth(math.Float32frombits(binary.BigEndian.Uint32(b)))
	d.largest = capability.MaxLSPBandwidth[circuit.Level(priority)]
	d.largestEver = slices.Max(capability.MaxLSPBandwidth[:])
	d.readExtension(b[standardLen:], circuit.Level(priority))
	return d, d.smallest >= 0 && d.largestEver >= 0 // and so neither is NaN
}

// readExtension ignores whatever is not exactly our extension.
func (d *descriptor) readExtension(b []byte, level int) {
	order := binary.BigEndian
	if len(b) < extensionHead || order.Uint16(b) != extensionType || int(order.Uint16(b[2:])) != len(b)-4 {
		return
	}
	slots, h, priorities, rows := int(order.Uint16(b[4:])), hierarchy(b[6]), b[7], b[extensionHead:]
	if slots == 0 || slots > gmpls.MaxSlot || h > sonet || priorities&0x80 == 0 || len(rows) != rowLen*bits.OnesCount8(priorities) {
		return
	}
	d.slots, d.hierarchy = slots, h
	row := rows[rowLen*(bits.OnesCount8(priorities>>(gmpls.Priorities-1-level))-1):]
	for i := range d.free {
		d.free[i] = order.Uint16(row[2*i:])
	}
}

// exceeds compares the rates of containers, which others may give with less
// overhead or none. Neighbouring containers differ by a third at least.
func exceeds(a, b gmpls.Bandwidth) bool { return a > b*1.2 }
