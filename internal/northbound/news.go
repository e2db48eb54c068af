package northbound

import (
	"iter"
	"slices"
	"sync"
	"time"
	"unique"
	"weak"

	"github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	"github.com/gmplsd/gmplsd/internal/northbound/tree"
)

// maxShared limits the bytes of one change that are held for all subscribers.
// Each makes a larger one for itself, a notification at a time.
const maxShared = 16 << 20

// news is a version of the tree on its way to the subscribers. Of those that ask
// the same and have the same, only the first finds the difference and encodes it.
type news struct {
	root *tree.Node
	at   time.Time

	mutex    sync.Mutex
	editions map[audience]*edition
}

// audience is the subscriptions that are sent the same bytes.
type audience struct {
	wording unique.Handle[string]
	sent    *tree.Node
}

// edition keeps what it encoded only until the garbage is collected, so that the
// backlog of a subscriber that has stalled takes no room.
type edition struct {
	mutex    sync.Mutex
	encoded  weak.Pointer[[]*gnmi.SubscribeResponse]
	unshared bool
}

// wordingOf returns all of a request that bears on the bytes of its answers.
func wordingOf(list *gnmi.SubscriptionList, path *gnmi.Path) (unique.Handle[string], error) {
	text, err := proto.MarshalOptions{Deterministic: true}.Marshal(&gnmi.SubscriptionList{
		Prefix: list.GetPrefix(), Encoding: list.GetEncoding(), Subscription: []*gnmi.Subscription{{Path: path}},
	})
	if err != nil {
		err = status.Errorf(codes.InvalidArgument, "the subscription is malformed: %v", err)
	}
	return unique.Make(string(text)), err
}

// responsesFor returns those that bring a subscription to this version.
func (n *news) responsesFor(sub *subscription) iter.Seq[*gnmi.SubscribeResponse] {
	e := n.editionFor(audience{sub.wording, sub.sent})
	e.mutex.Lock()
	defer e.mutex.Unlock()
	if encoded := e.encoded.Value(); encoded != nil {
		return slices.Values(*encoded)
	}
	responses := sub.responses(sub.Diff(sub.sent, n.root), n.at)
	if !e.unshared {
		if encoded, ok := encode(responses); ok {
			e.encoded = weak.Make(&encoded)
			return slices.Values(encoded)
		}
		e.unshared = true
	}
	return responses
}

func (n *news) editionFor(a audience) *edition {
	n.mutex.Lock()
	defer n.mutex.Unlock()
	if n.editions == nil {
		n.editions = map[audience]*edition{}
	}
	if n.editions[a] == nil {
		n.editions[a] = &edition{}
	}
	return n.editions[a]
}

// encode returns messages that hold their bytes as unknown fields, which
// protobuf writes out as they are. It is not ok if they are too large to keep.
func encode(responses iter.Seq[*gnmi.SubscribeResponse]) (encoded []*gnmi.SubscribeResponse, ok bool) {
	size := 0
	for response := range responses {
		wire, err := proto.Marshal(response)
		if size += len(wire); err != nil || size > maxShared {
			return nil, false // Send will give any error to the client.
		}
		ready := &gnmi.SubscribeResponse{}
		ready.ProtoReflect().SetUnknown(wire)
		encoded = append(encoded, ready)
	}
	return encoded, true
}
