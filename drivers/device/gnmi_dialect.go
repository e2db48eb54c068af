package device

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/gmplsd/gmplsd/drivers/datatree"
)

// dialect is the form in which a device wants its requests.
type dialect struct {
	// encoding is that of Get and Set.
	encoding gnmi.Encoding
	origin   string
	modules  moduleStyle
}

// moduleStyle says where a path names its YANG module.
type moduleStyle uint8

const (
	noModules moduleStyle = iota
	// firstModule names it in the first element.
	firstModule
	// everyModule also names it wherever it changes (RFC 7951 §4).
	everyModule
	// moduleAsOrigin makes it the origin of the path.
	moduleAsOrigin
)

// encodings are those that we can use, best first. JSON is the one that every
// device must have (gNMI §2.3).
var encodings = []gnmi.Encoding{gnmi.Encoding_JSON_IETF, gnmi.Encoding_JSON, gnmi.Encoding_PROTO}

// prefix carries the target, which belongs nowhere else (gNMI §2.2.2.1).
func (c *client) prefix() *gnmi.Path {
	if c.options.Target == "" {
		return nil
	}
	return &gnmi.Path{Target: c.options.Target}
}

func (c *client) spell(elems []*gnmi.PathElem) *gnmi.Path {
	path := &gnmi.Path{Origin: c.origin, Elem: elems}
	switch modules := c.schema.Modules(elems); c.modules {
	case noModules:
	case moduleAsOrigin:
		path.Origin = modules[0]
	case firstModule, everyModule:
		for i, module := range modules {
			if module != "" && (i == 0 || c.modules == everyModule && module != modules[i-1]) {
				elems[i].Name = module + ":" + elems[i].GetName()
			}
		}
	}
	return path
}

// spellings returns the dialects of an encoding, the commonest first.
func (c *client) spellings(encoding gnmi.Encoding) (all []dialect) {
	origins := []string{c.options.Origin}
	if c.options.Origin == "" {
		origins = append(origins, "openconfig") // The default, which some want said (gNMI §2.7).
	}
	for _, modules := range []moduleStyle{noModules, firstModule, everyModule} {
		for _, origin := range origins {
			all = append(all, dialect{encoding, origin, modules})
		}
	}
	if c.options.Origin == "" {
		all = append(all, dialect{encoding, "rfc7951", everyModule}, dialect{encoding, "", moduleAsOrigin})
	}
	return all
}

// negotiate finds a dialect in which the cross-connects can be read. It only reads.
func (c *client) negotiate(ctx context.Context, layout Layout, known []dialect) error {
	if err := c.greet(ctx); err != nil {
		return err
	}
	refusal := errors.New("the device does not speak JSON_IETF, JSON or PROTO")
	for i, encoding := range slices.DeleteFunc(slices.Clone(encodings), func(e gnmi.Encoding) bool { return !c.offers(e) }) {
		tried := slices.DeleteFunc(slices.Clone(known), func(d dialect) bool { return d.encoding != encoding })
		err := c.findSpelling(ctx, layout, append(tried, c.spellings(encoding)...))
		if err == nil {
			return c.checkModels(ctx, layout)
		}
		if hopeless(err) {
			return err
		}
		if i == 0 {
			refusal = err
		}
	}
	return refusal
}

// hopeless also keeps a wrong password from being tried again and again.
func hopeless(err error) bool { return unanswered(err) || errors.Is(err, errDenied) }

// greet does without the capabilities of a device that will not give them.
func (c *client) greet(ctx context.Context) (err error) {
	ctx, cancel := context.WithTimeout(ctx, c.options.Timeout)
	defer cancel()
	c.capabilities, err = c.stub.Capabilities(ctx, &gnmi.CapabilityRequest{})
	// gRPC passes on only the text of an x509.HostnameError.
	if strings.Contains(status.Convert(err).Message(), "legacy Common Name") {
		return fmt.Errorf("%w; give the certificate's fingerprint in place of a CA", failed("making contact", err))
	}
	if err = failed("making contact", err); unanswered(err) || hasCode(err, codes.Unauthenticated) {
		return err
	}
	return nil
}

