package northbound_test

import (
	"context"
	"fmt"
	"log/slog"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/openconfig/gnmi/proto/gnmi"
	"github.com/openconfig/ygot/ygot"
	"go.uber.org/goleak"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/status"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/drivers/device"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/internal/northbound"
	"github.com/gmplsd/gmplsd/internal/northbound/access"
	"github.com/gmplsd/gmplsd/internal/northbound/tree"
	"github.com/gmplsd/gmplsd/internal/settings"
	"github.com/gmplsd/gmplsd/lmp"
)

// ygot's logging library starts a goroutine when it is loaded.
func TestMain(m *testing.M) { goleak.VerifyTestMain(m, goleak.IgnoreCurrent()) }

const (
	idA gmpls.NodeID = 0xc0000201 + iota
	idB
	idC

	services = "/gmpls/services/service"
	s1       = services + "[name=s1]"
)

// backend stands in for the daemon.
type backend struct {
	mutex   sync.Mutex
	commits []settings.Change
	// commit, if set, decides each Commit.
	commit   func(settings.Change) error
	preview  func(service.Order) (service.Status, error)
	counters node.Counters
	power    []device.Reading
	// node, if set, has the meters.
	node  *node.Node
	spans map[gmpls.Port]lmp.Span
}

func (b *backend) Commit(_ context.Context, change settings.Change) error {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if b.commit != nil {
		if err := b.commit(change); err != nil {
			return err
		}
	}
	b.commits = append(b.commits, change)
	return nil
}

func (b *backend) Check(context.Context, settings.Change) error { return nil }

func (b *backend) Preview(_ context.Context, order service.Order) (service.Status, error) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return b.preview(order)
}

func (b *backend) Counters(context.Context) (node.Counters, error) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return b.counters, nil
}

func (b *backend) Power() (readings []device.Reading) {
	b.with(func() { readings = b.power })
	return readings
}

func (b *backend) Measure(_ context.Context, inputs []gmpls.Endpoint) (map[gmpls.Endpoint]crossconnect.Measurement, error) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	measured := map[gmpls.Endpoint]crossconnect.Measurement{}
	for _, input := range inputs {
		if b.node == nil {
			break
		} else if m, ok := b.node.Measure(input); ok {
			measured[input] = m
		}
	}
	return measured, nil
}

func (b *backend) Spans(context.Context, []gmpls.Port) (spans map[gmpls.Port]lmp.Span, _ error) {
	b.with(func() { spans = b.spans })
	return spans, nil
}

// with runs f under the backend's lock.
func (b *backend) with(f func()) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	f()
}

// taken returns the commits since it was last called.
func (b *backend) taken() (commits []settings.Change) {
	b.with(func() { commits, b.commits = b.commits, nil })
	return commits
}

// bench is a server on loopback, with a client in plain text.
type bench struct {
	testing.TB
	*backend
	server  *northbound.Server
	address string
	client  gnmi.GNMIClient
	log     *os.File
	ctx     context.Context
}

func newBench(tb testing.TB, orders ...service.Order) *bench {
	config := northbound.Config{ID: idA, Name: "A", Settings: settings.Settings{Services: map[string]service.Order{}}}
	for _, order := range orders {
		config.Settings.Services[order.Name] = order
	}
	return serve(tb, config, northbound.Options{Access: access.Policy{Insecure: true}})
}

func serve(tb testing.TB, config northbound.Config, options northbound.Options) *bench {
	b := &bench{TB: tb, backend: &backend{}}
	b.server = northbound.New(config, b.backend)
	b.log = must(os.Create(filepath.Join(tb.TempDir(), "log")))
	tb.Cleanup(func() { _ = b.log.Close() })
	options.Logger = slog.New(slog.NewTextHandler(b.log, nil))
	server := must(northbound.NewGRPCServer(b.server, options))
	listener := must(net.Listen("tcp", "127.0.0.1:0"))
	go func() { _ = server.Serve(listener) }()
	tb.Cleanup(server.Stop)
	// The deadline only turns a test that would hang into one that fails.
	ctx, cancel := context.WithTimeout(tb.Context(), 2*time.Minute)
	tb.Cleanup(cancel)
	b.ctx, b.address = ctx, listener.Addr().String()
	b.client = gnmi.NewGNMIClient(b.dial(grpc.WithTransportCredentials(insecure.NewCredentials())))
	return b
}

func (b *bench) logged() string { return string(must(os.ReadFile(b.log.Name()))) }

func (b *bench) dial(options ...grpc.DialOption) *grpc.ClientConn {
	connection := must(grpc.NewClient(b.address, append(options, grpc.WithNoProxy())...))
	b.Cleanup(func() { _ = connection.Close() })
	return connection
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func path(text string) *gnmi.Path { return must(ygot.StringToStructuredPath(text)) }

func paths(texts ...string) (all []*gnmi.Path) {
	for _, text := range texts {
		all = append(all, path(text))
	}
	return all
}

// values takes paths, each followed by its JSON.
func values(pairs ...string) (all []*gnmi.Update) {
	for pair := range slices.Chunk(pairs, 2) {
		all = append(all, &gnmi.Update{Path: path(pair[0]), Val: &gnmi.TypedValue{Value: &gnmi.TypedValue_JsonIetfVal{JsonIetfVal: []byte(pair[1])}}})
	}
	return all
}

func (b *bench) set(request *gnmi.SetRequest) *gnmi.SetResponse {
	b.Helper()
	response, err := b.client.Set(b.ctx, request)
	if err != nil {
		b.Fatal(err)
	}
	return response
}

func (b *bench) update(pairs ...string) {
	b.Helper()
	b.set(&gnmi.SetRequest{Update: values(pairs...)})
}

// get returns the JSON_IETF of each match, or nothing for NotFound.
func (b *bench) get(where string) string {
	b.Helper()
	response, err := b.client.Get(b.ctx, &gnmi.GetRequest{Path: paths(where), Encoding: gnmi.Encoding_JSON_IETF})
	if status.Code(err) == codes.NotFound {
		return ""
	} else if err != nil {
		b.Fatal(err)
	}
	var texts []string
	for _, u := range response.GetNotification()[0].GetUpdate() {
		texts = append(texts, string(u.GetVal().GetJsonIetfVal()))
	}
	return strings.Join(texts, " ")
}

func (b *bench) expect(where, want string) {
	b.Helper()
	if got := b.get(where); got != want {
		b.Errorf("%s is %s, want %s", where, got, want)
	}
}

func (b *bench) publish(name string, state service.State, reason string) {
	b.server.Publish(node.Changes{Services: map[string]*service.Status{name: {Order: service.NewOrder(name, "B"), State: state, Reason: reason}}})
}

// describe gives a notification in JSON as a line of deletes and updates.
func describe(n *gnmi.Notification) string {
	var parts []string
	name := func(p *gnmi.Path) string {
		return strings.TrimPrefix(tree.Format(slices.Concat(n.GetPrefix().GetElem(), p.GetElem())), services)
	}
	for _, p := range n.GetDelete() {
		parts = append(parts, "delete "+name(p))
	}
	for _, u := range n.GetUpdate() {
		parts = append(parts, fmt.Sprintf("%s=%s", name(u.GetPath()), u.GetVal().GetJsonVal()))
	}
	return strings.Join(parts, " ")
}

func wantStatus(tb testing.TB, err error, code codes.Code, text string) {
	tb.Helper()
	if s := status.Convert(err); s.Code() != code || !strings.Contains(s.Message(), text) {
		tb.Errorf("got %v: %s\nwant %v with %q", s.Code(), s.Message(), code, text)
	}
}
