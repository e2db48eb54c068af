package ospf

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/ted"
	"github.com/gmplsd/gmplsd/ted/ospf/wire"
)

// A TE LSA has one top-level TLV (RFC 3630 §2.4), so a fabric takes two LSAs.
// They have the highest instances, since links have those of their identifiers.
const (
	portsInstance      = wire.MaxInstance - 1
	convertersInstance = wire.MaxInstance
)

// AdvertiseFabric says what the node's switch can join and convert (RFC 7580,
// RFC 7688), in place of whatever was said before. The TED has it on return, as
// other nodes will read it. The zero Fabric takes no LSA.
func (e *Engine) AdvertiseFabric(fabric ted.Fabric) error {
	ports := wire.TE{Unknown: portsToWire(fabric).TLVs()}.Marshal()
	if len(ports) > wire.MaxBodySize {
		return fmt.Errorf("cannot advertise the limits of the ports: they take %d bytes, and an LSA holds %d", len(ports), wire.MaxBodySize)
	}
	e.ports, e.converters = ports, wire.TE{Unknown: wire.Node{Converts: fabric.Converts}.TLVs()}.Marshal()
	e.originateFabric()
	return nil
}

func (e *Engine) originateFabric() {
	e.originateInAreas(e.teKey(portsInstance), e.ports)
	e.originateInAreas(e.teKey(convertersInstance), e.converters)
}

func portsToWire(fabric ted.Fabric) (n wire.Node) {
	for _, junction := range fabric.Matrix {
		for _, in := range linkSets(junction.In, wire.Inputs) {
			for _, out := range linkSets(junction.Out, wire.Outputs) {
				n.Matrix = append(n.Matrix, [2]wire.LinkSet{in, out})
			}
		}
	}
	byPort := map[gmpls.ClientPort][]ted.Restriction{}
	for _, c := range fabric.Clients {
		byPort[c.Port] = append(byPort[c.Port], c.Restriction)
	}
	for _, port := range slices.Sorted(maps.Keys(byPort)) {
		for _, r := range restrictionsToWire(byPort[port]) {
			n.Ports = append(n.Ports, wire.PortRestriction{Port: port.LinkID(), Restriction: r})
		}
	}
	return n
}

// linkSets returns the fields that make up a set, since a field is one range or
// one list: a field for each long range, and one that lists the rest.
func linkSets(set ted.LinkSet, direction wire.SetDirection) (fields []wire.LinkSet) {
	const longestListed = 8
	var short ted.LinkSet
	for _, r := range set {
		if r.Last-r.First < longestListed {
			short = append(short, r)
		} else {
			fields = append(fields, linkSet(ted.LinkSet{r}, direction))
		}
	}
	if short != nil {
		fields = append(fields, linkSet(short, direction))
	}
	return fields
}

// linkSet returns a set as one field. A list that no LSA could hold is cut off
// where that is certain.
func linkSet(set ted.LinkSet, direction wire.SetDirection) wire.LinkSet {
	field := wire.LinkSet{Direction: direction}
	if len(set) == 1 && set[0].First < set[0].Last {
		field.Range, field.IDs = true, []gmpls.LinkID{set[0].First, set[0].Last}
		return field
	}
	for _, r := range set {
		for id := uint64(r.First); id <= uint64(r.Last) && len(field.IDs) <= wire.MaxBodySize/4; id++ {
			field.IDs = append(field.IDs, gmpls.LinkID(id))
		}
	}
	return field
}

func linkSetFromWire(field wire.LinkSet) (set ted.LinkSet) {
	if field.Range {
		return ted.LinkSet{{First: field.IDs[0], Last: cmp.Or(field.IDs[1], math.MaxUint32)}}
	}
	for _, id := range field.IDs {
		set = append(set, ted.LinkRange{First: id, Last: id})
	}
	return set
}

// restrictionsToWire encodes those of one port. It obeys them all, whereas what
// fields permit adds up (RFC 7579 §2.2), so only the common spectrum is sent.
func restrictionsToWire(restrictions []ted.Restriction) (fields []wire.Restriction) {
	var passes []gmpls.Spectrum
	filtered := false
	for _, r := range restrictions {
		if len(r.Contenders) > 0 {
			ports := linkSet(r.Contenders, wire.Bidirectional)
			fields = append(fields, wire.Restriction{Exclusive: &ports})
		}
		if len(r.Passes) > 0 && filtered {
			passes = overlaps(passes, r.Passes)
		} else if len(r.Passes) > 0 {
			passes, filtered = r.Passes, true
		}
	}
	if filtered {
		fields = append(fields, wire.Restriction{Passes: passes})
	}
	return fields
}

