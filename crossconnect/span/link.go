package span

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/timer"
)

// maxFibres keeps a message within one frame.
const maxFibres = 64

// Link is this node's end of a protected link.
type Link struct {
	ID        gmpls.LinkID
	Neighbour gmpls.NodeID
	// Scheme is one of the types in gmpls.SpanProtected.
	Scheme gmpls.LinkProtection
	// Fibres ends with the Spare spares. The dedicated schemes pair the first
	// half with the second, in order, and Spare may then be zero.
	Fibres []Fibre
	Spare  int
	// Supervisory says that darkness proves a fault. Otherwise 1:1 and M:N wait
	// for LMP to localise it.
	Supervisory bool
	// Delay is the time that light takes from end to end.
	Delay time.Duration
	// WaitToRestore (5 min) is how long a repaired fibre must stay sound before
	// its traffic returns. In 1+1 it never does.
	WaitToRestore time.Duration
}

// Fibre is a port and its fibre pair.
type Fibre struct {
	Port gmpls.Port
	ID   gmpls.InterfaceID
}

// FibreState is what LMP knows of a fibre pair.
type FibreState struct {
	// RemoteLink and Remote are where it leads, or zero.
	RemoteLink gmpls.LinkID
	Remote     gmpls.InterfaceID
	// Usable says that it is verified and sound, and Miswired that it is known
	// to lead to the wrong place or to a port of another kind.
	Usable, Miswired            bool
	ReceiveFault, TransmitFault bool
}

// group is a protected link.
type group struct {
	Link
	engine                  *Engine
	fibres, working, spares []*fibre
	dialogue
}

// fibre is a working fibre or a spare.
type fibre struct {
	Fibre
	FibreState
	group *group
	// pair is the other fibre of a dedicated pair.
	pair *fibre
	// far is what the neighbour last said of it, if its far end is known.
	far *entry
	// proven is set if it has been usable since it last led elsewhere.
	proven bool
	usage
	status Status

	selector   // of a working fibre
	allocation // of a spare
}

func schemeName(scheme gmpls.LinkProtection) string {
	switch scheme {
	case gmpls.DedicatedOnePlusOne:
		return "1+1"
	case gmpls.DedicatedOneToOne:
		return "1:1"
	case gmpls.SharedProtection:
		return "M:N"
	}
	return "no"
}

// spareCount checks the link, and returns the number of its spares.
func (l Link) spareCount() (int, error) {
	name, count := schemeName(l.Scheme), len(l.Fibres)
	switch l.Scheme {
	case gmpls.DedicatedOnePlusOne, gmpls.DedicatedOneToOne:
		if count == 0 || count%2 != 0 {
			return 0, fmt.Errorf("%s protection needs an even number of fibres, not %d", name, count)
		}
		if l.Spare = cmp.Or(l.Spare, count/2); l.Spare != count/2 {
			return 0, fmt.Errorf("%s protection makes %d of %d fibres spare, not %d", name, count/2, count, l.Spare)
		}
	case gmpls.SharedProtection:
		if l.Spare < 1 || l.Spare >= count {
			return 0, fmt.Errorf("M:N protection needs a spare fibre and a working one, but %d of %d are spare", l.Spare, count)
		}
	default:
		return 0, errors.New("only a link with 1+1, 1:1 or M:N protection can have spare fibres")
	}
	if count > maxFibres {
		return 0, fmt.Errorf("a protected link has at most %d fibres, not %d", maxFibres, count)
	}
	if l.WaitToRestore < 0 {
		return 0, errors.New("the wait-to-restore is negative")
	}
	return l.Spare, nil
}

func (e *Engine) newGroup(link Link) (g *group, err error) {
	if link.Spare, err = link.spareCount(); err != nil {
		return nil, err
	}
	g = &group{Link: link, engine: e}
	for _, config := range link.Fibres {
		if e.fibres[config.Port] != nil {
			return nil, fmt.Errorf("port %s is already protected", config.Port)
		}
		f := &fibre{Fibre: config, group: g}
		f.source, f.shownFrom, f.wasTaken = f, f, true
		f.restore, f.patience, f.guard = e.clock.NewTimer(f.revert), e.clock.NewTimer(e.wake), e.clock.NewTimer(e.wake)
		g.fibres = append(g.fibres, f)
	}
	working := len(g.fibres) - link.Spare
	g.working, g.spares = g.fibres[:working], g.fibres[working:]
	for i, s := range g.spares {
		if link.Scheme != gmpls.SharedProtection {
			s.pair, g.working[i].pair = g.working[i], s
		}
		if g.permanent() {
			s.give(s.pair)
		}
	}
	g.open()
	return g, nil
}

// permanent reports whether the spares are bridged for good (RFC 4426 §2.1).
func (g *group) permanent() bool { return g.Scheme == gmpls.DedicatedOnePlusOne }

func (f *fibre) stopTimers() {
	for _, t := range []*timer.Timer{f.restore, f.patience, f.guard} {
		t.Stop()
	}
}

// directions is a set of the two fibres of a pair.
type directions uint8

const (
	inward directions = 1 << iota
	outward
)

// dark reports whether the incoming fibre has failed.
func (f *fibre) dark() bool {
	return f.Miswired || f.condition() == gmpls.SignalFail && (f.group.Supervisory || f.blamed())
}

// blamed reports whether LMP, at either end, has localised a fault to the
// incoming fibre.
func (f *fibre) blamed() bool { return f.ReceiveFault || f.far.has(entryBlamed) }

func (f *fibre) lit() bool { return f.condition() == gmpls.SignalOK }

func (f *fibre) condition() gmpls.Condition {
	return f.group.engine.lit[f.Port][gmpls.Resource{}].condition
}

// broken returns the directions that are known to have failed.
func (f *fibre) broken() (d directions) {
	if f.dark() {
		d |= inward
	}
	if f.TransmitFault || f.far.has(entryFailed) {
		d |= outward
	}
	return d
}
