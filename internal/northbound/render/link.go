package render

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"net/netip"
	"slices"
	"strings"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/internal/northbound/tree"
	"github.com/gmplsd/gmplsd/internal/settings"
	"github.com/gmplsd/gmplsd/lmp"
	"github.com/gmplsd/gmplsd/models"
)

func link(l settings.Link) *models.Gmpls_TeLink {
	t := &models.Gmpls_TeLink{
		Neighbour:     &l.Neighbour,
		Id:            new(uint32(l.ID)),
		RemoteId:      optional(uint32(l.RemoteID)),
		Line:          &l.Line.Name,
		Channels:      optional(uint16(l.Line.Channels)),
		TestMessages:  new(!l.NoTest),
		Supervisory:   &l.Supervisory,
		LocalAddress:  optionalText(l.LocalAddress),
		RemoteAddress: optionalText(l.RemoteAddress),
		Area:          new(l.Area.String()),
		Metric:        new(uint32(l.Metric)),
		Delay:         duration(l.Delay),
		Srlg:          convert[uint32](l.SRLGs),
		Colours:       colours(l.Colours),
		Slots:         optional(uint16(l.Line.Slots)),
		Reserved:      spectra(l.Line.Reserved),
		Protection:    tree.Enum[models.E_TeLink_Protection](settings.ProtectionName(l.Protection)),
		Spare:         optional(uint16(l.Spare)),
		WaitToRestore: optionalDuration(l.WaitToRestore),
		Drained:       &l.Drained,
		Verify:        new(false),
	}
	if s := l.LineSystem; s.ID != 0 {
		t.LineSystem = &models.Gmpls_TeLink_LineSystem_{NodeId: optionalText(s.ID), LocalAddress: optionalText(s.Local), RemoteAddress: optionalText(s.Remote)}
	}
	for i, f := range l.Fibres {
		p := t.GetOrCreatePort(string(f.Port))
		p.Id, p.RemoteId = optional(uint32(f.ID)), optional(uint32(f.RemoteID))
		p.Position = onlyIf(len(l.Fibres) > 1, new(uint16(i+1)))
	}
	return t
}

// Link reads a TE link's settings.
func Link(t *models.Gmpls_TeLink) (settings.Link, error) {
	var l leaves
	t.PopulateDefaults()
	link := settings.Link{
		Name:          t.GetName(),
		Neighbour:     t.GetNeighbour(),
		ID:            gmpls.LinkID(t.GetId()),
		RemoteID:      gmpls.LinkID(t.GetRemoteId()),
		Line:          technology.LineSpec{Name: t.GetLine(), Channels: int(t.GetChannels()), Slots: int(t.GetSlots())},
		NoTest:        !t.GetTestMessages(),
		Supervisory:   t.GetSupervisory(),
		LocalAddress:  read(&l, "local-address", t.LocalAddress, netip.ParseAddr),
		RemoteAddress: read(&l, "remote-address", t.RemoteAddress, netip.ParseAddr),
		Area:          read(&l, "area", t.Area, parseArea),
		Metric:        gmpls.Metric(t.GetMetric()),
		Delay:         read(&l, "delay", t.Delay, parseDuration),
		SRLGs:         convert[gmpls.SRLG](t.Srlg),
		Colours:       coloursOf(t.Colours),
		Protection:    read(&l, "protection", new(t.Protection.String()), settings.ParseProtection),
		Spare:         int(t.GetSpare()),
		WaitToRestore: read(&l, "wait-to-restore", t.WaitToRestore, parseDuration),
		Drained:       t.GetDrained(),
	}
	if s := t.LineSystem; s != nil {
		link.LineSystem = settings.LineSystem{
			ID:     read(&l, "line-system/node-id", s.NodeId, gmpls.ParseNodeID),
			Local:  read(&l, "line-system/local-address", s.LocalAddress, netip.ParseAddr),
			Remote: read(&l, "line-system/remote-address", s.RemoteAddress, netip.ParseAddr),
		}
	}
	if t.WaitToRestore != nil && link.WaitToRestore == 0 {
		return link, cmp.Or(l.err, errors.New("wait-to-restore must be more than zero"))
	}
	for _, text := range set(t.Reserved) {
		link.Line.Reserved = append(link.Line.Reserved, read(&l, "reserved", &text, parseSpectrum))
	}
	ports := slices.SortedFunc(maps.Values(t.Port), func(a, b *models.Gmpls_TeLink_Port) int {
		place := func(p *models.Gmpls_TeLink_Port) int { return cmp.Or(int(p.GetPosition()), math.MaxInt) }
		return cmp.Or(cmp.Compare(place(a), place(b)), cmp.Compare(a.GetName(), b.GetName()))
	})
	for i, p := range ports {
		name := p.GetName()
		if i > 0 && p.Position != nil && p.GetPosition() == ports[i-1].GetPosition() {
			return link, fmt.Errorf("ports %q and %q both have the position %d", ports[i-1].GetName(), name, p.GetPosition())
		}
		link.Fibres = append(link.Fibres, settings.Fibre{
			Port: gmpls.Port(name), ID: gmpls.InterfaceID(p.GetId()), RemoteID: gmpls.InterfaceID(p.GetRemoteId()),
		})
	}
	return link, l.err
}

