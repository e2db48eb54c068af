package agent

import (
	"cmp"
	"errors"
	"io"
	"time"

	"github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
)

// Subscribe serves ONCE, POLL and STREAM subscriptions (gNMI §3.5). Each reads
// the switch at its own pace, so a slow client sees changes coalesced and never
// delays the plant.
func (a *Agent) Subscribe(call gnmi.GNMI_SubscribeServer) error {
	if err := a.admit(call.Context()); err != nil {
		return err
	}
	request, err := call.Recv()
	if err != nil {
		return endOf(err)
	}
	list := request.GetSubscribe()
	s := &subscriber{agent: a, call: call}
	if s.feeds, err = a.feeds(list); err != nil {
		return err
	}
	if err := a.onLoop(func() { s.contact = a.store.contact }); err != nil {
		return err
	}
	changed, err := s.sendAll(list.GetUpdatesOnly())
	switch {
	case err != nil || list.GetMode() == gnmi.SubscriptionList_ONCE:
		return err
	case list.GetMode() == gnmi.SubscriptionList_POLL:
		return s.poll()
	default:
		return s.stream(changed)
	}
}

func endOf(err error) error {
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

func (a *Agent) feeds(list *gnmi.SubscriptionList) ([]*feed, error) {
	if len(list.GetSubscription()) == 0 {
		return nil, status.Error(codes.InvalidArgument, "the first request must be a list of subscriptions")
	}
	if _, known := gnmi.SubscriptionList_Mode_name[int32(list.GetMode())]; !known {
		return nil, status.Errorf(codes.InvalidArgument, "there is no mode %v", list.GetMode())
	}
	if err := cmp.Or(a.quirks.Load().admitSubscription(list), a.checkEncoding(list.GetEncoding()), checkNoModels(list.GetUseModels())); err != nil {
		return nil, err
	}
	var feeds []*feed
	for _, subscription := range list.GetSubscription() {
		q, err := a.parse(list.GetPrefix(), subscription.GetPath(), codes.Unimplemented)
		if err != nil {
			return nil, err
		}
		f := &feed{query: q, encoding: list.GetEncoding()}
		if list.GetMode() == gnmi.SubscriptionList_STREAM {
			if err := f.schedule(subscription, time.Now()); err != nil {
				return nil, err
			}
		}
		feeds = append(feeds, f)
	}
	return feeds, nil
}

type subscriber struct {
	agent   *Agent
	call    gnmi.GNMI_SubscribeServer
	feeds   []*feed
	contact *contact
}

// sendAll sends every leaf, unless quiet, and then a sync_response.
func (s *subscriber) sendAll(quiet bool) (<-chan struct{}, error) {
	tree, changed, err := s.agent.tree()
	if err != nil {
		return nil, err
	}
	for _, f := range s.feeds {
		if notification := f.advance(tree, true); !quiet {
			if err := s.send(f, notification); err != nil {
				return nil, err
			}
		}
	}
	return changed, s.call.Send(&gnmi.SubscribeResponse{Response: &gnmi.SubscribeResponse_SyncResponse{SyncResponse: true}})
}

func (s *subscriber) send(f *feed, change *gnmi.Notification) error {
	for _, n := range s.agent.quirks.Load().packets(f, change) {
		if len(n.Update)+len(n.Delete) == 0 && !n.Atomic {
			continue
		}
		if err := s.call.Send(&gnmi.SubscribeResponse{Response: &gnmi.SubscribeResponse_Update{Update: n}}); err != nil {
			return err
		}
	}
	return nil
}

func (s *subscriber) poll() error {
	for {
		request, err := s.call.Recv()
		if err != nil {
			return endOf(err)
		}
		if request.GetPoll() == nil {
			return status.Error(codes.InvalidArgument, "only a poll may follow a POLL subscription")
		}
		if _, err := s.sendAll(false); err != nil {
			return err
		}
	}
}

func (s *subscriber) stream(changed <-chan struct{}) error {
	// Recv returns when the call ends, so this goroutine does not outlive it.
	unwanted := make(chan struct{})
	go func() {
		if _, err := s.call.Recv(); err == nil {
			close(unwanted)
		}
	}()
	for {
		select {
		case <-changed:
		case <-s.nextDue():
		case <-s.contact.lost:
			return s.contact.why
		case <-unwanted:
			return status.Error(codes.InvalidArgument, "nothing may follow a STREAM subscription")
		case <-s.call.Context().Done():
			return status.FromContextError(s.call.Context().Err()).Err()
		}
		tree, next, err := s.agent.tree()
		if err != nil {
			return err
		}
		changed = next
		now := time.Now()
		for _, f := range s.feeds {
			silent := f.sample.interval == 0 && s.agent.quirks.Load().SilentOnChange
			if due, whole := f.due(now); due && !silent {
				if err := s.send(f, f.advance(tree, whole)); err != nil {
					return err
				}
			}
		}
	}
}

// nextDue fires at the first sample or heartbeat, or never if there is none.
func (s *subscriber) nextDue() <-chan time.Time {
	var first time.Time
	for _, f := range s.feeds {
		for _, p := range []period{f.sample, f.heartbeat} {
			if p.interval > 0 && (first.IsZero() || p.next.Before(first)) {
				first = p.next
			}
		}
	}
	if first.IsZero() {
		return nil
	}
	return time.After(time.Until(first))
}
