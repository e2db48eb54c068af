package live

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/gmplsd/gmplsd/internal/lab/labfile"
)

// checkPossible refuses a step before any part of it is taken.
func (l *Lab) checkPossible(action labfile.Action, before survey) error {
	switch a := action.(type) {
	case labfile.Add:
		if len(before.heads(a.Order.Name)) > 0 {
			return fmt.Errorf("there is already a service %q", a.Order.Name)
		}
	case labfile.Crash, labfile.Restart, labfile.Power:
		return errors.New("crash, restart, power-off and power-on need gmplslab run; here, use --processes and kill a daemon yourself")
	case labfile.Isolate, labfile.ControlLoss:
		return errors.New("isolate, rejoin and control-loss need gmplslab run: here the control network is the host's loopback")
	case labfile.Swap, labfile.Verify:
		if l.options.Program != "" {
			return errors.New("swap and verify need LMP Test messages, which a switch driven over gNMI cannot send: leave out --processes")
		}
	}
	return nil
}

// orderFor returns what takes a step over gNMI, or nil if the step is the plant's.
func (l *Lab) orderFor(ctx context.Context, action labfile.Action) func() error {
	switch a := action.(type) {
	case labfile.Add:
		return func() error { return l.operatorOf(a.From).put(ctx, a.Order) }
	case labfile.Delete:
		return l.atHead(ctx, a.Service, func(head *member) error { return head.operator.delete(ctx, a.Service) })
	case labfile.Change:
		return l.atHead(ctx, a.Service, func(head *member) error {
			order, err := head.operator.order(ctx, a.Service, l.file.Modes)
			if err != nil {
				return err
			}
			if err := a.Amend(&order); err != nil {
				return err
			}
			return head.operator.put(ctx, order)
		})
	case labfile.Withdraw:
		return l.atHead(ctx, a.Service, func(head *member) error { return l.operatorOf(a.Node).withdraw(ctx, head.ID, a.Service) })
	case labfile.Verify:
		return func() error { return l.operatorOf(a.Link.Ends[0]).setFlag(ctx, linkPath(a.Link.Name, "verify"), true) }
	case labfile.Drain:
		return func() error { return l.drain(ctx, a) }
	}
	return nil
}

func (l *Lab) operatorOf(n *labfile.Node) *operator {
	return l.members[slices.IndexFunc(l.members, func(m *member) bool { return m.ID == n.ID })].operator
}

// atHead finds a service's head-end only when the order's turn has come.
func (l *Lab) atHead(ctx context.Context, name string, order func(head *member) error) func() error {
	return func() error {
		now := l.survey(ctx)
		switch heads := now.heads(name); len(heads) {
		case 0:
			return errors.Join(fmt.Errorf("there is no service %q", name), now.silence)
		case 1:
			return order(heads[0])
		default:
			return fmt.Errorf("both %s and %s have a service %q: address one of them over gNMI", heads[0].Name, heads[1].Name, name)
		}
	}
}

func (l *Lab) drain(ctx context.Context, d labfile.Drain) (err error) {
	if d.Node != nil {
		return l.operatorOf(d.Node).setFlag(ctx, pathOf("gmpls/node/config/drained"), !d.Undo)
	}
	for _, end := range d.Link.Ends {
		err = cmp.Or(err, l.operatorOf(end).setFlag(ctx, linkPath(d.Link.Name, "drained"), !d.Undo))
	}
	return err
}
