package northbound

import (
	"errors"
	"io"
	"iter"
	"math"
	"slices"
	"time"
	"unique"

	"github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/gmplsd/gmplsd/internal/northbound/tree"
)

const (
	// minInterval is the least time between samples, or between heartbeats.
	minInterval = 100 * time.Millisecond
	// Counters announce no change, so they are looked at this often.
	onChangeCounterInterval      = time.Second
	targetDefinedCounterInterval = 10 * time.Second
)

// subscription is one path of a subscriber.
type subscription struct {
	query
	// onChange follows every version of the tree.
	onChange bool
	// sample sends what has changed, and resend everything.
	sample, resend schedule

	// wording is the same for subscriptions that are told of a change in the same bytes.
	wording unique.Handle[string]
	// sent is the published root that the client has, and counters the latest
	// for it. They have no leaf in common.
	sent, counters *tree.Node
}

// held returns all that the client has.
func (s *subscription) held() *tree.Node { return s.sent.Merge(s.counters) }

// schedule is something that is done at intervals, or with none never.
type schedule struct {
	interval time.Duration
	next     time.Time
}

// due reports whether it is time, and if so moves on. Missed turns are dropped.
func (s *schedule) due(now time.Time) bool {
	if s.interval == 0 || now.Before(s.next) {
		return false
	}
	s.next = now.Add(s.interval - now.Sub(s.next)%s.interval)
	return true
}

// newSubscription reads the modes of gNMI §3.5.1.5.2.
func newSubscription(list *gnmi.SubscriptionList, wanted *gnmi.Subscription) (*subscription, error) {
	q, err := newQuery(list.GetPrefix(), wanted.GetPath(), list.GetEncoding())
	sub := &subscription{query: q}
	if err != nil || list.GetMode() != gnmi.SubscriptionList_STREAM {
		return sub, err
	}
	for _, ns := range []uint64{wanted.GetSampleInterval(), wanted.GetHeartbeatInterval()} {
		if ns != 0 && ns < uint64(minInterval) || ns > math.MaxInt64 {
			return nil, status.Errorf(codes.InvalidArgument, "%v: an interval of %d ns is unsupported: the least is %v", q, ns, minInterval)
		}
	}
	sample := time.Duration(wanted.GetSampleInterval())
	sub.resend.interval = time.Duration(wanted.GetHeartbeatInterval())
	switch mode := wanted.GetMode(); {
	case mode == gnmi.SubscriptionMode_SAMPLE && wanted.GetSuppressRedundant():
		sub.sample.interval = max(sample, minInterval)
	case mode == gnmi.SubscriptionMode_SAMPLE:
		sub.resend.interval = max(sample, minInterval)
	case mode == gnmi.SubscriptionMode_ON_CHANGE:
		sub.onChange, sub.sample.interval = true, onChangeCounterInterval
	case mode == gnmi.SubscriptionMode_TARGET_DEFINED && sample == 0:
		sub.onChange, sub.sample.interval = true, targetDefinedCounterInterval
	case mode == gnmi.SubscriptionMode_TARGET_DEFINED:
		return nil, status.Errorf(codes.InvalidArgument, "%v: TARGET_DEFINED takes no sample_interval: use SAMPLE", q)
	default:
		return nil, status.Errorf(codes.InvalidArgument, "%v: there is no mode %v", q, mode)
	}
	if sub.onChange && !q.hasCounters {
		sub.sample.interval = 0
	}
	sub.wording, err = wordingOf(list, wanted.GetPath())
	return sub, err
}

// follow serves the mode STREAM until the client leaves.
func (c *subscriber) follow(updatesOnly bool) error {
	latest, changes := c.server.view.watch(slices.ContainsFunc(c.subscriptions, func(s *subscription) bool {
		return s.Touches(lspSchema, crossConnectSchema)
	}))
	defer changes.close()
	if err := c.synchronise(latest, updatesOnly); err != nil {
		return err
	}
	start := time.Now()
	for _, sub := range c.subscriptions {
		sub.sample.next, sub.resend.next = start.Add(sub.sample.interval), start.Add(sub.resend.interval)
	}
	// This ends with the call, which cancels its Recv.
	interrupted := make(chan error, 1)
	go func() {
		if _, err := c.stream.Recv(); err == nil {
			interrupted <- errOutOfOrder
		} else if !errors.Is(err, io.EOF) {
			interrupted <- err
		}
	}()

	timer := time.NewTimer(c.untilDue())
	defer timer.Stop()
	for {
		select {
		case <-changes.ready:
		case <-timer.C:
		case err := <-interrupted:
			return err
		case <-c.stream.Context().Done():
			return statusOf(c.stream.Context().Err())
		}
		for _, n := range changes.take() {
			if err := c.sendChanges(n); err != nil {
				return err
			}
			latest = n.root
		}
		if err := c.sendDue(latest); err != nil {
			return err
		}
		timer.Reset(c.untilDue())
	}
}

func (c *subscriber) untilDue() time.Duration {
	wait := time.Duration(math.MaxInt64)
	for _, sub := range c.subscriptions {
		for _, s := range []schedule{sub.sample, sub.resend} {
			if s.interval != 0 {
				wait = min(wait, time.Until(s.next))
			}
		}
	}
	return wait
}

func (c *subscriber) sendChanges(n *news) error {
	for _, sub := range c.subscriptions {
		if !sub.onChange {
			continue
		}
		if err := c.sendAll(n.responsesFor(sub)); err != nil {
			return err
		}
		sub.sent = n.root
	}
	return nil
}

func (c *subscriber) sendDue(root *tree.Node) (err error) {
	for _, sub := range c.subscriptions {
		now := time.Now()
		sample, resend := sub.sample.due(now), sub.resend.due(now)
		if !sample && !resend {
			continue
		}
		before := sub.held()
		if sub.counters, err = c.server.counters(c.stream.Context(), sub.query); err != nil {
			return err
		}
		sub.sent = root
		if err := c.send(sub.query, sub.sampled(before, resend), now); err != nil {
			return err
		}
	}
	return nil
}

// sampled yields what has changed since an earlier root or, for everything,
// what has gone since then and all that there is now.
func (s *subscription) sampled(before *tree.Node, everything bool) iter.Seq[tree.Match] {
	return func(yield func(tree.Match) bool) {
		now := s.held()
		for m := range s.Diff(before, now) {
			m.Skipped = 0 // The client asked for no more than samples.
			if (!everything || m.Node == nil) && !yield(m) {
				return
			}
		}
		if everything {
			s.Diff(nil, now)(yield)
		}
	}
}
