package service_test

import (
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/gmpls/technology/wdm"
	"github.com/gmplsd/gmplsd/gmpls/timer"
	"github.com/gmplsd/gmplsd/ted/route"
)

// The network has a route from Oslo to Rome through Bern, and a worse one
// through Wien. Each node numbers a link after the node that it leads to.
const (
	oslo gmpls.NodeID = iota + 1
	rome
	bern
	wien
)

var (
	names  = []string{oslo: "Oslo", rome: "Rome", bern: "Bern", wien: "Wien"}
	labels = gmpls.LabelSet{gmpls.LabelOf(0x24000000), gmpls.LabelOf(0x24000001), gmpls.LabelOf(0x24000002)}
)

func end(from, to gmpls.NodeID) gmpls.LinkEnd {
	return gmpls.LinkEnd{Node: from, Link: gmpls.LinkID(to)}
}

// bench is Oslo's engine. It plays signalling, the network and the host.
type bench struct {
	*testing.T
	engine *service.Engine
	queue  *timer.Queue

	// transits are the nodes through which there is a route.
	transits []gmpls.NodeID
	asked    route.Request
	setups   []gmpls.LSPRequest
	deleted  []gmpls.LSPID
	modified map[gmpls.LSPID]gmpls.LSPSettings
	heard    []service.Status
	record   []byte
}

func newBench(t *testing.T) *bench {
	b := newUnstartedBench(t)
	b.engine.Start(false)
	return b
}

func newUnstartedBench(t *testing.T) *bench {
	b := &bench{T: t, queue: timer.NewQueue(time.Unix(0, 0)), transits: []gmpls.NodeID{bern, wien}, modified: map[gmpls.LSPID]gmpls.LSPSettings{}}
	config := service.Config{ID: oslo, Technologies: technology.Set{wdm.Technology{}}, Signalling: b, Network: b}
	b.engine = service.New(config, b, b.queue.NewClock(), rand.New(rand.NewPCG(1, 2)))
	return b
}

func (b *bench) Setup(request gmpls.LSPRequest)             { b.setups = append(b.setups, request) }
func (b *bench) Modify(id gmpls.LSPID, s gmpls.LSPSettings) { b.modified[id] = s }
func (b *bench) Delete(id gmpls.LSPID)                      { b.deleted = append(b.deleted, id) }
func (b *bench) ServiceChanged(status service.Status)       { b.heard = append(b.heard, status) }
func (b *bench) Save(_ string, record []byte)               { b.record = record }
func (b *bench) Name(id gmpls.NodeID) string                { return names[id] }

func (b *bench) Resolve(name string) (gmpls.NodeID, error) {
	if i := slices.Index(names, name); i > 0 {
		return gmpls.NodeID(i), nil
	}
	return 0, errors.New("no such node")
}

func (b *bench) Beneath([]gmpls.NodeID, []gmpls.LinkEnd) []gmpls.SRLG { return nil }

func (b *bench) ResolveLink(string) ([]gmpls.LinkEnd, error) { return nil, errors.New("no such link") }

func (b *bench) Describe(hops []gmpls.Hop) (route.Route, bool) { return route.Route{Hops: hops}, true }

func (b *bench) FindPair(working, protecting route.Request) (first, second route.Route, err error) {
	if first, err = b.FindRoute(working); err == nil {
		protecting.AvoidNodes = append(slices.Clone(protecting.AvoidNodes), first.Hops[0].To.Node)
		second, err = b.FindRoute(protecting)
	}
	return first, second, err
}

func (b *bench) FindRoute(r route.Request) (route.Route, error) {
	b.asked = r
	for _, via := range b.transits {
		found := route.Route{Traffic: r.Traffic[0], Labels: labels, Hops: []route.Hop{
			{From: end(oslo, via), To: end(via, oslo)}, {From: end(via, rome), To: end(rome, via)},
		}}
		for _, hop := range found.Hops {
			if only, ok := r.Only[hop.From]; ok {
				found.Labels = found.Labels.Intersect(only)
			}
			if slices.Contains(r.AvoidLinks, hop.From) || slices.Contains(r.AvoidLinks, hop.To) {
				found.Labels = nil
			}
		}
		if len(found.Labels) > 0 && !slices.Contains(r.AvoidNodes, via) {
			return found, nil
		}
	}
	return route.Route{}, errors.New("no route")
}

// add orders the service s1 to Rome.
func (b *bench) add(adjust func(*service.Order)) {
	b.Helper()
	order := service.NewOrder("s1", "Rome")
	if adjust != nil {
		adjust(&order)
	}
	if err := b.engine.Add(order); err != nil {
		b.Fatal(err)
	}
	b.queue.Advance(0)
}

// wantSetup takes the one LSP that was asked for since the last.
func (b *bench) wantSetup(via gmpls.NodeID) gmpls.LSPRequest {
	b.Helper()
	if len(b.setups) != 1 || b.setups[0].Route[0].To.Node != via {
		b.Fatalf("the setups are %+v, want one through %s", b.setups, names[via])
	}
	request := b.setups[0]
	b.setups = nil
	return request
}

func (b *bench) report(report gmpls.LSPReport) {
	b.engine.HandleReport(report)
	b.queue.Advance(0)
}

// up reports that the LSP is set up, and that just these faults stand on it.
func (b *bench) up(lsp gmpls.LSPRequest, faults ...gmpls.LinkEnd) {
	b.report(gmpls.LSPReport{ID: lsp.ID, State: gmpls.LSPUp, FromPort: 3, ToPort: 4, Faults: cuts(faults...)})
}

func cuts(links ...gmpls.LinkEnd) (faults []gmpls.Fault) {
	for _, at := range links {
		faults = append(faults, gmpls.Fault{At: at, Cuts: [2]bool{true, true}})
	}
	return faults
}

func (b *bench) gone(lsp gmpls.LSPRequest, refusal *gmpls.Refusal) {
	b.report(gmpls.LSPReport{ID: lsp.ID, State: gmpls.LSPGone, Refusal: refusal})
}

// wantState checks what the host was last told.
func (b *bench) wantState(state service.State, reason string) service.Status {
	b.Helper()
	status := b.heard[len(b.heard)-1]
	if status.State != state || !strings.Contains(status.Reason, reason) {
		b.Fatalf("the service is %v (%s), want %v (%s)", status.State, status.Reason, state, reason)
	}
	return status
}

func (b *bench) wantDeleted(lsps ...gmpls.LSPRequest) {
	b.Helper()
	if !slices.EqualFunc(b.deleted, lsps, func(id gmpls.LSPID, lsp gmpls.LSPRequest) bool { return id == lsp.ID }) {
		b.Fatalf("%v were deleted, want %+v", b.deleted, lsps)
	}
}

func (b *bench) want(holds bool, what string) {
	b.Helper()
	if !holds {
		b.Fatal("it is not so that " + what)
	}
}
