package live

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/openconfig/gnmi/proto/gnmi"
	"github.com/openconfig/ygot/ygot"
	"github.com/openconfig/ygot/ytypes"
	"google.golang.org/grpc"
	"google.golang.org/grpc/backoff"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/status"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/gmpls/technology/wdm"
	"github.com/gmplsd/gmplsd/internal/northbound/render"
	"github.com/gmplsd/gmplsd/models"
)

const (
	callPatience = 5 * time.Second
	servicesPath = "gmpls/services/service"
)

// operator is the lab's gNMI client of one daemon. It has no other way in, so
// steps do the same whichever process the daemon is in.
type operator struct {
	node   string
	client gnmi.GNMIClient
}

func (l *Lab) dialDaemons() error {
	transport := insecure.NewCredentials()
	if !l.options.Insecure {
		config, err := l.Operator().config()
		if err != nil {
			return err
		}
		transport = credentials.NewTLS(config)
	}
	// A daemon that is started again is soon found.
	redial := grpc.ConnectParams{Backoff: backoff.Config{BaseDelay: pollInterval, Multiplier: 2, MaxDelay: 10 * pollInterval}, MinConnectTimeout: callPatience}
	for _, m := range l.members {
		conn, err := grpc.NewClient("passthrough:///"+m.GNMI, grpc.WithTransportCredentials(transport), grpc.WithConnectParams(redial), grpc.WithNoProxy())
		if err != nil {
			return err
		}
		l.onStop(conn.Close)
		m.operator = &operator{m.Name, gnmi.NewGNMIClient(conn)}
	}
	return nil
}

func pathOf(text string) *gnmi.Path {
	path := &gnmi.Path{}
	for name := range strings.SplitSeq(text, "/") {
		path.Elem = append(path.Elem, &gnmi.PathElem{Name: name})
	}
	return path
}

func servicePath(name string) *gnmi.Path {
	path := pathOf(servicesPath)
	path.Elem[len(path.Elem)-1].Key = map[string]string{"name": name}
	return path
}

func linkPath(name, leaf string) *gnmi.Path {
	path := pathOf("gmpls/te-links/te-link/config/" + leaf)
	path.Elem[2].Key = map[string]string{"name": name}
	return path
}

// leaves returns those at and under a path, in every entry of its lists.
func (o *operator) leaves(ctx context.Context, path string) ([]*gnmi.Update, error) {
	return o.get(ctx, &gnmi.GetRequest{Path: []*gnmi.Path{pathOf(path)}, Encoding: gnmi.Encoding_PROTO})
}

func (o *operator) get(ctx context.Context, request *gnmi.GetRequest) ([]*gnmi.Update, error) {
	ctx, cancel := context.WithTimeout(ctx, callPatience)
	defer cancel()
	response, err := o.client.Get(ctx, request)
	if status.Code(err) == codes.NotFound {
		return nil, nil
	}
	var all []*gnmi.Update
	for _, n := range response.GetNotification() {
		all = append(all, n.GetUpdate()...)
	}
	return all, o.explain(err)
}

// count returns how many of the leaves at a path are true.
func (o *operator) count(ctx context.Context, path string) (n int, err error) {
	leaves, err := o.leaves(ctx, path)
	for _, leaf := range leaves {
		if leaf.GetVal().GetBoolVal() {
			n++
		}
	}
	return n, err
}

// serviceState is what a head-end says of a service.
type serviceState struct{ status, reason, route, channel string }

func (s serviceState) String() string {
	switch {
	case s.reason != "":
		return s.status + ": " + s.reason
	case s.route != "":
		return fmt.Sprintf("%s on %s, %s", s.status, s.route, s.channel)
	}
	return s.status
}

func (o *operator) services(ctx context.Context) (map[string]serviceState, error) {
	leaves, err := o.leaves(ctx, servicesPath+"/state")
	all := map[string]serviceState{}
	for _, leaf := range leaves {
		elems := leaf.GetPath().GetElem()
		if len(elems) != 5 {
			continue
		}
		name, value := elems[2].GetKey()["name"], leaf.GetVal()
		s := all[name]
		switch elems[4].GetName() {
		case "status":
			s.status = value.GetStringVal()
		case "reason":
			s.reason = value.GetStringVal()
		case "channel":
			s.channel = value.GetStringVal()
		case "route":
			var nodes []string
			for _, node := range value.GetLeaflistVal().GetElement() {
				nodes = append(nodes, node.GetStringVal())
			}
			s.route = strings.Join(nodes, " > ")
		}
		all[name] = s
	}
	return all, err
}

