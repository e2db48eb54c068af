package device

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
)

// Port gives a device's names for one of our ports. A device often has a
// component for each fibre of the pair.
type Port struct {
	// In receives, and Out sends. Each defaults to our own name for the port.
	In, Out string
	// Monitor is the channel monitor that watches In. It defaults to the one
	// that names In as its port. On a switch of whole fibres, it is where the
	// supervisory channel is measured.
	Monitor string
	// LLDP is the interface of the supervisory channel. It defaults to In, or to
	// our own name.
	LLDP string
}

// Ports maps our names for ports to a device's. A port that is absent has the
// same name on the device.
type Ports map[gmpls.Port]Port

// Name returns the device's name for one side of our port. It is an error if
// another of our ports has taken that name.
func (p Ports) Name(port gmpls.Port, facing gmpls.Facing) (string, error) {
	name := p.name(port, facing)
	if owner := p.Port(name, facing); owner != port {
		return "", fmt.Errorf("port %s needs a name on the device, whose %q is port %s", port, name, owner)
	}
	return name, nil
}

// Names returns the device's names for the input and the output of a cross-connect.
func (p Ports) Names(x gmpls.CrossConnect) (in, out string, err error) {
	in, errIn := p.Name(x.In.Port, gmpls.Input)
	out, errOut := p.Name(x.Out.Port, gmpls.Output)
	return in, out, cmp.Or(errIn, errOut)
}

func (p Ports) name(port gmpls.Port, facing gmpls.Facing) string {
	if facing == gmpls.Input {
		return cmp.Or(p[port].In, string(port))
	}
	return cmp.Or(p[port].Out, string(port))
}

// Port returns our name for a port of the device. One that only happens to be
// called what we call another gets the prefix "device:".
func (p Ports) Port(name string, facing gmpls.Facing) gmpls.Port {
	for port := range p {
		if p.name(port, facing) == name {
			return port
		}
	}
	if _, taken := p[gmpls.Port(name)]; taken {
		return gmpls.Port("device:" + name)
	}
	return gmpls.Port(name)
}

// Check returns an error if two ports have the same name on the device.
func (p Ports) Check() error {
	owners := map[Port]gmpls.Port{}
	for _, port := range slices.Sorted(maps.Keys(p)) {
		for _, part := range []Port{{In: p.name(port, gmpls.Input)}, {Out: p.name(port, gmpls.Output)}, {Monitor: p[port].Monitor}, {LLDP: p[port].LLDP}} {
			if other, taken := owners[part]; taken && part != (Port{}) {
				return fmt.Errorf("ports %s and %s both have the device's %q", other, port, part.In+part.Out+part.Monitor+part.LLDP)
			}
			owners[part] = port
		}
	}
	return nil
}

// IsClient reports whether one of a Model's ports is a client port, or the
// carrier of an adapter. Either is joined whole to a line of any technology.
func IsClient(port gmpls.Port) bool {
	_, err := gmpls.ParseClientPort(string(port))
	return err == nil || isAdapter(port)
}
