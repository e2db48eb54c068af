package node

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/ted"
)

// MaxAdapters is the most that a node can have.
const MaxAdapters = 4096

// Adapters are ports x1, x2 and so on, each of which puts a whole line onto one
// signal of the layer below. They make a node a region boundary (RFC 4206 §5.1).
type Adapters struct {
	Line  technology.Line
	Count int
	// Over is the signal that carries the line. If it is empty, that is a fibre
	// for a WDM line, and a wavelength for any other.
	Over    gmpls.SignalType
	Virtual []VirtualAdjacency
}

// VirtualAdjacency is advertised as a link, but signalled only when it is first
// used (RFC 5212 §5.8.2). Both of its ends declare it.
type VirtualAdjacency struct {
	Neighbour gmpls.NodeID
	// Adapter and RemoteAdapter number the ports that are kept for it, from 1.
	Adapter, RemoteAdapter uint16
	Area                   ted.AreaID
	Metric                 gmpls.Metric
}

const (
	overFibre gmpls.SignalType = "fibre"
	overVC4   gmpls.SignalType = "vc-4"
)

// Carrier returns the signal that carries an adapter's line.
func (a Adapters) Carrier() gmpls.SignalType {
	if a.Line != nil && a.Line.Advertise(technology.Unused).Encoding == gmpls.EncodingLambda {
		return cmp.Or(a.Over, overFibre)
	}
	return cmp.Or(a.Over, gmpls.OpticalChannel)
}

// Validate checks the adapters on their own.
func (a Adapters) Validate() error {
	if a.Line == nil {
		if a.Count != 0 || a.Over != "" || len(a.Virtual) > 0 {
			return errors.New("adapters need a line")
		}
		return nil
	}
	name, encoding := a.Line.Spec().Name, a.Line.Advertise(technology.Unused).Encoding
	switch over := a.Carrier(); {
	case a.Count < 1 || a.Count > MaxAdapters:
		return fmt.Errorf("a node can have 1 to %d adapters, not %d", MaxAdapters, a.Count)
	case encoding == gmpls.EncodingFibre:
		return errors.New("no layer lies below a fibre, so an adapter cannot have that line")
	case over != (Adapters{Line: a.Line}).Carrier() && (over != overVC4 || name != "stm-1" && name != "oc-3"):
		return fmt.Errorf("the line %s cannot go over %s: WDM goes over fibre, TDM over och, and the low-order signals of stm-1 or oc-3 also over vc-4", name, over)
	}
	for i, v := range a.Virtual {
		if v.Adapter == 0 || int(v.Adapter) > a.Count || v.RemoteAdapter == 0 {
			return fmt.Errorf("a virtual adjacency needs one of the %d adapters, and one at its far end", a.Count)
		}
		if slices.ContainsFunc(a.Virtual[:i], func(other VirtualAdjacency) bool { return other.Adapter == v.Adapter }) {
			return fmt.Errorf("two virtual adjacencies have adapter x%d", v.Adapter)
		}
	}
	return nil
}

// carriers returns the forms in which an adapter's line can cross a link.
func carriers(technologies technology.Set, lower gmpls.Switching) []technology.Traffic {
	signal := gmpls.Signal{Type: gmpls.OpticalChannel}
	switch lower {
	case gmpls.SwitchingFibre:
		signal.Type = overFibre
	case gmpls.SwitchingTDM:
		signal.Type = overVC4
	}
	forms, _ := technologies.Traffic(signal) // Every node knows these three.
	return forms
}

// The hardware has one port for an adapter: its whole is the carrier, and its
// parts are the line. To the reconciler these are two, the first a client port.
const lineSuffix = "/line"

func lineOf(adapter gmpls.ClientPort) gmpls.Port { return adapter.Port() + lineSuffix }

// HardwarePort returns the switch's name for a port of a cross-connect or an LSP.
func HardwarePort(port gmpls.Port) gmpls.Port {
	if adapter, ok := strings.CutSuffix(string(port), lineSuffix); ok && gmpls.Port(adapter).Client().Role() == gmpls.Adjacency {
		return gmpls.Port(adapter)
	}
	return port
}

// adapterDriver translates between those two views.
type adapterDriver struct{ crossconnect.Driver }

func (d adapterDriver) Apply(batch crossconnect.Batch) {
	outward := func(at gmpls.Endpoint) gmpls.Endpoint {
		at.Port = HardwarePort(at.Port)
		return at
	}
	batch.Add, batch.Remove = renamed(batch.Add, outward), renamed(batch.Remove, outward)
	batch.Adopt = renamed(batch.Adopt, outward)
	d.Driver.Apply(batch)
}

func (d adapterDriver) Start(report func(crossconnect.Report)) {
	d.Driver.Start(func(r crossconnect.Report) {
		switch read := r.(type) {
		case crossconnect.Synced:
			read.Installed, read.Foreign, read.Signals = renamed(read.Installed, inward), renamed(read.Foreign, inward), slices.Clone(read.Signals)
			read.Unproven, read.Unmarked = renamed(read.Unproven, inward), renamed(read.Unmarked, inward)
			for i := range read.Signals {
				read.Signals[i].Input = inward(read.Signals[i].Input)
			}
			r = read
		case crossconnect.SignalChanged:
			read.Input = inward(read.Input)
			r = read
		}
		report(r)
	})
}

func inward(at gmpls.Endpoint) gmpls.Endpoint {
	if adapter := at.Port.Client(); adapter.Role() == gmpls.Adjacency && !at.Resource.IsWhole() {
		at.Port = lineOf(adapter)
	}
	return at
}

func renamed(list []gmpls.CrossConnect, rename func(gmpls.Endpoint) gmpls.Endpoint) []gmpls.CrossConnect {
	list = slices.Clone(list)
	for i, x := range list {
		list[i].In, list[i].Out = rename(x.In), rename(x.Out)
	}
	return list
}
