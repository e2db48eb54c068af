package device

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/drivers/datatree"
	"github.com/gmplsd/gmplsd/gmpls"
)

// MarkModel is a Model whose marks can name the node that made a cross-connect.
// It gives the owner that it reads as Connection.Owner.
type MarkModel interface {
	// CreateFor is Create, with a mark that has the owner's text.
	CreateFor(tree *datatree.Node, x gmpls.CrossConnect, owner string) (*datatree.Node, error)
	// Mark changes the mark of an entry, and returns the leaf to send. It returns
	// nil if the entry is another model's, or the change would interrupt it.
	Mark(entry *datatree.Node, owner string) *datatree.Node
}

// Owner is the node that a driver works for. The zero value marks its
// cross-connects as gmplsd's alone, and takes all such as its own.
type Owner struct {
	ID   gmpls.NodeID
	Name string
	// Former, if set, has the other marks that are known to be this node's.
	Former *FormerOwners
}

// FormerOwners are marks to take as a node's own, with no LSP to prove it.
type FormerOwners struct {
	IDs []gmpls.NodeID
	// Unnamed stands for the marks that name no node.
	Unnamed bool
}

// A mark is "gmplsd" and what else the model needs, then the router ID and the
// name of its owner, each after a separator. Switches keep marks from one
// version to the next, so this must never change.
const (
	markPrefix    = "gmplsd-"
	markSeparator = "_"
)

// MarkedName returns the name of the entry that has an index, for an owner's text.
func MarkedName(index, owner string) string { return WithOwner(markPrefix+index, owner) }

// ReadMarkedName is the inverse of MarkedName.
func ReadMarkedName(name string) (index, owner string, marked bool) {
	stem, owner := CutOwner(name)
	if index, marked = strings.CutPrefix(stem, markPrefix); !marked {
		return "", "", false
	}
	return index, owner, true
}

// WithOwner adds an owner's text, if there is any, to a mark.
func WithOwner(stem, owner string) string {
	if owner == "" {
		return stem
	}
	return stem + markSeparator + owner
}

// CutOwner is the inverse of WithOwner.
func CutOwner(mark string) (stem, owner string) {
	stem, owner, _ = strings.Cut(mark, markSeparator)
	return stem, owner
}

func (o Owner) text() string {
	if o.ID == 0 {
		return ""
	}
	return WithOwner(o.ID.String(), o.Name)
}

// title is whose a cross-connect is.
type title uint8

const (
	// foreign was not made by gmplsd, or not as far as the device can say.
	foreign title = iota
	// anothers has the mark of another node.
	anothers
	// unproven has a mark that names no node, or this one by only one of its
	// router ID and its name. It may be from before an upgrade or a renaming, but
	// a file that was copied from another node gives the same picture.
	unproven
	ours
)

func (o Owner) titleOf(c Connection) title {
	address, name := CutOwner(c.Owner)
	id, err := gmpls.ParseNodeID(address)
	switch {
	case !c.Ours || c.Unmarked:
		return foreign
	case c.Owner == o.text():
		return ours
	case o.Former != nil && (c.Owner == "" && o.Former.Unnamed || err == nil && slices.Contains(o.Former.IDs, id)):
		return ours
	case err != nil || id == o.ID || name == o.Name && name != "":
		return unproven
	case strings.HasPrefix(o.text(), c.Owner): // The device may have cut it short.
		return unproven
	}
	return anothers
}

// claims are the cross-connects that count as ours though no mark says so: those
// that this Driver has made, and those that the caller has adopted.
type claims map[gmpls.CrossConnect]claim

// claim is what is remembered of one of ours.
type claim struct {
	// entry is as it was last read, if it ever was.
	entry *datatree.Node
	// switched is set once the device's state has shown it.
	switched bool
}

// hold sorts what the device listed by its owners.
func (s *session) hold(all []Connection) holdings {
	h := holdings{ours: map[gmpls.CrossConnect][]Connection{}}
	for _, c := range all {
		t := s.options.Owner.titleOf(c)
		known, claimed := s.claims[c.CrossConnect]
		if claimed && t == unproven || t == foreign && (c.Unmarked || c.Blank) && (claimed || s.inherits(c.CrossConnect)) {
			t = ours
		}
		if t == ours {
			h.ours[c.CrossConnect] = append(h.ours[c.CrossConnect], c)
			s.claims[c.CrossConnect] = claim{c.Entry, known.switched || c.Switched}
			delete(s.vanished, c.CrossConnect)
		}
		h.all = append(h.all, holding{c, t})
	}
	return h
}

