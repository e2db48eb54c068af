package agent

import (
	"cmp"
	"math"
	"time"

	"github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/gmplsd/gmplsd/drivers/datatree"
)

// shortestInterval is that of samples and heartbeats. A sample_interval of zero
// asks for it (gNMI §3.5.1.5.2).
const shortestInterval = 10 * time.Millisecond

// feed is one subscribed path, and what its client has been told.
type feed struct {
	query
	encoding gnmi.Encoding
	// sample has no interval for ON_CHANGE.
	sample, heartbeat period
	suppressRedundant bool
	// told is the tree as of the last notification.
	told *datatree.Node
}

type period struct {
	interval time.Duration
	next     time.Time
}

func every(nanoseconds uint64, now time.Time) (period, error) {
	interval := time.Duration(min(nanoseconds, math.MaxInt64))
	if interval != 0 && interval < shortestInterval {
		return period{}, status.Errorf(codes.InvalidArgument, "an interval of %v is too short: the least is %v", interval, shortestInterval)
	}
	return period{interval, now.Add(interval)}, nil
}

// elapsed reports whether the period is over, and if so begins the next.
func (p *period) elapsed(now time.Time) bool {
	if p.interval == 0 || now.Before(p.next) {
		return false
	}
	p.next = now.Add(p.interval - now.Sub(p.next)%p.interval)
	return true
}

// schedule reads the mode of a STREAM subscription. Every value here moves in
// steps, so TARGET_DEFINED is ON_CHANGE.
func (f *feed) schedule(s *gnmi.Subscription, now time.Time) (err error) {
	if f.heartbeat, err = every(s.GetHeartbeatInterval(), now); err != nil {
		return err
	}
	switch s.GetMode() {
	case gnmi.SubscriptionMode_ON_CHANGE, gnmi.SubscriptionMode_TARGET_DEFINED:
		return nil
	case gnmi.SubscriptionMode_SAMPLE:
		f.suppressRedundant = s.GetSuppressRedundant()
		f.sample, err = every(cmp.Or(s.GetSampleInterval(), uint64(shortestInterval)), now)
		return err
	default:
		return status.Errorf(codes.InvalidArgument, "there is no subscription mode %v", s.GetMode())
	}
}

// due says whether to notify now, and whether of unchanged leaves too.
func (f *feed) due(now time.Time) (due, whole bool) {
	sample, heartbeat := f.sample.elapsed(now), f.heartbeat.elapsed(now)
	return sample || heartbeat || f.sample.interval == 0, heartbeat || sample && !f.suppressRedundant
}

// advance returns what the client must hear to know the tree.
func (f *feed) advance(tree *datatree.Node, whole bool) *gnmi.Notification {
	notification := f.notification()
	if f.told != nil {
		for _, node := range f.told.Find(f.elems) {
			for _, gone := range node.Without(tree.Counterpart(node)) {
				notification.Delete = append(notification.Delete, f.pathOf(gone))
			}
		}
	}
	for _, node := range tree.Find(f.elems) {
		for leaf := range node.Leaves() {
			if whole || !leaf.Equal(f.told.Counterpart(leaf)) {
				notification.Update = append(notification.Update, f.update(leaf, f.encoding))
			}
		}
	}
	f.told = tree
	return notification
}
