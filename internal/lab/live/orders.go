package live

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/gmplsd/gmplsd/internal/lab/labfile"
)

var errNoBackups = errors.New("backup and disk: old need gmplslab run: here, crash the controller and copy its store yourself")

// checkPossible refuses a step before any part of it is taken.
func (l *Lab) checkPossible(action labfile.Action, before survey) error {
	switch a := action.(type) {
	case labfile.Add:
		if len(before.heads(a.Order.Name)) > 0 {
			return fmt.Errorf("there is already a service %q", a.Order.Name)
		}
	case labfile.Crash:
		if !l.runs(l.memberOf(a.Node)) {
			return fmt.Errorf("the controller of %s is stopped already, or was started by someone else", a.Node.Name)
		}
	case labfile.Backup:
		return errNoBackups
	case labfile.Restart:
		if a.Disk == labfile.DiskOld {
			return errNoBackups
		}
	case labfile.Power:
		return errors.New("power-off and power-on need gmplslab run; here there are crash, restart and reboot")
	case labfile.Isolate, labfile.ControlLoss, labfile.ControlDelay, labfile.ControlJitter, labfile.ControlDuplicates,
		labfile.ControlMTU, labfile.ControlReach:
		return errors.New("isolate, rejoin and the control- steps need gmplslab run: here the control network is the host's loopback")
	case labfile.Hurried:
		return errors.New("next-in needs gmplslab run: real time cannot place a step so exactly; use together, or wait")
	case labfile.MendAll, labfile.DeleteAll:
		return errors.New("mend-all and delete-all need gmplslab run: here others may have drained and ordered too, so name each link or service")
	}
	return nil
}

// orderFor returns what takes a step at a daemon, or nil if the step is the plant's.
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
	case labfile.Restart:
		return func() error { return l.restart(ctx, l.memberOf(a.Node), a.Disk == labfile.DiskLost) }
	case labfile.Verify:
		return func() error { return l.operatorOf(a.Link.Ends[0]).setFlag(ctx, linkPath(a.Link.Name, "verify"), true) }
	case labfile.Drain:
		return func() error { return l.drain(ctx, a) }
	}
	return nil
}

func (l *Lab) operatorOf(n *labfile.Node) *operator { return l.memberOf(n).operator }

func (l *Lab) memberOf(n *labfile.Node) *member {
	return l.members[slices.IndexFunc(l.members, func(m *member) bool { return m.ID == n.ID })]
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
