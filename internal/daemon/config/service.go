package config

import (
	"cmp"

	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/internal/document"
	"github.com/gmplsd/gmplsd/internal/filekeys"
)

// service takes any name for a node, a link or another service, since OSPF and
// gNMI may yet make it known.
func (r *reader) service(v *document.Value) error {
	order := service.NewOrder("", "")
	scope := filekeys.Scope{Node: document.Name, Link: document.Name, Service: document.Name, Modes: r.Modes}
	err := scope.ReadService(v, &order, document.Keys{
		"name": document.Into(&order.Name, document.Name),
		"to":   document.Into(&order.To, document.Name),
	})
	if err != nil {
		return err
	}
	if order.To == r.Name || order.To == r.RouterID.String() || r.Directory[order.To] == r.RouterID {
		return v.Get("to").Errorf("a service cannot go from %s to itself", r.Name)
	}
	r.Settings.Services[order.Name] = order
	return cmp.Or(r.claim(v, "service", order.Name), filekeys.CheckClientPort(v.Get("from-port"), r.Name, r.Clients, order.FromPort))
}
