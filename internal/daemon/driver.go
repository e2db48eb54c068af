package daemon

import (
	"fmt"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/drivers"
	"github.com/gmplsd/gmplsd/internal/loop"
)

func (d *Daemon) openDriver() error {
	if given := d.options.Driver; given != nil {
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
	d.driver = driver
	d.onClose(func() error {
		driver.Close()
		return nil
	})
	return nil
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
