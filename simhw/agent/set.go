package agent

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"time"

	"github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/gmplsd/gmplsd/drivers/datatree"
)

// operation is one part of a Set.
type operation struct {
	query
	kind  gnmi.UpdateResult_Operation
	value *gnmi.TypedValue
}

// Set makes its deletes, replaces and updates as one transaction (gNMI §3.4),
// and as one batch of the fabric. It replies before the fabric has switched,
// unless the switch is to misbehave.
func (a *Agent) Set(ctx context.Context, request *gnmi.SetRequest) (*gnmi.SetResponse, error) {
	if err := a.admit(ctx); err != nil {
		return nil, err
	}
	operations, err := a.operations(request)
	if err != nil {
		return nil, err
	}
	done, err := a.admitSet(ctx, request)
	if err != nil {
		return nil, err
	}
	defer done()
	var refusal error
	var reply withheld
	err = a.onLoop(func() {
		edit := func(candidate *datatree.Node) error { return a.edit(candidate, operations) }
		if a.terminal != nil {
			refusal = a.terminal.transact(edit, a.later)
		} else {
			reply, refusal = a.store.transact(edit)
		}
	})
	if err = cmp.Or(err, refusal, reply.wait(ctx)); err != nil {
		return nil, err
	}
	response := &gnmi.SetResponse{Prefix: request.GetPrefix(), Timestamp: time.Now().UnixNano()}
	for _, o := range operations {
		response.Response = append(response.Response, &gnmi.UpdateResult{Path: o.path, Op: o.kind})
	}
	return response, nil
}

func (a *Agent) operations(request *gnmi.SetRequest) ([]operation, error) {
	if len(request.GetUnionReplace())+len(request.GetExtension()) > 0 {
		return nil, status.Error(codes.Unimplemented, "union_replace and extensions are not supported")
	}
	var deletes []*gnmi.Update
	for _, path := range request.GetDelete() {
		deletes = append(deletes, &gnmi.Update{Path: path})
	}
	kinds := []gnmi.UpdateResult_Operation{gnmi.UpdateResult_DELETE, gnmi.UpdateResult_REPLACE, gnmi.UpdateResult_UPDATE}
	var operations []operation
	for i, updates := range [][]*gnmi.Update{deletes, request.GetReplace(), request.GetUpdate()} {
		for _, update := range updates {
			q, err := a.parse(request.GetPrefix(), update.GetPath(), codes.NotFound)
			if err != nil {
				return nil, err
			}
			if !a.model.leadsToList(q.elems) {
				return nil, a.model.notSettable(datatree.Format(q.elems))
			}
			operations = append(operations, operation{q, kinds[i], update.GetVal()})
		}
	}
	return operations, nil
}

func (a *Agent) edit(candidate *datatree.Node, operations []operation) error {
	for _, o := range operations {
		if o.kind != gnmi.UpdateResult_UPDATE {
			candidate.Delete(o.elems)
		}
		if o.kind != gnmi.UpdateResult_DELETE {
			if err := candidate.Configure(o.elems, o.value); err != nil {
				return status.Error(codes.InvalidArgument, err.Error())
			}
		}
	}
	// A value for the root can reach what no path may.
	for _, top := range candidate.Entries("*") {
		if !a.model.leadsToList(top.Path()) {
			return a.model.notSettable(top.String())
		}
	}
	return nil
}

// leadsToList reports whether a path is above a list that can be set, or in its
// configuration.
func (m *models) leadsToList(path []*gnmi.PathElem) bool {
	return slices.ContainsFunc(m.settable, func(list string) bool { return leadsTo(datatree.Path(list), path) })
}

func leadsTo(list, path []*gnmi.PathElem) bool {
	for i, elem := range path {
		name := elem.GetName()[strings.IndexByte(elem.GetName(), ':')+1:]
		if name == "state" || i < len(list) && name != list[i].GetName() && name != "*" && name != "..." {
			return false
		}
	}
	return true
}

func (m *models) notSettable(path string) error {
	return status.Errorf(codes.InvalidArgument, "%s is read-only: only the configuration under /%s can be set", path, strings.Join(m.settable, " and /"))
}
