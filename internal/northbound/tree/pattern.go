package tree

import (
	"math/bits"
	"slices"

	"github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/gmplsd/gmplsd/drivers/datatree"
)

// The wildcards of a path. A list without its key also matches every entry.
const (
	anyOne  = "*"
	anyMany = "..."
)

// maxElems is far deeper than the models, and lets a word hold a set of steps.
const maxElems = 32

// Pattern is a path from the root that may have wildcards.
type Pattern struct {
	steps []step
	text  string
	// ends has the schema of everything that can match.
	ends []*Schema
}

type step struct {
	// spelling is the name as the client wrote it, perhaps with the module's.
	name, spelling string
	// keyName is empty if no key was given.
	keyName, key string
}

func (s step) oneEntry() bool { return s.keyName != "" && s.key != anyOne }

// progress is the set of the steps that may come next. The bit beyond the last
// step means a match. No run of wildcards can make it grow.
type progress uint64

// Compile checks a path against the models. It is InvalidArgument if it is
// malformed, and has the code unknown if it can match nothing.
func Compile(path []*gnmi.PathElem, unknown codes.Code) (*Pattern, error) {
	if len(path) > maxElems {
		return nil, status.Errorf(codes.InvalidArgument, "a path may have %d elements, and this one has %d", maxElems, len(path))
	}
	p := &Pattern{text: Format(path)}
	for _, elem := range path {
		s := step{name: bare(elem.GetName()), spelling: elem.GetName()}
		for name, key := range elem.GetKey() {
			s.keyName, s.key = bare(name), key
		}
		switch {
		case s.name == "" || len(elem.GetKey()) == 1 && s.keyName == "":
			return nil, p.errorf(codes.InvalidArgument, "an element or a key has no name")
		case len(elem.GetKey()) > 1 || s.name == anyMany && s.keyName != "":
			return nil, p.errorf(codes.InvalidArgument, "%q has too many keys", s.spelling)
		}
		p.steps = append(p.steps, s)
	}
	if p.ends = p.search(rootSchema, p.start()); len(p.ends) > 0 {
		return p, nil
	}
	keyless := Pattern{steps: slices.Clone(p.steps)}
	for i := range keyless.steps {
		keyless.steps[i].keyName = ""
	}
	if len(keyless.search(rootSchema, keyless.start())) > 0 {
		return nil, p.errorf(codes.InvalidArgument, "a key is not that of its element")
	}
	return nil, p.errorf(unknown, "the models have no such path")
}

func (p *Pattern) String() string { return p.text }

func (p *Pattern) errorf(code codes.Code, format string, args ...any) error {
	return status.Errorf(code, "%s: "+format, append([]any{p.text}, args...)...)
}

// Touches reports whether the pattern covers any part of the schemas.
func (p *Pattern) Touches(schemas ...*Schema) bool {
	return slices.ContainsFunc(p.ends, func(end *Schema) bool {
		return slices.ContainsFunc(schemas, func(s *Schema) bool { return s.within(end) || end.within(s) })
	})
}

// Definite returns how many of the leading elements are free of wildcards.
func (p *Pattern) Definite() int {
	schema := rootSchema
	for i, s := range p.steps {
		if schema = schema.child(s.name); schema == nil || schema.key != nil && !s.oneEntry() {
			return i
		}
	}
	return len(p.steps)
}

// Key returns the key of the only entry of a list that the pattern can cover, if
// it names one. The list must not lie within another.
func (p *Pattern) Key(list *Schema) (key string, ok bool) {
	schema := rootSchema
	for _, s := range p.steps[:p.Definite()] {
		if schema = schema.child(s.name); schema == list {
			return s.key, true
		}
	}
	return "", false
}

// search returns the highest schemas that match, whatever the keys' values.
func (p *Pattern) search(schema *Schema, at progress) []*Schema {
	if p.matched(at) {
		return []*Schema{schema}
	}
	var found []*Schema
	for _, child := range schema.children {
		if next, _ := p.advance(at, child, nil); next != 0 {
			found = append(found, p.search(child, next)...)
		}
	}
	return found
}

func (p *Pattern) start() progress { return p.skip(1) }

func (p *Pattern) matched(at progress) bool { return at&(1<<len(p.steps)) != 0 }

// skip lets each multi-level wildcard match nothing.
func (p *Pattern) skip(at progress) progress {
	for i, s := range p.steps {
		if at&(1<<i) != 0 && s.name == anyMany {
			at |= 2 << i
		}
	}
	return at
}

// advance steps down to a child, whose key may be nil for any. It also returns
// the child's name as the client would spell it.
func (p *Pattern) advance(at progress, child *Schema, key *string) (next progress, spelling string) {
	spelling = child.name
	for i, s := range p.steps {
		switch {
		case at&(1<<i) == 0:
		case s.name == anyMany:
			next |= 1 << i
		case s.keyName != "" && (child.key == nil || child.key.name != s.keyName):
		case s.oneEntry() && key != nil && *key != s.key:
		case s.name == anyOne:
			next |= 2 << i
		case s.name == child.name:
			next, spelling = next|2<<i, s.spelling
		}
	}
	return p.skip(next), spelling
}

// candidates is pairs for the children of two versions of a node. Where only one
// child can match, it goes straight there.
func (p *Pattern) candidates(at progress, schema *Schema, a, b *branch, yield func(inA, inB *Node) bool) bool {
	if bits.OnesCount64(uint64(at)) == 1 {
		s := p.steps[bits.TrailingZeros64(uint64(at))]
		if child := schema.child(s.name); child != nil && (child.key != nil) == s.oneEntry() {
			only := position{child, s.key}
			inA, inB := a.get(only), b.get(only)
			return inA == inB || yield(inA, inB)
		}
	}
	return pairs(a, b, yield)
}

// Format writes a path for a message or a log, as in /a/b[name=c].
func Format(path []*gnmi.PathElem) string {
	const longest = 1024
	text := datatree.Format(path)
	return printable(text[:min(len(text), longest)])
}
