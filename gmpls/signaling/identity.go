package signaling

import (
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
)

// A session names its tail-end by router ID alone, and two nodes may have been
// given the same one. So a Path also carries the name that the order used:
// tlvTailEnd has a tailEnd in a Path, and the tail-end's own name in a Resv.

// Identities says what routing knows of the nodes' names and router IDs.
type Identities interface {
	// OwnName returns this node's name.
	OwnName() string
	// IsHostname reports whether a name that an order gives to a router ID is
	// one that some node advertises as its own, and so is no mere alias.
	IsHostname(name string, id gmpls.NodeID) bool
	// WasDuplicate reports whether the name is that of another node which has
	// had this node's router ID.
	WasDuplicate(name string) bool
	// Duplicated reports whether two nodes seem to have the router ID, and if
	// so whether they are known to differ in name.
	Duplicated(gmpls.NodeID) (duplicated, namesDiffer bool)
}

// nameCheck says how strictly the tail-end's name is checked.
type nameCheck uint8

const (
	// mayBeAlias leaves it to a tail-end that knows of a duplicate to insist.
	mayBeAlias nameCheck = iota
	mustMatch
	// mustConfirm also has the tail-end give its name in the Resv, since the
	// head-end knows of a duplicate, which may be a node that checks nothing.
	mustConfirm
)

// tailEnd is the node that an order meant. The name is empty if the order gave
// a router ID.
type tailEnd struct {
	check nameCheck
	name  string
}

func (t tailEnd) encode() string { return string([]byte{byte(t.check)}) + t.name }

func decodeTailEnd(value string) tailEnd {
	if value == "" {
		return tailEnd{}
	}
	return tailEnd{nameCheck(value[0]), value[1:]}
}

// intendedTailEnd is the head-end's part.
func (l *lsp) intendedTailEnd() (t tailEnd) {
	identities, tail := l.engine.identities, l.id.Tunnel.Tail
	if identities == nil {
		return t
	}
	if _, err := gmpls.ParseNodeID(l.head.request.TailName); err != nil {
		t.name = l.head.request.TailName
	}
	if duplicated, _ := identities.Duplicated(tail); duplicated && !l.continuesService() {
		t.check = mustConfirm
	} else if t.name != "" && identities.IsHostname(t.name, tail) {
		t.check = mustMatch
	}
	return t
}

// continuesService reports whether the LSP belongs to a tunnel that was at this
// node before it. A duplicate must not keep such a service from recovering.
func (l *lsp) continuesService() bool { return l.recovering || len(l.siblings()) > 0 }

// checkIdentity refuses a new tunnel that may be meant for another node. It
// blames the incoming link, so that the head-end looks for another route.
func (l *lsp) checkIdentity() *refusal {
	e, wanted := l.engine, l.own.tailEnd
	if e.identities == nil {
		return nil
	}
	name := e.identities.OwnName()
	if e.identities.WasDuplicate(wanted.name) { // Orders for it outlast it.
		wanted.check = mustMatch
	}
	duplicated, namesDiffer := e.identities.Duplicated(e.id)
	switch {
	case !duplicated && wanted.check == mayBeAlias, wanted.name == name && (!duplicated || namesDiffer), l.continuesService():
		return nil
	case wanted.name != name && wanted.name != "" && wanted.check != mayBeAlias:
		return refuse(rsvp.NoRoute, l.in.link, "the route to %v ends at %s, and not at %s", e.id, name, wanted.name)
	}
	return refuse(rsvp.NoRoute, l.in.link, "%s and another node have router ID %v, so the order may be meant for either", name, e.id)
}

// checkOwnID refuses to begin a tunnel whose ID another head-end may be using.
// The nodes ahead would let the two share their client ports and labels.
func (l *lsp) checkOwnID() *refusal {
	if e := l.engine; e.identities != nil {
		if duplicated, _ := e.identities.Duplicated(e.id); duplicated && !l.continuesService() {
			return refuse(rsvp.LSPAdmissionFailure, nil, "another node seems to have this node's router ID, %v", e.id)
		}
	}
	return nil
}

// confirmIdentity adds the tail-end's name to its Resv, if the head-end asks.
func (l *lsp) confirmIdentity(resv *reservation) {
	if identities := l.engine.identities; identities != nil && l.own.tailEnd.check == mustConfirm {
		resv.extras.Forward = append(resv.extras.Forward, privateExtras(tlvTailEnd, identities.OwnName()).Forward...)
	}
}

// checkConfirmation is made on a Resv, before the head-end connects its client.
func (l *lsp) checkConfirmation(resv *rsvp.Resv) *refusal {
	if wanted := l.own.tailEnd; wanted.check == mustConfirm && !l.up && l.isOrigin() {
		if name, _ := findPrivate(resv.Extras, tlvTailEnd); name == "" || name != wanted.name {
			return refuse(rsvp.NoRoute, l.out.link, "two nodes have router ID %v, and the tail-end did not confirm that it is the one meant", l.id.Tunnel.Tail)
		}
	}
	return nil
}
