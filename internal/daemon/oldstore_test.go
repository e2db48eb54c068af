package daemon

import (
	"os"
	"strings"
	"testing"
)

// The copy has s1 as a service to B. The live s1 goes to C, over the same first cross-connects.
func TestALiveServiceOutranksItsNamesakeInAnOldStore(t *testing.T) {
	t.Parallel()
	b := onUDP(t, 3)
	head := b.sites[0]
	check(head.order("s1", "B"))
	head.awaitS1("up")
	head.terminate()
	old := must(os.ReadFile(head.path("store.db")))
	head.start()
	head.awaitS1("up")
	check(head.delete("s1"))
	until(t, "s1 is torn down", func() bool { return b.crossConnects() == 0 })
	b.lightUp()
	var earlier int // B has no client, so the plant complained of the first s1.
	check(b.loop.Call(func() { earlier = len(b.plant.Violations()) }))

	head.stop()
	check(os.WriteFile(head.path("store.db"), old, 0o600))
	for range 2 { // The second start shows that the order was stored.
		head.start()
		until(t, "s1 is configured to C", func() bool { return head.leaf("s1", "/config/to") == `"C"` })
		head.awaitS1("up")
		if head.stop(); head.batches.Load() != 0 {
			t.Errorf("%d batches went to the switch", head.batches.Load())
		}
	}
	check(b.loop.Call(func() {
		if outages, violations := b.plant.Outages("east"), b.plant.Violations()[earlier:]; len(outages)+len(violations) > 0 {
			t.Errorf("got the outages %v and the violations %v", outages, violations)
		}
	}))
	if log := head.log.String(); !strings.Contains(log, "the network has a newer order") {
		t.Errorf("the log does not tell of it:\n%s", log)
	}
}
