package daemon

import (
	"fmt"
	"time"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/drivers"
	"github.com/gmplsd/gmplsd/drivers/device"
	"github.com/gmplsd/gmplsd/internal/loop"
)

func (d *Daemon) openDriver() error {
	if given := d.options.Driver; given != nil {
		d.meter, _ = given.(device.PowerMeter)
		posting := postingDriver{given, d.loop}
		if d.driver = posting; canTest(given) {
			d.driver = testingDriver{posting, given.(crossconnect.TestSender)}
		}
		return nil
	}
	options, err := d.config.Switch.DriverOptions()
	if err != nil {
		return fmt.Errorf("switch: %w", err)
	}
	options.Device.Post, options.Device.Logger = d.loop.Post, d.log
	driver, err := drivers.New(options)
	if err != nil {
		return fmt.Errorf("switch: %w", err)
	}
	d.driver, d.meter = driver, driver
	d.onClose(func() error {
		driver.Close()
		return nil
	})
	return nil
}

// detectTime is how long a loss of light may take to reach the node. A device
// that is sampled tells of it up to one interval late, and a node that stopped
// waiting sooner would blame its own fibre for a cut further upstream.
func (d *Daemon) detectTime() time.Duration {
	return d.config.DetectTime + d.config.Switch.Device.SampleInterval
}

func canTest(driver crossconnect.Driver) bool {
	_, ok := driver.(crossconnect.TestSender)
	return ok
}

// postingDriver brings a driver's reports onto the loop.
type postingDriver struct {
	crossconnect.Driver
	loop *loop.Loop
}

func (p postingDriver) Start(report func(crossconnect.Report)) {
	p.Driver.Start(func(r crossconnect.Report) { p.loop.Post(func() { report(r) }) })
}

type testingDriver struct {
	postingDriver
	crossconnect.TestSender
}
