package northbound

import (
	"cmp"
	"slices"

	"github.com/openconfig/gnmi/proto/gnmi"
	"github.com/openconfig/gnmi/proto/gnmi_ext"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/gmplsd/gmplsd/internal/northbound/tree"
	"github.com/gmplsd/gmplsd/models"
)

// maxPaths limits the paths of one Get or Subscribe.
const maxPaths = 256

var (
	encodings = []gnmi.Encoding{gnmi.Encoding_JSON, gnmi.Encoding_JSON_IETF, gnmi.Encoding_PROTO}
	modules   = []string{models.Module, models.TypesModule}
	// origins all mean the one tree. Clients put the module's name there when a
	// path is typed as gmpls:/gmpls/node.
	origins = []string{"", "openconfig", "rfc7951", models.Module}
)

// absolute joins a prefix and a path (gNMI §2.4.1 and §2.7). An origin that is
// not ours has the code unknown.
func absolute(prefix, path *gnmi.Path, unknown codes.Code) ([]*gnmi.PathElem, error) {
	for _, p := range []*gnmi.Path{prefix, path} {
		//nolint:staticcheck // To pass over the deprecated field would take the path for the root.
		if len(p.GetElement()) > 0 && len(p.GetElem()) == 0 {
			return nil, status.Error(codes.InvalidArgument, "a path must use the field elem: element is deprecated")
		}
	}
	elems := slices.Concat(prefix.GetElem(), path.GetElem())
	switch origin := cmp.Or(prefix.GetOrigin(), path.GetOrigin()); {
	case prefix.GetOrigin() != "" && path.GetOrigin() != "":
		return nil, status.Errorf(codes.InvalidArgument, "%s: both the prefix and the path have an origin", tree.Format(elems))
	case !slices.Contains(origins, origin):
		return nil, status.Errorf(unknown, "%s: there is no origin %.80q", tree.Format(elems), origin)
	}
	return elems, nil
}

// checkRead checks what a Get and a Subscribe have in common.
func checkRead(paths int, encoding gnmi.Encoding, use []*gnmi.ModelData, extensions []*gnmi_ext.Extension) error {
	switch {
	case paths > maxPaths:
		return status.Errorf(codes.ResourceExhausted, "a request may have %d paths, and this one has %d", maxPaths, paths)
	case !slices.Contains(encodings, encoding):
		return status.Errorf(codes.Unimplemented, "the encoding %v is unsupported: use JSON, JSON_IETF or PROTO", encoding)
	case len(extensions) > 0:
		return status.Error(codes.Unimplemented, "no extension is supported here")
	case len(use) > 0 && !slices.ContainsFunc(use, func(m *gnmi.ModelData) bool { return m.GetName() == models.Module }):
		return status.Errorf(codes.Unimplemented, "use_models leaves out %s, which defines all of the data", models.Module)
	}
	return nil
}

// query is one path that a client reads, and how to spell the answers.
type query struct {
	*tree.Pattern
	// prefix is the request's, cut short at any wildcard.
	prefix      *gnmi.Path
	origin      string
	encoding    gnmi.Encoding
	hasCounters bool
}

func newQuery(prefix, path *gnmi.Path, encoding gnmi.Encoding) (query, error) {
	elems, err := absolute(prefix, path, codes.Unimplemented)
	if err != nil {
		return query{}, err
	}
	pattern, err := tree.Compile(elems, codes.Unimplemented)
	if err != nil {
		return query{}, err
	}
	q := query{Pattern: pattern, origin: path.GetOrigin(), encoding: encoding, hasCounters: pattern.Touches(counterSchemas...) || pattern.Touches(readingSchema, spanSchema)}
	if prefix != nil {
		q.prefix = &gnmi.Path{Origin: prefix.GetOrigin(), Target: prefix.GetTarget(), Elem: elems[:min(len(prefix.GetElem()), pattern.Definite())]}
	}
	return q, nil
}

// add puts a match into a notification, as an update or as a delete.
func (q query) add(n *gnmi.Notification, m tree.Match) {
	path := &gnmi.Path{Origin: q.origin, Elem: m.Path[len(q.prefix.GetElem()):]}
	if m.Node == nil {
		n.Delete = append(n.Delete, path)
	} else {
		n.Update = append(n.Update, &gnmi.Update{Path: path, Val: m.Node.Value(q.encoding), Duplicates: m.Skipped})
	}
}
