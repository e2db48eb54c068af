package technology

import (
	"fmt"
	"slices"
	"strings"

	"github.com/gmplsd/gmplsd/gmpls"
)

// Set is the technologies that a node knows. It is a Technology itself, which
// passes each question to the members that can answer it.
type Set []Technology

// Lines lists the names of every kind of line.
func (s Set) Lines() []string { return gather(s, Technology.Lines) }

// Signals lists every type of signal.
func (s Set) Signals() []gmpls.SignalType { return gather(s, Technology.Signals) }

// Line returns a line from the first technology that has its kind.
func (s Set) Line(spec LineSpec) (Line, error) {
	for _, t := range s {
		if slices.Contains(t.Lines(), spec.Name) {
			return t.Line(spec)
		}
	}
	return nil, fmt.Errorf("unknown line %q (known: %s)", spec.Name, list(s.Lines()))
}

// Traffic returns each form in which any of the technologies can carry the
// signal. If none can, the error is that of the first to know its type.
func (s Set) Traffic(signal gmpls.Signal) ([]Traffic, error) {
	var forms []Traffic
	var refusal error
	for _, t := range s {
		if !claims(t, signal.Type) {
			continue
		}
		more, err := t.Traffic(signal)
		forms = append(forms, more...)
		if refusal == nil {
			refusal = err
		}
	}
	switch {
	case len(forms) > 0:
		return forms, nil
	case refusal != nil:
		return nil, refusal
	}
	return nil, fmt.Errorf("unknown signal %q (known: %s)", signal.Type, list(s.Signals()))
}

// Patterned is a Technology whose signals are too many for Signals to list,
// such as vc-4-7v and 3xodu0.
type Patterned interface {
	// Claims reports whether the name is for this technology to accept or refuse.
	Claims(gmpls.SignalType) bool
}

// Claims reports whether any of the technologies lists or claims the name.
func (s Set) Claims(name gmpls.SignalType) bool {
	return slices.ContainsFunc(s, func(t Technology) bool { return claims(t, name) })
}

func claims(t Technology, name gmpls.SignalType) bool {
	p, ok := t.(Patterned)
	return ok && p.Claims(name) || slices.Contains(t.Signals(), name)
}

// gather returns the names that the technologies give, in order, once each.
func gather[Name ~string](s Set, names func(Technology) []Name) []Name {
	var all []Name
	for _, t := range s {
		for _, name := range names(t) {
			if !slices.Contains(all, name) {
				all = append(all, name)
			}
		}
	}
	return all
}

func list[Name ~string](names []Name) string {
	if len(names) == 0 {
		return "none"
	}
	texts := make([]string, len(names))
	for i, name := range names {
		texts[i] = string(name)
	}
	return strings.Join(texts, ", ")
}
