package service_test

import (
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
)

func TestAServiceFoundByItsStandbyKeepsItsClientPorts(t *testing.T) {
	b := newBench(t)
	b.add(func(o *service.Order) { o.Protection = gmpls.SharedMesh })
	b.up(b.wantSetup(bern))
	standby := b.wantSetup(wien)

	b = newBench(t)
	standby.Recover, standby.FromPort, standby.ToPort = true, 3, 4
	b.engine.HandleFound(standby, false)
	b.queue.Advance(0)
	b.want(len(b.setups) > 0 && b.setups[0].ID == standby.ID, "the standby is recovered")
	b.up(standby)
	b.queue.Advance(time.Second)
	working := b.setups[len(b.setups)-1]
	b.want(!working.Protection.Protecting, "a working LSP is set up")
	b.want(working.FromPort == 3 && working.ToPort == 4, "it joins the clients of the standby")
}
