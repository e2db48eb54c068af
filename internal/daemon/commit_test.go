package daemon

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"maps"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/openconfig/gnmi/proto/gnmi_ext"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/internal/settings"
	"github.com/gmplsd/gmplsd/models"
)

func (s *site) serviceNames() (names []string) {
	for _, status := range look(s, (*node.Node).Services) {
		names = append(names, status.Order.Name+">"+status.Order.To)
	}
	return names
}

func (s *site) wantServices(want ...string) {
	s.Helper()
	if got := s.serviceNames(); !slices.Equal(got, want) {
		s.Errorf("the services are %v, want %v", got, want)
	}
}

func TestTheLaterOfFileAndGNMIWins(t *testing.T) {
	t.Parallel()
	a := onUDP(t, 2).sites[0]
	const first = "services: [{name: changed, to: X}, {name: deleted, to: X}, {name: kept, to: X}]\n"
	a.writeUDPFile(first)
	a.restart()
	check(a.order("added", "Y"))
	check(a.order("changed", "Y"))
	check(a.delete("deleted"))
	a.restart()
	a.wantServices("added>Y", "changed>Y", "kept>X")

	a.writeUDPFile("services: [{name: changed, to: Z}, {name: deleted, to: Z}]\n")
	a.restart()
	a.wantServices("added>Y", "changed>Z", "deleted>Z")

	// What was overtaken does not come back with the old file.
	a.writeUDPFile(first)
	a.restart()
	a.wantServices("added>Y", "changed>X", "deleted>X", "kept>X")
}

func TestTheFileCannotMoveTheEndsOfAServiceThatIsUp(t *testing.T) {
	t.Parallel()
	b := onUDP(t, 3)
	a := b.sites[0]
	b.lightUp()
	a.stop()
	a.writeUDPFile("services: [{name: s1, to: B}]\n")
	if err := a.tryStart(); err == nil || !strings.Contains(err.Error(), `service "s1" has been up`) {
		t.Fatalf("got %v", err)
	}
	// The failed start cost nothing.
	a.writeUDPFile("")
	a.start()
	a.wantServices("s1>C")

	a.writeUDPFile("services: [{name: s1, to: C, restore: true}]\n")
	a.restart()
	if a.awaitS1("up"); !look(a, (*node.Node).Services)[0].Order.Restore {
		t.Error("the file's new setting was not taken")
	}
	b.wantUnbrokenLight()

	a.writeUDPFile("")
	a.restart()
	until(t, "the service that left the file is torn down", func() bool { return b.crossConnects() == 0 })
}

func TestAStopBetweenADeletionAndItsTeardown(t *testing.T) {
	t.Parallel()
	b := onUDP(t, 3)
	a := b.sites[0]
	b.lightUp()
	// With its neighbour away, A cannot finish the teardown at once.
	b.sites[1].stop()
	check(a.delete("s1"))
	check(a.order("s1", "B"))
	a.stop()
	b.sites[1].start()
	a.start()
	a.awaitS1("up")
	if route := look(a, (*node.Node).Services)[0].Route; len(route) != 1 {
		t.Errorf("the route to B is %v", route)
	}
}

