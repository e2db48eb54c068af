package device_test

import (
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/drivers"
	"github.com/gmplsd/gmplsd/drivers/device"
	"github.com/gmplsd/gmplsd/gmpls"
)

// The second driver has a copy of C's file, with another mode. That would cost an outage.
func TestADriverOnAnotherNodesSwitchLeavesItsLasersAlone(t *testing.T) {
	for _, name := range []string{"C", "Bonn"} {
		with := &transponders{at: []string{"C"}, channel: device.OpticalChannel{Modes: map[gmpls.Frequency]uint16{0: 3}}}
		onEquippedRing(t, with.equip, func(r *ring) {
			r.light(restorable)
			options := drivers.Options{Model: "roadm", Device: device.Options{Address: "roadm:1", Insecure: true, Post: r.loop.Post}}
			options.Device.Owner = device.Owner{ID: r.sites["C"].ID + 100, Name: name}
			options.Device.DialWith(r.listeners["C"].DialContext)
			second, err := drivers.New(options)
			r.must(err)
			r.Cleanup(second.Close)
			with.channel.Modes = map[gmpls.Frequency]uint16{0: 4}
			with.equip(r, r.sites["C"], second)
			r.do(func() { second.Start(func(crossconnect.Report) {}) })
			time.Sleep(time.Minute)
			r.do(func() {
				if outages := r.plant.Hardware().Outages("s1<"); len(outages) > 0 || !r.allLit() {
					r.Errorf("named %s, it caused the outages %v", name, outages)
				}
			})
		})
	}
}
