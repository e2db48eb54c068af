package datatree

import (
	"cmp"
	"fmt"
	"slices"
)

// Merge returns a schema with the nodes of both. It is an error if they differ
// over what a node is.
func Merge(a, b *Schema) (*Schema, error) {
	if a.leaf != b.leaf || !slices.Equal(a.keys, b.keys) || a.module != b.module && a.module != "" && b.module != "" {
		return nil, fmt.Errorf("%q is described in two different ways", a.name)
	}
	merged := *a
	merged.module, merged.children = cmp.Or(a.module, b.module), slices.Clone(a.children)
	for _, child := range b.children {
		i := slices.Index(merged.children, merged.child(child.name))
		if i < 0 {
			merged.children = append(merged.children, child)
			continue
		}
		var err error
		if merged.children[i], err = Merge(merged.children[i], child); err != nil {
			return nil, err
		}
	}
	return &merged, nil
}

// Canonical returns a value as a leaf of the type holds it.
func (t Type) Canonical(text string) (string, error) {
	return Leaf("", t).canonical(scalar{text, true}, true)
}
