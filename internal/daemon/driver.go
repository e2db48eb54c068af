package daemon

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"github.com/gmplsd/gmplsd/drivers"
	"github.com/gmplsd/gmplsd/drivers/device"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/internal/daemon/config"
	"github.com/gmplsd/gmplsd/internal/loop"
)

// deviceLimits is a driver whose switch falls short of the lab's.
type deviceLimits interface {
	Bridges(gmpls.SignalType) bool
	SampleInterval() time.Duration
}

func (d *Daemon) openDriver() error {
	if given := d.options.Driver; given != nil {
		if len(d.config.Transponders) > 0 {
			return errors.New("transponders need the daemon's own driver for the switch")
		}
		d.meter, _ = given.(device.PowerMeter)
		d.device, _ = given.(deviceLimits)
		d.driver = posting(given, d.loop)
		return nil
	}
	options, err := d.config.DriverOptions()
	if err != nil {
		return fmt.Errorf("switch: %w", err)
	}
	options.Device.Post, options.Device.Logger = d.loop.Post, d.log
	driver, err := drivers.New(options)
	if err != nil {
		return fmt.Errorf("switch: %w", err)
	}
	d.driver, d.meter, d.device = driver.Monitored(), driver, driver
	d.onClose(func() error {
		driver.Close()
		return nil
	})
	for _, t := range d.config.Transponders {
		t.Device.Logger = d.log
		opened, err := t.Open()
		if err == nil {
			err = driver.AddTransponder(opened)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// detectTime is how long a loss of light may take to reach the node. A device
// that is sampled tells of it up to one interval late, and a node that stopped
// waiting sooner would blame its own fibre for a cut further upstream. Any
// device may turn out to need sampling, at any contact.
func (d *Daemon) detectTime() time.Duration {
	if d.device == nil {
		return d.config.DetectTime
	}
	return d.config.DetectTime + d.device.SampleInterval()
}

// checkBridging refuses recovery that the switch could not carry out, which its
// owner would otherwise learn only from a fault. Restoration it can, by breaking
// before it makes. What the former order of the same name asked for already is
// let pass, so that it can still be changed.
func (d *Daemon) checkBridging(orders []service.Order, former map[string]*service.Order) error {
	for _, order := range orders {
		if d.device == nil || d.device.Bridges(order.Signal.Type) {
			continue
		}
		var wish string
		switch was, exists := cmp.Or(former[order.Name], &service.Order{}), former[order.Name] != nil; {
		case order.Protection != "" && order.Protection != gmpls.Span && order.Protection != was.Protection:
			wish = "protection " + string(order.Protection)
		case order.Class != "" && order.Class != service.RC4 && order.Class != was.Class:
			wish = "class " + string(order.Class)
		case exists && order.Reoptimise != was.Reoptimise:
			wish = "reoptimise"
		default:
			continue
		}
		return fmt.Errorf("service %q: %s sends one signal onto two routes at once, and the switch of %s cannot bridge", order.Name, wish, d.config.Name)
	}
	return nil
}

func (d *Daemon) checkFileBridging() error { return d.checkBridging(d.config.Settings.Orders(), nil) }

// Check returns what Start would find wrong with a file's entries, taken
// together and with its switch. It makes no contact.
func Check(c config.Config) error {
	d := &Daemon{config: c, loop: loop.New()}
	if err := d.openDriver(); err != nil {
		return err
	}
	d.running = newRunning(c.Settings)
	_, err := d.tryNode(c.Settings.Network)
	return errors.Join(cmp.Or(c.Settings.Validate(c.RouterID, c.Modes...), err), d.checkFileBridging(), d.close())
}

func (d *Daemon) canVerify(link gmpls.LinkID) (can bool) {
	_ = d.loop.Call(func() { can = d.node.CanVerify(link) }) // A daemon that has stopped cannot.
	return can
}
