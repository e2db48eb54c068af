package daemon

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"reflect"
	"slices"

	"github.com/gmplsd/gmplsd/drivers/device"
	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/internal/daemon/store"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/internal/northbound"
	"github.com/gmplsd/gmplsd/internal/settings"
)

// backend is the daemon as its northbound sees it.
type backend struct{ *Daemon }

func (b backend) Commit(ctx context.Context, change settings.Change) error {
	b.committing.Lock()
	defer b.committing.Unlock()
	return b.commit(ctx, change)
}

func (b backend) Check(_ context.Context, change settings.Change) error {
	b.committing.Lock()
	defer b.committing.Unlock()
	_, err := b.prepare(change)
	return err
}

func (b backend) Preview(_ context.Context, order service.Order) (status service.Status, err error) {
	err = b.onLoop(func() (err error) {
		status, err = b.node.Preview(order)
		return northbound.Invalid(err)
	})
	return status, err
}

func (b backend) Counters(ctx context.Context) (node.Counters, error) {
	return ask(ctx, b.Daemon, (*node.Node).Counters)
}

func (b backend) Power() []device.Reading {
	if b.meter == nil {
		return nil
	}
	return b.meter.Readings()
}

// Configure does what a gNMI Set does, for a caller in the same process.
func (d *Daemon) Configure(ctx context.Context, change settings.Change) error {
	d.committing.Lock()
	defer d.committing.Unlock()
	err := d.commit(ctx, change)
	if err == nil {
		d.northbound.SettingsChanged(change)
	}
	return err
}

// transaction is a change of configuration on its way.
type transaction struct {
	settings.Change
	before, after settings.Network
	// former has the orders that it was seen to replace when it was checked.
	former map[string]*service.Order
	// wiring is set if the network changes.
	wiring *node.Config
}

// prepare makes every check of a change, and changes nothing.
func (d *Daemon) prepare(change settings.Change) (*transaction, error) {
	t := &transaction{Change: change, before: d.running.network(), former: d.running.undoing(change).Services}
	t.after = t.before.With(change)
	if err := d.validate(t); err != nil {
		return nil, northbound.Invalid(err)
	}
	return t, d.onLoop(func() error { return d.check(t) })
}

// commit checks a change, stores it and applies it, in that order. The loop runs
// on while the disk works, so the last step checks again.
func (d *Daemon) commit(ctx context.Context, change settings.Change) error {
	t, err := d.prepare(change)
	if err != nil {
		return err
	}
	return d.carryOut(ctx, t)
}

