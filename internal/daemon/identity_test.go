package daemon

import (
	"bytes"
	"os"
	"testing"
)

func TestANeighbourOnUDPWithAnotherRouterIDIsAnAlarm(t *testing.T) {
	t.Parallel()
	sites := onUDP(t, 2).sites
	a, b := sites[0], sites[1]
	b.stop()
	file := must(os.ReadFile(b.path("gmplsd.yaml")))
	check(os.WriteFile(b.path("gmplsd.yaml"), bytes.ReplaceAll(file, []byte(b.routerID()), []byte("10.0.0.99")), 0o600))
	check(os.Remove(b.path("store.db")))
	a.restart()
	b.start()
	a.awaitMetric(`gmplsd_alarms{kind="neighbour-mismatch"} 1`)
}
