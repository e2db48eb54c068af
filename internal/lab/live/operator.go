package live

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/openconfig/gnmi/proto/gnmi"
	"github.com/openconfig/ygot/ygot"
	"google.golang.org/grpc"
	"google.golang.org/grpc/backoff"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/status"

	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/internal/northbound/render"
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

// leaves returns those at and under a path, in every entry of its lists.
func (o *operator) leaves(ctx context.Context, path string) ([]*gnmi.Update, error) {
	ctx, cancel := context.WithTimeout(ctx, callPatience)
	defer cancel()
	response, err := o.client.Get(ctx, &gnmi.GetRequest{Path: []*gnmi.Path{pathOf(path)}, Encoding: gnmi.Encoding_PROTO})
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

func (o *operator) add(ctx context.Context, order service.Order) error {
	binding := render.Service(order, nil, nil)
	binding.Name = &order.Name
	body, err := ygot.Marshal7951(binding, &ygot.RFC7951JSONConfig{PreferShadowPath: true})
	if err != nil {
		return err
	}
	value := &gnmi.TypedValue{Value: &gnmi.TypedValue_JsonIetfVal{JsonIetfVal: body}}
	return o.set(ctx, &gnmi.SetRequest{Replace: []*gnmi.Update{{Path: servicePath(order.Name), Val: value}}})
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
