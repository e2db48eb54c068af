package northbound_test

import (
	"errors"
	"fmt"
	"net/netip"
	"reflect"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/openconfig/gnmi/proto/gnmi"
	"github.com/openconfig/gnmi/proto/gnmi_ext"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/internal/northbound"
	"github.com/gmplsd/gmplsd/internal/settings"
	"github.com/gmplsd/gmplsd/models"
)

var dryRun = []*gnmi_ext.Extension{{Ext: &gnmi_ext.Extension_RegisteredExt{
	RegisteredExt: &gnmi_ext.RegisteredExtension{Id: gnmi_ext.ExtensionID_EID_EXPERIMENTAL, Msg: []byte(models.DryRun)},
}}}

const everyServiceKey = `{"to": "C", "from-port": "c2", "to-port": "c3", "signal": "och", "thz": 193.1, "direction": "one-way",
	"routing": "shortest", "restore": true, "revertive": true, "wait-to-restore": "1h 30m", "hold-off": "2.5s", "retry": false}`

const everyNetworkKey = `{
	"lmp": {"neighbours": {"neighbour": [{"name": "B", "config": {"router-id": "192.0.2.2"}, "control-channels": {"control-channel": [
		{"name": "1", "config": {"local-address": "10.0.0.1", "remote-address": "10.0.0.2", "prefix-length": 30, "interface": "eth1",
			"mtu": 9000, "ospf-profile": "standard", "ospf-hello-interval": "1s", "ospf-dead-interval": "4s", "ospf-retransmit-interval": "2s"}}]}}]}},
	"te-links": {"te-link": [{"name": "A-B", "config": {"neighbour": "B", "id": 1, "remote-id": 2, "line": "dwdm-100", "channels": 8,
			"test-messages": false, "supervisory": false, "metric": 7, "delay": "600us", "srlg": [9, 7], "colours": [0, 31]},
		"ports": {"port": [{"name": "A-B/1", "config": {"id": 11, "remote-id": 21}}, {"name": "A-B/2", "config": {"id": 12, "remote-id": 22}}]}}]}}`

func TestEverySettingReachesTheBackendAndReadsBack(t *testing.T) {
	b := newBench(t)
	b.update(s1+"/config", everyServiceKey, "/gmpls", everyNetworkKey)
	want := settings.Change{
		Services: map[string]*service.Order{"s1": {
			Name: "s1", To: "C", FromPort: 2, ToPort: 3, Signal: gmpls.Signal{Type: "och", Centre: 193_100_000}, OneWay: true,
			SetupPriority: 4, HoldPriority: 4,
			Restore: true, Revertive: true, WaitToRestore: 90 * time.Minute, HoldOff: 2500 * time.Millisecond,
		}},
		Neighbours: map[string]*settings.Neighbour{"B": {Name: "B", ID: idB, Channels: []settings.Channel{{
			Name: "1", Local: netip.MustParseAddr("10.0.0.1"), Remote: netip.MustParseAddr("10.0.0.2"), PrefixLength: 30, Interface: "eth1",
			MTU: 9000, StandardOSPF: true, HelloInterval: time.Second, DeadInterval: 4 * time.Second, RetransmitInterval: 2 * time.Second,
		}}}},
		Links: map[string]*settings.Link{"A-B": {
			Name: "A-B", Neighbour: "B", ID: 1, RemoteID: 2, Line: technology.LineSpec{Name: "dwdm-100", Channels: 8}, NoTest: true,
			Fibres: []settings.Fibre{{Port: "A-B/1", ID: 11, RemoteID: 21}, {Port: "A-B/2", ID: 12, RemoteID: 22}},
			Metric: 7, Delay: 600 * time.Microsecond, SRLGs: []gmpls.SRLG{7, 9}, Colours: 1<<31 | 1,
		}},
	}
	if got := b.taken(); !reflect.DeepEqual(got, []settings.Change{want}) {
		t.Errorf("committed %+v", got)
	}
	b.expect(s1+"/state/wait-to-restore", `"1h30m"`)

	// What Get gives makes the same configuration elsewhere, and no change here.
	saved := must(b.client.Get(b.ctx, &gnmi.GetRequest{Type: gnmi.GetRequest_CONFIG, Encoding: gnmi.Encoding_JSON_IETF}))
	restore, other := &gnmi.SetRequest{Replace: saved.GetNotification()[0].GetUpdate()}, newBench(t)
	b.set(restore)
	other.set(restore)
	if here, there := b.taken(), other.taken(); len(here) != 0 || !reflect.DeepEqual(there, []settings.Change{want}) {
		t.Errorf("the saved configuration committed %+v here and %+v elsewhere", here, there)
	}
}

