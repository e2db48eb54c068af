package render

import (
	"maps"
	"slices"
	"strings"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/internal/northbound/tree"
	"github.com/gmplsd/gmplsd/internal/settings"
	"github.com/gmplsd/gmplsd/models"
)

func link(l settings.Link) *models.Gmpls_TeLink {
	t := &models.Gmpls_TeLink{
		Neighbour:    &l.Neighbour,
		Id:           new(uint32(l.ID)),
		RemoteId:     optional(uint32(l.RemoteID)),
		Line:         &l.Line.Name,
		Channels:     optional(uint16(l.Line.Channels)),
		TestMessages: new(!l.NoTest),
		Supervisory:  &l.Supervisory,
		Metric:       new(uint32(l.Metric)),
		Delay:        duration(l.Delay),
		Srlg:         convert[uint32](l.SRLGs),
		Colours:      colours(l.Colours),
		Verify:       new(false),
	}
	for _, f := range l.Fibres {
		p := t.GetOrCreatePort(string(f.Port))
		p.Id, p.RemoteId = optional(uint32(f.ID)), optional(uint32(f.RemoteID))
	}
	return t
}

// Link reads a TE link's settings.
func Link(t *models.Gmpls_TeLink) (settings.Link, error) {
	var l leaves
	t.PopulateDefaults()
	link := settings.Link{
		Name:        t.GetName(),
		Neighbour:   t.GetNeighbour(),
		ID:          gmpls.LinkID(t.GetId()),
		RemoteID:    gmpls.LinkID(t.GetRemoteId()),
		Line:        technology.LineSpec{Name: t.GetLine(), Channels: int(t.GetChannels())},
		NoTest:      !t.GetTestMessages(),
		Supervisory: t.GetSupervisory(),
		Metric:      gmpls.Metric(t.GetMetric()),
		Delay:       read(&l, "delay", t.Delay, parseDuration),
		SRLGs:       convert[gmpls.SRLG](t.Srlg),
	}
	for _, bit := range t.Colours {
		link.Colours |= 1 << bit
	}
	for _, name := range slices.Sorted(maps.Keys(t.Port)) {
		p := t.Port[name]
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
		p.TransmitStatus = tree.Enum[models.E_Gmpls_DataLinkStatus](enumerator(data.Transmit))
		p.ReceiveStatus = tree.Enum[models.E_Gmpls_DataLinkStatus](enumerator(data.Receive))
		p.TransmitFault, p.ReceiveFault = &data.TransmitFault, &data.ReceiveFault
		p.Sending, p.Receiving, p.Lsps = &port.Light.Sending, &port.Light.Receiving, new(uint32(port.LSPs))
		p.Switching, p.Encoding = optionalText(port.Capability.Switching), optionalText(port.Capability.Encoding)
		p.FreeChannels, p.TotalChannels = room(port.Capability)
	}
}

// enumerator spells one of LMP's states, such as Up/Free, as the models do.
func enumerator[State ~string](state State) string {
	return strings.ReplaceAll(strings.ToLower(string(state)), "/", "-")
}

// room counts the wavelengths of a line that has any.
func room(capability gmpls.Capability) (free, total *uint32) {
	forms, _ := node.Technologies.Traffic(gmpls.Signal{Type: gmpls.OpticalChannel})
	for _, traffic := range forms {
		if positions, size := traffic.Room(capability, gmpls.DefaultPriority); size > 0 {
			return new(uint32(positions.Len())), new(uint32(size))
		}
	}
	return nil, nil
}

func colours(set gmpls.Colours) (bits []uint8) {
	for bit := range uint8(32) {
		if set&(1<<bit) != 0 {
			bits = append(bits, bit)
		}
	}
	return bits
}

// convert also sorts the numbers, and drops any that is repeated.
func convert[To, From ~uint32](numbers []From) (converted []To) {
	for _, n := range slices.Compact(slices.Sorted(slices.Values(numbers))) {
		converted = append(converted, To(n))
	}
	return converted
}
