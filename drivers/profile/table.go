package profile

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/gmplsd/gmplsd/drivers/datatree"
	"github.com/gmplsd/gmplsd/drivers/device"
	"github.com/gmplsd/gmplsd/gmpls"
)

// The variables that a leaf can stand for.
const (
	input    = "$input"
	output   = "$output"
	index    = "$index"
	name     = "$name"
	power    = "$power"
	lowerMHz = "$lower-mhz"
	upperMHz = "$upper-mhz"
	lowerGHz = "$lower-ghz"
	upperGHz = "$upper-ghz"
)

// table is a list of the device.
type table struct {
	subtree device.Subtree
	keys    []string
	schema  *datatree.Schema
}

// binding gives the meaning of a leaf of a list entry: a variable or a constant.
type binding struct {
	leaf, value string
	kind        datatree.Type
}

func (b binding) isVariable() bool { return strings.HasPrefix(b.value, "$") }

type bindings []binding

// values has the text of each variable.
type values map[string]string

func (list bindings) has(variable string) bool {
	return slices.ContainsFunc(list, func(b binding) bool { return b.value == variable })
}

func (list bindings) hasSpectrum() bool { return list.has(lowerMHz) || list.has(lowerGHz) }

// read returns the variables of an entry, and whether it has every constant.
func (list bindings) read(entry *datatree.Node) (v values, agrees bool) {
	v, agrees = values{}, true
	for _, b := range list {
		text := entry.Text(b.leaf)
		// An identity may come with the name of its module.
		_, bare, _ := strings.Cut(text, ":")
		if !b.isVariable() {
			agrees = agrees && (text == b.value || bare == b.value && bare != "")
		} else if text != "" {
			v[b.value] = text
		}
	}
	return v, agrees
}

// constants reports whether an entry has a leaf for every constant, and whether
// those that it has agree.
func (list bindings) constants(entry *datatree.Node) (shown, agrees bool) {
	present := slices.DeleteFunc(slices.Clone(list), func(b binding) bool { return !b.isVariable() && entry.Text(b.leaf) == "" })
	_, agrees = present.read(entry)
	return len(present) == len(list), agrees
}

// fill returns the text of each leaf. A variable without a value is left out.
func (list bindings) fill(v values) (map[string]string, error) {
	leaves := map[string]string{}
	for _, b := range list {
		text := b.value
		if b.isVariable() {
			if text = v[b.value]; text == "" {
				continue
			}
		}
		canonical, err := b.kind.Canonical(text)
		if err == nil && canonical != text && (b.value == input || b.value == output) {
			err = fmt.Errorf("the device would call port %q %q", text, canonical)
		}
		if err != nil {
			return nil, fmt.Errorf("%s of leaf %s: %w", b.value, b.leaf, err)
		}
		leaves[b.leaf] = canonical
	}
	return leaves, nil
}

// spectrum is zero unless both edges are there, in order.
func (v values) spectrum() gmpls.Spectrum {
	edge := func(mhz, ghz string) gmpls.Frequency {
		if f, err := strconv.ParseFloat(v[mhz], 64); err == nil {
			return gmpls.FromTHz(f / 1e6)
		}
		f, _ := strconv.ParseFloat(v[ghz], 64) // Zero is no edge.
		return gmpls.FromTHz(f / 1e3)
	}
	if s := (gmpls.Spectrum{Low: edge(lowerMHz, lowerGHz), High: edge(upperMHz, upperGHz)}); s.Low > 0 && s.Width() > 0 {
		return s
	}
	return gmpls.Spectrum{}
}

func (v values) setSpectrum(s gmpls.Spectrum) {
	text := func(f, unit gmpls.Frequency) string {
		return strconv.FormatFloat(float64(f)/float64(unit), 'f', -1, 64)
	}
	v[lowerMHz], v[upperMHz] = text(s.Low, gmpls.MHz), text(s.High, gmpls.MHz)
	v[lowerGHz], v[upperGHz] = text(s.Low, gmpls.GHz), text(s.High, gmpls.GHz)
}

// end returns what an entry takes of a port. A client port is switched whole.
func end(port gmpls.Port, spectrum gmpls.Spectrum) gmpls.Endpoint {
	if device.IsClient(port) {
		return gmpls.Endpoint{Port: port}
	}
	return gmpls.Endpoint{Port: port, Resource: gmpls.Resource{Spectrum: spectrum}}
}
