package agent

import (
	"cmp"
	"context"
	"slices"

	"github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/gmplsd/gmplsd/drivers/datatree"
)

// Get answers from one snapshot (gNMI §3.3): in JSON with a value for each node
// that a path matches, and in PROTO with one for each leaf.
func (a *Agent) Get(ctx context.Context, request *gnmi.GetRequest) (*gnmi.GetResponse, error) {
	if err := cmp.Or(a.admit(ctx), a.checkEncoding(request.GetEncoding()), checkNoModels(request.GetUseModels())); err != nil {
		return nil, err
	}
	tree, _, err := a.tree()
	if err != nil {
		return nil, err
	}
	if tree, err = a.filter(tree, request.GetType()); err != nil {
		return nil, err
	}
	paths := request.GetPath()
	if len(paths) == 0 {
		paths = []*gnmi.Path{nil}
	}
	response := &gnmi.GetResponse{}
	for _, path := range paths {
		q, err := a.parse(request.GetPrefix(), path, codes.Unimplemented)
		if err != nil {
			return nil, err
		}
		notification := q.notification()
		for _, node := range tree.Find(q.elems) {
			parts := []*datatree.Node{node}
			if request.GetEncoding() == gnmi.Encoding_PROTO {
				parts = slices.Collect(node.Leaves())
			}
			for _, part := range parts {
				notification.Update = append(notification.Update, q.update(part, request.GetEncoding()))
			}
		}
		if len(notification.Update) == 0 && a.quirks.Load().EmptyGet {
			notification.Update = []*gnmi.Update{{Path: &gnmi.Path{Origin: path.GetOrigin(), Elem: q.elems}}}
		} else if len(notification.Update) == 0 {
			return nil, status.Errorf(codes.NotFound, "there is nothing at %s", datatree.Format(q.elems))
		}
		response.Notification = append(response.Notification, notification)
	}
	return response, nil
}

// filter keeps one type of data (gNMI §3.3.1).
func (a *Agent) filter(tree *datatree.Node, wanted gnmi.GetRequest_DataType) (*datatree.Node, error) {
	var keep func(leaf *datatree.Node) bool
	switch wanted {
	case gnmi.GetRequest_ALL:
		return tree, nil
	case gnmi.GetRequest_CONFIG:
		keep = func(leaf *datatree.Node) bool { return !leaf.IsState() }
	case gnmi.GetRequest_STATE:
		keep = (*datatree.Node).IsState
	case gnmi.GetRequest_OPERATIONAL:
		keep = (*datatree.Node).IsOperational
	default:
		return nil, status.Errorf(codes.InvalidArgument, "there is no data type %v", wanted)
	}
	kept := datatree.New(a.model.schema)
	for leaf := range tree.Leaves() {
		if !leaf.IsKey() && keep(leaf) {
			kept.Graft(leaf)
		}
	}
	return kept, nil
}