func addLinkStatus(t *models.Gmpls_TeLink, status node.LinkStatus) {
	t.Status = tree.Enum[models.E_TeLink_Status](enumerator(status.State))
	t.NeighbourRouterId, t.LearnedRemoteId = optionalText(status.Neighbour), optional(uint32(status.Remote))
	for _, port := range status.Ports {
		p, data := t.GetPort(string(port.Port)), port.LMP
		if p == nil {
			continue
		}
		p.Usable, p.Problem, p.Reason = &data.Usable, optional(string(data.Problem)), optional(data.Reason)
		p.Mapping, p.LearnedRemoteId = tree.Enum[models.E_Port_Mapping](string(data.Mapping)), optional(uint32(data.RemoteInterface))
		p.VerifiedBy, p.NotVerified = verification(data, !t.GetTestMessages())
		p.TransmitStatus = tree.Enum[models.E_Gmpls_DataLinkStatus](enumerator(data.Transmit))
		p.ReceiveStatus = tree.Enum[models.E_Gmpls_DataLinkStatus](enumerator(data.Receive))
		p.TransmitFault, p.ReceiveFault = &data.TransmitFault, &data.ReceiveFault
		p.TransmitDegraded, p.ReceiveDegraded = &data.TransmitDegraded, &data.ReceiveDegraded
		p.ExpectedTrace, p.Misconnected, p.ChannelMismatch = optional(data.ExpectedTrace), &data.Misconnected, optional(data.ChannelMismatch)
		p.Sending, p.Receiving, p.Lsps = &port.Light.Sending, &port.Light.Receiving, new(uint32(port.LSPs))
		r := room(port.Capability)
		p.Switching, p.Encoding, p.FreeChannels, p.TotalChannels = r.Switching, r.Encoding, r.FreeChannels, r.TotalChannels
		p.Slot, p.FreeSlots, p.TotalSlots, p.WidestFree, p.Fits = r.Slot, r.FreeSlots, r.TotalSlots, r.WidestFree, r.Fits
		if span := port.Span; status.Protection&gmpls.SpanProtected != 0 {
			p.Role = cmp.Or(onlyIf(span.Spare, models.Port_Role_spare), models.Port_Role_working)
			p.Carries, p.Selected, p.Restoring = optional(string(span.Carries)), &span.Selected, onlyIf(!span.Spare, &span.Restoring)
		}
	}
}

// verification says how a port was verified, or why it was not.
func verification(s lmp.DataLinkStatus, turnedOff bool) (by, whyNot *string) {
	switch {
	case s.Problem == lmp.ProblemMiswired:
		return new("none"), &s.Reason
	case s.VerifiedBy != "":
		return new(string(s.VerifiedBy)), nil
	case turnedOff:
		return new("none"), new("verification is turned off for this link")
	case s.NotVerified == "" && s.Problem != lmp.ProblemUnverified && (s.Mapping == lmp.MappingTested || s.Mapping == lmp.MappingInherited):
		return new("test-messages"), nil
	}
	return new("none"), new(cmp.Or(s.NotVerified, s.Reason, "it has yet to be tested"))
}

var hyphens = strings.NewReplacer("/", "-", " ", "-")

// enumerator spells a state of an RFC, such as Up/Free or DR Other, as the models do.
func enumerator[State ~string](state State) string {
	return hyphens.Replace(strings.ToLower(string(state)))
}

func colours(set gmpls.Colours) (bits []uint8) {
	for bit := range uint8(32) {
		if set&(1<<bit) != 0 {
			bits = append(bits, bit)
		}
	}
	return bits
}

func coloursOf(bits []uint8) (set gmpls.Colours) {
	for _, bit := range bits {
		set |= 1 << bit
	}
	return set
}

// convert also sorts the numbers, and drops any that is repeated.
func convert[To, From ~uint32](numbers []From) (converted []To) {
	for _, n := range slices.Compact(slices.Sorted(slices.Values(numbers))) {
		converted = append(converted, To(n))
	}
	return converted
}
