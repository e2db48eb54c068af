package device

import (
	"strings"

	"github.com/gmplsd/gmplsd/gmpls"
)

// To a driver's caller an adapter is one port, x1, whose whole is the carrier and
// whose parts are the inner line. A device has two: x1 is like a client port of
// the layer below, and x1/line is a line port of the layer above. A Model sees
// those two, since a media channel could not otherwise say which it means.
const innerLine = "/line"

func isAdapter(port gmpls.Port) bool { return port.Client().Role() == gmpls.Adjacency }

// LineOf returns the port that has the line of this one: for an adapter that is
// its inner line, and for any other the port itself.
func LineOf(port gmpls.Port) gmpls.Port {
	if isAdapter(port) {
		return port + innerLine
	}
	return port
}

// OnDevice returns one end of a cross-connect as a Model has it.
func OnDevice(end gmpls.Endpoint) gmpls.Endpoint {
	if !end.Resource.IsWhole() {
		end.Port = LineOf(end.Port)
	}
	return end
}

// OffDevice is the inverse of OnDevice. It gives the whole of an inner line as
// the whole adapter, which has a signal while its carrier arrives.
func OffDevice(end gmpls.Endpoint) gmpls.Endpoint {
	if name, ok := strings.CutSuffix(string(end.Port), innerLine); ok && isAdapter(gmpls.Port(name)) {
		end.Port = gmpls.Port(name)
	}
	return end
}

// EachEnd applies OnDevice or OffDevice to a cross-connect.
func EachEnd(x gmpls.CrossConnect, rename func(gmpls.Endpoint) gmpls.Endpoint) gmpls.CrossConnect {
	return gmpls.CrossConnect{In: rename(x.In), Out: rename(x.Out)}
}

// collide is Overlaps, but a carrier is not in the way of its inner line.
func collide(a, b gmpls.Endpoint) bool { return a.Port == b.Port && OnDevice(a).Overlaps(OnDevice(b)) }