func (d *Daemon) carryOut(ctx context.Context, t *transaction) (err error) {
	if t.wiring != nil {
		if err := d.replan(t.after, t.before); err != nil {
			return northbound.Invalid(err)
		}
		defer func() {
			if err != nil {
				err = errors.Join(err, d.replan(t.before, settings.Network{}))
			}
		}()
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	if err := d.write(d.rows(t.Change)); err != nil {
		return err
	}
	if err := d.onLoop(func() error { return d.apply(t) }); err != nil {
		d.store.Defer(d.rows(d.running.undoing(t.Change)))
		return errors.Join(err, d.write(nil))
	}
	return nil
}

func (d *Daemon) onLoop(work func() error) (err error) {
	if stopped := d.loop.Call(func() { err = work() }); stopped != nil {
		return northbound.Unavailable(errStopped)
	}
	return err
}

func (d *Daemon) write(rows store.Contents) error {
	err := d.store.Commit(rows)
	if d.noteWrite(err); store.IsFull(err) {
		return northbound.Exhausted(err)
	}
	return err
}

// validate makes the checks that do not depend on the node's state.
func (d *Daemon) validate(t *transaction) error {
	ordered := settings.Settings{}.With(settings.Change{Services: t.Services})
	if err := cmp.Or(ordered.Validate(d.config.RouterID, d.config.Modes...), d.checkBridging(ordered.Orders(), t.former), d.checkGroups(t.Services)); err != nil {
		return err
	}
	for _, name := range t.Verify {
		if link, ok := t.after.Links[name]; !ok {
			return fmt.Errorf("there is no link %q to verify", name)
		} else if link.NoTest || !d.canVerify(link.ID) {
			return fmt.Errorf("link %q cannot be verified: it has no Test messages, LLDP, trail traces or test-port, or has no-test set, so its far end is taken from the configuration", name)
		}
	}
	if !t.ChangesNetwork() {
		return nil
	}
	wiring, err := d.tryNode(t.after)
	if err != nil {
		return err
	}
	t.wiring = &wiring
	_, err = d.planner.plan(t.after, t.before)
	return err
}

// checkGroups looks at each group that an order joins, as it would then be.
func (d *Daemon) checkGroups(orders map[string]*service.Order) error {
	groups := map[string]bool{}
	for _, order := range orders {
		if order != nil && order.Group != "" {
			groups[order.Group] = true
		}
	}
	if len(groups) == 0 {
		return nil
	}
	members := settings.Settings{Services: d.running.members(groups)}
	return settings.ValidateGroups(members.With(settings.Change{Services: orders}).Services)
}

// check makes the checks that depend on the node's state, on the loop.
func (d *Daemon) check(t *transaction) error {
	for _, name := range slices.Sorted(maps.Keys(t.Services)) {
		order := t.Services[name]
		if order == nil {
			if err := d.node.CheckDelete(name); err != nil {
				return northbound.Conflict(err)
			}
			continue
		}
		if err := d.node.Check(*order); err != nil {
			// Only an order that is sound in itself has a preview.
			if _, invalid := d.node.Preview(*order); invalid != nil {
				return northbound.Invalid(fmt.Errorf("service %q: %w", name, err))
			}
			return northbound.Conflict(err)
		}
	}
	if t.wiring != nil {
		return northbound.Conflict(d.node.CheckReconfigure(t.wiring.Channels, t.wiring.Links, t.wiring.LineSystems))
	}
	return nil
}

// apply does the whole of a change or, with an error, none of it.
func (d *Daemon) apply(t *transaction) error {
	if err := d.check(t); err != nil {
		return err
	}
	for name, order := range t.Services {
		if !reflect.DeepEqual(t.former[name], d.running.order(name)) {
			// A service was taken up under the name meanwhile, and its row has overtaken ours.
			d.store.Defer(d.rows(settings.Change{Services: map[string]*service.Order{name: order}}))
		}
	}
	d.running.apply(t.Change)
	var errs []error
	if t.wiring != nil {
		errs = append(errs, d.node.Reconfigure(t.wiring.Channels, t.wiring.Links, t.wiring.LineSystems))
	}
	if t.Drained != nil {
		d.node.Drain(*t.Drained)
	}
	errs = append(errs, d.applyServices(t.Services))
	for _, name := range t.Verify {
		errs = append(errs, d.node.Verify(t.after.Links[name].ID))
	}
	for _, id := range t.Release {
		errs = append(errs, d.node.RequestDeletion(id))
	}
	if err := errors.Join(errs...); err != nil {
		d.journal.note(slog.LevelError, "a change passed its checks, and was not wholly carried out", "error", err)
	}
	return nil
}

func (d *Daemon) applyServices(orders map[string]*service.Order) (err error) {
	names := slices.Sorted(maps.Keys(orders))
	for _, name := range names {
		if _, exists := d.node.Service(name); exists && orders[name] == nil {
			err = errors.Join(err, d.node.Delete(name))
			d.journal.note(slog.LevelInfo, "service", "service", name, "state", "deleted")
		}
	}
	for _, name := range names {
		switch _, exists := d.node.Service(name); {
		case orders[name] == nil:
		case exists:
			err = errors.Join(err, d.node.Change(*orders[name]))
		default:
			err = errors.Join(err, d.node.Order(*orders[name]))
		}
	}
	return err
}

// takeUp puts an order that the node found in the network into the configuration.
// It goes to the disk ahead of the record, since a record with no order is torn down.
func (d *Daemon) takeUp(order service.Order) {
	message := "a service that the store lacked was taken up from the network"
	if d.running.order(order.Name) != nil {
		message = "the network has a newer order for a service than the configuration had, and wins"
	}
	change := settings.Change{Services: map[string]*service.Order{order.Name: &order}}
	d.running.apply(change)
	d.store.Defer(d.rows(change))
	d.northbound.SettingsChanged(change)
	d.journal.note(slog.LevelWarn, message, "service", order.Name, "to", order.To)
}
