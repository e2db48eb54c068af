package ospf

import (
	"slices"

	"github.com/gmplsd/gmplsd/ted/ospf/wire"
)

// requestList is the LSAs of which the neighbour has a more recent version.
type requestList struct {
	wanted map[wire.Key]wire.Header
	// waiting have not been asked for yet, and asked are in the one request
	// that is outstanding. Both may hold keys that are no longer wanted.
	waiting, asked []wire.Key
	retry          retry
}

func (r *requestList) add(h wire.Header) {
	if r.wanted == nil {
		r.wanted = make(map[wire.Key]wire.Header)
	}
	if !r.has(h.Key) {
		r.waiting = append(r.waiting, h.Key)
	}
	r.wanted[h.Key] = h
}

func (r *requestList) has(key wire.Key) bool {
	_, ok := r.wanted[key]
	return ok
}

// offer takes a new version off the list if it is recent enough, and reports
// whether the neighbour may lack it (RFC 2328 §13.3 step 1b).
func (r *requestList) offer(h wire.Header) (lacks bool) {
	theirs, ok := r.wanted[h.Key]
	if !ok {
		return true
	}
	order := h.Compare(theirs)
	if order >= 0 {
		delete(r.wanted, h.Key)
		r.retry.tries = 0
	}
	return order > 0
}

func (r *requestList) clear() {
	r.retry.Stop()
	*r = requestList{retry: r.retry}
}

// continueLoading sends the next request once the last is met (RFC 2328 §10.9).
func (n *neighbour) continueLoading() {
	r := &n.requests
	if len(r.wanted) == 0 {
		r.clear()
		n.handle(loadingDone)
		return
	}
	for len(r.asked) > 0 && !r.has(r.asked[0]) {
		r.asked = r.asked[1:]
	}
	if len(r.asked) == 0 {
		n.sendRequest()
		r.retry.first()
	}
}

func (n *neighbour) repeatRequest() {
	n.sendRequest()
	n.requests.retry.again()
}

func (n *neighbour) sendRequest() {
	r := &n.requests
	r.asked = slices.DeleteFunc(r.asked, func(key wire.Key) bool { return !r.has(key) })
	for ; len(r.waiting) > 0 && len(r.asked) < n.iface.room()/wire.RequestSize; r.waiting = r.waiting[1:] {
		if r.has(r.waiting[0]) {
			r.asked = append(r.asked, r.waiting[0])
		}
	}
	n.send(n.iface.marshal(&wire.Request{Keys: r.asked}))
}

// receiveRequest follows RFC 2328 §10.7. The neighbour repeats a request that
// is not met, so the answer stays off the retransmission list.
func (n *neighbour) receiveRequest(r *wire.Request) {
	found := make([]*lsa, len(r.Keys))
	for k, key := range r.Keys {
		if found[k] = n.iface.find(key); found[k] == nil {
			n.handle(badLSReq)
			return
		}
	}
	n.iface.sendUpdates(n.destination(), found...)
}
