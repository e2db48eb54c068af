package simhw

import (
	"errors"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
)

// ErrNoReply stands for the reply that LoseReplies took away. It does not say
// whether the batch took effect.
var ErrNoReply = errors.New("the switch did not reply")

// faults is how a switch misbehaves. It outlasts any controller.
type faults struct {
	refusing, unreachable bool
	lag                   time.Duration
	repliesToLose         int
}

// Refuse says whether the switch is to refuse every batch that has a new
// cross-connect. Removals still work.
func (s *Switch) Refuse(refuse bool) { s.refusing = refuse }

// Lag makes each batch from now on take so much longer to take effect and be
// answered. Zero ends that. Batches keep their order.
func (s *Switch) Lag(extra time.Duration) { s.lag = max(extra, 0) }

// Lagging reports whether Lag is in force.
func (s *Switch) Lagging() bool { return s.lag > 0 }

// LoseReplies has the next so many Asked batches end in ErrNoReply, whatever
// became of them. Zero ends that.
func (s *Switch) LoseReplies(batches int) { s.repliesToLose = batches }

// LosesReply is for an agent that answers a batch itself. It reports whether
// that reply is one to lose, and counts it.
func (s *Switch) LosesReply() bool {
	if s.repliesToLose <= 0 {
		return false
	}
	s.repliesToLose--
	return true
}

func (s *Switch) reply(batch Batch, err error) error {
	if batch.Asked && s.LosesReply() {
		return ErrNoReply
	}
	return err
}

// SetReachable drops or restores the connection to the listener, which is to
// act as if it heard nothing meanwhile. Light, and the batches that were sent,
// carry on.
func (s *Switch) SetReachable(reachable bool) {
	if s.unreachable != reachable {
		return
	}
	s.unreachable = !reachable
	if s.listener.Reachable != nil {
		s.listener.Reachable(reachable)
	}
	s.changed()
}

// Reachable reports whether the connection to the listener works.
func (s *Switch) Reachable() bool { return !s.unreachable }

// Reboot takes the power away for a while, so that the switch comes back empty.
// A switch that is off stays off.
func (s *Switch) Reboot(downFor time.Duration) {
	if s.off {
		return
	}
	s.PowerOff()
	powerCuts := s.powerCuts
	s.plant.clock.After(downFor, func() {
		if s.powerCuts == powerCuts {
			s.PowerOn()
		}
	})
}

// ChangeByHand removes and adds cross-connects at once, as a person at the
// switch's console would. If the fabric refuses, nothing changes, and that is
// no Violation.
func (s *Switch) ChangeByHand(remove, add []gmpls.CrossConnect) error {
	if s.off {
		return errors.New("switch " + s.Name() + " has no power")
	}
	batch := Batch{Remove: remove, Add: add}
	change, err := s.plan(batch)
	if err == nil {
		s.commit(change, batch)
	}
	return err
}
