package device

import (
	"fmt"
	"maps"
	"slices"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/drivers/datatree"
	"github.com/gmplsd/gmplsd/gmpls"
)

// holdings are the cross-connects that a device listed in one read.
type holdings struct {
	all  []Connection
	ours map[gmpls.CrossConnect][]Connection
}

func hold(all []Connection) holdings {
	h := holdings{all: all, ours: map[gmpls.CrossConnect][]Connection{}}
	for _, c := range all {
		if c.Ours {
			h.ours[c.CrossConnect] = append(h.ours[c.CrossConnect], c)
		}
	}
	return h
}

func (h holdings) configured(x gmpls.CrossConnect) bool {
	return slices.ContainsFunc(h.ours[x], func(c Connection) bool { return c.Configured })
}

func (h holdings) switched(x gmpls.CrossConnect) bool {
	return slices.ContainsFunc(h.ours[x], func(c Connection) bool { return c.Switched })
}

func (h holdings) working(x gmpls.CrossConnect) bool {
	return slices.ContainsFunc(h.ours[x], func(c Connection) bool { return c.Configured && c.Switched && !c.Down })
}

func (h holdings) absent(x gmpls.CrossConnect) bool { return len(h.ours[x]) == 0 }

// stillborn returns our entries that have no state, and so carry nothing.
func (h holdings) stillborn() []*datatree.Node {
	live := map[*datatree.Node]bool{}
	for _, c := range h.all {
		live[c.Entry] = live[c.Entry] || c.Switched
	}
	var entries []*datatree.Node
	for _, c := range h.all {
		if c.Ours && !live[c.Entry] {
			entries = append(entries, c.Entry)
		}
	}
	return entries
}

// occupants returns what is in each entry that is not to be deleted, by its path.
func (h holdings) occupants(deleted []*datatree.Node) map[string]gmpls.CrossConnect {
	occupants := make(map[string]gmpls.CrossConnect, len(h.all))
	for _, c := range h.all {
		if !slices.Contains(deleted, c.Entry) {
			occupants[c.Entry.String()] = c.CrossConnect
		}
	}
	return occupants
}

// checkOutputs returns an error if a batch would put a second signal on an
// output. Not every device would say so itself.
func (h holdings) checkOutputs(batch crossconnect.Batch) error {
	for i, x := range batch.Add {
		for _, c := range h.all {
			switch {
			case !collide(c.Out, x.Out):
			case !c.Ours:
				return fmt.Errorf("cannot make %v: someone else made %v", x, c.CrossConnect)
			case c.CrossConnect != x && !slices.Contains(batch.Remove, c.CrossConnect):
				return fmt.Errorf("cannot make %v: the output is taken by %v", x, c.CrossConnect)
			}
		}
		for _, other := range batch.Add[:i] {
			if other != x && collide(other.Out, x.Out) {
				return fmt.Errorf("cannot make both %v and %v", other, x)
			}
		}
	}
	return nil
}

// belief is what a Synced says of cross-connects.
type belief struct{ ours, foreign map[gmpls.CrossConnect]bool }

func (h holdings) belief() belief {
	b := belief{ours: map[gmpls.CrossConnect]bool{}, foreign: map[gmpls.CrossConnect]bool{}}
	for _, c := range h.all {
		if !c.Ours {
			b.foreign[c.CrossConnect] = true
		} else if c.Switched {
			b.ours[c.CrossConnect] = true
		}
	}
	return b
}

func (b belief) equal(other belief) bool {
	return maps.Equal(b.ours, other.ours) && maps.Equal(b.foreign, other.foreign)
}

func (b belief) apply(batch crossconnect.Batch) {
	for _, x := range batch.Remove {
		delete(b.ours, x)
	}
	for _, x := range batch.Add {
		b.ours[x] = true
	}
}

func sorted(set map[gmpls.CrossConnect]bool) []gmpls.CrossConnect {
	return slices.SortedFunc(maps.Keys(set), gmpls.CrossConnect.Compare)
}
