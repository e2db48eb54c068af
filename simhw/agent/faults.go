package agent

import (
	"context"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/gmplsd/gmplsd/simhw"
)

// outage says why the switch takes no calls, if it takes none.
func outage(hardware *simhw.Switch) error {
	switch {
	case !hardware.Powered():
		return status.Error(codes.Unavailable, "the switch has no power")
	case !hardware.Reachable():
		return status.Error(codes.Unavailable, "the switch has dropped the connection")
	}
	return nil
}

// contact ends the calls that began before an outage, however short that was.
type contact struct {
	lost chan struct{}
	// why is set once lost is closed.
	why error
}

func newContact() *contact { return &contact{lost: make(chan struct{})} }

func (c *contact) lose(why error) {
	c.why = why
	close(c.lost)
}

// withheld is the reply to a Set. The zero value goes at once.
type withheld struct {
	contact *contact
	// until is nil for a reply that is lost.
	until <-chan struct{}
}

// withhold loses a reply, or keeps it until a lagging fabric has switched.
func (s *store) withhold(switched <-chan struct{}) withheld {
	switch {
	case s.hardware.LosesReply():
		return withheld{contact: s.contact}
	case s.hardware.Lagging():
		return withheld{s.contact, switched}
	}
	return withheld{}
}

func (w withheld) wait(ctx context.Context) error {
	if w.contact == nil {
		return nil
	}
	select {
	case <-w.until:
		return nil
	case <-w.contact.lost:
		return w.contact.why
	case <-ctx.Done():
		return status.FromContextError(ctx.Err()).Err()
	}
}
