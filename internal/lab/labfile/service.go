package labfile

import (
	"cmp"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/internal/document"
	"github.com/gmplsd/gmplsd/internal/filekeys"
	"github.com/gmplsd/gmplsd/internal/textfile"
)

// ordered is a service that exists at the step being read.
type ordered struct {
	Add
	// line is zero, and so is Add, if no step of the file ordered it.
	line int
}

func (r *reader) scope() filekeys.Scope {
	return filekeys.Scope{Node: r.nodeName, Link: r.linkName, Service: r.knownService, Modes: r.Modes}
}

func (r *reader) add(v *document.Value) (Action, error) {
	add := Add{Order: service.NewOrder("", "")}
	err := r.scope().ReadService(v, &add.Order, document.Keys{
		"name": document.Into(&add.Order.Name, document.Name),
		"from": document.Into(&add.From, r.knownNode),
		"to":   document.Into(&add.Order.To, r.nodeName),
	})
	if err != nil {
		return nil, err
	}
	add.To = r.nodes[add.Order.To]
	return add, cmp.Or(r.checkEnds(v, add), r.order(v.Position, add))
}

// checkEnds checks what depends on the service's two nodes.
func (r *reader) checkEnds(v *document.Value, add Add) error {
	if other := r.services[add.Order.DiverseFrom].From; other != nil && other != add.From {
		return v.Errorf("diverse-from needs a service of the same head-end, and %q starts at %s", add.Order.DiverseFrom, other.Name)
	}
	return cmp.Or(r.checkRunning(v, add.From),
		filekeys.CheckClientPort(cmp.Or(v.Get("from-port"), v), add.From.Name, add.From.Clients, add.Order.FromPort),
		filekeys.CheckClientPort(cmp.Or(v.Get("to-port"), v), add.To.Name, add.To.Clients, add.Order.ToPort))
}

func (r *reader) order(at textfile.Position, add Add) error {
	name := add.Order.Name
	switch other, exists := r.services[name]; {
	case add.From == add.To:
		return at.Errorf("a service cannot go from %s to itself", add.From.Name)
	case exists && other.line == 0:
		return at.Errorf("there is already a service %q", name)
	case exists:
		return at.Errorf("there is already a service %q, ordered on line %d", name, other.line)
	}
	r.services[name] = ordered{add, at.Line}
	return nil
}

func (r *reader) delete(v *document.Value) (Action, error) {
	name, err := r.knownService(v)
	err = cmp.Or(err, r.checkRunning(v, r.services[name].From))
	delete(r.services, name)
	r.deleted[name] = v.Line
	return Delete{name}, err
}

func (r *reader) change(v *document.Value) (Action, error) {
	if v.Get("service") == nil || v.Len() < 2 {
		return nil, v.Errorf("say which service to change, and how, as in {service: s1, via: [B]}")
	}
	for _, key := range []string{"name", "from", "to", "direction"} {
		if fixed := v.Get(key); fixed != nil {
			return nil, fixed.Errorf("a service keeps its name, ends and direction: delete it, and add another")
		}
	}
	name, err := r.knownService(v.Get("service"))
	if err != nil {
		return nil, err
	}
	// Amend runs when the reader is at the file's end, and its services are others.
	scope := r.scope()
	scope.Service = document.Name
	if other := v.Get("diverse-from"); other != nil && !other.IsNull() {
		if _, err := r.knownService(other); err != nil {
			return nil, err
		}
	}
	return r.amend(v, Change{Service: name, Amend: func(order *service.Order) error {
		return scope.ReadService(v, order, document.Keys{"service": document.Into(new(string), document.Name)})
	}})
}

func (r *reader) command(v *document.Value) (Action, error) {
	const clearCommand, reoptimise = "clear", "reoptimise"
	var change Change
	words := []string{string(gmpls.Lockout), string(gmpls.Force), string(gmpls.Manual), clearCommand, reoptimise}
	err := v.Mapping("a command", document.Keys{
		"service": document.Into(&change.Service, r.knownService),
		"do":      document.Into(&change.Command, document.Keyword(words)),
	})
	if err = cmp.Or(err, v.Require("a command", "service", "do")); err != nil {
		return nil, err
	}
	change.Amend = func(order *service.Order) error {
		switch change.Command {
		case reoptimise:
			order.Reoptimise++
		case clearCommand:
			order.Command = ""
		default:
			order.Command = gmpls.Command(change.Command)
		}
		if err := order.Validate(); err != nil {
			return v.Errorf("%v", err)
		}
		return nil
	}
	return r.amend(v, change)
}

// amend tries a change on the order, if the file has that.
func (r *reader) amend(v *document.Value, change Change) (Action, error) {
	s := r.services[change.Service]
	if s.From == nil {
		return change, nil
	}
	if err := change.Amend(&s.Order); err != nil {
		return nil, err
	}
	r.services[change.Service] = s
	return change, r.checkEnds(v, s.Add)
}

func (r *reader) withdraw(v *document.Value) (Action, error) {
	var w Withdraw
	err := v.Mapping("withdraw", document.Keys{
		"service": document.Into(&w.Service, r.knownService),
		"node":    document.Into(&w.Node, r.knownNode),
	})
	return w, cmp.Or(err, v.Require("withdraw", "service", "node"), r.checkRunning(v, w.Node))
}

// knownService reads the name of a service that exists at this step.
func (r *reader) knownService(v *document.Value) (string, error) {
	name, err := document.Name(v)
	switch _, exists := r.services[name]; {
	case err != nil || exists:
		return name, err
	case r.deleted[name] != 0:
		return "", v.Errorf("service %q was deleted on line %d", name, r.deleted[name])
	}
	return "", unknown(v, "service", name, r.services)
}
