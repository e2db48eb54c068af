package service_test

import (
	"strings"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
)

func TestServiceComesUpOnTheLowestLabelAndIsDeleted(t *testing.T) {
	b := newBench(t)
	b.add(nil)
	lsp := b.wantSetup(bern)
	b.want(lsp.Bidirectional && len(lsp.Labels) == 1 && lsp.Labels[0] == labels[0], "both directions ask for the lowest label")
	b.wantState(service.SettingUp, "")
	b.queue.Advance(time.Second)
	b.up(lsp)
	s := b.wantState(service.Up, "")
	b.want(s.SetupTime == time.Second && s.Channel == "193.10 THz / 50 GHz" && s.ToPort == 4, "the status has the time, channel and port")
	b.want(b.engine.Delete("s1") == nil && b.engine.Delete("s1") != nil, "it can be deleted once")
	b.wantDeleted(lsp)
	b.gone(lsp, nil)
	b.want(b.queue.Len() == 0 && len(b.setups)+len(b.engine.Services()) == 0, "nothing is left")
}

func TestBadOrderIsRefused(t *testing.T) {
	for want, spoil := range map[string]func(*service.Order){
		"needs a name":           func(o *service.Order) { o.Name = "" },
		"255 bytes":              func(o *service.Order) { o.Name = strings.Repeat("x", 256) },
		"not printable":          func(o *service.Order) { o.Name = "a\x1b[2J" },
		"already":                func(o *service.Order) { o.Name = "s1" },
		"to itself":              func(o *service.Order) { o.To = "Oslo" },
		"revertive needs":        func(o *service.Order) { o.Revertive = true },
		"hold-off needs restore": func(o *service.Order) { o.HoldOff = time.Second },
		"on no grid":             func(o *service.Order) { o.Signal.Centre = gmpls.FromTHz(193.11) },
	} {
		b, order := newBench(t), service.NewOrder("s2", "Rome")
		b.add(nil)
		spoil(&order)
		if err := b.engine.Add(order); err == nil || !strings.Contains(err.Error(), want) || len(b.engine.Services()) != 1 {
			t.Errorf("got %v, want an error with %q and no new service", err, want)
		}
	}
}

func TestLabelsBeingSetUpCountAsTaken(t *testing.T) {
	b := newBench(t)
	b.add(nil)
	b.add(func(o *service.Order) { o.Name = "s2" })
	b.want(len(b.asked.Taken) == 2 && b.asked.Taken[0].Label == labels[0], "routing is told of the first service's label")
	b.want(b.setups[0].ID.Tunnel != b.setups[1].ID.Tunnel, "each service has its own tunnel")
}

// RFC 4920 §6.3 and §6.4.
func TestCrankbackAccumulatesWhatItLearns(t *testing.T) {
	b := newBench(t)
	b.add(nil)
	b.gone(b.wantSetup(bern), &gmpls.Refusal{At: end(rome, bern), Cause: gmpls.CauseLabel, Acceptable: labels[2:]})
	lsp := b.wantSetup(bern)
	b.want(lsp.Labels[0] == labels[2], "the acceptable label is tried")
	b.gone(lsp, &gmpls.Refusal{At: gmpls.LinkEnd{Node: bern}, Cause: gmpls.CauseNode})
	b.wantState(service.SettingUp, "")
	b.gone(b.wantSetup(wien), &gmpls.Refusal{At: end(wien, rome), Cause: gmpls.CauseLink, Reason: "it is out of service"})
	b.wantState(service.Blocked, "at Wien: it is out of service; there is no other route")
}

// RFC 4920 §6.4.
func TestSearchEndsThoughRefusalsTeachNothing(t *testing.T) {
	b := newBench(t)
	b.add(nil)
	for range 32 {
		b.gone(b.wantSetup(bern), &gmpls.Refusal{At: gmpls.LinkEnd{Node: bern}, Cause: gmpls.CauseLabel})
	}
	b.wantState(service.Blocked, "32 routes were refused")
}

func TestRetriesBackOffUpToAMinute(t *testing.T) {
	b := newBench(t)
	b.add(nil)
	for wait := 250 * time.Millisecond; wait < 5*time.Minute; wait *= 2 {
		b.gone(b.wantSetup(bern), &gmpls.Refusal{At: gmpls.LinkEnd{Node: rome}, Cause: gmpls.CauseNode, Reason: "every client port is in use"})
		b.wantState(service.Blocked, "at Rome: every client port is in use")
		b.want(b.queue.Quiet(), "a blocked service is at rest")
		most := min(wait, time.Minute)
		due, _ := b.queue.Next()
		if got := due.Sub(b.queue.Now()); got < most/2 || got > most {
			t.Fatalf("the retry comes after %v, want half to all of %v", got, most)
		}
		b.queue.Advance(due.Sub(b.queue.Now()))
	}
}

func TestBlockedServiceWakesWithTheTopologyIfItMayRetry(t *testing.T) {
	for _, retry := range []bool{true, false} {
		b := newBench(t)
		b.transits = nil
		b.add(func(o *service.Order) { o.Retry = retry })
		b.wantState(service.Blocked, "no route")
		b.transits = []gmpls.NodeID{wien}
		b.engine.TopologyChanged()
		b.queue.Advance(100 * time.Millisecond)
		b.want((len(b.setups) == 1) == retry, "only a service that may retry does so")
	}
}

func TestSetupThatMeetsAFaultTakesAnotherRoute(t *testing.T) {
	b := newBench(t)
	b.add(nil)
	lsp := b.wantSetup(bern)
	b.report(gmpls.LSPReport{ID: lsp.ID, Faults: cuts(end(bern, rome))})
	b.wantDeleted(lsp)
	b.gone(lsp, nil)
	b.up(b.wantSetup(wien))
	b.wantState(service.Up, "")
}
