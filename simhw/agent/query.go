package agent

import (
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/gmplsd/gmplsd/drivers/datatree"
)

var encodings = []gnmi.Encoding{gnmi.Encoding_JSON, gnmi.Encoding_JSON_IETF, gnmi.Encoding_PROTO}

func (a *Agent) checkEncoding(encoding gnmi.Encoding) error {
	if offered := a.quirks.Load().encodings(); !slices.Contains(offered, encoding) {
		return status.Errorf(codes.Unimplemented, "the encoding %v is not supported: use one of %v", encoding, offered)
	}
	return nil
}

func checkNoModels(models []*gnmi.ModelData) error {
	if len(models) > 0 {
		return status.Error(codes.Unimplemented, "use_models is not supported")
	}
	return nil
}

// query is a path that a client asked for.
type query struct {
	prefix, path *gnmi.Path
	elems        []*gnmi.PathElem
}

// parse checks a path. One that is not in the model gets the code unknown.
func (a *Agent) parse(prefix, path *gnmi.Path, unknown codes.Code) (query, error) {
	q := query{prefix: prefix, path: path, elems: datatree.Join(prefix, path)}
	if err := a.quirks.Load().admitPath(q, a.model.schema, unknown); err != nil {
		return q, err
	}
	for _, p := range []*gnmi.Path{prefix, path} {
		if len(p.GetElem()) == 0 && len(p.GetElement()) > 0 { //nolint:staticcheck // Unread, it would mean the root.
			return q, status.Error(codes.InvalidArgument, "a path needs elem, not the deprecated element")
		}
	}
	switch err := a.model.schema.Check(q.elems); {
	case errors.Is(err, datatree.ErrUnknown):
		return q, status.Error(unknown, err.Error())
	case err != nil:
		return q, status.Error(codes.InvalidArgument, err.Error())
	}
	return q, nil
}

// notification returns an empty one with the request's target and origin
// (gNMI §2.2.2.1).
func (q query) notification() *gnmi.Notification {
	n := &gnmi.Notification{Timestamp: time.Now().UnixNano()}
	if q.prefix.GetTarget()+q.prefix.GetOrigin() != "" {
		n.Prefix = &gnmi.Path{Target: q.prefix.GetTarget(), Origin: q.prefix.GetOrigin()}
	}
	return n
}

// pathOf spells a node's path as the request did, with any module prefixes.
func (q query) pathOf(node *datatree.Node) *gnmi.Path {
	elems := node.Path()
	for i, asked := range q.elems[:min(len(elems), len(q.elems))] {
		if strings.HasSuffix(asked.GetName(), ":"+elems[i].Name) {
			elems[i].Name = asked.GetName()
		}
	}
	return &gnmi.Path{Origin: q.path.GetOrigin(), Elem: elems}
}

func (q query) update(node *datatree.Node, encoding gnmi.Encoding) *gnmi.Update {
	return &gnmi.Update{Path: q.pathOf(node), Val: node.Value(encoding)}
}
