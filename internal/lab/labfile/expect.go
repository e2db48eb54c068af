package labfile

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/internal/document"
	"github.com/gmplsd/gmplsd/internal/filekeys"
	"github.com/gmplsd/gmplsd/internal/node"
)

// Unknown is the state of a service whose head-end cannot say.
const Unknown = "unknown"

// Expect says what must hold. What is nil or zero is not checked.
type Expect struct {
	Service string
	State   string
	// Reason, Channel and History must each be a part of the service's own.
	Reason, Channel, History string
	// Route is the one in use, and Spare one of the others.
	Route, Spare            Route
	Unprotected             *bool
	Centre, Width           gmpls.Frequency
	Outages                 *int
	OutageBelow, SetupBelow *time.Duration

	// FailedLinks is empty, and not nil, if no link may have failed.
	FailedLinks                     []string
	Alarm                           Alarm
	Alarms, CrossConnects, TEDLinks *int
	// Node, if set, is the only one whose cross-connects and TED links count.
	Node *Node

	// Holds may take up to Within to come true, before the rest is checked.
	Holds  []Invariant
	Within time.Duration
}

// Route names either the links or the nodes, from the head-end on.
type Route struct{ Links, Nodes []string }

// Alarm describes one that must stand. An empty node or link is any.
type Alarm struct{ Kind, Node, Link string }

var (
	readState = document.Keyword([]string{service.SettingUp.String(), service.Up.String(), service.Blocked.String(), service.Down.String(), Unknown})
	readCount = optional(document.Whole(0, math.MaxInt32))
)

var readAlarmKind = document.Keyword([]string{
	string(node.DuplicateRouterID), string(node.DuplicateName), string(node.NeighbourMismatch),
	string(node.LinkFailed), string(node.LinkDegraded), string(node.LinkMismatch), string(node.LinkUnadvertised),
	string(node.ChannelMismatch), string(node.ProtectionMismatch), string(node.ControlChannelDown), string(node.KeyExpired),
	string(node.SwitchUnreachable), string(node.SwitchRefuses), string(node.SwitchDrifted), string(node.SwitchOwnership),
	string(node.SignalLost), string(node.RecoveryIncomplete),
})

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
		"route":        document.Into(&e.Route, r.route),
		"spare":        document.Into(&e.Spare, r.route),
		"thz":          document.Into(&e.Centre, filekeys.Frequency),
		"ghz":          document.Into(&e.Width, filekeys.Width),
		"channel":      document.Into(&e.Channel, document.Text),
		"history":      document.Into(&e.History, document.Text),
		"unprotected":  document.Into(&e.Unprotected, optional(document.Bool)),
		"outages":      document.Into(&e.Outages, readCount),
		"outage-below": document.Into(&e.OutageBelow, optional(filekeys.Wait)),
		"setup-below":  document.Into(&e.SetupBelow, optional(filekeys.Wait)),
	}
	keys := document.Keys{
		"service":        document.Into(&e.Service, r.knownService),
		"node":           document.Into(&e.Node, r.knownNode),
		"failed-links":   document.Into(&e.FailedLinks, document.ListOf(r.linkName)),
		"alarm":          document.Into(&e.Alarm, r.alarm),
		"alarms":         document.Into(&e.Alarms, readCount),
		"cross-connects": document.Into(&e.CrossConnects, readCount),
		"holds":          document.Into(&e.Holds, document.ListOf(readInvariant)),
		"within":         document.Into(&e.Within, document.Duration(time.Hour)),
		"ted-links":      document.Into(&e.TEDLinks, readCount),
	}
	maps.Copy(keys, ofService)
	if err := v.Mapping("expect", keys); err != nil {
		return nil, err
	}
	aboutService := slices.ContainsFunc(slices.Collect(maps.Keys(ofService)), func(key string) bool { return v.Get(key) != nil })
	switch {
	case len(e.Holds) == 0 && (v.Get("holds") != nil || v.Get("within") != nil):
		return nil, v.Errorf("say what holds, as in {holds: [teds-agree], within: 1m}")
	case e.Node != nil && e.CrossConnects == nil && e.TEDLinks == nil:
		return nil, v.Errorf("node goes with cross-connects or ted-links, as in {node: B, cross-connects: 2}")
	case aboutService:
		return e, v.Require("this expectation", "service")
	case e.Service != "" || v.Len() == 0:
		return nil, v.Errorf("say what to expect, as in {service: s1, state: up}")
	}
	return e, nil
}

// route reads a list of links, or of nodes if it begins with one.
func (r *reader) route(v *document.Value) (route Route, err error) {
	v = v.Words()
	names, err := document.ListOf(document.Name)(v)
	switch {
	case err != nil:
	case len(names) == 0:
		err = v.Errorf("route must list links, such as [A-B, B-C], or nodes, such as [A, B, C]")
	case r.links[names[0]] == nil && r.nodes[names[0]] != nil:
		route.Nodes, err = document.ListOf(r.nodeName)(v)
	default:
		route.Links, err = document.ListOf(r.linkName)(v)
	}
	return route, err
}

func (r *reader) alarm(v *document.Value) (a Alarm, err error) {
	if !v.IsMapping() {
		a.Kind, err = readAlarmKind(v)
		return a, err
	}
	err = v.Mapping("an alarm", document.Keys{
		"kind": document.Into(&a.Kind, readAlarmKind),
		"node": document.Into(&a.Node, r.nodeName),
		"link": document.Into(&a.Link, r.linkName),
	})
	return a, cmp.Or(err, v.Require("an alarm", "kind"))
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
