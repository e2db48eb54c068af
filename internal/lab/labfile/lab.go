// Package labfile reads lab files, and topology files in their place. A file
// goes in. Out comes a network with its steps, checked so that nothing in it
// can go wrong halfway through a run, or one error with the line and the cause.
package labfile

import (
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/gmpls/technology/wdm"
	"github.com/gmplsd/gmplsd/internal/filekeys"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/internal/textfile"
	"github.com/gmplsd/gmplsd/internal/topology"
	"github.com/gmplsd/gmplsd/ted"
)

// Lab is a network, and what is to be done to it.
type Lab struct {
	Nodes    []*Node
	Links    []*Link
	Modes    []wdm.Mode
	Demands  []topology.Demand
	Steps    []Step
	Warnings []*textfile.Problem

	// reader knows the names in the file, for ParseStep.
	reader *reader
}

// Node is a switch with its controller.
type Node struct {
	Name string
	ID   gmpls.NodeID
	// Place is nil if it is not known.
	Place *topology.Place

	SwitchTime, DetectTime, MessageTime time.Duration
	// Clients is the number of client ports, or zero for no limit.
	Clients int
	Fabric  gmpls.Fabric
	// RemotePorts, Adapters and Overlay are as in node.Config.
	RemotePorts []gmpls.ClientPort
	Adapters    node.Adapters
	Overlay     bool
	// MaxLSPs and MayCall are the policy that its neighbours have for it.
	MaxLSPs int
	MayCall []gmpls.NodeID
}

// Link is a fibre pair, or a bundle of them.
type Link struct {
	Name        string
	Ends        [2]*Node
	KM          float64
	Area        ted.AreaID
	Metric      gmpls.Metric
	Line        technology.Line
	Supervisory bool
	SRLGs       []gmpls.SRLG
	Colours     gmpls.Colours
	// LineSystem puts one that speaks LMP-WDM in front of each end.
	LineSystem bool
	// Ports has the port of each fibre pair, which is the same at both ends.
	Ports []gmpls.Port
	// Protection, Spare and WaitToRestore are the span's, as in node.Link.
	Protection    gmpls.LinkProtection
	Spare         int
	WaitToRestore time.Duration
}

// Delay returns the time that light, or a control message, takes over the link.
func (l *Link) Delay() time.Duration { return filekeys.Delay(l.KM) }

// Step is an action, and where the file asks for it.
type Step struct {
	At     textfile.Position
	Action Action
}
