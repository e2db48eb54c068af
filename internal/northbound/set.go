package northbound

import (
	"context"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"time"

	"github.com/openconfig/gnmi/proto/gnmi"
	"github.com/openconfig/gnmi/proto/gnmi_ext"
	"github.com/openconfig/ygot/ygot"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/internal/northbound/render"
	"github.com/gmplsd/gmplsd/internal/northbound/tree"
	"github.com/gmplsd/gmplsd/internal/settings"
	"github.com/gmplsd/gmplsd/models"
)

// Set answers as gNMI §3.4 says. It edits a version of the tree that nobody
// else sees, and gives the Backend the entries that then differ.
func (s *Server) Set(ctx context.Context, request *gnmi.SetRequest) (*gnmi.SetResponse, error) {
	if err := checkSet(request); err != nil {
		return nil, err
	}
	select {
	case s.setting <- struct{}{}:
		defer func() { <-s.setting }()
	case <-ctx.Done():
		return nil, statusOf(ctx.Err())
	}

	before := s.view.configured()
	after, response := before.root, &gnmi.SetResponse{Prefix: request.GetPrefix()}
	for _, op := range operations(request) {
		var err error
		if after, err = op.apply(request.GetPrefix(), after); err != nil {
			return nil, err
		}
		if ctx.Err() != nil {
			return nil, statusOf(ctx.Err())
		}
		response.Response = append(response.Response, &gnmi.UpdateResult{Path: op.path, Op: op.kind})
	}
	if err := checkGrowth(before, after); err != nil {
		return nil, status.Error(codes.ResourceExhausted, err.Error())
	}
	change, err := s.changeBetween(before, after)
	switch {
	case err != nil:
		return nil, status.Error(codes.InvalidArgument, err.Error())
	case isDryRun(request):
		response.Extension, err = s.preview(ctx, change)
	case !change.IsEmpty():
		if err = s.backend.Commit(ctx, change); err == nil {
			s.view.configure(change)
		}
	}
	if err != nil {
		return nil, statusOf(err)
	}
	response.Timestamp = time.Now().UnixNano()
	return response, nil
}

// checkSet refuses what it does not know, since to pass over an extension such
// as a confirmed commit would do what the client did not ask for.
func checkSet(request *gnmi.SetRequest) error {
	switch union := len(request.GetUnionReplace()) > 0; {
	case union && len(operations(request)) > 0:
		return status.Error(codes.InvalidArgument, "union_replace cannot be mixed with other operations")
	case union:
		return status.Error(codes.Unimplemented, "union_replace is unsupported, as there is only one origin: use replace")
	case len(request.GetExtension()) > 0 && !isDryRun(request):
		return status.Errorf(codes.Unimplemented, "the only extension that is supported is %s", models.DryRun)
	}
	return nil
}

type operation struct {
	kind  gnmi.UpdateResult_Operation
	path  *gnmi.Path
	value *gnmi.TypedValue
}

// operations lists those of a request in the order in which they apply.
func operations(request *gnmi.SetRequest) (all []operation) {
	for _, path := range request.GetDelete() {
		all = append(all, operation{gnmi.UpdateResult_DELETE, path, nil})
	}
	for _, u := range request.GetReplace() {
		all = append(all, operation{gnmi.UpdateResult_REPLACE, u.GetPath(), u.GetVal()})
	}
	for _, u := range request.GetUpdate() {
		all = append(all, operation{gnmi.UpdateResult_UPDATE, u.GetPath(), u.GetVal()})
	}
	return all
}

func (op operation) apply(prefix *gnmi.Path, root *tree.Node) (*tree.Node, error) {
	path, err := absolute(prefix, op.path, codes.NotFound)
	switch {
	case err != nil:
		return nil, err
	case op.kind == gnmi.UpdateResult_DELETE:
		return root.Delete(path)
	case op.kind == gnmi.UpdateResult_REPLACE:
		return root.Replace(path, op.value)
	}
	return root.Update(path, op.value)
}

// checkGrowth only counts, so that a Set of too many services costs little.
func checkGrowth(before version, after *tree.Node) error {
	count := before.services
	for was, now := range tree.Changed(before.root, after, serviceSchema) {
		if was == nil {
			count++
		} else if now == nil {
			count--
		}
	}
	if count <= before.services {
		return nil
	}
	return settings.CheckServiceCount(count)
}

