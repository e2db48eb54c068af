package ted

import (
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
)

// Fabric is what a node advertises of its switch. Ports go by link identifier,
// and a client port by that of gmpls.ClientPort.LinkID. Nobody changes a Fabric
// that the database holds.
type Fabric struct {
	// Converts is set if the switch can change a signal's wavelength.
	Converts bool
	// Matrix has all that the switch can join (RFC 7579 §2.1). If it is empty,
	// the switch joins any port to any other.
	Matrix []Junction
	// Clients restricts the labels of client ports, which have no Link to do so.
	Clients []ClientRestriction
}

// Junction says that a signal can enter by any port of one set, and leave by
// any of another.
type Junction struct{ In, Out LinkSet }

// LinkSet is a set of one node's ports (RFC 7579 §2.3).
type LinkSet []LinkRange

// LinkRange has the identifiers from First to Last, and those two.
type LinkRange struct{ First, Last gmpls.LinkID }

// Restriction limits the labels of a port (RFC 7579 §2.2).
type Restriction struct {
	// Passes, if not empty, has the only spectrum that the port passes.
	Passes []gmpls.Spectrum
	// Contenders are the ports among which a label can be used only once.
	Contenders LinkSet
}

// ClientRestriction is a restriction with the client port that it limits.
type ClientRestriction struct {
	Port gmpls.ClientPort
	Restriction
}

// Contains reports whether the port is in the set.
func (s LinkSet) Contains(port gmpls.LinkID) bool {
	return slices.ContainsFunc(s, func(r LinkRange) bool { return r.First <= port && port <= r.Last })
}

// Joins reports whether a signal that enters by one port can leave by another.
func (f *Fabric) Joins(in, out gmpls.LinkID) bool {
	return len(f.Matrix) == 0 ||
		slices.ContainsFunc(f.Matrix, func(j Junction) bool { return j.In.Contains(in) && j.Out.Contains(out) })
}

// SetFabric records what a node's switch can do. The zero Fabric is that of a
// node that has said nothing.
func (db *Database) SetFabric(id gmpls.NodeID, fabric Fabric) {
	var old Fabric
	if known := db.node(id).Fabric; known != nil {
		old = *known
	}
	if old.equal(fabric) {
		return
	}
	v := db.intern(id)
	db.nodes.at(v).Fabric = &fabric
	if fabric.equal(Fabric{}) {
		db.nodes.at(v).Fabric = nil
	}
	db.version++
	db.staleNode(id)
	db.release(v)
}

func (f *Fabric) equal(other Fabric) bool {
	return f.Converts == other.Converts &&
		slices.EqualFunc(f.Matrix, other.Matrix, func(a, b Junction) bool {
			return slices.Equal(a.In, b.In) && slices.Equal(a.Out, b.Out)
		}) &&
		slices.EqualFunc(f.Clients, other.Clients, func(a, b ClientRestriction) bool {
			return a.Port == b.Port && a.equal(b.Restriction)
		})
}

func (r Restriction) equal(other Restriction) bool {
	return slices.Equal(r.Passes, other.Passes) && slices.Equal(r.Contenders, other.Contenders)
}
