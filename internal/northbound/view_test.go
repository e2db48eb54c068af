package northbound

import (
	"testing"
	"testing/synctest"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/gmpls/signaling"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/internal/northbound/render"
	"github.com/gmplsd/gmplsd/internal/settings"
)

func lspChange(instance uint16, state gmpls.LSPState) (node.Changes, string) {
	id := gmpls.LSPID{Instance: instance}
	return node.Changes{LSPs: map[gmpls.LSPID]*signaling.LSPStatus{id: {ID: id, State: state}}}, render.LSPKey(id)
}

func TestSubscribersGiveWayToSetupsForATimeThatGrowsWithTheirNumber(t *testing.T) {
	order := service.NewOrder("s1", "B")
	ordered := func(v *view) { v.configure(settings.Change{Services: map[string]*service.Order{"s1": &order}}) }
	lsp := func(state gmpls.LSPState) func(*view) {
		return func(v *view) { changes, _ := lspChange(1, state); v.publish(changes) }
	}
	blocked := func(v *view) {
		v.publish(node.Changes{Services: map[string]*service.Status{"s1": {Order: order, State: service.Blocked}}})
	}
	const later = 30 * time.Millisecond
	for name, c := range map[string]struct {
		watchers    int
		first, then func(*view)
		want        time.Duration
	}{
		"nothing is being set up": {100, lsp(gmpls.LSPUp), blocked, 0},
		"an order is blocked":     {100, ordered, blocked, later},
		"a transit LSP comes up":  {100, lsp(gmpls.LSPSettingUp), lsp(gmpls.LSPUp), later},
		"a setup drags on":        {100, ordered, lsp(gmpls.LSPUp), 200 * time.Millisecond},
		"one subscriber":          {1, ordered, blocked, 2 * time.Millisecond},
		"a thousand":              {1000, ordered, lsp(gmpls.LSPUp), 250 * time.Millisecond},
	} {
		synctest.Test(t, func(t *testing.T) {
			v := newView(Config{})
			var w *watcher
			for range c.watchers {
				_, w = v.watch(false)
			}
			start := time.Now()
			c.first(v)
			defer time.AfterFunc(later, func() { c.then(v) }).Stop()
			if <-w.ready; time.Since(start) != c.want {
				t.Errorf("%s: the wait was %v, want %v", name, time.Since(start), c.want)
			}
		})
	}
}

func TestLSPsGoIntoTheTreeForAReaderOrWhenManyHaveChanged(t *testing.T) {
	v := newView(Config{})
	publish := func(number uint16) (key string) {
		changes, key := lspChange(number, gmpls.LSPUp)
		v.publish(changes)
		return key
	}
	shown := func(key string) bool { return v.configured().root.At(lspSchema, key) != nil }
	if key := publish(1); shown(key) || v.current().root.At(lspSchema, key) == nil {
		t.Error("an LSP must show when it is read, and no sooner")
	}
	unread := publish(2)
	root, w := v.watch(true)
	if key := publish(3); root.At(lspSchema, unread) == nil || w.take()[0].root.At(lspSchema, key) == nil {
		t.Error("a subscriber missed an LSP")
	}
	w.close()
	first := publish(4)
	if shown(first) {
		t.Error("an LSP was shown for a subscriber that had left")
	}
	for i := range uint16(maxUnshown) {
		publish(5 + i)
	}
	if !shown(first) {
		t.Errorf("more than %d changes were left to the next reader", maxUnshown)
	}
}
