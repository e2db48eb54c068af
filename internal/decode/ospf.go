package decode

import (
	"errors"
	"fmt"
	"strings"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology/wdm"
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
			described.Parts = append(described.Parts, freeChannels(capability)...)
		}
	}
	return described
}

// freeChannels reads the available labels of a WSON descriptor (RFC 7688 §3.1)
// as routing does, at the lowest priority and within the band of our grids.
func freeChannels(capability gmpls.Capability) []item {
	if capability.Switching != gmpls.SwitchingWSON || len(capability.Specific) == 0 {
		return nil
	}
	var items []item
	grids, _ := wdm.Technology{}.Traffic(gmpls.Signal{Type: gmpls.OpticalChannel})
	for _, grid := range grids {
		free, size := grid.Room(capability, gmpls.Priorities-1)
		if size == 0 {
			continue
		}
		text := fmt.Sprintf("%d of %d channels free", free.Len(), size)
		for lowest := range free.All() {
			text += ", the lowest " + grid.Describe(grid.Label(lowest))
			break
		}
		items = append(items, item{Text: text})
	}
	if items == nil {
		return []item{{Text: fmt.Sprintf("available labels, malformed or on no known grid: %#x", capability.Specific)}}
	}
	return items
}
