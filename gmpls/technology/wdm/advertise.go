package wdm

import (
	"encoding/binary"
	"iter"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
)

const (
	lowestPriority gmpls.Priority = gmpls.Priorities - 1
	everyPriority  uint8          = 0xff // RFC 7579 §2.4: priority 0 is the leftmost bit
)

// level is the cells that are free at a setup priority, and so at all higher ones.
type level struct {
	priority gmpls.Priority
	free     technology.Positions
}

func (l level) flags() uint8 { return everyPriority << (lowestPriority - l.priority) }

// Advertise has a sub-TLV for what is free at every priority, and one more for
// each priority at which pre-emption would free more (RFC 7579 §2.4).
func (l *line) Advertise(used iter.Seq[technology.Use]) gmpls.Capability {
	levels := l.levels(used)
	if l.grid == flexgrid {
		return advertiseFrequencies(l.cells.len(), levels)
	}
	c := gmpls.Capability{Switching: gmpls.SwitchingWSON, Encoding: gmpls.EncodingLambda}
	c.Specific = make([]byte, 0, len(levels)*(subTLVHeader+4+bitmapLength(l.cells.len())))
	for _, level := range levels {
		c.Specific = appendAvailable(c.Specific, l.grid.labels[0], l.cells.len(), level)
		largest := l.largest(level.free)
		for priority := range level.priority + 1 {
			c.MaxLSPBandwidth[priority] = largest
		}
	}
	return c
}

// largest returns the bandwidth of the widest signal that fits on a fixed grid.
func (l *line) largest(free technology.Positions) gmpls.Bandwidth {
	channels := 0
	for block := range blocks(free) {
		channels = max(channels, block.len())
	}
	if l.grid == cwdm {
		channels = min(channels, 1)
	}
	return gmpls.Bandwidth(channels) * channelBandwidth
}

// levels returns the levels that differ, from the lowest priority up. An LSP
// can take what is held at a lower priority than its own (RFC 3209 §4.7.3).
func (l *line) levels(used iter.Seq[technology.Use]) []level {
	words := len(l.usable)
	rows := make(technology.Positions, gmpls.Priorities*words)
	row := func(p gmpls.Priority) technology.Positions { return rows[int(p)*words:][:words:words] }
	eachUse(used, func(use technology.Use) {
		l.grid.overlapping(use.Resource).addTo(row(min(use.Priority, lowestPriority)))
	})
	// Each row turns from what is held at a priority into what is free at it.
	levels, above := make([]level, 0, gmpls.Priorities), l.usable
	for priority := range lowestPriority + 1 {
		free := row(priority)
		for i, held := range free {
			free[i] = above[i] &^ held
		}
		if priority > 0 && slices.Equal(free, above) {
			levels = levels[:len(levels)-1]
		}
		levels, above = append(levels, level{priority, free}), free
	}
	slices.Reverse(levels)
	return levels
}

const subTLVHeader = 4

// eachSubTLV reads the value of each sub-TLV of a type, where Length leaves so
// many bytes uncounted. It reports whether all were sound.
func eachSubTLV(b []byte, wanted uint16, uncounted int, read func(value []byte) bool) bool {
	for len(b) >= subTLVHeader {
		kind, end := binary.BigEndian.Uint16(b), uncounted+int(binary.BigEndian.Uint16(b[2:]))
		if end < subTLVHeader || end > len(b) || kind == wanted && !read(b[subTLVHeader:end]) {
			return false
		}
		b = b[min((end+3)&^3, len(b)):]
	}
	return len(b) == 0
}
