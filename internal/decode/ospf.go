package decode

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/ted/ospf/wire"
)

func describeOSPF(packet []byte) description {
	packetType := wire.PeekType(packet)
	d := description{messageType: int(packetType), name: packetType.String()}
	p, err := wire.Parse(packet)
	if err != nil {
		d.err = err
		return d
	}
	if !wire.ChecksumOK(packet) {
		d.warning = errors.New("the checksum of the packet is wrong")
	}
	d.summary = fmt.Sprintf("router %v, area %v", p.Router, p.Area)
	if p.AuthType != wire.AuthNull {
		d.summary += fmt.Sprintf(", authentication type %d", p.AuthType)
	}
	update, ok := p.Body.(*wire.Update)
	if !ok {
		for line := range strings.Lines(p.Body.String()) {
			d.contents = append(d.contents, item{Text: strings.TrimSpace(line)})
		}
		return d
	}
	for _, lsa := range update.LSAs {
		if err := lsa.Validate(); err != nil && d.warning == nil {
			d.warning = fmt.Errorf("%v: %w", lsa.Key(), err)
		}
		d.contents = append(d.contents, describeLSA(lsa))
	}
	return d
}

// describeLSA puts the body of an LSA below its header.
func describeLSA(lsa wire.LSA) item {
	header, body, _ := strings.Cut(lsa.String(), ": ")
	described := item{Text: header, Parts: []item{{Text: body}}}
	if opaque, _ := lsa.Key().Opaque(); opaque != wire.OpaqueTE {
		return described
	}
	te, _ := wire.ParseTE(lsa.Body()) // The text above tells of any fault.
	for _, link := range te.Links {
		for _, capability := range link.Capabilities {
			described.Parts = append(described.Parts, room(capability)...)
		}
	}
	return described
}

// room reads a descriptor as routing does, at the lowest priority and within the
// band of our grids.
func room(capability gmpls.Capability) []item {
	if len(capability.Specific) == 0 {
		return nil
	}
	var items []item
	var fitting []string
	known := false
	for _, signal := range node.Technologies.Signals() {
		forms, _ := node.Technologies.Traffic(gmpls.Signal{Type: signal}) // One that needs a size has none.
		for _, form := range forms {
			free, size := form.Room(capability, gmpls.Priorities-1)
			switch known = known || size > 0; {
			case size > 0 && signal == gmpls.OpticalChannel:
				items = append(items, freeChannels(form, free, size, capability.Switching))
			case !free.IsEmpty():
				fitting = append(fitting, string(signal))
			}
		}
	}
	switch {
	case known && items == nil:
		return []item{{Text: "room for " + cmp.Or(strings.Join(slices.Compact(fitting), ", "), "no signal")}}
	case !known && capability.Switching == gmpls.SwitchingWSON:
		return []item{{Text: fmt.Sprintf("available labels, malformed or on no known grid: %#x", capability.Specific)}}
	}
	return items
}

func freeChannels(form technology.Traffic, free technology.Positions, size int, switching gmpls.Switching) item {
	what := "centres free for a 50 GHz slot"
	if switching == gmpls.SwitchingWSON {
		what = "channels free"
	}
	text := fmt.Sprintf("%d of %d %s", free.Len(), size, what)
	for lowest := range free.All() {
		return item{Text: text + ", the lowest " + form.Describe(form.Label(lowest))}
	}
	return item{Text: text}
}
