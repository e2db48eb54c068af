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
	all  []holding
	ours map[gmpls.CrossConnect][]Connection
}

// holding is a cross-connect, and whose it is.
type holding struct {
	Connection
	title title
}

func (h holdings) connections() (all []Connection) {
	for _, c := range h.all {
		all = append(all, c.Connection)
	}
	return all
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

// inputs returns those of our cross-connects that come from a line, as a Model has them.
func (h holdings) inputs() (inputs []gmpls.Endpoint) {
	for _, c := range h.all {
		if input := OnDevice(c.In); c.title >= unproven && !IsClient(input.Port) {
			inputs = append(inputs, input)
		}
	}
	return inputs
}

func (h holdings) othersEntries() (entries []*datatree.Node) {
	for _, c := range h.all {
		if c.title != ours {
			entries = append(entries, c.Entry)
		}
	}
	return entries
}

// occupants returns what is in each entry, by its path.
func (h holdings) occupants() map[string]Connection {
	occupants := make(map[string]Connection, len(h.all))
	for _, c := range h.all {
		occupants[c.Entry.String()] = c.Connection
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
			case c.title != ours:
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
type belief map[gmpls.CrossConnect]title

func (h holdings) belief() belief {
	b := belief{}
	for _, c := range h.all {
		b[c.CrossConnect] = c.title
	}
	return b
}

func (b belief) apply(batch crossconnect.Batch) {
	for _, x := range batch.Remove {
		if b[x] == ours {
			delete(b, x)
		}
	}
	for _, x := range batch.Add {
		b[x] = ours
	}
}

// with returns the cross-connects that have any of the titles, sorted.
func (b belief) with(titles ...title) []gmpls.CrossConnect {
	return slices.DeleteFunc(slices.SortedFunc(maps.Keys(b), gmpls.CrossConnect.Compare), func(x gmpls.CrossConnect) bool {
		return !slices.Contains(titles, b[x])
	})
}
