package agent

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/openconfig/gnmi/proto/gnmi"

	"github.com/gmplsd/gmplsd/drivers/datatree"
	"github.com/gmplsd/gmplsd/drivers/device"
	"github.com/gmplsd/gmplsd/drivers/tdm"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/simhw"
)

var builders = map[string]func(Options) (*model, error){"roadm": roadm, "tdm": tdmSwitch, "oxc": oxc, "polatis": polatis}

// ModelOf returns the model, such as "roadm" or "roadm+tdm", that suits the
// lines, adapters and converters of a switch. It is also the name of the driver's model
// that matches. Like any use of the switch, it belongs on the plant's loop.
func ModelOf(hardware *simhw.Switch) string {
	kinds := slices.Collect(maps.Values(kindsOf(hardware)))
	var names []string
	if len(kinds) == 0 || slices.Contains(kinds, simhw.WDM) {
		names = append(names, "roadm")
	}
	if slices.Contains(kinds, simhw.TDM) || slices.Contains(kinds, simhw.WDM) && hardware.Converts() {
		names = append(names, "tdm")
	}
	if slices.Contains(kinds, simhw.Undivided) {
		names = append(names, "oxc")
	}
	return strings.Join(names, "+")
}

func kindsOf(hardware *simhw.Switch) map[gmpls.Port]simhw.Kind {
	kinds := map[gmpls.Port]simhw.Kind{}
	for _, port := range hardware.Ports() {
		if line, ok := hardware.Line(port); ok {
			kinds[device.LineOf(port)] = line.Kind()
		}
	}
	return kinds
}

// models are all that one agent serves.
type models struct {
	schema       *datatree.Schema
	modules      []*gnmi.ModelData
	parts        []*model
	traced, lldp bool
	// settable has the lists that a Set may change.
	settable []string
}

func newModels(options Options) (*models, error) {
	all, names := &models{schema: datatree.Container("")}, strings.Split(options.Model, "+")
	for i, name := range names {
		build := builders[name]
		if build == nil {
			return nil, fmt.Errorf("there is no device model %q (known: %s)", name, strings.Join(slices.Sorted(maps.Keys(builders)), ", "))
		}
		if slices.Contains(names[:i], name) {
			return nil, fmt.Errorf("the device model %s is named twice", name)
		}
		part, err := build(options)
		if err != nil {
			return nil, err
		}
		if all.schema, err = datatree.Merge(all.schema, part.schema); err != nil {
			return nil, err
		}
		for _, module := range part.modules {
			if !slices.ContainsFunc(all.modules, func(m *gnmi.ModelData) bool { return m.GetName() == module.GetName() }) {
				all.modules = append(all.modules, module)
			}
		}
		all.parts, all.settable = append(all.parts, part), append(all.settable, part.list)
		if part.traced {
			all.traced, all.settable = true, append(all.settable, tdm.Traces)
		}
	}
	if options.LLDP {
		all.addLLDP()
	}
	return all, nil
}

// write returns an entry of the first model that can express a cross-connect, or nil.
func (m *models) write(tree *datatree.Node, x gmpls.CrossConnect, managed bool) *entry {
	for _, part := range m.parts {
		if node := part.write(tree, device.EachEnd(x, device.OnDevice), managed); node != nil {
			return &entry{model: part, node: node, x: x, enabled: true, managed: managed}
		}
	}
	return nil
}

func (m *models) render(now snapshot) *datatree.Node {
	if now.terminal != nil {
		return now.terminal
	}
	tree := datatree.New(m.schema)
	for _, e := range now.configured {
		if !e.model.stateless {
			tree.Graft(e.node)
		}
	}
	for _, e := range now.effective {
		if node := tree.GraftAsState(e.node); e.model.status != nil {
			e.model.status(node, e)
		}
	}
	for _, part := range m.parts {
		part.sense(tree, now.only(part.kind))
	}
	if m.lldp {
		now.lldp.put(tree)
	}
	return tree
}

func (m *models) treeOf(lists ...entries) *datatree.Node {
	tree := datatree.New(m.schema)
	for _, list := range lists {
		for _, e := range list {
			tree.Graft(e.node)
		}
	}
	return tree
}