func TestTheDefaultsOfTheModelsAreThoseOfTheNode(t *testing.T) {
	b := newBench(t)
	b.update("/gmpls", everyNetworkKey)
	b.update(s1+"/config/to", `"B"`,
		"/gmpls/te-links/te-link[name=L]", `{"config": {"neighbour": "B", "id": 5}, "ports": {"port": [{"name": "L"}]}}`)
	change := b.taken()[1]
	if !reflect.DeepEqual(*change.Services["s1"], service.NewOrder("s1", "B")) || !reflect.DeepEqual(*change.Links["L"], settings.NewLink("L", "B", 5)) {
		t.Errorf("committed %+v and %+v", change.Services["s1"], change.Links["L"])
	}
}

func TestWaysToWriteAValue(t *testing.T) {
	scalar := func(v *gnmi.TypedValue) []*gnmi.Update {
		return []*gnmi.Update{{Path: path(s1 + "/config/thz"), Val: v}}
	}
	for i, update := range [][]*gnmi.Update{
		values(s1+"/config/thz", `193.1`),
		values(s1+"/config/thz", ` "193.100" `),
		values(s1+"/config/thz", `{"thz": 1.931e2}`),
		values(s1, `{"gmpls:name": "s1", "gmpls:config": {"name": "s1", "thz": "193.1"}}`),
		values(s1, `{"gmpls:service": [{"config": {"thz": 193.1}}]}`),
		values(services, `[{"name": "s1", "config": {"thz": 193.1}}]`),
		values("/", `{"gmpls:gmpls": {"services": {"service": [{"name": "s1", "config": {"thz": 193.1}}]}}}`),
		values(s1+"/config/thz", `193.2`, s1+"/config/thz", `193.1`),
		scalar(&gnmi.TypedValue{Value: &gnmi.TypedValue_JsonVal{JsonVal: []byte("193.1")}}),
		scalar(&gnmi.TypedValue{Value: &gnmi.TypedValue_DoubleVal{DoubleVal: 193.10000000000002}}),
		scalar(&gnmi.TypedValue{Value: &gnmi.TypedValue_StringVal{StringVal: "193.1"}}),
		scalar(&gnmi.TypedValue{Value: &gnmi.TypedValue_FloatVal{FloatVal: 193.1}}),                                           //nolint:staticcheck // As an old client does.
		scalar(&gnmi.TypedValue{Value: &gnmi.TypedValue_DecimalVal{DecimalVal: &gnmi.Decimal64{Digits: 1931, Precision: 1}}}), //nolint:staticcheck // As an old client does.
	} {
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			b := newBench(t, service.NewOrder("s1", "B"))
			b.set(&gnmi.SetRequest{Update: update})
			b.expect(s1+"/config/thz", `"193.1"`)
			b.expect(s1+"/config/to", `"B"`)
		})
	}
}

