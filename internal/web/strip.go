package web

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/internal/node"
)

// strip is what one fibre pair carries. On a TDM line slot n reaches from n-1 to n.
type strip struct {
	Port string `json:"port"`
	// Axis is mhz, slots or fibre.
	Axis string `json:"axis"`
	span
	Blocks []block `json:"blocks"`
}

type span struct {
	Low  int64 `json:"low"`
	High int64 `json:"high"`
}

// block is a part of a strip that is taken. Without a service, it is someone else's.
type block struct {
	span
	Service string `json:"service"`
	Channel string `json:"channel"`
}

// usesByPort returns what cross-connects take of each port. A block without a
// span is the whole of it.
func usesByPort(crossConnects []crossConnectState) map[string][]block {
	uses := map[string][]block{}
	for _, x := range crossConnects {
		for _, e := range []endpointState{x.In, x.Out} {
			for _, s := range e.spans() {
				uses[e.Port] = append(uses[e.Port], block{s, x.Service, e.Channel})
			}
		}
	}
	return uses
}

func (e endpointState) spans() (spans []span) {
	if len(e.Slots) == 0 {
		return []span{{e.Low, e.High}}
	}
	for _, slot := range e.Slots {
		if last := len(spans) - 1; last >= 0 && spans[last].High == int64(slot-1) {
			spans[last].High++
		} else {
			spans = append(spans, span{int64(slot - 1), int64(slot)})
		}
	}
	return spans
}

func strips(l linkState, uses map[string][]block) []strip {
	all := []strip{}
	line, err := node.Technologies.Line(technology.LineSpec{Name: l.Line, Channels: l.Channels, Slots: l.Slots})
	if err != nil { // It is a newer node's.
		return all
	}
	blank := strip{Axis: "fibre", span: span{0, 1}}
	if extent := line.Extent(); !extent.Spectrum.IsZero() {
		blank = strip{Axis: "mhz", span: span{int64(extent.Spectrum.Low), int64(extent.Spectrum.High)}}
	} else if !extent.Slots.IsZero() {
		blank = strip{Axis: "slots", span: span{0, int64(extent.Slots.Len())}}
	}
	for _, port := range l.Ports {
		s := blank
		s.Port, s.Blocks = port.Name, reserved(l.Reserved)
		for _, b := range uses[port.Name] {
			b.span = cmp.Or(b.span, s.span)
			s.Blocks = append(s.Blocks, b)
		}
		slices.SortFunc(s.Blocks, func(a, b block) int {
			return cmp.Or(cmp.Compare(a.Low, b.Low), cmp.Compare(a.Service, b.Service), cmp.Compare(a.Channel, b.Channel))
		})
		s.Blocks = slices.Compact(s.Blocks)
		all = append(all, s)
	}
	return all
}

func reserved(ranges []string) []block {
	const mhz = 1e6
	blocks := []block{}
	for _, text := range ranges {
		var low, high float64
		if _, err := fmt.Sscanf(text, "%f-%f", &low, &high); err == nil {
			blocks = append(blocks, block{span: span{int64(math.Round(low * mhz)), int64(math.Round(high * mhz))}, Channel: "reserved: " + text + " THz"})
		}
	}
	return blocks
}
