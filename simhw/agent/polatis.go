package agent

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/openconfig/gnmi/proto/gnmi"

	"github.com/gmplsd/gmplsd/drivers/datatree"
	"github.com/gmplsd/gmplsd/drivers/device"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/simhw"
)

const (
	polatisModule = "optical-switch"
	polatisPairs  = "cross-connects/pair"
	polatisPowers = "opm-power/port"
)

// numbered are the ports of a switch that knows them by number.
type numbered device.Ports

// polatis is an optical switch with the model that the example profile describes.
func polatis(options Options) (*model, error) {
	ports := numbered(maps.Clone(options.Ports))
	if err := ports.check(); err != nil {
		return nil, err
	}
	number := func(name string) *datatree.Schema { return datatree.Leaf(name, datatree.Uint32) }
	return &model{
		schema: datatree.Container("",
			datatree.Container(polatisModule+":cross-connects", datatree.List("pair", []string{"ingress"}, number("ingress"), number("egress"))),
			datatree.ReadOnly(datatree.Container(polatisModule+":opm-power",
				datatree.List("port", []string{"port-id"}, number("port-id"), datatree.Leaf("power", datatree.Decimal))))),
		modules: []*gnmi.ModelData{{Name: polatisModule, Organization: "Polatis Limited", Version: "2018-03-22"}},
		list:    polatisPairs, read: ports.read, write: ports.write, stateless: true, sense: ports.sense, kind: simhw.Undivided,
	}, nil
}

func (n numbered) check() error {
	if len(n) == 0 {
		return errors.New("the model polatis needs the numbers of its ports")
	}
	for _, port := range slices.Sorted(maps.Keys(n)) {
		for _, text := range []string{n[port].In, n[port].Out, cmp.Or(n[port].Monitor, "1")} {
			if number, err := strconv.ParseUint(text, 10, 16); err != nil || number == 0 || text != strconv.FormatUint(number, 10) {
				return fmt.Errorf("port %s needs numbers from 1 to 65535, not %q", port, text)
			}
		}
	}
	return device.Ports(n).Check()
}

func (n numbered) read(node *datatree.Node) (*entry, error) {
	ingress, egress := node.Text("ingress"), node.Text("egress")
	in, out := device.Ports(n).Port(ingress, gmpls.Input), device.Ports(n).Port(egress, gmpls.Output)
	if n[in].In != ingress || n[out].Out != egress || egress == "" {
		return nil, fmt.Errorf("there is no port %q that is an ingress, or none %q that is an egress", ingress, egress)
	}
	return joining(node, in, out), nil
}

func (n numbered) write(tree *datatree.Node, x gmpls.CrossConnect, _ bool) *datatree.Node {
	ingress, egress := n[x.In.Port].In, n[x.Out.Port].Out
	if !joinsWholePorts(x) || ingress == "" || egress == "" || tree.Child(polatisPairs, ingress) != nil {
		return nil
	}
	pair := tree.Make(polatisPairs, ingress)
	pair.Put("egress", egress)
	return pair
}

func (n numbered) sense(tree *datatree.Node, now snapshot) {
	for _, port := range now.ports {
		if numbers, has := n[port]; has && !device.IsClient(port) {
			tree.Make(polatisPowers, numbers.In).Put("power", datatree.FormatDecimal(now.fibrePower(port)))
			if numbers.Monitor != "" {
				tree.Make(polatisPowers, numbers.Monitor).Put("power", datatree.FormatDecimal(now.receivers[port].Supervisory))
			}
		}
	}
}
