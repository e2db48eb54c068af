// Package filekeys reads the keys that lab files and the daemon's file share:
// those of a service, a link and a switch. Parts of a document go in, and out
// come checked settings, or one error with the line and the cause. The keys are
// named as in the YANG model.
package filekeys

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/gmpls/technology/wdm"
	"github.com/gmplsd/gmplsd/internal/document"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/internal/settings"
	"github.com/gmplsd/gmplsd/internal/textfile"
)

// Wait reads a time that a service or a link waits.
var Wait = document.Duration(7 * 24 * time.Hour)

var readPriority = document.Whole[gmpls.Priority](0, gmpls.Priorities-1)

// Scope is what the file around a service knows.
type Scope struct {
	// Node, Link and Service each read a name, and may refuse one that is unknown.
	Node, Link, Service func(*document.Value) (string, error)
	// Modes are what the head-end's transceivers can do.
	Modes []wdm.Mode
}

// ReadService changes an order by the keys of a mapping, and checks the result.
// The caller's own keys are read too, and are all required.
func (s Scope) ReadService(v *document.Value, order *service.Order, own document.Keys) error {
	const what = "a service"
	keys := document.Keys{}
	for _, more := range []document.Keys{signalKeys(order), s.routingKeys(v, order), s.recoveryKeys(order), own} {
		maps.Copy(keys, more)
	}
	if err := cmp.Or(v.Mapping(what, keys), v.Require(what, slices.Sorted(maps.Keys(own))...)); err != nil {
		return err
	}
	if wait := v.Get("wait-to-restore"); wait != nil && !order.Reverts() {
		return wait.Errorf("wait-to-restore needs revertive: without it the service never returns")
	}
	if !order.Reverts() {
		order.WaitToRestore = service.NewOrder("", "").WaitToRestore
	}
	if _, err := node.TechnologiesWith(s.Modes).Traffic(order.Signal); err != nil {
		return cmp.Or(v.Get("thz"), v.Get("ghz"), v.Get("gbps"), v.Get("signal"), v).Errorf("%v", err)
	}
	if err := settings.ValidateService(*order, s.Modes...); err != nil {
		return v.Errorf("%v", err)
	}
	return nil
}

func signalKeys(o *service.Order) document.Keys {
	return document.Keys{
		"from-port": document.Into(&o.FromPort, orZero(readClientPort)),
		"to-port":   document.Into(&o.ToPort, orZero(readClientPort)),
		"signal":    document.Into(&o.Signal.Type, readSignalType),
		"thz":       document.Into(&o.Signal.Centre, orZero(Frequency)),
		"ghz":       document.Into(&o.Signal.Width, orZero(Width)),
		"gbps":      document.Into(&o.Signal.Rate, orZero(readRate)),
		"channels":  document.Into(&o.Signal.Channels, orZero(document.Whole(1, math.MaxUint16))),
		"direction": document.Into(&o.OneWay, either("both", "one-way")),
		"provides":  document.Into(&o.Provides, choice("client", gmpls.Adjacency, gmpls.Stitching)),
		"admin":     document.Into(&o.Admin, choice("up", gmpls.AdminDown, gmpls.AdminTesting)),
	}
}

func (s Scope) routingKeys(mapping *document.Value, o *service.Order) document.Keys {
	// The narrower keys win over priority, wherever they stand.
	both := func(v *document.Value) error {
		priority, err := readPriority(v)
		if mapping.Get("setup-priority") == nil {
			o.SetupPriority = priority
		}
		if mapping.Get("hold-priority") == nil {
			o.HoldPriority = priority
		}
		return err
	}
	return document.Keys{
		"routing":        document.Into(&o.LeastBlocking, either("shortest", "least-blocking")),
		"via":            document.Into(&o.Via, listOf(s.Node)),
		"standby-via":    document.Into(&o.StandbyVia, listOf(s.Node)),
		"avoid":          document.Into(&o.Avoid, s.avoid),
		"diverse-from":   document.Into(&o.DiverseFrom, orZero(s.Service)),
		"reoptimise":     document.Into(&o.Reoptimise, document.Whole[uint32](0, math.MaxUint32)),
		"priority":       both,
		"setup-priority": document.Into(&o.SetupPriority, readPriority),
		"hold-priority":  document.Into(&o.HoldPriority, readPriority),
	}
}

func (s Scope) recoveryKeys(o *service.Order) document.Keys {
	return document.Keys{
		"class":           document.Into(&o.Class, choice("none", service.Classes()...)),
		"protection":      document.Into(&o.Protection, choice("none", service.Schemes()...)),
		"group":           document.Into(&o.Group, orZero(document.Name)),
		"segments":        document.Into(&o.Segments, listOf(s.segment)),
		"detours":         document.Into(&o.NodeDetours, either("link", "node")),
		"labels":          document.Into(&o.LateLabels, either("in-advance", "late")),
		"extra-traffic":   document.Into(&o.ExtraTraffic, document.Bool),
		"restore":         document.Into(&o.Restore, document.Bool),
		"preplanned":      document.Into(&o.Preplanned, document.Bool),
		"revertive":       document.Into(&o.Revertive, document.Bool),
		"wait-to-restore": document.Into(&o.WaitToRestore, Wait),
		"hold-off":        document.Into(&o.HoldOff, Wait),
		"retune":          document.Into(&o.Retune, givenBool),
		"retry":           document.Into(&o.Retry, document.Bool),
		"command":         document.Into(&o.Command, choice("none", gmpls.Lockout, gmpls.Force, gmpls.Manual)),
	}
}

func (s Scope) avoid(v *document.Value) (a service.Avoid, err error) {
	err = v.Mapping("avoid", document.Keys{
		"nodes":   document.Into(&a.Nodes, setOf(s.Node)),
		"links":   document.Into(&a.Links, setOf(s.Link)),
		"srlgs":   document.Into(&a.SRLGs, setOf(SRLG)),
		"colours": document.Into(&a.Colours, readColours),
	})
	return a, err
}

func (s Scope) segment(v *document.Value) ([]string, error) {
	if !v.IsList() {
		return nil, v.Errorf("each segment is a list of nodes from branch to merge, as in segments: [[B, E, C]]")
	}
	return listOf(s.Node)(v)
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

// CheckClientPort refuses a port that a node with so many clients lacks. Zero
// clients are no limit.
func CheckClientPort(at *document.Value, node string, clients int, port gmpls.ClientPort) error {
	if clients != 0 && int(port) > clients {
		return at.Errorf("%s has no port %v: its client ports end at c%d", node, port, clients)
	}
	return nil
}

func readSignalType(v *document.Value) (gmpls.SignalType, error) {
	word, err := document.Word(v)
	if err != nil || node.Technologies.Claims(gmpls.SignalType(word)) {
		return gmpls.SignalType(word), err
	}
	return choice("", node.Technologies.Signals()...)(v)
}

// givenBool is for a key whose absence means neither true nor false.
func givenBool(v *document.Value) (*bool, error) {
	b, err := document.Bool(v)
	return &b, err
}
