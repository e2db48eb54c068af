package labfile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/internal/document"
	"github.com/gmplsd/gmplsd/internal/topology"
)

// demandWaitToRestore is short, so that services soon revert between cuts.
const demandWaitToRestore = 2 * time.Second

// The recoveries of a demand that are not protection schemes.
const (
	noRecovery = "none"
	restore    = "restore"
	preplanned = "preplanned"
)

// Recoveries lists the values of Options.Recovery.
func Recoveries() []string {
	names := []string{noRecovery, restore, preplanned}
	for _, scheme := range service.Schemes() {
		names = append(names, string(scheme))
	}
	return names
}

func (r *reader) demand(v *document.Value) error {
	var from, to *Node
	var name string
	err := v.Mapping("a demand", document.Keys{
		"name": document.Into(&name, document.Name),
		"from": document.Into(&from, r.knownNode),
		"to":   document.Into(&to, r.knownNode),
	})
	if err = cmp.Or(err, v.Require("a demand", "from", "to")); err != nil {
		return err
	}
	if from == to {
		return v.Errorf("a demand cannot go from %s to itself", from.Name)
	}
	r.Demands = append(r.Demands, topology.Demand{Name: cmp.Or(name, from.Name+"_"+to.Name), From: from.Name, To: to.Name, At: v.Position})
	return nil
}

func (r *reader) orderDemands(recovery string, every uint) error {
	if !slices.Contains(Recoveries(), recovery) {
		return fmt.Errorf("there is no protection %q: choose from %s", recovery, strings.Join(Recoveries(), ", "))
	}
	names := topology.Names{}
	for i, demand := range r.Demands {
		if uint(i)%every != 0 {
			continue
		}
		add := Add{From: r.nodes[demand.From], To: r.nodes[demand.To], Order: demandOrder(names.Unique(demand.Name), demand.To, recovery)}
		if err := add.Order.Validate(); err != nil {
			return demand.At.Errorf("%v", err)
		}
		if err := r.order(demand.At, add); err != nil {
			return err
		}
		r.Steps = append(r.Steps, Step{demand.At, add})
	}
	return nil
}

// demandOrder gives each scheme nothing to fall back on, so that they compare.
func demandOrder(name, to, recovery string) service.Order {
	order := service.NewOrder(name, to)
	switch recovery {
	case noRecovery:
		return order
	case string(gmpls.Span):
		order.Protection = gmpls.Span
		return order
	case restore, preplanned:
		order.Restore, order.Preplanned = true, recovery == preplanned
	case string(gmpls.OneForN):
		order.Protection, order.Group = gmpls.OneForN, to
	default:
		order.Protection = gmpls.Scheme(recovery)
	}
	order.Revertive, order.WaitToRestore = true, demandWaitToRestore
	return order
}
