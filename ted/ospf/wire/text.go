package wire

import (
	"fmt"
	"strings"

	"github.com/gmplsd/gmplsd/gmpls"
)

var (
	packetTypeNames = map[PacketType]string{
		TypeHello: "Hello", TypeDescription: "Database Description", TypeRequest: "LS Request",
		TypeUpdate: "LS Update", TypeAcknowledgement: "LS Acknowledgement",
	}
	lsTypeNames = map[LSType]string{
		RouterLSA: "router", NetworkLSA: "network", SummaryLSA: "summary", ASBRSummaryLSA: "ASBR-summary",
		ExternalLSA: "AS-external", LinkOpaqueLSA: "link-opaque", AreaOpaqueLSA: "area-opaque", ASOpaqueLSA: "AS-opaque",
	}
	opaqueTypeNames = map[OpaqueType]string{OpaqueTE: "TE", OpaqueGrace: "grace", OpaqueRouterInformation: "router-information"}
	linkTypeNames   = map[LinkType]string{PointToPoint: "point-to-point", Transit: "transit", Stub: "stub", Virtual: "virtual"}
)

func typeName[T ~uint8](names map[T]string, t T) string {
	if name, ok := names[t]; ok {
		return name
	}
	return fmt.Sprintf("type %d", uint8(t))
}

func dotted(word uint32) string { return gmpls.NodeID(word).String() }

func (t PacketType) String() string { return typeName(packetTypeNames, t) }
func (t LSType) String() string     { return typeName(lsTypeNames, t) }
func (t OpaqueType) String() string { return typeName(opaqueTypeNames, t) }
func (t LinkType) String() string   { return typeName(linkTypeNames, t) }
func (a AreaID) String() string     { return dotted(uint32(a)) }
func (s Sequence) String() string   { return fmt.Sprintf("%#08x", uint32(s)) }

// phrases collects the parts of a description.
type phrases []string

func (p *phrases) add(given bool, phrase string) {
	if given {
		*p = append(*p, phrase)
	}
}

func (p *phrases) addUnknown(tlvs []TLV) {
	for _, t := range tlvs {
		*p = append(*p, t.String())
	}
}

func (p phrases) String() string { return strings.Join(p, ", ") }

// counted says how many items there are, and gives each an indented line.
func counted[T fmt.Stringer](items []T) string {
	var text strings.Builder
	fmt.Fprintf(&text, "%d LSA", len(items))
	if len(items) != 1 {
		text.WriteByte('s')
	}
	for _, item := range items {
		text.WriteString("\n  " + item.String())
	}
	return text.String()
}

// String describes the packet in one line, and each LSA that it carries or
// names in an indented line. It never shows a password.
func (p Packet) String() string {
	if p.Body == nil {
		return "empty packet"
	}
	text := phrases{fmt.Sprintf("%v from %v", p.Body.Type(), p.Router)}
	text.add(p.Area != 0, "area "+p.Area.String())
	text.add(p.AuthType != AuthNull, fmt.Sprintf("authentication type %d", p.AuthType))
	return text.String() + ": " + p.Body.String()
}

func (h *Hello) String() string {
	text := phrases{fmt.Sprintf("every %d s, dead after %d s", h.HelloSeconds, h.DeadSeconds)}
	text.add(h.Designated != 0, "designated router "+dotted(h.Designated))
	text.add(h.Backup != 0, "backup "+dotted(h.Backup))
	text.add(len(h.Neighbours) > 0, fmt.Sprint("neighbours ", h.Neighbours))
	return text.String()
}

func (d *Description) String() string {
	text := phrases{fmt.Sprintf("sequence %d, MTU %d", d.Sequence, d.MTU)}
	text.add(d.Flags&FlagInit != 0, "init")
	text.add(d.Flags&FlagMore != 0, "more")
	text.add(d.Flags&FlagMaster != 0, "master")
	return text.String() + ", " + counted(d.Headers)
}

func (r *Request) String() string         { return counted(r.Keys) }
func (u *Update) String() string          { return counted(u.LSAs) }
func (a *Acknowledgement) String() string { return counted(a.Headers) }

func (k Key) String() string {
	switch t, instance := k.Opaque(); {
	case !k.Type.IsOpaque():
		return fmt.Sprintf("%v LSA %s of %v", k.Type, dotted(k.ID), k.Advertiser)
	case k.Type == AreaOpaqueLSA && opaqueTypeNames[t] != "":
		return fmt.Sprintf("%v LSA %d of %v", t, instance, k.Advertiser)
	default:
		return fmt.Sprintf("%v (%v) LSA %d of %v", k.Type, t, instance, k.Advertiser)
	}
}

