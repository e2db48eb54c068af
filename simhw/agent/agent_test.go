package agent_test

import (
	"fmt"
	"net"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/openconfig/gnmi/proto/gnmi"
	"go.uber.org/goleak"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/status"

	"github.com/gmplsd/gmplsd/drivers/datatree"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/timer"
	"github.com/gmplsd/gmplsd/simhw"
	"github.com/gmplsd/gmplsd/simhw/agent"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

const channels = "/wavelength-router/media-channels/channel"

// bench is a switch in virtual time behind an agent on loopback.
type bench struct {
	*testing.T
	client   gnmi.GNMIClient
	mutex    sync.Mutex
	queue    *timer.Queue
	hardware *simhw.Switch
}

func newBench(t *testing.T) *bench {
	t.Helper()
	b := &bench{T: t, queue: timer.NewQueue(time.Unix(0, 0))}
	var err error
	b.hardware, err = simhw.NewPlant(b.queue.NewClock()).AddSwitch(simhw.SwitchConfig{Name: "A", SwitchTime: time.Second, Clients: 2})
	b.must(err)
	b.must(b.hardware.AddLine("east", simhw.Line{Extent: gmpls.Spectrum{Low: 193075 * gmpls.GHz, High: 194075 * gmpls.GHz}, Raster: 50 * gmpls.GHz}))
	a, err := agent.New(b.hardware, b.run, agent.Options{})
	b.must(err)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	b.must(err)
	go func() { _ = a.Serve(listener) }()
	connection, err := grpc.NewClient(listener.Addr().String(), grpc.WithTransportCredentials(insecure.NewCredentials()))
	b.must(err)
	t.Cleanup(func() { b.must(connection.Close()); a.Close() })
	b.client = gnmi.NewGNMIClient(connection)
	return b
}

func (b *bench) must(err error) {
	b.Helper()
	if err != nil {
		b.Fatal(err)
	}
}

func (b *bench) run(work func()) error {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	work()
	return nil
}

func (b *bench) settle() { _ = b.run(func() { b.queue.Settle(time.Minute) }) }

func (b *bench) same(got, want string) {
	b.Helper()
	if got != want {
		b.Errorf("got  %s\nwant %s", got, want)
	}
}

// path reads a path whose elements have at most one key, and no slash in it.
func path(text string) *gnmi.Path {
	if text == "/" {
		return &gnmi.Path{}
	}
	p := &gnmi.Path{Elem: datatree.Path(text[1:])}
	for _, elem := range p.Elem {
		if name, key, found := strings.Cut(strings.TrimSuffix(elem.Name, "]"), "["); found {
			key, value, _ := strings.Cut(key, "=")
			elem.Name, elem.Key = name, map[string]string{key: value}
		}
	}
	return p
}

func update(at, json string) *gnmi.Update {
	return &gnmi.Update{Path: path(at), Val: &gnmi.TypedValue{Value: &gnmi.TypedValue_JsonIetfVal{JsonIetfVal: []byte(json)}}}
}

// channel passes 193.10 THz from one port to another.
func channel(index int, source, dest string) *gnmi.Update {
	return update(fmt.Sprintf("%s[index=%d]", channels, index), fmt.Sprintf(`{
		"config": {"index": %d, "lower-frequency": "193075000", "upper-frequency": "193125000"},
		"source": {"config": {"port-name": %q}}, "dest": {"config": {"port-name": %q}}}`, index, source, dest))
}

func (b *bench) set(updates ...*gnmi.Update) error {
	_, err := b.client.Set(b.Context(), &gnmi.SetRequest{Update: updates})
	return err
}

func (b *bench) delete(at string) {
	b.Helper()
	_, err := b.client.Set(b.Context(), &gnmi.SetRequest{Delete: []*gnmi.Path{path(at)}})
	b.must(err)
}

func describe(n *gnmi.Notification) string {
	var parts []string
	for _, deleted := range n.GetDelete() {
		parts = append(parts, "-"+datatree.Format(deleted.GetElem()))
	}
	for _, u := range n.GetUpdate() {
		parts = append(parts, datatree.Format(u.GetPath().GetElem())+"="+string(u.GetVal().GetJsonVal())+u.GetVal().GetStringVal())
	}
	return strings.ReplaceAll(strings.Join(parts, " "), channels, "")
}

func (b *bench) get(at string, kind gnmi.GetRequest_DataType) string {
	reply, err := b.client.Get(b.Context(), &gnmi.GetRequest{Path: []*gnmi.Path{path(at)}, Type: kind})
	if err != nil {
		return status.Code(err).String()
	}
	return describe(reply.GetNotification()[0])
}

func (b *bench) installed() (text string) {
	_ = b.run(func() { text = fmt.Sprint(b.hardware.Installed()) })
	return text
}

func TestConfigShowsAtOnceAndStateWhenTheFabricHasSwitched(t *testing.T) {
	b := newBench(t)
	const source = channels + "[index=*]/source"
	b.must(b.set(channel(7, "c1", "east")))
	b.same(b.get(source, gnmi.GetRequest_ALL), `[index=7]/source={"config":{"port-name":"c1"}}`)
	b.settle()
	b.same(b.installed(), "[c1 → east (193.10 THz / 50 GHz)]")
	b.must(b.set(update(channels+"[index=7]/source/config/port-name", `"c2"`)))
	b.same(b.get(source, gnmi.GetRequest_ALL), `[index=7]/source={"config":{"port-name":"c2"},"state":{"port-name":"c1"}}`)
	b.delete(channels)
	b.same(b.get(source, gnmi.GetRequest_ALL), `[index=7]/source={"state":{"port-name":"c1"}}`)
	b.settle()
	b.same(b.get("/wavelength-router/media-channels", gnmi.GetRequest_ALL), "NotFound")
	b.same(b.installed(), "[]")
}

func TestADisabledChannelPassesNoLight(t *testing.T) {
	b := newBench(t)
	b.must(b.set(channel(1, "c1", "east"), update(channels+"[index=1]/config/admin-status", `"DISABLED"`), channel(2, "c2", "east")))
	b.settle()
	b.same(b.get(channels+"/state/oper-status", gnmi.GetRequest_ALL), `[index=1]/state/oper-status="DOWN" [index=2]/state/oper-status="UP"`)
	b.same(b.installed(), "[c2 → east (193.10 THz / 50 GHz)]")
}

func TestWhatTheFabricRefusesLeavesTheConfiguration(t *testing.T) {
	b := newBench(t)
	east := gmpls.Endpoint{Port: "east", Resource: gmpls.Resource{Spectrum: gmpls.Spectrum{Low: 193075 * gmpls.GHz, High: 193125 * gmpls.GHz}}}
	_ = b.run(func() {
		b.hardware.Apply(simhw.Batch{Add: []gmpls.CrossConnect{{In: gmpls.Endpoint{Port: "c2"}, Out: east}}}, nil)
	})
	b.must(b.set(channel(7, "c1", "east")))
	b.settle()
	b.same(b.get(channels+"/source/config/port-name", gnmi.GetRequest_ALL), `[index=1]/source/config/port-name="c2"`)
}

// gNMI §3.3.1 and §3.3.4.
func TestGet(t *testing.T) {
	b := newBench(t)
	b.must(b.set(channel(1, "c1", "east")))
	b.settle()
	b.same(b.get(channels+"/dest", gnmi.GetRequest_CONFIG), `[index=1]/dest={"config":{"port-name":"east"}}`)
	b.same(b.get(channels+"/dest", gnmi.GetRequest_STATE), `[index=1]/dest={"state":{"port-name":"east"}}`)
	b.same(b.get(channels, gnmi.GetRequest_OPERATIONAL), `[index=1]={"index":1,"state":{"oper-status":"UP"}}`)
	b.same(b.get("/components/component[name=east]/.../instant", gnmi.GetRequest_ALL),
		"/components/component[name=east]/port/optical-port/state/input-power/instant=-60.00 /components/component[name=east]/port/optical-port/state/output-power/instant=0.00")
	b.same(b.get(channels+"[index=2]", gnmi.GetRequest_ALL), "NotFound")
	b.same(b.get("/interfaces", gnmi.GetRequest_ALL), "Unimplemented")
	b.same(b.get("/components//name", gnmi.GetRequest_ALL), "InvalidArgument")
	_, err := b.client.Get(t.Context(), &gnmi.GetRequest{Encoding: gnmi.Encoding_ASCII})
	b.same(status.Code(err).String(), "Unimplemented")
}

// gNMI §2.2.2.1.
func TestRepliesSpellPathsAsTheRequestDid(t *testing.T) {
	b := newBench(t)
	prefix := path("/openconfig-platform:components")
	prefix.Target, prefix.Origin = "A", "openconfig"
	reply, err := b.client.Get(t.Context(), &gnmi.GetRequest{Prefix: prefix, Path: []*gnmi.Path{path("/component[name=c1]/state")}, Encoding: gnmi.Encoding_PROTO})
	b.must(err)
	n := reply.GetNotification()[0]
	b.same(n.GetPrefix().GetTarget()+" "+n.GetPrefix().GetOrigin()+" "+describe(n), "A openconfig /openconfig-platform:components/component[name=c1]/state/name=c1")
}

// gNMI §3.4.3, §3.4.5 and §3.4.7.
func TestABadSetChangesNothing(t *testing.T) {
	b := newBench(t)
	const first = channels + "[index=1]"
	for want, bad := range map[string]*gnmi.Update{
		"config/name: the value is not JSON": update(first+"/config/name", `unquoted`),
		"7 is not a string":                  update(first+"/config/name", `7`),
		"must be a string or a number":       update(first+"/config/name", `null`),
		"not one of ENABLED, DISABLED":       update(first+"/config/admin-status", `"OFF"`),
		"not a uint64":                       update(first+"/config/lower-frequency", `"-1"`),
		"below its upper-frequency":          update(first+"/config/lower-frequency", `"18446744073709551615"`),
		"off the 50 GHz raster":              update(first+"/config/lower-frequency", `"193080000"`),
		"not the key in the path":            update(first, `{"index": 2}`),
		"the same as the key":                update(first+"/config/index", `2`),
		`no member "colour"`:                 update(first+"/config", `{"colour": "red"}`),
		"state: it is read-only":             update(first, `{"state": {}}`),
		"state/name is read-only":            update(first+"/state/name", `"x"`),
		"/components is read-only":           update("/", `{"components": {"component": [{"name": "x"}]}}`),
		"needs its key index":                update(channels+"[index=*]/config/name", `"x"`),
		`there is no port "north"`:           channel(2, "c1", "north"),
		"both feed east":                     channel(2, "c2", "east"),
		"no such node":                       update(first+"/colour", `"red"`),
	} {
		code := codes.InvalidArgument
		if want == "no such node" {
			code = codes.NotFound
		}
		if err := b.set(channel(1, "c1", "east"), bad); status.Code(err) != code || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %v with %q", err, code, want)
		}
	}
	b.settle()
	b.same(b.get(channels, gnmi.GetRequest_ALL)+b.installed(), "NotFound[]")
}

// gNMI §3.4.4.
func TestReplaceDropsWhatItLeavesOut(t *testing.T) {
	b := newBench(t)
	b.must(b.set(channel(1, "c1", "east"), update(channels+"[index=1]/config/name", `"old"`)))
	reply, err := b.client.Set(t.Context(), &gnmi.SetRequest{Delete: []*gnmi.Path{path(channels + "[index=9]")}, Replace: []*gnmi.Update{channel(1, "c2", "east")}})
	b.must(err)
	b.same(fmt.Sprint(reply.GetResponse()[0].GetOp(), reply.GetResponse()[1].GetOp()), "DELETE REPLACE")
	b.same(b.get(channels+"/config/name", gnmi.GetRequest_ALL), "NotFound")
}
