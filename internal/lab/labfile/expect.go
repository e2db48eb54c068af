package labfile

import (
	"maps"
	"math"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/internal/document"
)

var (
	readState = document.Keyword([]string{service.SettingUp.String(), service.Up.String(), service.Blocked.String(), service.Down.String()}, nil)
	readCount = optional(document.Whole(0, math.MaxInt32))
)

func optional[T any](read func(*document.Value) (T, error)) func(*document.Value) (*T, error) {
	return func(v *document.Value) (*T, error) {
		value, err := read(v)
		return &value, err
	}
}

func (r *reader) expect(v *document.Value) (Action, error) {
	var e Expect
	ofService := document.Keys{
		"state":        document.Into(&e.State, readState),
		"reason":       document.Into(&e.Reason, document.Text),
		"route":        func(v *document.Value) error { return r.route(v.Words(), &e) },
		"thz":          document.Into(&e.Centre, readFrequency),
		"outages":      document.Into(&e.Outages, readCount),
		"outage-below": document.Into(&e.OutageBelow, optional(readWait)),
		"setup-below":  document.Into(&e.SetupBelow, optional(readWait)),
	}
	keys := document.Keys{
		"service":        document.Into(&e.Service, r.knownService),
		"failed-links":   document.Into(&e.FailedLinks, document.ListOf(r.linkName)),
		"alarms":         document.Into(&e.Alarms, readCount),
		"cross-connects": document.Into(&e.CrossConnects, readCount),
		"ted-links":      document.Into(&e.TEDLinks, readCount),
	}
	maps.Copy(keys, ofService)
	if err := v.Mapping("expect", keys); err != nil {
		return nil, err
	}
	aboutService := slices.ContainsFunc(slices.Collect(maps.Keys(ofService)), func(key string) bool { return v.Get(key) != nil })
	switch {
	case aboutService:
		return e, v.Require("this expectation", "service")
	case e.Service != "" || v.Len() == 0:
		return nil, v.Errorf("say what to expect, as in {service: s1, state: up}")
	}
	return e, nil
}

// route reads a list of links, or of nodes if it begins with one.
func (r *reader) route(v *document.Value, e *Expect) (err error) {
	names, err := document.ListOf(document.Name)(v)
	switch {
	case err != nil:
	case len(names) == 0:
		err = v.Errorf("route must list links, such as [A-B, B-C], or nodes, such as [A, B, C]")
	case r.links[names[0]] == nil && r.nodes[names[0]] != nil:
		e.Path, err = document.ListOf(r.nodeName)(v)
	default:
		e.Route, err = document.ListOf(r.linkName)(v)
	}
	return err
}

func (r *reader) linkName(v *document.Value) (string, error) {
	link, err := r.knownLink(v)
	if err != nil {
		return "", err
	}
	return link.Name, nil
}

func (r *reader) nodeName(v *document.Value) (string, error) {
	n, err := r.knownNode(v)
	if err != nil {
		return "", err
	}
	return n.Name, nil
}