// gNMI §3.4, §3.4.2, §3.4.4 and §3.4.6.
func TestDeleteThenReplaceThenUpdate(t *testing.T) {
	b := newBench(t, service.NewOrder("s2", "B"), service.NewOrder("s3", "B"))
	b.update(s1+"/config", everyServiceKey)
	request := &gnmi.SetRequest{
		Prefix:  &gnmi.Path{Target: "oslo", Elem: path("/gmpls/services").GetElem()},
		Update:  values("service[name=s1]/config/restore", "true"),
		Replace: values("service[name=s1]/config", `{"to": "D"}`),
		Delete:  paths("service[name=s1]", "service[name=s2]/config", "service[name=absent]"),
	}
	response := b.set(request)
	want := &gnmi.SetResponse{Prefix: request.GetPrefix(), Timestamp: response.GetTimestamp()}
	for _, p := range request.GetDelete() {
		want.Response = append(want.Response, &gnmi.UpdateResult{Path: p, Op: gnmi.UpdateResult_DELETE})
	}
	want.Response = append(want.Response, &gnmi.UpdateResult{Path: request.GetReplace()[0].GetPath(), Op: gnmi.UpdateResult_REPLACE},
		&gnmi.UpdateResult{Path: request.GetUpdate()[0].GetPath(), Op: gnmi.UpdateResult_UPDATE})
	if !proto.Equal(response, want) || response.GetTimestamp() == 0 {
		t.Errorf("the response is %v", response)
	}
	order := service.NewOrder("s1", "D")
	order.Restore = true
	if got := b.taken()[1].Services; !reflect.DeepEqual(got, map[string]*service.Order{"s1": &order, "s2": nil}) {
		t.Errorf("committed %v", got)
	}

	b.set(&gnmi.SetRequest{Delete: paths(services + "/config/restore")})
	b.expect(services+"/config/restore", "false false")
	b.set(&gnmi.SetRequest{Replace: values("/gmpls/services", `{"service": [{"name": "s4", "config": {"to": "B"}}]}`)})
	b.expect(services+"/name", `"s4"`)
	b.set(&gnmi.SetRequest{Delete: paths("/")})
	b.expect(services, "")
	b.expect("/gmpls/node/state/name", `"A"`)
	b.taken()
	if b.set(&gnmi.SetRequest{}); len(b.taken()) > 0 {
		t.Error("an empty Set was committed")
	}
}

// gNMI §3.4.3, §3.4.5 and §3.4.7.
func TestARefusedSetChangesNothing(t *testing.T) {
	b := newBench(t, service.NewOrder("s1", "B"))
	b.update("/gmpls", everyNetworkKey)
	b.taken()
	before := b.get("/")
	const link = "/gmpls/te-links/te-link[name=A-B]"
	update := func(where, value string) *gnmi.SetRequest { return &gnmi.SetRequest{Update: values(where, value)} }
	for _, c := range []struct {
		request *gnmi.SetRequest
		code    codes.Code
		text    string
	}{
		{update(s1+"/config/to", `C`), codes.InvalidArgument, s1 + "/config/to: the value is not JSON"},
		{update(s1+"/config/to", `"C" x`), codes.InvalidArgument, "not JSON"},
		{update(s1+"/config/to", "\"\xff\""), codes.InvalidArgument, "UTF-8"},
		{update(s1+"/config/to", `5`), codes.InvalidArgument, "takes a string"},
		{update(s1+"/config/to", `"a\u001b[2J"`), codes.InvalidArgument, "printable"},
		{update(s1+"/config/restore", `"true"`), codes.InvalidArgument, "without quotes"},
		{update(s1+"/config/restore", `null`), codes.InvalidArgument, "true or false"},
		{update(s1+"/config/signal", `"smoke"`), codes.InvalidArgument, s1 + `: unknown signal "smoke"`},
		{update(s1+"/config/thz", `193.11`), codes.InvalidArgument, "on no grid"},
		{update(s1+"/config/thz", `193.1000001`), codes.InvalidArgument, "6 decimal places"},
		{update(s1+"/config/thz", `"NaN"`), codes.InvalidArgument, "not a number"},
		{update(s1+"/config/thz", `0`), codes.InvalidArgument, "not a number in 100"},
		{update(s1+"/config/routing", `"longest"`), codes.InvalidArgument, "one of least-blocking, shortest"},
		{update(s1+"/config/direction", `"x:both"`), codes.InvalidArgument, "one of both, one-way"},
		{update(s1+"/config/hold-off", `"5"`), codes.InvalidArgument, "such as 50ms"},
		{update(s1+"/config/hold-off", `"99999999999h"`), codes.InvalidArgument, "too long"},
		{update(s1+"/config/to-port", `"c99999"`), codes.InvalidArgument, "up to c65535"},
		{update(s1+"/config/revertive", `true`), codes.InvalidArgument, "needs restore"},
		{update(s1+"/config/wait-to-restore", `"1s"`), codes.InvalidArgument, "needs revertive"},
		{update(s1+"/config", `{"armour": "1+1"}`), codes.InvalidArgument, `no member "armour"`},
		{update(s1, `{"to": "C"}`), codes.InvalidArgument, "belongs in config"},
		{update(s1+"/config/name", `"s2"`), codes.InvalidArgument, "not the entry's key"},
		{update(s1, `{"name": "s2"}`), codes.InvalidArgument, "not the entry's key"},
		{update(s1+"/state/status", `"up"`), codes.InvalidArgument, "read-only"},
		{update("/gmpls/lsps/lsp[id=x]/id", `"x"`), codes.InvalidArgument, "read-only"},
		{update(services+"/config/to", `"B"`), codes.InvalidArgument, "needs its key"},
		{update(services, `[{"config": {"to": "B"}}]`), codes.InvalidArgument, "needs its key"},
		{update(services, `[{"name": "*", "config": {"to": "B"}}]`), codes.InvalidArgument, "wildcard"},
		{update(services+"[name=*]/config/to", `"B"`), codes.InvalidArgument, "wildcard"},
		{update(s1+"/config/colour", `1`), codes.NotFound, s1 + "/config/colour"},
		{update(link+"/config/id", `16777216`), codes.InvalidArgument, "1..16777215"},
		{update(link+"/config/srlg", `[1, 1]`), codes.InvalidArgument, "twice"},
		{update(link+"/config/neighbour", `"Z"`), codes.InvalidArgument, `no neighbour "Z"`},
		{&gnmi.SetRequest{Delete: paths("/gmpls/lmp/neighbours")}, codes.InvalidArgument, `no neighbour "B"`},
		{&gnmi.SetRequest{Delete: paths(s1 + "/config/to")}, codes.InvalidArgument, "needs a node to go to"},
		{&gnmi.SetRequest{Delete: paths(s1 + "/state")}, codes.InvalidArgument, "read-only"},
		{&gnmi.SetRequest{Delete: paths("/gmpls/service")}, codes.NotFound, "no such path"},
		{&gnmi.SetRequest{Replace: values(s1, `{}`)}, codes.InvalidArgument, "needs a node to go to"},
		{&gnmi.SetRequest{Replace: []*gnmi.Update{{Path: path(s1 + "/config/retry")}}}, codes.InvalidArgument, "no value"},
		{&gnmi.SetRequest{Replace: []*gnmi.Update{{Val: &gnmi.TypedValue{Value: &gnmi.TypedValue_AsciiVal{}}}}}, codes.Unimplemented, "encoding"},
		{&gnmi.SetRequest{UnionReplace: values("/", `{}`)}, codes.InvalidArgument, "mixed"},
		{&gnmi.SetRequest{Extension: []*gnmi_ext.Extension{{Ext: &gnmi_ext.Extension_Commit{}}}}, codes.Unimplemented, "extension"},
	} {
		c.request.Update = slices.Concat(values(services+"[name=good]/config/to", `"B"`), c.request.GetUpdate())
		_, err := b.client.Set(b.ctx, c.request)
		wantStatus(t, err, c.code, c.text)
	}
	if commits := b.taken(); len(commits) > 0 || b.get("/") != before {
		t.Errorf("committed %v, and the tree is %s", commits, b.get("/"))
	}
}