// recognise finds ours among the entries that have state and no configuration, as
// one has while it is being removed. Its state alone may give other edges, or no
// ports. What is not ours and has no output is dropped.
func (s *session) recognise(tree *datatree.Node, all []Connection) []Connection {
	configured, ours := map[*datatree.Node]bool{}, map[*datatree.Node]gmpls.CrossConnect{}
	for _, c := range all {
		configured[c.Entry] = configured[c.Entry] || c.Configured
	}
	for x, known := range s.claims {
		// An entry that is keyed by its input may have changed its output since.
		if known.entry != nil && !s.layout.KeyedByInput {
			ours[tree.Counterpart(known.entry)] = x
		}
	}
	for i, c := range all {
		if x, known := ours[c.Entry]; known && !configured[c.Entry] && (c.Out.Port == "" || c.Out.Overlaps(x.Out)) {
			all[i].CrossConnect = x
		}
	}
	return slices.DeleteFunc(all, func(c Connection) bool { return c.Out.Port == "" })
}

// forgetGone drops the claims to what the device lacks, since whoever makes
// the same again is someone else.
func (s *session) forgetGone() {
	vanished := map[gmpls.CrossConnect]*datatree.Node{}
	for x, known := range s.claims {
		if s.held.absent(x) && !s.changing(x) {
			if delete(s.claims, x); known.entry != nil && len(s.held.all) == 0 {
				vanished[x] = known.entry
			}
		}
	}
	if len(vanished) > 0 {
		s.vanished = vanished
	}
}

// claim makes ours what a batch adopts. On a device that cannot mark, to name a
// cross-connect is to adopt it, since the caller names only its own.
func (s *session) claim(adopted, named []gmpls.CrossConnect) {
	if len(adopted) == 0 && !slices.ContainsFunc(named, s.held.absent) {
		return
	}
	changed := false
	for _, c := range s.held.all {
		x := c.CrossConnect
		adoptable := c.title == unproven || c.title == foreign && (c.Unmarked || c.Blank)
		if !adoptable || !slices.Contains(adopted, x) && (!c.Unmarked || !slices.Contains(named, x)) {
			continue
		}
		s.claims[x], changed = claim{}, true
		// The caller knows what it has adopted, and need not be told.
		if _, told := s.believed[x]; told {
			s.believed[x] = ours
		}
	}
	if changed {
		s.held = s.hold(s.held.connections())
	}
}

// checkOwner returns an error for a switch that is another node's.
func (h holdings) checkOwner() error {
	if owners := h.otherOwners(); len(owners) > 0 && len(h.ours) == 0 {
		return &crossconnect.WrongSwitchError{Owners: owners}
	}
	return nil
}

// inDoubt reports whether the switch has cross-connects that may be another node's,
// and none that shows it to be ours. Settings of its ports must then wait.
func (h holdings) inDoubt() bool {
	return len(h.ours) == 0 && slices.ContainsFunc(h.all, func(c holding) bool { return c.title == unproven || c.title == anothers })
}

// unmarked returns the foreign cross-connects that would look the same if they were
// ours. One name anywhere in the device shows that it gives names back.
func (h holdings) unmarked() []gmpls.CrossConnect {
	echoes := slices.ContainsFunc(h.all, func(c holding) bool { return !c.Unmarked && !c.Blank })
	b := belief{}
	for _, c := range h.all {
		if c.Unmarked || c.Blank && !echoes {
			b[c.CrossConnect] = c.title
		}
	}
	return b.with(foreign)
}

// otherOwners names the other nodes whose marks are in the device.
func (h holdings) otherOwners() []string {
	names := map[string]bool{}
	for _, c := range h.all {
		if c.title == anothers {
			address, name := CutOwner(c.Owner)
			names[fmt.Sprintf("%q (%s)", name, address)] = true
		}
	}
	return slices.Sorted(maps.Keys(names))
}

// create configures a cross-connect in the tree, with this node's mark.
func create(model Model, tree *datatree.Node, x gmpls.CrossConnect, owner string) (*datatree.Node, error) {
	if marker, ok := model.(MarkModel); ok {
		return marker.CreateFor(tree, x, owner)
	}
	return model.Create(tree, x)
}

// rewriteMarks waits until the device has nothing more urgent to do.
func (s *session) rewriteMarks(ctx context.Context) error {
	if !slices.ContainsFunc(s.changes, (*change).waiting) {
		if err := s.write(ctx, edit{updated: s.staleMarks()}, nil); err != nil {
			s.options.Logger.Warn("the marks of adopted cross-connects could not be made to name this node", "error", err)
		}
	}
	return ctx.Err()
}

// staleMarks returns the leaves that would make our cross-connects name this
// node. Each entry is tried once in a session, as a device may not keep names.
func (s *session) staleMarks() (leaves []*datatree.Node) {
	marker, marks := s.model.(MarkModel)
	owner := s.options.Owner.text()
	for _, c := range s.held.all {
		if !marks || c.title != ours || !c.Configured || c.Unmarked || c.Blank || c.Owner == owner || s.marked[c.CrossConnect] || s.changing(c.CrossConnect) {
			continue
		}
		s.marked[c.CrossConnect] = true
		if leaf := marker.Mark(c.Entry, owner); leaf != nil {
			leaves = append(leaves, leaf)
		}
	}
	return leaves
}

func (s *session) changing(x gmpls.CrossConnect) bool {
	return slices.ContainsFunc(s.changes, func(c *change) bool { return slices.Contains(c.named, x) })
}
