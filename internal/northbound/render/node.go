package render

import (
	"math"
	"time"

	"github.com/gmplsd/gmplsd/drivers/device"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology/wdm"
	"github.com/gmplsd/gmplsd/models"
)

// kilometre is the time that light takes over so much fibre.
const kilometre = 5 * time.Microsecond

// Identity says who a node is, and what its switch can do.
type Identity struct {
	ID            gmpls.NodeID
	Name, Version string
	Started       time.Time
	Clients       int
	Fabric        gmpls.Fabric
	Modes         []wdm.Mode
}

func (id Identity) node(drained bool) *models.Gmpls_Node {
	n := &models.Gmpls_Node{
		Name: optional(id.Name), RouterId: optionalText(id.ID), SoftwareVersion: optional(id.Version), BootTime: timestamp(id.Started),
		Drained: &drained, Clients: optional(uint32(id.Clients)), Converts: &id.Fabric.Converts,
	}
	for i, limit := range id.Fabric.Limits {
		l := n.GetOrCreatePortLimit(uint32(i + 1))
		l.Ports, l.Reaches, l.Passes, l.Contending = set(limit.Ports), set(limit.Reaches), spectra(limit.Passes), &limit.Contending
	}
	for i, mode := range id.Modes {
		m := n.GetOrCreateMode(uint32(i + 1))
		m.Gbps, m.Ghz, m.ReachKm = new(mode.Rate.Gbps()), new(gigahertz(mode.Width)), new(uint32(mode.Reach/kilometre))
	}
	return n
}

// Power shows the switch's readings, less any that is no power, such as the
// minus infinity of darkness.
func Power(readings []device.Reading) *models.Gmpls {
	const beyondAnyMeter = 1000 // dBm
	g := &models.Gmpls{}
	for _, reading := range readings {
		if !(math.Abs(reading.DBm) < beyondAnyMeter) {
			continue
		}
		facing := models.Reading_Facing_input
		if reading.Facing == gmpls.Output {
			facing = models.Reading_Facing_output
		}
		r := g.GetOrCreateReading(facing.String() + ":" + EndpointKey(reading.At))
		r.Port, r.Facing, r.Channel = new(string(reading.At.Port)), facing, optionalText(reading.At.Resource)
		r.Power = new(float64(int(math.Round(reading.DBm*100))) / 100)
	}
	return g
}
