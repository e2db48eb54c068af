package daemon

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/internal/daemon/store"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/internal/settings"
)

// savedService is a service's record, with the order that it was set up for. The
// file may say otherwise by the next start, and a route must not then pass for
// one to the new ends. The keys are a stored format: add to them, and change none.
type savedService struct {
	// Order is absent for an adjacency that the node made for itself.
	Order  json.RawMessage `json:"order,omitempty"`
	Record []byte          `json:"record"`
}

func (d *Daemon) save(saved node.ServiceSaved) {
	var row []byte
	if saved.Record != nil {
		row, _ = json.Marshal(savedService{encode(d.running.order(saved.Name)), saved.Record}) // It holds only JSON.
	}
	d.store.Defer(store.Contents{store.Records: {saved.Name: row}})
}

// resume gives the node its services as they were, and then what has changed.
func (d *Daemon) resume(running settings.Settings, rows map[string][]byte) error {
	records, former := map[string][]byte{}, map[string]*service.Order{}
	for name, row := range rows {
		var saved savedService
		err := json.Unmarshal(row, &saved)
		order, orderErr := decode[service.Order](saved.Order)
		if err := cmp.Or(err, orderErr); err != nil {
			return fmt.Errorf("the stored route of service %q cannot be read: %w", name, err)
		}
		records[name] = saved.Record
		if now, ok := running.Services[name]; ok && order != nil && !reflect.DeepEqual(now, *order) {
			former[name] = order
		}
	}
	if err := d.node.Resume(running.With(settings.Change{Services: former}).Orders(), records); err != nil {
		return err
	}
	for _, name := range slices.Sorted(maps.Keys(former)) {
		order := running.Services[name]
		switch err := d.node.Change(order); {
		case err == nil:
		case reflect.DeepEqual(order, d.config.Settings.Services[name]):
			return fmt.Errorf("the file changes too much: %w, or give it another name", err)
		default:
			// It was deleted and ordered again, and the stop came before its teardown.
			if err := errors.Join(d.node.Delete(name), d.node.Order(order)); err != nil {
				return err
			}
		}
	}
	return nil
}