func (h Header) String() string {
	return fmt.Sprintf("%v, sequence %v, age %d s", h.Key, h.Sequence, h.Age)
}

// String describes the LSA in one line, with whatever is wrong with it.
func (l LSA) String() string {
	if len(l) < LSAHeaderSize {
		return "LSA without a header"
	}
	text := l.Header().String()
	if err := l.Validate(); err != nil {
		text += " (" + err.Error() + ")"
	}
	body, err := l.parseBody()
	if err != nil {
		return text + ": malformed " + err.Error()
	}
	return text + ": " + body.String()
}

func (l LSA) parseBody() (fmt.Stringer, error) {
	key := l.Key()
	switch opaque, _ := key.Opaque(); {
	case key.Type == RouterLSA:
		return ParseRouter(l.Body())
	case key.Type == NetworkLSA:
		return ParseNetwork(l.Body())
	case key.Type == AreaOpaqueLSA && opaque == OpaqueTE:
		return ParseTE(l.Body())
	case key.Type == SummaryLSA || key.Type == ASBRSummaryLSA:
		return ParseSummary(l.Body())
	case key.Type == LinkOpaqueLSA && opaque == OpaqueGrace:
		return ParseGrace(l.Body())
	case opaque == OpaqueRouterInformation:
		return ParseRouterInformation(l.Body())
	}
	return phrases{fmt.Sprintf("%d bytes", len(l.Body()))}, nil
}

func (r Router) String() string {
	var text phrases
	for _, link := range r.Links {
		text = append(text, fmt.Sprintf("%v %s (%s) cost %d", link.Type, dotted(link.ID), dotted(link.Data), link.Metric))
	}
	text.add(len(r.Links) == 0, "no links")
	return text.String()
}

func (n Network) String() string {
	return fmt.Sprintf("mask %s, routers %v", dotted(n.Mask), n.Routers)
}

func (t TLV) String() string { return fmt.Sprintf("TLV %d (%d bytes)", t.Type, len(t.Value)) }

func (r RouterInformation) String() string {
	var text phrases
	text.add(r.Hostname != "", fmt.Sprintf("hostname %q", r.Hostname))
	text.add(len(r.Capabilities) > 0, fmt.Sprintf("capabilities %#x", r.Capabilities))
	text.addUnknown(r.Unknown)
	return text.String()
}

func (te TE) String() string {
	var text phrases
	text.add(te.RouterAddress.IsValid(), "router address "+te.RouterAddress.String())
	for i := range te.Links {
		text = append(text, te.Links[i].String())
	}
	node, _ := te.Node() // What cannot be read is still listed by its type.
	node.describe(&text)
	text.addUnknown(te.Unknown)
	return text.String()
}

func (l *TELink) String() string {
	text := phrases{fmt.Sprintf("%v link to %v", l.Type, l.ID)}
	text.add(l.Present&HasIdentifiers != 0, fmt.Sprintf("#%d to #%d", l.LocalID, l.RemoteID))
	text.add(l.Present&HasLocalAddresses != 0, fmt.Sprint("local ", l.LocalAddresses))
	text.add(l.Present&HasRemoteAddresses != 0, fmt.Sprint("remote ", l.RemoteAddresses))
	text.add(l.Present&HasMetric != 0, fmt.Sprintf("metric %d", l.Metric))
	text.add(l.Present&HasDelay != 0, "delay "+l.Delay.String())
	text.add(l.Present&HasMaxBandwidth != 0, fmt.Sprintf("%.6g Mbit/s", float64(l.MaxBandwidth)*8/1e6))
	text.add(l.Colours != 0, fmt.Sprintf("colours %#x", uint32(l.Colours)))
	text.add(l.Present&HasProtection != 0, fmt.Sprintf("protection %#02x", uint8(l.Protection)))
	text.add(len(l.SRLGs) > 0, fmt.Sprint("SRLGs ", l.SRLGs))
	for _, c := range l.Capabilities {
		text = append(text, fmt.Sprintf("%v (%v)", c.Switching, c.Encoding))
	}
	extras, _ := l.Extras()
	extras.describe(&text)
	text.addUnknown(l.Unknown)
	return text.String()
}
