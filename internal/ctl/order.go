package ctl

import (
	"encoding/json"
	"slices"
	"strings"

	"github.com/openconfig/gnmi/proto/gnmi"
	"github.com/openconfig/gnmi/proto/gnmi_ext"

	"github.com/gmplsd/gmplsd/internal/ctl/model"
	"github.com/gmplsd/gmplsd/internal/suggest"
	"github.com/gmplsd/gmplsd/internal/textfile"
	"github.com/gmplsd/gmplsd/models"
)

// Keys returns all that an entry can be given. It is for Services, Links and Neighbours.
func (s *Subject) Keys() []model.Key { return s.schema.Keys() }

// Order is what an operator asks of a service, a link or a neighbour.
type Order struct {
	Name string
	// Words has what was given for each key, by its name.
	Words map[string][]string
	// Unset names the keys that go back to their defaults.
	Unset []string
}

// addition returns the Set that makes the entry. The delete ahead of it keeps
// two operators who race for one name from getting a blend of their orders.
func (o Order) addition(of *Subject) (*gnmi.SetRequest, error) {
	for _, key := range of.Keys() {
		if key.Mandatory && o.Words[key.Name] == nil {
			return nil, usagef("a new %s needs --%s", of.noun, key.Name)
		}
	}
	request, err := o.change(of)
	if err == nil {
		request.Delete = []*gnmi.Path{of.schema.Path(o.Name)}
	}
	return request, err
}

// change returns the Set that touches only the keys which were given.
func (o Order) change(of *Subject) (*gnmi.SetRequest, error) {
	known := model.Names(of.Keys())
	for _, name := range o.Unset {
		if !slices.Contains(known, name) {
			return nil, usagef("--unset: a %s has no key %s%s", of.noun, textfile.Quote(name), suggest.Hint(name, known))
		}
	}
	request, entry := &gnmi.SetRequest{}, of.schema.Path(o.Name)
	for _, key := range of.Keys() {
		switch words, unset := o.Words[key.Name], slices.Contains(o.Unset, key.Name); {
		case unset && key.Mandatory:
			return nil, usagef("--unset: a %s cannot be without %s", of.noun, key.Name)
		case unset && words != nil:
			return nil, usagef("--%s and --unset %[1]s contradict each other", key.Name)
		case unset, words == nil && strings.HasSuffix(key.Name, "-priority") && o.Words["priority"] != nil:
			// A new priority would otherwise be overridden by what was given before.
			request.Delete = append(request.Delete, key.Path(entry))
		case words != nil:
			value, err := key.Encode(words)
			if err != nil {
				return nil, usagef("--%s: %w", key.Name, err)
			}
			request.Replace = append(request.Replace, update(key.Path(entry), value))
		}
	}
	if len(request.Delete)+len(request.Replace) == 0 {
		return nil, usagef("nothing to change: give a key's flag, or --unset")
	}
	return request, nil
}

func update(path *gnmi.Path, value json.RawMessage) *gnmi.Update {
	return &gnmi.Update{Path: path, Val: &gnmi.TypedValue{Value: &gnmi.TypedValue_JsonIetfVal{JsonIetfVal: value}}}
}

func asDryRun(request *gnmi.SetRequest) *gnmi.SetRequest {
	return &gnmi.SetRequest{Delete: request.GetDelete(), Replace: request.GetReplace(), Extension: []*gnmi_ext.Extension{{
		Ext: &gnmi_ext.Extension_RegisteredExt{RegisteredExt: &gnmi_ext.RegisteredExtension{
			Id: gnmi_ext.ExtensionID_EID_EXPERIMENTAL, Msg: []byte(models.DryRun),
		}},
	}}}
}

// forecastIn returns a service as the answer to a dry run has it.
func forecastIn(reply *gnmi.SetResponse, name string) (model.Data, error) {
	var tree model.Tree
	for _, extension := range reply.GetExtension() {
		if e := extension.GetRegisteredExt(); e.GetId() == gnmi_ext.ExtensionID_EID_EXPERIMENTAL {
			if err := tree.Merge(e.GetMsg()); err != nil {
				return model.Data{}, err
			}
		}
	}
	return tree.At(Services.schema).Entry(name), nil
}
