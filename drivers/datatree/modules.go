package datatree

import (
	"cmp"
	"slices"

	"github.com/openconfig/gnmi/proto/gnmi"
)

// Modules returns the module of each element of a path without wildcards. One that
// the schema lacks has its parent's.
func (s *Schema) Modules(path []*gnmi.PathElem) (modules []string) {
	module := s.module
	for _, elem := range path {
		if s != nil {
			s = s.child(elem.GetName())
		}
		if s != nil {
			module = cmp.Or(s.module, module)
		}
		modules = append(modules, module)
	}
	return modules
}

// Uses reports whether any node of the schema is from the module.
func (s *Schema) Uses(module string) bool {
	return s.module == module && module != "" || slices.ContainsFunc(s.children, func(child *Schema) bool { return child.Uses(module) })
}
