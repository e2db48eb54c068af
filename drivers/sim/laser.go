package sim

import (
	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/drivers/internal/laser"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/simhw"
)

var _ crossconnect.Tuner = (*Driver)(nil)

// Tunes is true of every client port: each has a transponder, which takes no
// longer to tune than the switch does to connect it.
func (d *Driver) Tunes(gmpls.Port) bool { return true }

// tune sets the lasers of the ports that a batch has named, once it is in effect.
func (d *Driver) tune(batch crossconnect.Batch) {
	for _, port := range laser.Ports(batch.Remove, batch.Add) {
		need := laser.NeedOf(port, d.hardware.Laser(port).Frequency, d.hardware.CrossConnectsAt(port))
		// The switch has refused the batch if it lacks the port.
		_ = d.hardware.SetLaser(port, simhw.Laser{Frequency: need.Spectrum.Centre()})
	}
}
