// Package technology is the boundary between GMPLS and the kinds of switch
// that it controls. Signalling, routing and recovery ask these interfaces how
// a signal is requested, which labels fit it, what a link advertises and what
// a label means to the hardware; a package for each technology answers.
//
// Implementations are immutable. What is in use on a line is kept by the label
// pools of package crossconnect, and passed in.
package technology

import (
	"iter"

	"github.com/gmplsd/gmplsd/gmpls"
)

// Technology is a family of lines and of the signals that they carry.
type Technology interface {
	// Lines lists the names of the kinds of line, such as "dwdm-50".
	Lines() []string
	// Line returns a line of one of those kinds.
	Line(LineSpec) (Line, error)
	// Signals lists the types of signal.
	Signals() []gmpls.SignalType
	// Traffic returns each form in which a signal of one of those types can
	// travel, or an error that tells an operator why there is none.
	Traffic(gmpls.Signal) ([]Traffic, error)
}

// LineSpec describes a line as its operator does.
type LineSpec struct {
	Name string
	// Channels limits the line to its lowest so many, if it is not zero.
	Channels int
	// Slots does the same for the 12.5 GHz slots of a flexible grid.
	Slots int
	// Reserved has the ranges that no signal may overlap.
	Reserved []gmpls.Spectrum
}

// Line is what one direction of one fibre can carry.
type Line interface {
	// Spec returns what the line was made from.
	Spec() LineSpec
	// Extent returns all of the port that signals may occupy.
	Extent() gmpls.Resource
	// Accept makes the checks of RFC 3473 §2.1.1 on a neighbour's request. Its
	// error wraps ErrSwitching, ErrEncoding, ErrPayload or ErrTraffic.
	Accept(gmpls.Request) (Traffic, error)
	// Free returns the labels on which the traffic fits beside what is used,
	// ordered so that taking the first leaves the largest free blocks.
	Free(t Traffic, used iter.Seq[Use]) gmpls.LabelSet
	// Fit returns the resource that the traffic would take on the label. Its
	// error wraps ErrLabel or ErrInUse.
	Fit(t Traffic, label gmpls.Label, used iter.Seq[Use]) (gmpls.Resource, error)
	// Advertise describes the line and its remaining room for routing.
	Advertise(used iter.Seq[Use]) gmpls.Capability
}

// Use is a part of a line that is taken.
type Use struct {
	Resource gmpls.Resource
	// Label is empty if the resource was not taken by signalling.
	Label gmpls.Label
	// Priority is the holding priority.
	Priority gmpls.Priority
}

// Unused is the uses of an empty line.
func Unused(func(Use) bool) {}

// Traffic is a signal in the form in which it travels on one kind of line.
type Traffic interface {
	// Request returns what a Path message asks for.
	Request() gmpls.Request
	// Continuous reports whether the label must stay the same across a node.
	Continuous() bool
	// Room reads what a link advertises: the positions at which the traffic
	// fits at the setup priority, and how many the line has when empty. The
	// size is zero if the link is of a kind that cannot carry the traffic.
	Room(gmpls.Capability, gmpls.Priority) (free Positions, size int)
	// Label returns the label for a position that Room gave.
	Label(Position) gmpls.Label
	// Position is the inverse of Label. It returns false for a label that the
	// traffic cannot have.
	Position(gmpls.Label) (Position, bool)
	// Describe puts a label as people say it, such as "193.10 THz / 50 GHz".
	Describe(gmpls.Label) string
}
