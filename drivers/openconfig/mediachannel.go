package openconfig

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"

	"github.com/gmplsd/gmplsd/drivers/datatree"
	"github.com/gmplsd/gmplsd/drivers/device"
	"github.com/gmplsd/gmplsd/gmpls"
)

// MediaChannel is a band of spectrum passed one way between two ports.
type MediaChannel struct {
	// Source and Dest are the device's names for the ports.
	Source, Dest string
	Spectrum     gmpls.Spectrum
	// Managed is set if its name says that gmplsd made it, and Owner is what the
	// name says of the node.
	Managed bool
	Owner   string
}

// ReadMediaChannel reads the "config" or the "state" side of a list entry.
func ReadMediaChannel(entry *datatree.Node, side string) MediaChannel {
	_, owner, managed := device.ReadMarkedName(NameOf(entry))
	return MediaChannel{
		Source:   entry.Text("source/" + side + "/port-name"),
		Dest:     entry.Text("dest/" + side + "/port-name"),
		Spectrum: ReadEdges(entry.Child(side)),
		Managed:  managed, Owner: owner,
	}
}

// NameOf returns the name of a media channel, from whichever side has it.
func NameOf(entry *datatree.Node) string {
	return cmp.Or(entry.Text("config/name"), entry.Text("state/name"))
}

// SpectrumOf returns the spectrum of the media channel for a cross-connect. It
// is zero between two client ports.
func SpectrumOf(x gmpls.CrossConnect) (gmpls.Spectrum, error) {
	in, out := x.In.Resource.Spectrum, x.Out.Resource.Spectrum
	if !in.IsZero() && !out.IsZero() && in != out {
		return gmpls.Spectrum{}, fmt.Errorf("a media channel cannot change a wavelength from %v to %v", in, out)
	}
	if in.IsZero() && out.IsZero() && (!device.IsClient(x.In.Port) || !device.IsClient(x.Out.Port)) {
		return gmpls.Spectrum{}, errors.New("a media channel takes a part of a line's spectrum")
	}
	return cmp.Or(in, out), nil
}

// CrossConnect returns what the channel does between two ports, by our names
// for them. A client port is switched whole.
func (m MediaChannel) CrossConnect(in, out gmpls.Port) gmpls.CrossConnect {
	end := func(port gmpls.Port) gmpls.Endpoint {
		if device.IsClient(port) {
			return gmpls.Endpoint{Port: port}
		}
		return gmpls.Endpoint{Port: port, Resource: gmpls.Resource{Spectrum: m.Spectrum}}
	}
	return gmpls.CrossConnect{In: end(in), Out: end(out)}
}

// AddTo configures the channel in a tree, with the lowest index that is free
// there, and returns its entry.
func (m MediaChannel) AddTo(tree *datatree.Node) *datatree.Node {
	index := tree.FreeIndex(MediaChannels)
	entry := tree.Make(MediaChannels, index)
	entry.Put("config/index", index)
	entry.Put("config/admin-status", "ENABLED")
	entry.Put("source/config/port-name", m.Source)
	entry.Put("dest/config/port-name", m.Dest)
	if m.Managed {
		entry.Put("config/name", device.MarkedName(index, m.Owner))
	}
	if !m.Spectrum.IsZero() {
		PutEdges(entry.Make("config"), m.Spectrum)
	}
	return entry
}

// ReadEdges reads the lower and upper frequency under a node. Unless both are
// there and in order, it returns zero.
func ReadEdges(node *datatree.Node) gmpls.Spectrum {
	low, errLow := strconv.ParseInt(node.Text(edgeKeys[0]), 10, 64)
	high, errHigh := strconv.ParseInt(node.Text(edgeKeys[1]), 10, 64)
	if errLow != nil || errHigh != nil || low >= high {
		return gmpls.Spectrum{}
	}
	return gmpls.Spectrum{Low: gmpls.Frequency(low) * gmpls.MHz, High: gmpls.Frequency(high) * gmpls.MHz}
}

// MakeBand makes an entry in a list that is keyed by its edges, and returns its
// "config" or "state" side.
func MakeBand(node *datatree.Node, list string, spectrum gmpls.Spectrum, side string) *datatree.Node {
	band := node.Make(list, megahertz(spectrum.Low), megahertz(spectrum.High)).Make(side)
	PutEdges(band, spectrum)
	return band
}

// PutEdges is the inverse of ReadEdges.
func PutEdges(node *datatree.Node, spectrum gmpls.Spectrum) {
	node.Put(edgeKeys[0], megahertz(spectrum.Low))
	node.Put(edgeKeys[1], megahertz(spectrum.High))
}

func megahertz(f gmpls.Frequency) string { return strconv.FormatInt(int64(f/gmpls.MHz), 10) }
