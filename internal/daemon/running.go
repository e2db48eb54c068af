package daemon

import (
	"maps"
	"sync"

	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/internal/settings"
)

// running is the configuration in force. Only the loop changes it, and its
// services in place, so that a change costs no more for there being many.
type running struct {
	mutex    sync.Mutex
	settings settings.Settings
}

func newRunning(s settings.Settings) *running {
	r := &running{}
	r.settings.Services = map[string]service.Order{}
	r.apply(s.AsChange())
	return r
}

func (r *running) apply(change settings.Change) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	for name, order := range change.Services {
		if delete(r.settings.Services, name); order != nil {
			r.settings.Services[name] = *order
		}
	}
	change.Services = nil
	r.settings = r.settings.With(change)
}

// all returns a copy of everything.
func (r *running) all() settings.Settings {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	s := r.settings
	s.Services = maps.Clone(s.Services)
	return s
}

func (r *running) network() settings.Network {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	return r.settings.Network
}

func (r *running) drained() bool {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	return r.settings.Drained
}

// order returns that of a service, or nil.
func (r *running) order(name string) *service.Order {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	return find(r.settings.Services, name)
}

// members returns the services of the groups.
func (r *running) members(groups map[string]bool) map[string]service.Order {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	members := map[string]service.Order{}
	for name, order := range r.settings.Services {
		if groups[order.Group] {
			members[name] = order
		}
	}
	return members
}

// undoing returns the change that would put back what another is about to replace.
func (r *running) undoing(change settings.Change) settings.Change {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	s := r.settings
	undo := settings.Change{
		Services: findAll(s.Services, change.Services), Neighbours: findAll(s.Neighbours, change.Neighbours), Links: findAll(s.Links, change.Links),
	}
	if change.Drained != nil {
		undo.Drained = &s.Drained
	}
	return undo
}

func find[E settings.Entry](entries map[string]E, name string) *E {
	if entry, ok := entries[name]; ok {
		return &entry
	}
	return nil
}

func findAll[E settings.Entry](entries map[string]E, named map[string]*E) map[string]*E {
	found := make(map[string]*E, len(named))
	for name := range named {
		found[name] = find(entries, name)
	}
	return found
}
