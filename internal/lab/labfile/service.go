package labfile

import (
	"cmp"
	"regexp"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/internal/document"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/internal/textfile"
	"github.com/gmplsd/gmplsd/internal/topology"
)

// demandWaitToRestore is short, so that services soon revert between cuts.
const demandWaitToRestore = 2 * time.Second

var (
	plannedSignals = regexp.MustCompile(`^(waveband|fibre|(vc|sts|vt|odu)[-.\w]+)$`)
	readDirection  = document.Keyword([]string{"both", "one-way"}, nil)
	readRouting    = document.Keyword([]string{"shortest"}, regexp.MustCompile(`^least-blocking$`))
)

func (r *reader) add(v *document.Value) (Action, error) {
	add := Add{Order: service.NewOrder("", "")}
	order := &add.Order
	var direction string
	err := v.Mapping("a service", document.Keys{
		"name":            document.Into(&order.Name, document.Name),
		"from":            document.Into(&add.From, r.knownNode),
		"to":              document.Into(&add.To, r.knownNode),
		"from-port":       document.Into(&order.FromPort, readClientPort),
		"to-port":         document.Into(&order.ToPort, readClientPort),
		"signal":          document.Into(&order.Signal.Type, readSignalType),
		"thz":             document.Into(&order.Signal.Centre, readFrequency),
		"direction":       document.Into(&direction, readDirection),
		"routing":         document.Into(new(string), readRouting),
		"restore":         document.Into(&order.Restore, document.Bool),
		"revertive":       document.Into(&order.Revertive, document.Bool),
		"wait-to-restore": document.Into(&order.WaitToRestore, readWait),
		"hold-off":        document.Into(&order.HoldOff, readWait),
		"retry":           document.Into(&order.Retry, document.Bool),

		"ghz": nil, "gbps": nil, "channels": nil, "via": nil, "standby-via": nil, "avoid": nil, "diverse-from": nil,
		"priority": nil, "setup-priority": nil, "hold-priority": nil, "protection": nil, "group": nil, "segments": nil,
		"class": nil, "extra-traffic": nil,
	})
	if err = cmp.Or(err, v.Require("a service", "name", "from", "to")); err != nil {
		return nil, err
	}
	order.To, order.OneWay = add.To.Name, direction == "one-way"
	if wait := v.Get("wait-to-restore"); wait != nil && !order.Revertive {
		return nil, wait.Errorf("wait-to-restore needs revertive: without it the service never returns")
	}
	if _, err := node.Technologies.Traffic(order.Signal); err != nil {
		return nil, cmp.Or(v.Get("thz"), v).Errorf("%v", err)
	}
	return add, cmp.Or(checkPort(v.Get("from-port"), add.From, order.FromPort),
		checkPort(v.Get("to-port"), add.To, order.ToPort), r.order(v.Position, add))
}

func checkPort(v *document.Value, n *Node, port gmpls.ClientPort) error {
	if n.Clients != 0 && int(port) > n.Clients {
		return v.Errorf("%s has no port %v: its client ports end at c%d", n.Name, port, n.Clients)
	}
	return nil
}

func (r *reader) order(at textfile.Position, add Add) error {
	name := add.Order.Name
	if err := add.Order.Validate(); err != nil {
		return at.Errorf("%v", err)
	}
	if add.From == add.To {
		return at.Errorf("a service cannot go from %s to itself", add.From.Name)
	}
	switch line := r.ordered[name]; {
	case line == elsewhere:
		return at.Errorf("there is already a service %q", name)
	case line != 0:
		return at.Errorf("there is already a service %q, ordered on line %d", name, line)
	}
	r.ordered[name] = at.Line
	return nil
}

func (r *reader) delete(v *document.Value) (Action, error) {
	name, err := r.knownService(v)
	delete(r.ordered, name)
	r.deleted[name] = v.Line
	return Delete{name}, err
}

// knownService reads the name of a service that exists at this step.
func (r *reader) knownService(v *document.Value) (string, error) {
	name, err := document.Name(v)
	switch {
	case err != nil || r.ordered[name] != 0:
		return name, err
	case r.deleted[name] != 0:
		return "", v.Errorf("service %q was deleted on line %d", name, r.deleted[name])
	}
	return "", unknown(v, "service", name, r.ordered)
}

func (r *reader) demand(v *document.Value) error {
	var from, to *Node
	var name string
	err := v.Mapping("a demand", document.Keys{
		"name": document.Into(&name, document.Name),
		"from": document.Into(&from, r.knownNode),
		"to":   document.Into(&to, r.knownNode),
	})
	if err = cmp.Or(err, v.Require("a demand", "from", "to")); err != nil {
		return err
	}
	if from == to {
		return v.Errorf("a demand cannot go from %s to itself", from.Name)
	}
	r.Demands = append(r.Demands, topology.Demand{Name: cmp.Or(name, from.Name+"_"+to.Name), From: from.Name, To: to.Name, At: v.Position})
	return nil
}

func (r *reader) orderDemands() error {
	names := topology.Names{}
	for _, demand := range r.Demands {
		add := Add{From: r.nodes[demand.From], To: r.nodes[demand.To], Order: service.NewOrder(names.Unique(demand.Name), demand.To)}
		add.Order.Restore, add.Order.Revertive, add.Order.WaitToRestore = true, true, demandWaitToRestore
		if err := r.order(demand.At, add); err != nil {
			return err
		}
		r.Steps = append(r.Steps, Step{demand.At, add})
	}
	return nil
}

func readClientPort(v *document.Value) (gmpls.ClientPort, error) {
	word, err := document.Word(v)
	if err != nil {
		return 0, err
	}
	port, err := gmpls.ParseClientPort(word)
	if err != nil {
		return 0, v.Errorf("%s is not a client port: they are named c1, c2 and so on, up to c65535", textfile.Quote(word))
	}
	return port, nil
}

func readSignalType(v *document.Value) (gmpls.SignalType, error) {
	var types []string
	for _, t := range node.Technologies.Signals() {
		types = append(types, string(t))
	}
	word, err := document.Keyword(types, plannedSignals)(v)
	return gmpls.SignalType(word), err
}

func readFrequency(v *document.Value) (gmpls.Frequency, error) {
	thz, err := document.Number(100, 400, document.Units{"thz": 1, "ghz": 1e-3, "mhz": 1e-6})(v)
	return gmpls.FromTHz(thz), err
}
