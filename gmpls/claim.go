package gmpls

// Claim says on what terms a flow asks a switch for labels.
type Claim struct {
	Flow Flow
	// Carrier is the LSP whose signal the flow carries: its own or, on a
	// detour, the one that it protects. Flows whose carriers belong to one
	// tunnel and head-end may share a resource, as their signal is the same.
	Carrier LSPID
	// Priority is the holding priority.
	Priority Priority
	Tenure   Tenure
	// Yields, if set, tells which other flows do not stand in the way: those
	// that the flow may share with, or is prepared to preempt.
	Yields func(holder Flow) bool
}

// Tenure is the way in which a flow has its resources.
type Tenure uint8

// The tenures.
const (
	// Owned resources are the flow's alone.
	Owned Tenure = iota
	// Borrowed resources, those of extra traffic, may also be on standby.
	Borrowed
	// Standby resources are reserved for a secondary LSP, but not in use.
	Standby
	// Activated resources were on standby for the flow, and may be for others.
	Activated
)

// PinnedRank is the lowest rank at which a flow keeps an output even while its input
// is dark and another flow's is lit.
const PinnedRank = 1 << 30
