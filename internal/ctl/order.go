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

// Keys are all that a service can be given.
var Keys = Services.schema.Keys()

// KeyNames returns the names of Keys.
func KeyNames() (names []string) {
	for _, key := range Keys {
		names = append(names, key.Name)
	}
	return names
}

// Order is what an operator asks of a service.
type Order struct {
	Name string
	// Words has what was given for each key, by its name.
	Words map[string][]string
	// Unset names the keys that go back to their defaults.
	Unset []string
}

// addition returns the Set that makes the service. The delete ahead of it keeps
// two operators who race for one name from getting a blend of their orders.
func (o Order) addition() (*gnmi.SetRequest, error) {
	for _, key := range Keys {
		if key.Mandatory && o.Words[key.Name] == nil {
			return nil, usagef("a new service needs --%s", key.Name)
		}
	}
	request, err := o.change()
	if err == nil {
		request.Delete = []*gnmi.Path{Services.schema.Path(o.Name)}
	}
	return request, err
}

// change returns the Set that touches only the keys which were given.
func (o Order) change() (*gnmi.SetRequest, error) {
	for _, name := range o.Unset {
		if !slices.Contains(KeyNames(), name) {
			return nil, usagef("--unset: a service has no key %s%s", textfile.Quote(name), suggest.Hint(name, KeyNames()))
		}
	}
	request, entry := &gnmi.SetRequest{}, Services.schema.Path(o.Name)
	for _, key := range Keys {
		switch words, unset := o.Words[key.Name], slices.Contains(o.Unset, key.Name); {
		case unset && key.Mandatory:
			return nil, usagef("--unset: a service cannot be without %s", key.Name)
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