func overlaps(some, others []gmpls.Spectrum) (common []gmpls.Spectrum) {
	for _, a := range some {
		for _, b := range others {
			if a.Overlaps(b) {
				common = append(common, gmpls.Spectrum{Low: max(a.Low, b.Low), High: min(a.High, b.High)})
			}
		}
	}
	return common
}

func restrictionsFromWire(fields []wire.Restriction) (restrictions []ted.Restriction) {
	var passes []gmpls.Spectrum
	filtered := false
	for _, field := range fields {
		if field.Exclusive != nil {
			restrictions = append(restrictions, ted.Restriction{Contenders: linkSetFromWire(*field.Exclusive)})
		} else {
			passes, filtered = append(passes, field.Passes...), true
		}
	}
	if !filtered {
		return restrictions
	}
	if passes == nil {
		passes = []gmpls.Spectrum{{}} // a band that holds no signal
	}
	return append(restrictions, ted.Restriction{Passes: passes})
}

// fabricParts has what each TE LSA of each node says of its fabric, which may
// be spread over any number (RFC 7580 §5.2).
type fabricParts map[gmpls.NodeID]map[uint32]wire.Node

// publishFabric takes what one LSA now says, and reports whether all of that
// could be read.
func (a *area) publishFabric(advertiser gmpls.NodeID, instance uint32, te wire.TE) bool {
	part, err := te.Node()
	parts := a.fabrics[advertiser]
	_, had := parts[instance]
	switch has := part.Converts || len(part.Matrix)+len(part.Ports) > 0; {
	case has && parts == nil:
		parts = map[uint32]wire.Node{instance: part}
		a.fabrics[advertiser] = parts
	case has:
		parts[instance] = part
	case had:
		if delete(parts, instance); len(parts) == 0 {
			delete(a.fabrics, advertiser)
		}
	default:
		return err == nil
	}
	// A border node says the same in each of its areas, and the first counts.
	for _, other := range a.engine.areas {
		if parts = other.fabrics[advertiser]; parts != nil {
			break
		}
	}
	a.engine.host.SetFabric(advertiser, fabricFromWire(parts))
	return err == nil
}

func fabricFromWire(parts map[uint32]wire.Node) (fabric ted.Fabric) {
	byPort := map[gmpls.ClientPort][]wire.Restriction{}
	for _, instance := range slices.Sorted(maps.Keys(parts)) {
		part := parts[instance]
		fabric.Converts = fabric.Converts || part.Converts
		for _, pair := range part.Matrix {
			a, b := linkSetFromWire(pair[0]), linkSetFromWire(pair[1])
			if fabric.Matrix = append(fabric.Matrix, ted.Junction{In: a, Out: b}); pair[0].Direction == wire.Bidirectional {
				fabric.Matrix = append(fabric.Matrix, ted.Junction{In: b, Out: a})
			}
		}
		for _, p := range part.Ports {
			if port, ok := p.Port.ClientPort(); ok {
				byPort[port] = append(byPort[port], p.Restriction)
			}
		}
	}
	for _, port := range slices.Sorted(maps.Keys(byPort)) {
		for _, r := range restrictionsFromWire(byPort[port]) {
			fabric.Clients = append(fabric.Clients, ted.ClientRestriction{Port: port, Restriction: r})
		}
	}
	return fabric
}

func extrasToWire(link ted.Link) []wire.TLV {
	return wire.LinkExtras{
		Restrictions: restrictionsToWire(link.Restrictions), Lendable: link.Lendable, Shareable: link.Shareable,
		Adjustment: (*wire.Adjustment)(link.Adaptation),
	}.TLVs()
}

// addExtras gives a link whichever of its extras can be read, and reports
// whether that is all.
func addExtras(link *ted.Link, tlv *wire.TELink) bool {
	extras, err := tlv.Extras()
	link.Restrictions, link.Lendable, link.Shareable = restrictionsFromWire(extras.Restrictions), extras.Lendable, extras.Shareable
	link.Adaptation = (*ted.Adaptation)(extras.Adjustment)
	return err == nil
}
