// Package labfile reads lab files, and topology files in their place. A file
// goes in. Out comes a network with its steps, checked so that nothing in it
// can go wrong halfway through a run, or one error with the line and the cause.
package labfile

import (
	"math"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/internal/textfile"
	"github.com/gmplsd/gmplsd/internal/topology"
)

// Lab is a network, and what is to be done to it.
type Lab struct {
	Nodes    []*Node
	Links    []*Link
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
}

// Link is a fibre pair. Its name is also its port's name at both ends.
type Link struct {
	Name        string
	Ends        [2]*Node
	KM          float64
	Metric      gmpls.Metric
	Line        technology.Line
	Supervisory bool
	SRLGs       []gmpls.SRLG
	Colours     gmpls.Colours
}

// Delay returns the time that light, or a control message, takes over the link.
func (l *Link) Delay() time.Duration {
	const perKM = 5 * time.Microsecond
	return time.Duration(math.Round(l.KM * float64(perKM)))
}

// Step is an action, and where the file asks for it.
type Step struct {
	At     textfile.Position
	Action Action
}

// Action is Add, Delete, Cut, Repair, Together, Wait, Expect, Snapshot or Note.
type Action interface{ action() }

// Add orders a service.
type Add struct {
	From, To *Node
	Order    service.Order
}

// Delete removes a service.
type Delete struct{ Service string }

// Fibres picks out fibres: both of each link, or only those that leave From.
type Fibres struct {
	Links []*Link
	From  *Node
}

// Cut cuts fibres.
type Cut struct{ Fibres }

// Repair mends fibres.
type Repair struct{ Fibres }

// Together does several things to the network at one instant.
type Together []Action

// Wait lets time pass.
type Wait time.Duration

// Snapshot records the state of the network under a name.
type Snapshot string

// End names the snapshot that is always taken last.
const End Snapshot = "end"

// Note is a remark for the timeline.
type Note string

// Expect says what must hold. What is nil or zero is not checked.
type Expect struct {
	Service string
	State   string
	// Reason must be a part of the service's reason.
	Reason string
	// Route names the links, and Path the nodes, from the head-end on.
	Route, Path             []string
	Centre                  gmpls.Frequency
	Outages                 *int
	OutageBelow, SetupBelow *time.Duration

	// FailedLinks is empty, and not nil, if no link may have failed.
	FailedLinks                     []string
	Alarms, CrossConnects, TEDLinks *int
}

func (Add) action()      {}
func (Delete) action()   {}
func (Cut) action()      {}
func (Repair) action()   {}
func (Together) action() {}
func (Wait) action()     {}
func (Snapshot) action() {}
func (Note) action()     {}
func (Expect) action()   {}
