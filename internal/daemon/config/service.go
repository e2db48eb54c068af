package config

import (
	"cmp"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/internal/document"
	"github.com/gmplsd/gmplsd/internal/settings"
)

func (r *reader) service(v *document.Value) error {
	order, readWait := service.NewOrder("", ""), document.Duration(24*time.Hour)
	signal, direction, thz := string(order.Signal.Type), "", 0.0
	err := v.Mapping("a service", document.Keys{
		"name":            document.Into(&order.Name, document.Name),
		"to":              document.Into(&order.To, document.Name),
		"from-port":       document.Into(&order.FromPort, readClientPort),
		"to-port":         document.Into(&order.ToPort, readClientPort),
		"signal":          document.Into(&signal, document.Word),
		"thz":             document.Into(&thz, document.Number(100, 400, document.Units{"thz": 1, "ghz": 1e-3})),
		"direction":       document.Into(&direction, document.Keyword([]string{"both", "one-way"}, nil)),
		"restore":         document.Into(&order.Restore, document.Bool),
		"revertive":       document.Into(&order.Revertive, document.Bool),
		"wait-to-restore": document.Into(&order.WaitToRestore, readWait),
		"hold-off":        document.Into(&order.HoldOff, readWait),
		"retry":           document.Into(&order.Retry, document.Bool),
	})
	if err = cmp.Or(err, v.Require("a service", "name", "to"), r.claim(v, "service", order.Name)); err != nil {
		return err
	}
	order.Signal.Type, order.Signal.Centre, order.OneWay = gmpls.SignalType(signal), gmpls.FromTHz(thz), direction == "one-way"
	switch {
	case order.To == r.Name || order.To == r.RouterID.String() || r.Directory[order.To] == r.RouterID:
		return v.Get("to").Errorf("a service cannot go from %s to itself", r.Name)
	case r.Clients != 0 && int(order.FromPort) > r.Clients:
		return v.Get("from-port").Errorf("%s has no port %v: its client ports end at c%d", r.Name, order.FromPort, r.Clients)
	}
	if err := (settings.Settings{Services: map[string]service.Order{order.Name: order}}).Validate(r.RouterID); err != nil {
		return v.Errorf("%v", err)
	}
	r.Settings.Services[order.Name] = order
	return nil
}

func readClientPort(v *document.Value) (port gmpls.ClientPort, err error) {
	word, err := document.Word(v)
	if err == nil {
		if port, err = gmpls.ParseClientPort(word); err != nil {
			err = v.Errorf("%v", err)
		}
	}
	return port, err
}
