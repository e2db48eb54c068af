package crossconnect

import (
	"fmt"
	"time"

	"github.com/gmplsd/gmplsd/gmpls/timer"
)

// refusalRetry is the wait before a refused removal or switchover is sent again.
const refusalRetry = 5 * time.Second

// Auditor is a Driver that can be asked to read its switch again, in case that
// has changed and not said so.
type Auditor interface {
	// Audit is answered by Synced, or not at all while a batch is unanswered or
	// the switch is out of reach.
	Audit()
}

// Trouble is what is amiss with the hardware. Each part is nil if all is well.
type Trouble struct {
	// Refusal stands while the switch will not make a removal or a switchover.
	Refusal error
	// Drift stands from a reading of the switch that did not show what we had
	// made, until one that does. The difference has been sent again.
	Drift error
	// Ownership is set while the switch has cross-connects that another node
	// made, or may have made.
	Ownership error
}

// impasse is a refused change that cannot be given up.
type impasse struct {
	asked *hold
	retry *timer.Timer
}

func (i *impasse) waits(wanted *hold) bool { return i != nil && i.asked == wanted && i.retry.Running() }

func (s *Switch) stick(out *hold, err error) {
	i := s.stuck[out]
	if i == nil {
		i = &impasse{retry: s.clock.NewTimer(func() { s.touchOutput(out) })}
		s.stuck[out] = i
	}
	i.asked = out.wanted()
	i.retry.StartIdle(refusalRetry)
	s.setTrouble(&s.trouble.Refusal, fmt.Errorf("the switch refuses to change the input of %v: %w", out.endpoint(), err))
}

func (s *Switch) unstick(out *hold) {
	if i := s.stuck[out]; i != nil {
		i.retry.Stop()
		if delete(s.stuck, out); len(s.stuck) == 0 {
			s.setTrouble(&s.trouble.Refusal, nil)
		}
	}
}

// noteDrift takes the outputs that a reading of the switch showed to be wrong.
func (s *Switch) noteDrift(outputs []*hold) {
	var drift error
	if len(outputs) > 0 {
		drift = fmt.Errorf("the switch differed from what was made in %d cross-connects, the first to %v; they were set right",
			len(outputs), outputs[0].endpoint())
	}
	s.setTrouble(&s.trouble.Drift, drift)
}

func (s *Switch) setTrouble(part *error, now error) {
	changed := *part != nil || now != nil
	if *part = now; changed && s.troubled != nil {
		s.troubled(s.trouble)
	}
}
