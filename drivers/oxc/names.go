package oxc

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/gmplsd/gmplsd/drivers/device"
	"github.com/gmplsd/gmplsd/drivers/openconfig"
	"github.com/gmplsd/gmplsd/gmpls"
)

// part is one of the device's ports that make up one of ours, by its default slot.
type part string

const (
	input       part = openconfig.InputSlot
	output      part = openconfig.OutputSlot
	supervisory part = openconfig.SupervisorySlot
)

// names has the device's slot/port for those of our ports that differ from the default.
type names device.Ports

func (n names) name(port gmpls.Port, p part) string {
	given := n[port].Monitor
	switch p {
	case input:
		given = n[port].In
	case output:
		given = n[port].Out
	}
	return cmp.Or(given, string(p)+"/"+string(port))
}

// find returns our port of which the device's is that part. If there is none,
// it makes up a name that no port of ours has.
func (n names) find(name string, p part) (gmpls.Port, bool) {
	for port := range n {
		if n.name(port, p) == name {
			return port, true
		}
	}
	if _, port, _ := strings.Cut(name, "/"); port != "" && n.name(gmpls.Port(port), p) == name {
		return gmpls.Port(port), true
	}
	return gmpls.Port("device:" + name), false
}

// checked is name, with an error if a connection could not be read back.
func (n names) checked(port gmpls.Port, p part) (string, error) {
	name := n.name(port, p)
	if slot, number, _ := strings.Cut(name, "/"); slot == "" || number == "" {
		return "", fmt.Errorf("the device's name for port %s must be slot/port, not %q", port, name)
	}
	if owner, _ := n.find(name, p); owner != port {
		return "", fmt.Errorf("port %s needs a name on the device, whose %q is port %s", port, name, owner)
	}
	return name, nil
}