// put orders a service, or changes the one of that name.
func (o *operator) put(ctx context.Context, order service.Order) error {
	binding := render.Service(order, nil, nil)
	binding.Name = &order.Name
	body, err := ygot.Marshal7951(binding, &ygot.RFC7951JSONConfig{PreferShadowPath: true})
	if err != nil {
		return err
	}
	value := &gnmi.TypedValue{Value: &gnmi.TypedValue_JsonIetfVal{JsonIetfVal: body}}
	return o.set(ctx, &gnmi.SetRequest{Replace: []*gnmi.Update{{Path: servicePath(order.Name), Val: value}}})
}

// order returns a service's settings, whoever gave them.
func (o *operator) order(ctx context.Context, name string, modes []wdm.Mode) (service.Order, error) {
	found, err := o.get(ctx, &gnmi.GetRequest{Path: []*gnmi.Path{servicePath(name)}, Type: gnmi.GetRequest_CONFIG, Encoding: gnmi.Encoding_JSON_IETF})
	if len(found) != 1 {
		return service.Order{}, cmp.Or(err, fmt.Errorf("%s has no service %q", o.node, name))
	}
	var binding models.Gmpls_Service
	if err := models.Unmarshal(found[0].GetVal().GetJsonIetfVal(), &binding, &ytypes.PreferShadowPath{}); err != nil {
		return service.Order{}, fmt.Errorf("reading the service %q of %s: %w", name, o.node, err)
	}
	return render.Identity{Modes: modes}.Order(&binding)
}

// withdraw asks for the deletion of each LSP of a service at this node. A detour
// goes with what it protects.
func (o *operator) withdraw(ctx context.Context, head gmpls.NodeID, name string) error {
	leaves, err := o.leaves(ctx, "gmpls/lsps/lsp/state")
	lsps := map[string]map[string]string{}
	for _, leaf := range leaves {
		elems := leaf.GetPath().GetElem()
		id := elems[2].GetKey()["id"]
		if lsps[id] == nil {
			lsps[id] = map[string]string{}
		}
		lsps[id][elems[len(elems)-1].GetName()] = leaf.GetVal().GetStringVal()
	}
	var ids gnmi.ScalarArray
	for id, lsp := range lsps {
		if lsp["service"] == name && lsp["source"] == head.String() && lsp["protects"] == "" {
			ids.Element = append(ids.Element, &gnmi.TypedValue{Value: &gnmi.TypedValue_StringVal{StringVal: id}})
		}
	}
	if len(ids.Element) == 0 {
		return cmp.Or(err, fmt.Errorf("%s cannot withdraw %q, which does not pass it", o.node, name))
	}
	return o.update(ctx, pathOf("gmpls/node/config/request-deletion"), &gnmi.TypedValue{Value: &gnmi.TypedValue_LeaflistVal{LeaflistVal: &ids}})
}

func (o *operator) setFlag(ctx context.Context, path *gnmi.Path, value bool) error {
	return o.update(ctx, path, &gnmi.TypedValue{Value: &gnmi.TypedValue_BoolVal{BoolVal: value}})
}

func (o *operator) update(ctx context.Context, path *gnmi.Path, value *gnmi.TypedValue) error {
	return o.set(ctx, &gnmi.SetRequest{Update: []*gnmi.Update{{Path: path, Val: value}}})
}

func (o *operator) delete(ctx context.Context, name string) error {
	if name == "*" {
		return errors.New(`"*" would name every service`)
	}
	return o.set(ctx, &gnmi.SetRequest{Delete: []*gnmi.Path{servicePath(name)}})
}

func (o *operator) set(ctx context.Context, request *gnmi.SetRequest) error {
	ctx, cancel := context.WithTimeout(ctx, callPatience)
	defer cancel()
	_, err := o.client.Set(ctx, request)
	return o.explain(err)
}

func (o *operator) explain(err error) error {
	switch status.Code(err) {
	case codes.OK:
		return nil
	case codes.Unavailable, codes.DeadlineExceeded:
		return fmt.Errorf("the daemon of %s does not answer", o.node)
	}
	return fmt.Errorf("the daemon of %s refuses: %s", o.node, status.Convert(err).Message())
}
