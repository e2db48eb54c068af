package render

import (
	"slices"
	"strconv"
	"strings"

	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/internal/northbound/tree"
	"github.com/gmplsd/gmplsd/internal/settings"
	"github.com/gmplsd/gmplsd/lmp"
	"github.com/gmplsd/gmplsd/models"
	"github.com/gmplsd/gmplsd/ted/ospf"
)

// Adjacency shows the node, its links, its neighbours in each protocol, and its
// alarms. The state may be nil, or lag behind the settings: what is configured
// is shown, with whatever state it has.
func (id Identity) Adjacency(network settings.Network, drained bool, state *node.Adjacency, names Names) *models.Gmpls {
	g := &models.Gmpls{Node: id.node(drained)}
	for name, l := range network.Links {
		g.GetOrCreateTeLinkMap()[name] = link(l)
	}
	for name, n := range network.Neighbours {
		g.GetOrCreateLmp().GetOrCreateNeighbourMap()[name] = neighbour(n)
	}
	if state == nil {
		return g
	}
	g.Node.SwitchConnected, g.Node.Recovering = &state.InContact, &state.Recovering
	g.Node.Areas = areas(state)
	addCarried(g, state.Carried, names)
	for _, status := range state.Links {
		if t := g.GetTeLink(status.Name); t != nil {
			addLinkStatus(t, status)
		}
	}
	for _, n := range network.Neighbours {
		for _, c := range n.Channels {
			if i := slices.IndexFunc(state.Channels, func(s node.ChannelStatus) bool { return s.Local == c.Local && s.Remote == c.Remote }); i >= 0 {
				addChannelStatus(g, n, c, state.Channels[i])
			}
		}
	}
	for _, a := range state.Attachments {
		g.GetOrCreateOspf().GetOrCreateAttachmentMap()[a.Name] = attachment(a)
	}
	for _, alarm := range state.Alarms {
		addAlarm(g, alarm)
	}
	return g
}

var ospfStates = map[ospf.NeighbourState]models.E_Router_Status{
	ospf.Down: models.Router_Status_down, ospf.Init: models.Router_Status_init, ospf.TwoWay: models.Router_Status_two_way,
	ospf.ExStart: models.Router_Status_exstart, ospf.Exchange: models.Router_Status_exchange,
	ospf.Loading: models.Router_Status_loading, ospf.Full: models.Router_Status_full,
}

func addChannelStatus(g *models.Gmpls, n settings.Neighbour, c settings.Channel, status node.ChannelStatus) {
	inLMP := g.Lmp.Neighbour[n.Name]
	inLMP.Up = new(inLMP.GetUp() || status.LMP.State == lmp.ChannelUp)
	channel := inLMP.ControlChannel[c.Name]
	channel.Status = tree.Enum[models.E_ControlChannel_Status](enumerator(status.LMP.State))
	channel.Id, channel.InUse = new(uint32(status.LMP.ID)), &status.LMP.InUse

	inRSVP := g.GetOrCreateRsvp().GetOrCreateNeighbour(n.Name)
	inRSVP.RouterId, inRSVP.Up = optionalText(n.ID), &status.RSVPUp

	if status.OSPF.ID == 0 { // It is left to LMP and RSVP, or one end is an overlay client.
		return
	}
	inOSPF, timers := g.GetOrCreateOspf().GetOrCreateInterface(uint32(status.OSPF.ID)), c.OSPFTimers()
	inOSPF.Neighbour, inOSPF.RouterId = &n.Name, optionalText(n.ID)
	inOSPF.LocalAddress, inOSPF.RemoteAddress = channel.LocalAddress, channel.RemoteAddress
	inOSPF.HelloInterval, inOSPF.DeadInterval = duration(timers.Hello), duration(timers.Dead)
	inOSPF.Status = models.Router_Status_down
	for _, heard := range status.OSPF.Neighbours {
		if heard.ID == n.ID { // A shared network has other routers too.
			inOSPF.Status, inOSPF.Restarting = ospfStates[heard.State], &heard.Restarting
		}
	}
	inOSPF.Area, inOSPF.KeyExpired = new(status.OSPF.Area.String()), &status.OSPF.KeyExpired
	inOSPF.InterfaceStatus = interfaceStatus(status.OSPF)
	inOSPF.DesignatedRouter, inOSPF.BackupRouter = optionalText(status.OSPF.Designated), optionalText(status.OSPF.Backup)
}

func interfaceStatus(i ospf.InterfaceStatus) models.E_Attachment_InterfaceStatus {
	return tree.Enum[models.E_Attachment_InterfaceStatus](enumerator(i.State.String()))
}

func attachment(a node.AttachmentStatus) *models.Gmpls_Ospf_Attachment {
	b := &models.Gmpls_Ospf_Attachment{
		Address: optionalText(a.Address.Addr()), PrefixLength: new(uint8(a.Address.Bits())), Area: new(a.Area.String()),
		InterfaceStatus: interfaceStatus(a.Status), KeyExpired: &a.Status.KeyExpired,
		DesignatedRouter: optionalText(a.Status.Designated), BackupRouter: optionalText(a.Status.Backup),
	}
	for _, heard := range a.Status.Neighbours {
		router := b.GetOrCreateRouter(heard.ID.String())
		router.Address, router.Status, router.Restarting = optionalText(heard.Address), ospfStates[heard.State], &heard.Restarting
	}
	return b
}

func addAlarm(g *models.Gmpls, alarm node.Alarm) {
	parts := []string{string(alarm.Kind), alarm.Link, string(alarm.Port), alarm.Neighbour}
	subject := strings.Join(slices.Compact(slices.DeleteFunc(parts, func(part string) bool { return part == "" })), ":")
	// Two channels to one neighbour can be down at once.
	id := subject
	for n := 2; g.Alarm[id] != nil; n++ {
		id = subject + ":" + strconv.Itoa(n)
	}
	a := g.GetOrCreateAlarm(id)
	a.Kind, a.Text, a.TimeCreated = new(string(alarm.Kind)), optional(alarm.Text), timestamp(alarm.Since)
	a.Affected = optional(uint32(alarm.Affected))
	a.Link, a.Port, a.Neighbour = optional(alarm.Link), optional(string(alarm.Port)), optional(alarm.Neighbour)
}
