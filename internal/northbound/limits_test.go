package northbound_test

import (
	"strconv"
	"testing"

	"github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc/codes"

	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/internal/settings"
)

func TestAFullNodeTakesNoMoreServices(t *testing.T) {
	t.Parallel()
	orders := make([]service.Order, settings.MaxServices-1)
	for i := range orders {
		orders[i] = service.NewOrder(strconv.Itoa(i), "B")
	}
	b, oneMore := newBench(t, orders...), values(services+"[name=more]/config/to", `"B"`)
	b.update(s1+"/config/to", `"B"`)
	for _, request := range []*gnmi.SetRequest{{Update: oneMore}, {Update: oneMore, Extension: dryRun}} {
		_, err := b.client.Set(b.ctx, request)
		wantStatus(t, err, codes.ResourceExhausted, "at most 60000 services can start at one node, and this would make 60001")
	}
	b.update(s1+"/config/to", `"C"`)
	b.set(&gnmi.SetRequest{Delete: paths(s1), Update: oneMore})
	if commits := b.taken(); len(commits) != 3 {
		t.Errorf("%d commits", len(commits))
	}
}

func TestTheDefaultLimitOnSubscriptions(t *testing.T) {
	t.Parallel()
	b, wanted := newBench(t), &gnmi.Subscription{Path: path(statuses)}
	for range 256 {
		b.stream(wanted).expect("sync")
	}
	b.stream(wanted).expect("ResourceExhausted")
	// Other calls on that connection still get through.
	b.update(s1+"/config/to", `"B"`)
	b.expect(statuses, `"setting-up"`)
}
