package northbound

import (
	"context"
	"sync/atomic"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
)

// While anything is being set up, telling subscribers of a change is put off by
// so much for each of them, so that a crowd takes no processor from signalling.
const (
	patienceEach = 2 * time.Millisecond
	maxPatience  = 250 * time.Millisecond
)

// setups follows what is being set up. The view's mutex guards all but await.
type setups struct {
	services map[string]struct{}
	lsps     map[gmpls.LSPID]struct{}
	// lull is nil while there is none, and is closed when the last has ended.
	lull atomic.Pointer[chan struct{}]
}

func mark[K comparable](set map[K]struct{}, key K, member bool) {
	if delete(set, key); member {
		set[key] = struct{}{}
	}
}

// review is called after the marks of one change.
func (s *setups) review() {
	switch lull, busy := s.lull.Load(), len(s.services)+len(s.lsps) > 0; {
	case busy && lull == nil:
		s.lull.Store(new(make(chan struct{})))
	case !busy && lull != nil:
		s.lull.Store(nil)
		close(*lull)
	}
}

// await returns once nothing is being set up, or at the deadline.
func (s *setups) await(ctx context.Context, deadline time.Time) {
	if lull := s.lull.Load(); lull != nil {
		select {
		case <-*lull:
		case <-time.After(time.Until(deadline)):
		case <-ctx.Done():
		}
	}
}
