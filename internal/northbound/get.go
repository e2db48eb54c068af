package northbound

import (
	"context"
	"time"

	"github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	"github.com/gmplsd/gmplsd/internal/northbound/tree"
)

// maxGetSize limits the answer to a Get, which is held in memory whole.
const maxGetSize = 256 << 20

// Get answers as gNMI §3.3 says, from one version of the tree.
func (s *Server) Get(ctx context.Context, request *gnmi.GetRequest) (*gnmi.GetResponse, error) {
	paths := request.GetPath()
	if len(paths) == 0 {
		paths = []*gnmi.Path{nil} // The prefix is then the whole path.
	}
	if err := checkRead(len(paths), request.GetEncoding(), request.GetUseModels(), request.GetExtension()); err != nil {
		return nil, err
	}
	if _, known := gnmi.GetRequest_DataType_name[int32(request.GetType())]; !known {
		return nil, status.Errorf(codes.InvalidArgument, "there is no data type %v", request.GetType())
	}
	queries := make([]query, len(paths))
	for i, path := range paths {
		var err error
		if queries[i], err = newQuery(request.GetPrefix(), path, request.GetEncoding()); err != nil {
			return nil, err
		}
	}
	response, root, size := &gnmi.GetResponse{}, s.view.current().root, 0
	for _, q := range queries {
		n, err := s.get(ctx, q, root, request.GetType())
		if err != nil {
			return nil, err
		}
		if size += proto.Size(n); size > maxGetSize {
			return nil, status.Error(codes.ResourceExhausted, "the answer is too large for a Get: subscribe with the mode ONCE")
		}
		response.Notification = append(response.Notification, n)
	}
	return response, nil
}

func (s *Server) get(ctx context.Context, q query, root *tree.Node, kind gnmi.GetRequest_DataType) (*gnmi.Notification, error) {
	q.hasCounters = q.hasCounters && kind != gnmi.GetRequest_CONFIG
	counters, err := s.counters(ctx, q)
	if err != nil {
		return nil, err
	}
	n := &gnmi.Notification{Timestamp: time.Now().UnixNano(), Prefix: q.prefix}
	for m := range q.Find(root.Merge(counters)) {
		switch m.Node = m.Node.Only(kind); {
		case ctx.Err() != nil:
			return nil, statusOf(ctx.Err())
		case m.Node == nil:
		case q.encoding == gnmi.Encoding_PROTO:
			for leaf := range m.Leaves {
				q.add(n, leaf)
			}
		default:
			q.add(n, m)
		}
	}
	if len(n.Update) == 0 {
		return nil, status.Errorf(codes.NotFound, "%v: there is nothing there", q)
	}
	return n, nil
}