func TestARefusedChangeChangesNothing(t *testing.T) {
	t.Parallel()
	b := onUDP(t, 2)
	a := b.sites[0]
	b.lightUp()
	before := a.daemon.running.all()
	good := new(service.NewOrder("good", "B"))
	stranger := before.Neighbours["B"]
	stranger.Name, stranger.ID, stranger.Channels = "Z", 99, slices.Clone(stranger.Channels)
	stranger.Channels[0].Remote = stranger.ID.Addr()
	for want, change := range map[string]settings.Change{
		"to itself":      {Services: map[string]*service.Order{"z": new(service.NewOrder("z", "A"))}},
		"has been up":    {Services: map[string]*service.Order{"s1": new(service.NewOrder("s1", "X"))}},
		"carries 1 LSP":  {Links: map[string]*settings.Link{"A-B": nil}},
		"no neighbour":   {Neighbours: map[string]*settings.Neighbour{"B": nil}},
		"no UDP address": {Neighbours: map[string]*settings.Neighbour{"Z": &stranger}},
		"no Test":        {Verify: []string{"A-B"}},
	} {
		orders := map[string]*service.Order{"good": good}
		maps.Copy(orders, change.Services)
		change.Services = orders
		if err := a.daemon.Configure(t.Context(), change); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	for name, want := range map[string]codes.Code{"s1": codes.FailedPrecondition, "new": codes.InvalidArgument} {
		if err := a.order(name, map[string]string{"s1": "X", "new": "A"}[name]); status.Code(err) != want {
			t.Errorf("got %v, want %v", err, want)
		}
	}
	a.wantServices("s1>B")
	if a.restart(); !reflect.DeepEqual(a.daemon.running.all(), before) {
		t.Errorf("after a restart the configuration is %+v", a.daemon.running.all())
	}
	b.wantUnbrokenLight()
}

func TestADryRunIsRefusedAsItsSetWouldBe(t *testing.T) {
	t.Parallel()
	b := onUDP(t, 2)
	a := b.sites[0]
	b.lightUp()
	dryRun := &gnmi_ext.Extension{Ext: &gnmi_ext.Extension_RegisteredExt{
		RegisteredExt: &gnmi_ext.RegisteredExtension{Id: gnmi_ext.ExtensionID_EID_EXPERIMENTAL, Msg: []byte(models.DryRun)},
	}}
	for _, c := range []struct {
		path, value string
		code        codes.Code
		text        string
	}{
		{s1 + "/config/to", `"X"`, codes.FailedPrecondition, "has been up"},
		{"/gmpls/te-links/te-link[name=A-B]/config/line", `"cwdm"`, codes.FailedPrecondition, "carries 1 LSP"},
		// Each of the two is sound alone. Once stored, they would fail the next start.
		{"/gmpls/services", `{"service": [{"name": "g1", "config": {"to": "B", "protection": "1:n", "group": "g"}},
			{"name": "g2", "config": {"to": "X", "protection": "1:n", "group": "g"}}]}`, codes.InvalidArgument, `both in group "g"`},
	} {
		wantCode(t, a.try(c.path, c.value, dryRun), c.code, c.text)
		wantCode(t, a.try(c.path, c.value), c.code, c.text)
	}
	check(a.try("/gmpls/services/service[name=s2]/config/to", `"B"`, dryRun))
	a.wantServices("s1>B")
}

func TestAFullDiskFailsTheSet(t *testing.T) {
	t.Parallel()
	a := onUDP(t, 2).sites[0]
	a.options.storeLimit = int(must(os.Stat(a.path("store.db"))).Size())
	a.restart()
	var err error
	var name string
	taken := -1
	for ; err == nil && taken < 1000; taken++ {
		name = fmt.Sprintf("%0250d", taken+1)
		err = a.order(name, "X")
	}
	if status.Code(err) != codes.ResourceExhausted || len(a.serviceNames()) != taken || a.leaf(name, "/config/to") != "" {
		t.Errorf("after %d orders: %v, and %d services", taken, err, len(a.serviceNames()))
	}
	a.awaitMetric(`gmplsd_alarms{kind="store-unwritable"} 1`)
	if a.restart(); len(a.serviceNames()) != taken {
		t.Errorf("%d of %d services are left", len(a.serviceNames()), taken)
	}
}

func TestANeighbourIsRemovedAndAddedAtRunTime(t *testing.T) {
	t.Parallel()
	b := onUDP(t, 2)
	a := b.sites[0]
	network := a.daemon.running.network()
	check(a.daemon.Configure(t.Context(), settings.Change{Neighbours: map[string]*settings.Neighbour{"B": nil}, Links: map[string]*settings.Link{"A-B": nil}}))
	if a.restart(); len(look(a, (*node.Node).Adjacency).Channels) != 0 {
		t.Fatal("the file's neighbour came back")
	}
	link := network.Links["A-B"]
	link.Metric = 7
	change := settings.Settings{Network: network}.AsChange()
	change.Links["A-B"] = &link
	check(a.daemon.Configure(t.Context(), change))
	b.lightUp()
	if a.restart(); look(a, (*node.Node).Adjacency).Links[0].Metric != 7 {
		t.Error("the link's metric was lost")
	}
}

// The fixture is A's store, from the bench A-B with s1 up from c1 to c1 on
// 191.35 THz, the link's metric changed to 7, and the channel's MTU to 1400.
// Never write it again: every later version must read it as it is.
func TestFormat1IsRead(t *testing.T) {
	t.Parallel()
	b := onUDP(t, 2)
	a := b.sites[0]
	a.stop()
	fixture := must(gzip.NewReader(bytes.NewReader(must(os.ReadFile("testdata/format1.db.gz")))))
	check(os.WriteFile(a.path("store.db"), must(io.ReadAll(fixture)), 0o600))
	a.start()
	adjacency := look(a, (*node.Node).Adjacency)
	if a.wantServices("s1>B"); adjacency.Links[0].Metric != 7 || adjacency.Channels[0].MTU != 1400 {
		t.Errorf("got %+v", adjacency)
	}
	// The record says that it has been up.
	if err := a.order("s1", "X"); status.Code(err) != codes.FailedPrecondition {
		t.Errorf("new ends for s1: %v", err)
	}
}