// changeBetween returns the valid change that leads from one tree to another.
func (s *Server) changeBetween(before version, after *tree.Node) (change settings.Change, err error) {
	if change.Services, err = changed(before.root, after, serviceSchema, s.view.self.Order); err != nil {
		return change, fmt.Errorf("/gmpls/services/service%w", err)
	}
	if change.Neighbours, err = changed(before.root, after, neighbourSchema, render.Neighbour); err != nil {
		return change, fmt.Errorf("/gmpls/lmp/neighbours/neighbour%w", err)
	}
	change.Links, err = changed(before.root, after, linkSchema, func(link *models.Gmpls_TeLink) (settings.Link, error) {
		if link.GetVerify() {
			change.Verify = append(change.Verify, link.GetName())
		}
		return render.Link(link)
	})
	if err != nil {
		return change, fmt.Errorf("/gmpls/te-links/te-link%w", err)
	}
	if change.ChangesNetwork() {
		if err := before.network.With(change).Validate(s.view.self.ID); err != nil {
			return change, err
		}
	}
	return change, s.addNodeChange(&change, before, after)
}

func (s *Server) addNodeChange(change *settings.Change, before version, after *tree.Node) error {
	now := after.At(nodeSchema, "")
	if now == before.root.At(nodeSchema, "") {
		return nil
	}
	var config models.Gmpls_Node
	if now != nil {
		now.ReadConfig(&config)
	}
	if config.GetDrained() != before.drained {
		change.Drained = new(!before.drained)
	}
	for _, key := range config.RequestDeletion {
		const leaf = "/gmpls/node/config/request-deletion"
		switch lsp := s.view.lsp(key); {
		case lsp == nil:
			return fmt.Errorf("%s: there is no LSP %.80q at this node", leaf, key)
		case lsp.Protects != gmpls.LSPID{}:
			return fmt.Errorf("%s: %s is a detour, and goes with the LSP that it protects", leaf, key)
		default:
			change.Release = append(change.Release, lsp.ID)
		}
	}
	return nil
}

// changed returns the settings of the entries of a list that differ between two
// trees. Its error starts with the key, to follow the list's path.
func changed[Binding, V any, Pointer interface {
	*Binding
	ygot.GoStruct
}](before, after *tree.Node, list *tree.Schema, convert func(Pointer) (V, error),
) (map[string]*V, error) {
	read := func(entry *tree.Node) (V, error) {
		binding := Pointer(new(Binding))
		entry.ReadConfig(binding)
		return convert(binding)
	}
	entries := map[string]*V{}
	for was, now := range tree.Changed(before, after, list) {
		if now == nil {
			entries[was.Key()] = nil
			continue
		}
		value, err := read(now)
		if err != nil {
			return nil, fmt.Errorf("[name=%s]: %w", now.Key(), err)
		}
		if was != nil {
			if old, err := read(was); err == nil && reflect.DeepEqual(old, value) {
				continue
			}
		}
		entries[now.Key()] = &value
	}
	return entries, nil
}

func isDryRun(request *gnmi.SetRequest) bool {
	if len(request.GetExtension()) != 1 {
		return false
	}
	e := request.GetExtension()[0].GetRegisteredExt()
	return e.GetId() == gnmi_ext.ExtensionID_EID_EXPERIMENTAL && string(e.GetMsg()) == models.DryRun
}

// preview returns the extension that answers a dry run.
func (s *Server) preview(ctx context.Context, change settings.Change) ([]*gnmi_ext.Extension, error) {
	if err := s.backend.Check(ctx, change); err != nil {
		return nil, err
	}
	answer := &models.Gmpls{}
	for _, name := range slices.Sorted(maps.Keys(change.Services)) {
		if order := change.Services[name]; order != nil {
			result, err := s.backend.Preview(ctx, *order)
			if err != nil {
				return nil, err
			}
			answer.GetOrCreateServiceMap()[name] = render.Service(*order, &result, s.view.ted.name, s.view.self.Modes...)
		}
	}
	return []*gnmi_ext.Extension{{Ext: &gnmi_ext.Extension_RegisteredExt{RegisteredExt: &gnmi_ext.RegisteredExtension{
		Id: gnmi_ext.ExtensionID_EID_EXPERIMENTAL, Msg: rootOf(answer).Value(gnmi.Encoding_JSON_IETF).GetJsonIetfVal(),
	}}}}, nil
}