// findSpelling takes the first dialect that brings any data. NotFound may mean
// an empty list or a path that was not understood, so without data it takes the
// first in which the device also accepts a subscription.
func (c *client) findSpelling(ctx context.Context, layout Layout, candidates []dialect) error {
	var refusal error
	var silent []dialect
	for _, c.dialect = range candidates {
		switch found, err := c.findData(ctx, layout); {
		case hopeless(err):
			return err
		case err != nil:
			refusal = cmp.Or(refusal, err)
		case found:
			return nil
		default:
			silent = append(silent, c.dialect)
		}
	}
	if len(silent) == 0 {
		return refusal
	}
	for _, c.dialect = range silent {
		if c.accepts(ctx, subscription{paths: pathsOf(layout.Connections), delivery: sampled}) == nil {
			return nil
		}
	}
	c.dialect = silent[0]
	return nil
}

func (c *client) findData(ctx context.Context, layout Layout) (bool, error) {
	tree := datatree.New(c.schema)
	for _, subtree := range layout.Connections {
		if err := c.get(ctx, subtree, tree); err != nil {
			return false, err
		}
	}
	for _, subtree := range layout.Signals {
		if hasData(tree) {
			break
		}
		if err := c.get(ctx, subtree, tree); unanswered(err) {
			return false, err
		}
	}
	return hasData(tree), nil
}

// checkModels keeps a device of another kind from passing for an empty one. Data
// counts for more than the list of models.
func (c *client) checkModels(ctx context.Context, layout Layout) error {
	for _, subtree := range layout.Connections {
		if tree := datatree.New(c.schema); !c.has(subtree.Module) && (c.get(ctx, subtree, tree) != nil || !hasData(tree)) {
			return fmt.Errorf("the device does not have the model %s", subtree.Module)
		}
	}
	return nil
}

// has gives a device that lists no models the benefit of the doubt. Some add a
// revision or a file's extension to the name.
func (c *client) has(module string) bool {
	listed := c.capabilities.GetSupportedModels()
	return len(listed) == 0 || slices.ContainsFunc(listed, func(m *gnmi.ModelData) bool {
		name, _, _ := strings.Cut(strings.TrimSuffix(m.GetName(), ".yang"), "@")
		return name == module
	})
}

func (c *client) offers(encoding gnmi.Encoding) bool {
	listed := c.capabilities.GetSupportedEncodings()
	return len(listed) == 0 || slices.Contains(listed, encoding)
}

func (c *client) describe() []string {
	security := "TLS"
	if c.options.Insecure {
		security = "plain text"
	}
	var models []string
	for _, m := range c.capabilities.GetSupportedModels() {
		if name := m.GetName(); strings.Contains(name, "optical") || c.schema.Uses(name) {
			models = append(models, strings.TrimSpace(name+" "+m.GetVersion()))
		}
	}
	return []string{
		fmt.Sprintf("gNMI %s at %s, in %s", cmp.Or(c.capabilities.GetGNMIVersion(), "of an unknown version"), c.options.Address, security),
		fmt.Sprintf("Models: %d listed, of which these matter: %s", len(c.capabilities.GetSupportedModels()), cmp.Or(strings.Join(models, ", "), "none")),
		fmt.Sprintf("Encodings: %v listed, %v in use", c.capabilities.GetSupportedEncodings(), c.encoding),
		fmt.Sprintf("Paths: target %q, origin %q, %s", c.options.Target, c.origin, [...]string{
			noModules: "no module names", firstModule: "the module's name in the first element",
			everyModule: "module names as in RFC 7951", moduleAsOrigin: "the module's name as the origin",
		}[c.modules]),
	}
}
