package service

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/gmplsd/gmplsd/gmpls"
)

const (
	// maxName is what SESSION_ATTRIBUTE can carry (RFC 3209 §4.7).
	maxName = 255
	// maxNote bounds an order as its LSPs carry it, in bytes.
	maxNote = 4096
)

// Schemes lists the protection schemes.
func Schemes() []gmpls.Scheme {
	return []gmpls.Scheme{gmpls.OnePlusOne, gmpls.OnePlusOneBidirectional, gmpls.OneForN, gmpls.SharedMesh, gmpls.Segment, gmpls.Span}
}

// Validate checks what can be checked without knowing the network.
func (o Order) Validate() error {
	switch {
	case len(o.Name) > maxName:
		return fmt.Errorf("a service's name may be %d bytes long, and this one has %d", maxName, len(o.Name))
	case !utf8.ValidString(o.Name) || strings.ContainsFunc(o.Name, unicode.IsControl):
		return fmt.Errorf("the service name %q is not printable text", o.Name)
	case o.Protection != "" && !slices.Contains(Schemes(), o.Protection):
		return fmt.Errorf("there is no protection scheme %q", o.Protection)
	case !slices.Contains([]gmpls.Command{"", gmpls.Lockout, gmpls.Force, gmpls.Manual}, o.Command):
		return fmt.Errorf("there is no command %q", o.Command)
	case !slices.Contains([]gmpls.AdminState{"", gmpls.AdminDown, gmpls.AdminTesting}, o.Admin):
		return fmt.Errorf("there is no administrative state %q", o.Admin)
	case o.Class != "" && !slices.Contains(Classes(), o.Class):
		return fmt.Errorf("there is no class %q", o.Class)
	case !slices.Contains([]gmpls.LinkRole{"", gmpls.Adjacency, gmpls.Stitching}, o.Provides):
		return fmt.Errorf("a service can provide an adjacency or a segment, not %q", o.Provides)
	case len(o.note()) > maxNote:
		return fmt.Errorf("the order's settings must fit %d bytes, to travel in its Path", maxNote)
	}
	full := o.spelledOut()
	return firstBroken(slices.Concat(o.classRules(), full.routingRules(), full.protectionRules(), full.recoveryRules(), full.linkRules()))
}

func firstBroken(rules []rule) error {
	for _, rule := range rules {
		if rule.broken {
			return errors.New(rule.why)
		}
	}
	return nil
}

// AutomaticPrefix begins the name of each automatic service, and of no other.
const AutomaticPrefix = "adjacency:"

func (o Order) linkRules() []rule {
	return []rule{
		{strings.HasPrefix(o.Name, AutomaticPrefix) != o.Automatic, "names that begin with " + AutomaticPrefix + " are kept for the adjacencies that nodes make by themselves"},
		{o.Provides != "" && o.OneWay, "a service that provides a link needs both directions"},
		{o.Provides != "" && o.ExtraTraffic, "extra traffic cannot provide a link"},
		{o.Provides != "" && !o.Automatic && (o.FromPort != 0 || o.ToPort != 0), "a service that provides a link has no client ports"},
		{o.Provides == gmpls.Stitching && (o.Restore || o.Protection != ""), "a segment keeps its route and labels: give the recovery to the service that takes it"},
	}
}

// clientRules are those of an overlay client, which knows nothing of the core.
func (o Order) clientRules() []rule {
	const why = "a client node sees nothing of the core, so it cannot ask for "
	return []rule{
		{o.Protection != "" || o.Class != "" || o.Preplanned, why + "protection, a class or a preplanned route: it can ask for restore"},
		{!o.routing().Equal(Order{}) || o.LeastBlocking, why + "a route: leave out via, avoid, diverse-from and routing"},
		{o.Provides != "" || o.ExtraTraffic, why + "a link or for spare capacity"},
	}
}

type rule struct {
	broken bool
	why    string
}

func (o Order) routingRules() []rule {
	avoided := func(node string) bool { return slices.Contains(o.Avoid.Nodes, node) }
	return []rule{
		{o.Name == "", "a service needs a name"},
		{o.To == "", "a service needs a node to go to"},
		{max(o.SetupPriority, o.HoldPriority) >= gmpls.Priorities, "a priority is from 0, the highest, to 7"},
		{o.SetupPriority < o.HoldPriority, "the setup priority cannot be higher than the holding priority: two such services would preempt each other for ever"},
		{avoided(o.To), "the service cannot avoid the node that it goes to"},
		{slices.ContainsFunc(slices.Concat(o.Via, o.StandbyVia), avoided), "a node cannot be both passed and avoided"},
		{repeats(slices.Concat(o.Via, o.StandbyVia, []string{o.To})), "via and standby-via cannot name a node twice, nor the service's end"},
		{o.DiverseFrom != "" && o.DiverseFrom == o.Name, "a service cannot be diverse from itself"},
	}
}

func (o Order) protectionRules() []rule {
	short := func(segment []string) bool { return len(segment) < 2 || repeats(segment) }
	return []rule{
		{len(o.StandbyVia) > 0 && !o.hasStandby() && !o.Preplanned, "standby-via needs a protecting route: 1+1, 1:n, shared-mesh or preplanned restoration"},
		{o.Protection == gmpls.OneForN && o.Group == "", "1:n needs a group: the services of one group share a protecting route"},
		{o.Protection != gmpls.OneForN && o.Group != "", "group needs protection 1:n"},
		{o.Protection != gmpls.Segment && (len(o.Segments) > 0 || o.NodeDetours), "segments and detours need protection segment"},
		{len(o.Segments) > 0 && o.NodeDetours, "detours says how to compute segments, and these are given"},
		{slices.ContainsFunc(o.Segments, short), "a segment needs a branch node and a merge node, and no node twice"},
		{o.Protection == gmpls.OnePlusOneBidirectional && o.OneWay, "1+1-bidirectional needs both directions: a one-way service takes 1+1"},
		{o.LateLabels && o.Protection != gmpls.SharedMesh, "labels can be chosen late only for shared-mesh"},
		{o.ExtraTraffic && o.Protection != "", "extra traffic cannot be protected: it gives way to the protection of others"},
		{o.Command != "" && !o.switches(), "lockout, force and manual need a protecting route: 1+1, 1:n, shared-mesh or segment"},
	}
}

func (o Order) recoveryRules() []rule {
	recovers := o.Restore || o.switches()
	return []rule{
		{o.HoldOff < 0 || o.WaitToRestore < 0, "hold-off and wait-to-restore cannot be negative"},
		{o.Revertive && !recovers, "revertive needs restore or protection: without them the service never leaves its route"},
		{o.HoldOff > 0 && !recovers, "hold-off needs restore or protection: without them there is no recovery to hold off"},
		{o.Preplanned && !o.Restore, "preplanned needs restore"},
		{o.Preplanned && o.hasStandby(), "preplanned restoration cannot back up a protecting route, which is itself the route planned in advance"},
	}
}

func repeats(names []string) bool {
	return len(slices.Compact(slices.Sorted(slices.Values(names)))) < len(names)
}
