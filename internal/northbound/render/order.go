package render

import (
	"cmp"
	"errors"
	"maps"
	"math"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/internal/northbound/tree"
	"github.com/gmplsd/gmplsd/internal/settings"
	"github.com/gmplsd/gmplsd/models"
)

func order(o service.Order) *models.Gmpls_Service {
	s := &models.Gmpls_Service{
		To:        &o.To,
		FromPort:  optionalText(o.FromPort),
		ToPort:    optionalText(o.ToPort),
		Signal:    new(string(o.Signal.Type)),
		Thz:       optional(o.Signal.Centre.THz()),
		Ghz:       optional(gigahertz(o.Signal.Width)),
		Gbps:      optional(o.Signal.Rate.Gbps()),
		Channels:  optional(uint16(o.Signal.Channels)),
		Direction: onlyIf(o.OneWay, models.Service_Direction_one_way),

		Routing:      onlyIf(o.LeastBlocking, models.Service_Routing_least_blocking),
		Via:          o.Via,
		StandbyVia:   o.StandbyVia,
		DiverseFrom:  optional(o.DiverseFrom),
		ExtraTraffic: &o.ExtraTraffic,

		Provides:   tree.Enum[models.E_Service_Provides](string(o.Provides)),
		Class:      tree.Enum[models.E_Service_Class](string(o.Class)),
		Protection: tree.Enum[models.E_GmplsTypes_Scheme](string(o.Protection)),
		Group:      optional(o.Group),
		Detours:    onlyIf(o.NodeDetours, models.Service_Detours_node),
		Labels:     onlyIf(o.LateLabels, models.Service_Labels_late),

		Restore:       &o.Restore,
		Preplanned:    &o.Preplanned,
		Revertive:     &o.Revertive,
		WaitToRestore: duration(o.WaitToRestore),
		HoldOff:       duration(o.HoldOff),
		Retry:         &o.Retry,
		Retune:        o.Retune,

		Admin:      tree.Enum[models.E_Service_Admin](string(o.Admin)),
		Command:    tree.Enum[models.E_Service_Command](string(o.Command)),
		Reoptimise: &o.Reoptimise,
	}
	// The fewest leaves say it, so that a later change of priority is overridden
	// only by what an operator has given.
	if setup, hold := o.SetupPriority, o.HoldPriority; setup == hold {
		s.Priority = new(uint8(setup))
	} else {
		s.SetupPriority = onlyIf(setup != gmpls.DefaultPriority, new(uint8(setup)))
		s.HoldPriority = onlyIf(hold != gmpls.DefaultPriority, new(uint8(hold)))
	}
	for i, nodes := range o.Segments[:min(len(o.Segments), math.MaxUint8)] {
		s.GetOrCreateSegment(uint8(i + 1)).Nodes = nodes
	}
	s.PopulateDefaults()
	s.Avoid = onlyIf(!o.Avoid.IsZero(), &models.Gmpls_Service_Avoid_{
		Nodes: set(o.Avoid.Nodes), Links: set(o.Avoid.Links), Srlgs: convert[uint32](o.Avoid.SRLGs), Colours: colours(o.Avoid.Colours),
	})
	return s
}

// Order reads a service's settings, and checks them.
func (id Identity) Order(s *models.Gmpls_Service) (service.Order, error) {
	var l leaves
	s.PopulateDefaults()
	avoid := s.GetAvoid()
	o := service.Order{
		Name:     s.GetName(),
		To:       s.GetTo(),
		FromPort: read(&l, "from-port", s.FromPort, gmpls.ParseClientPort),
		ToPort:   read(&l, "to-port", s.ToPort, gmpls.ParseClientPort),
		Signal: gmpls.Signal{
			Type: gmpls.SignalType(s.GetSignal()), Centre: gmpls.FromTHz(s.GetThz()), Width: gmpls.FromTHz(s.GetGhz() / 1000),
			Rate: gmpls.FromGbps(s.GetGbps()), Channels: int(s.GetChannels()),
		},
		OneWay: s.Direction == models.Service_Direction_one_way,

		LeastBlocking: s.Routing == models.Service_Routing_least_blocking,
		Via:           s.Via,
		StandbyVia:    s.StandbyVia,
		Avoid: service.Avoid{
			Nodes: set(avoid.GetNodes()), Links: set(avoid.GetLinks()), SRLGs: convert[gmpls.SRLG](avoid.GetSrlgs()), Colours: coloursOf(avoid.GetColours()),
		},
		DiverseFrom:   s.GetDiverseFrom(),
		SetupPriority: gmpls.Priority(*cmp.Or(s.SetupPriority, s.Priority)),
		HoldPriority:  gmpls.Priority(*cmp.Or(s.HoldPriority, s.Priority)),
		ExtraTraffic:  s.GetExtraTraffic(),

		Provides:    onlyIf(s.Provides != models.Service_Provides_client, gmpls.LinkRole(s.Provides.String())),
		Class:       onlyIf(s.Class != models.Service_Class_none, service.Class(s.Class.String())),
		Protection:  onlyIf(s.Protection != models.GmplsTypes_Scheme_none, gmpls.Scheme(s.Protection.String())),
		Group:       s.GetGroup(),
		NodeDetours: s.Detours == models.Service_Detours_node,
		LateLabels:  s.Labels == models.Service_Labels_late,

		Restore:       s.GetRestore(),
		Preplanned:    s.GetPreplanned(),
		Revertive:     s.GetRevertive(),
		WaitToRestore: read(&l, "wait-to-restore", s.WaitToRestore, parseDuration),
		HoldOff:       read(&l, "hold-off", s.HoldOff, parseDuration),
		Retry:         s.GetRetry(),
		Retune:        s.Retune,

		Admin:      onlyIf(s.Admin != models.Service_Admin_up, gmpls.AdminState(s.Admin.String())),
		Command:    onlyIf(s.Command != models.Service_Command_none, gmpls.Command(s.Command.String())),
		Reoptimise: s.GetReoptimise(),
	}
	for _, index := range slices.Sorted(maps.Keys(s.Segment)) {
		o.Segments = append(o.Segments, s.Segment[index].Nodes)
	}
	if l.err == nil && !o.Reverts() && o.WaitToRestore != service.NewOrder("", "").WaitToRestore {
		return o, errors.New("wait-to-restore needs revertive: without it the service never returns")
	}
	return o, cmp.Or(l.err, settings.ValidateService(o, id.Modes...))
}