func TestTheBackendsRefusalHasItsCode(t *testing.T) {
	b := newBench(t)
	cause := errors.New("the cause")
	for code, refusal := range map[codes.Code]error{
		codes.InvalidArgument:    northbound.Invalid(cause),
		codes.FailedPrecondition: fmt.Errorf("s1: %w", northbound.Conflict(cause)),
		codes.ResourceExhausted:  errors.Join(cause, syscall.ENOSPC),
		codes.Unavailable:        northbound.Unavailable(cause),
		codes.Internal:           cause,
	} {
		b.with(func() {
			b.commit = func(settings.Change) error {
				b.publish("s1", service.SettingUp, "")
				return refusal
			}
		})
		_, err := b.client.Set(b.ctx, &gnmi.SetRequest{Update: values(s1+"/config/to", `"B"`)})
		wantStatus(t, err, code, "the cause")
		b.expect(s1, "")
	}
}

func TestAPanicEndsOnlyItsCall(t *testing.T) {
	b := newBench(t)
	b.with(func() { b.commit = func(settings.Change) error { panic("a fault") } })
	_, err := b.client.Set(b.ctx, &gnmi.SetRequest{Update: values(s1+"/config/to", `"B"`)})
	wantStatus(t, err, codes.Internal, "see its log")
	b.set(&gnmi.SetRequest{})
	if !strings.Contains(b.logged(), "a fault") {
		t.Errorf("the log has %s", b.logged())
	}
}

