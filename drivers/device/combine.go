package device

import (
	"errors"
	"fmt"
	"slices"

	"github.com/gmplsd/gmplsd/drivers/datatree"
	"github.com/gmplsd/gmplsd/gmpls"
)

// ErrOtherTechnology is wrapped by the error of a Model's Create for a
// cross-connect that its data cannot express, and another's might.
var ErrOtherTechnology = errors.New("the device model has no such cross-connect")

// combination is several models on one device.
type combination struct {
	models []Model
	layout Layout
}

// Combine returns the model of a device that has all of these, such as a ROADM
// with a TDM line. A new cross-connect goes to the first that can express it.
func Combine(models ...Model) (Model, error) {
	if len(models) == 1 {
		return models[0], nil
	}
	all := Layout{Schema: datatree.Container("")}
	for _, model := range models {
		layout := model.Layout()
		var err error
		if all.Schema, err = datatree.Merge(all.Schema, layout.Schema); err != nil {
			return nil, fmt.Errorf("the device models do not go together: %w", err)
		}
		all.Connections, all.Signals = union(all.Connections, layout.Connections), union(all.Signals, layout.Signals)
		all.Extras, all.Metered = union(all.Extras, layout.Extras), all.Metered || layout.Metered
		all.KeyedByInput, all.SwitchTime = all.KeyedByInput || layout.KeyedByInput, max(all.SwitchTime, layout.SwitchTime)
	}
	return &combination{slices.Clone(models), all}, nil
}

func union(have, more []Subtree) []Subtree {
	return append(have, slices.DeleteFunc(slices.Clone(more), func(t Subtree) bool { return slices.Contains(have, t) })...)
}

func (c *combination) Layout() Layout { return c.layout }

func (c *combination) Connections(tree *datatree.Node) (all []Connection) {
	for _, model := range c.models {
		all = append(all, model.Connections(tree)...)
	}
	return all
}

func (c *combination) Create(tree *datatree.Node, x gmpls.CrossConnect) (*datatree.Node, error) {
	return c.CreateFor(tree, x, "")
}

func (c *combination) Mark(entry *datatree.Node, owner string) *datatree.Node {
	for _, model := range partsOf[MarkModel](c) {
		if leaf := model.Mark(entry, owner); leaf != nil {
			return leaf
		}
	}
	return nil
}

func (c *combination) CreateFor(tree *datatree.Node, x gmpls.CrossConnect, owner string) (*datatree.Node, error) {
	for _, model := range c.models {
		if entry, err := create(model, tree, x, owner); !errors.Is(err, ErrOtherTechnology) {
			return entry, err
		}
	}
	return nil, ErrOtherTechnology
}

// keyedByInput says that of the model to which a cross-connect would go.
func (c *combination) keyedByInput(x gmpls.CrossConnect) bool {
	for _, model := range c.models {
		if _, err := model.Create(datatree.New(c.layout.Schema), x); !errors.Is(err, ErrOtherTechnology) {
			return model.Layout().KeyedByInput
		}
	}
	return false
}

// Signals takes an input to have a signal if any model says so.
func (c *combination) Signals(tree *datatree.Node, before Signals) Signals {
	all := Signals{}
	for _, model := range c.models {
		for input, condition := range model.Signals(tree, before) {
			all.merge(input, condition)
		}
	}
	return all
}

// partsOf returns the models, of one or of a combination, that are an M.
func partsOf[M any](model Model) (found []M) {
	all := []Model{model}
	if several, ok := model.(*combination); ok {
		all = several.models
	}
	for _, part := range all {
		if m, ok := part.(M); ok {
			found = append(found, m)
		}
	}
	return found
}
