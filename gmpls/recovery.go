package gmpls

import "time"

// Scheme is a way of protecting a service, by the name that operators use.
// The empty scheme is none.
type Scheme string

// The schemes of RFC 4426 and RFC 4427.
const (
	OnePlusOne              Scheme = "1+1"
	OnePlusOneBidirectional Scheme = "1+1-bidirectional"
	OneForN                 Scheme = "1:n"
	SharedMesh              Scheme = "shared-mesh"
	Segment                 Scheme = "segment"
	Span                    Scheme = "span"
)

// Bridged reports whether the signal is sent on a protecting LSP at all times.
func (s Scheme) Bridged() bool { return s == OnePlusOne || s == OnePlusOneBidirectional }

// Reserved reports whether the protecting LSP is connected only when needed.
func (s Scheme) Reserved() bool { return s == OneForN || s == SharedMesh }

// Command is an operator's standing command to a protected service
// (RFC 4427 §4.13). The empty command is none.
type Command string

// The commands, the highest in rank first. A signal fail ranks below the first
// two and above the third.
const (
	// Lockout keeps the signal off the protecting route.
	Lockout Command = "lockout"
	// Force keeps it on the protecting route.
	Force Command = "force"
	// Manual moves it to the protecting route while that is sound.
	Manual Command = "manual"
)

// AdminState is what an operator says of a service. The empty state is up.
type AdminState string

// In these states a service keeps its cross-connects, but its loss of light
// raises no alarm and starts no recovery (RFC 3471 §8).
const (
	AdminDown    AdminState = "down"
	AdminTesting AdminState = "testing"
)

// LSPSettings are what a head-end may change while an LSP is up.
type LSPSettings struct {
	Admin AdminState
	// Restorable says that the head-end will find a new route after a fault.
	Restorable bool
	// TakesOver gives the LSP, at once, the resources that it shares with older
	// ones of its tunnel. Otherwise it has them when those are deleted.
	TakesOver bool
	// Secondary keeps the LSP reserved, but not connected (RFC 4872 §8).
	Secondary bool
	// Dispensable is set on an activated LSP whose working route could take the
	// signal back. It gives way to any that has no such route (RFC 4427 §4.13).
	Dispensable bool
	// ExpectsLight says that the service has had light, so that a receiver which
	// finds none on this LSP is to raise an alarm.
	ExpectsLight bool
	// Vacate has the selectors keep the signal off the LSP's drained links and
	// nodes, wherever they have another healthy input.
	Vacate bool
	// Associated is the instance of the LSP that this one protects, is
	// protected by or restores. Zero means its own (RFC 4872 §16.2).
	Associated uint16

	// These steer the nodes that select between a working and a protecting route.
	Command                Command
	Revertive              bool
	HoldOff, WaitToRestore time.Duration

	// Note travels with the LSP, unread, and comes back to a head-end that has
	// restarted.
	Note string
}

// Protection is an LSP's part in a protection scheme.
type Protection struct {
	Scheme Scheme
	// Protecting is set on the LSP that stands in for the working one.
	Protecting bool
	// Primary is the working route that a secondary LSP protects, and Risks its
	// SRLGs. Secondary LSPs share a resource only if these cannot fail together,
	// or if they are of one Group.
	Primary []Hop
	Risks   []SRLG
	Group   string
	// Detours are the recovery segments of the LSP (RFC 4873).
	Detours []Detour
	// Cover is how they were found, which the nodes that find the rest of the
	// route do likewise.
	Cover Cover
}

// Cover is a way of giving a route its detours. Each stays within one area.
type Cover uint8

// The covers. The zero Cover is none.
const (
	// CoverLinks has a detour round each link, and CoverNodes round each node.
	CoverLinks Cover = iota + 1
	CoverNodes
	// CoverAreas has one detour in each area, from border to border.
	CoverAreas
	// CoverOnDemand has none until a fault. The node at which the route enters
	// that area then finds one.
	CoverOnDemand
	// CoverGiven has those that the operator named.
	CoverGiven
)

// Detour is a way round a part of a route, from its branch to its merge node.
type Detour struct {
	Route []Hop
	// Guard is how long the detour must be the only one of the two with a
	// signal before a node selects it. That lets a fault elsewhere darken both,
	// and a detour nested within this one act first.
	Guard time.Duration
}

// Exclusions are what a route must keep clear of (RFC 4874).
type Exclusions struct {
	Nodes   []NodeID
	Links   []LinkEnd
	SRLGs   []SRLG
	Colours Colours
}