func TestVerifyIsACommand(t *testing.T) {
	b := newBench(t)
	b.update("/gmpls", everyNetworkKey)
	b.taken()
	const verify = "/gmpls/te-links/te-link[name=A-B]/config/verify"
	for range 2 {
		b.update(verify, "true")
		if change := b.taken()[0]; !slices.Equal(change.Verify, []string{"A-B"}) || change.ChangesNetwork() {
			t.Errorf("committed %+v", change)
		}
		b.expect(verify, "false")
	}
}

func TestAServiceTakenUpAgainCanBeDeleted(t *testing.T) {
	b := newBench(t)
	b.publish("s1", service.Up, "")
	b.server.SettingsChanged(settings.Change{Services: map[string]*service.Order{"s1": new(service.NewOrder("s1", "B"))}})
	b.expect(s1+"/state/status", `"up"`)
	b.set(&gnmi.SetRequest{Delete: paths(s1)})
	b.update(s1+"/config/to", `"B"`)
	b.expect(s1+"/state/status", `"setting-up"`)
}

func FuzzSetAndGet(f *testing.F) {
	f.Add(s1+"/config", everyServiceKey, false)
	f.Add("/gmpls", everyNetworkKey, true)
	f.Add("/.../service[name=*]/*", `{"gmpls:service": [{"name": "x"}]}`, false)
	f.Add("/gmpls/te-links/te-link[name=A-B]/config/srlg", `[]`, true)
	f.Add("/", `{}`, true)
	f.Fuzz(func(t *testing.T, where, value string, replace bool) {
		update := values("/", value)
		for part := range strings.SplitSeq(strings.TrimPrefix(where, "/"), "/") {
			name, key, hasKey := strings.Cut(strings.TrimSuffix(part, "]"), "[")
			elem := &gnmi.PathElem{Name: name}
			if keyName, keyValue, _ := strings.Cut(key, "="); hasKey {
				elem.Key = map[string]string{keyName: keyValue}
			}
			if where != "/" {
				update[0].Path.Elem = append(update[0].Path.Elem, elem)
			}
		}
		b, ctx := &backend{}, t.Context()
		server := northbound.New(northbound.Config{ID: idA}, b)
		must(server.Set(ctx, &gnmi.SetRequest{Update: values(s1+"/config", everyServiceKey, "/gmpls", everyNetworkKey)}))
		set, target := &gnmi.SetRequest{Update: update}, []*gnmi.Path{update[0].GetPath()}
		if replace {
			set = &gnmi.SetRequest{Replace: update}
		}
		_, setErr := server.Set(ctx, set)
		_, getErr := server.Get(ctx, &gnmi.GetRequest{Path: target, Encoding: gnmi.Encoding_PROTO})
		_, deleteErr := server.Set(ctx, &gnmi.SetRequest{Delete: target})
		for _, err := range []error{setErr, getErr, deleteErr} {
			if !slices.Contains([]codes.Code{codes.OK, codes.InvalidArgument, codes.NotFound, codes.Unimplemented}, status.Code(err)) {
				t.Fatal(err)
			}
		}
		var running settings.Settings
		for _, change := range b.taken() {
			running = running.With(change)
			if err := running.Validate(idA); err != nil {
				t.Fatalf("an invalid configuration was committed: %v", err)
			}
		}
		// Whatever was accepted reads back as itself.
		if saved, err := server.Get(ctx, &gnmi.GetRequest{Type: gnmi.GetRequest_CONFIG, Encoding: gnmi.Encoding_JSON_IETF}); err == nil {
			if _, err := server.Set(ctx, &gnmi.SetRequest{Replace: saved.GetNotification()[0].GetUpdate()}); err != nil || len(b.taken()) > 0 {
				t.Fatalf("%v does not read back: %v", saved, err)
			}
		}
	})
}

func BenchmarkSetOneService(b *testing.B) {
	for _, others := range []int{100, 50_000} {
		b.Run(fmt.Sprint("beside-", others), func(b *testing.B) {
			server := newBench(b, manyOrders(others)...)
			requests := []*gnmi.SetRequest{{Update: values(s1+"/config", everyServiceKey)}, {Delete: paths(s1)}}
			for i := 0; b.Loop(); i++ {
				server.set(requests[i%2])
				server.taken()
			}
		})
	}
}

func manyOrders(n int) (orders []service.Order) {
	for i := range n {
		orders = append(orders, service.NewOrder(fmt.Sprint("other-", i), "B"))
	}
	return orders
}
