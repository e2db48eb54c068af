package ospf

import "github.com/gmplsd/gmplsd/ted/ospf/wire"

const (
	descriptionOptions = wire.OptionExternal | wire.OptionOpaque
	negotiationFlags   = wire.FlagInit | wire.FlagMore | wire.FlagMaster
)

// exchange is the state of the Database Description packets of one adjacency.
type exchange struct {
	master   bool
	sequence uint32
	summary  []wire.Key // still to be described
	received descriptionID
	sent     []byte // the last packet
	sentAll  bool   // whether that had the M-bit clear
	retry    retry
}

// descriptionID is what makes two descriptions duplicates (RFC 2328 §10.6).
type descriptionID struct {
	flags    wire.DescriptionFlags
	options  wire.Options
	sequence uint32
}

func identify(d *wire.Description) descriptionID {
	return descriptionID{d.Flags & negotiationFlags, d.Options, d.Sequence}
}

func (x *exchange) clear() {
	x.retry.Stop()
	*x = exchange{sequence: x.sequence, retry: x.retry}
}

// beginNegotiation claims to be master. The claim is sent after the input in
// hand, which may already prove it wrong.
func (n *neighbour) beginNegotiation() {
	x := &n.exchange
	x.master = true
	x.sequence++
	x.sent = n.marshalDescription(negotiationFlags, nil)
	x.retry.tries = 0
	x.retry.wait(0)
}

func (n *neighbour) repeatDescription() {
	n.send(n.exchange.sent)
	n.exchange.retry.again()
}

// listDatabase fills the database summary list (RFC 2328 §10.3, RFC 5250 §3.2).
func (n *neighbour) listDatabase() {
	for _, d := range n.iface.databases() {
		for _, key := range d.keys() {
			switch l := d.lsas[key]; {
			case !n.understands(key.Type):
			case l.isFlushed():
				n.enqueue(l)
			default:
				n.exchange.summary = append(n.exchange.summary, key)
			}
		}
	}
}

// receiveDescription follows RFC 2328 §10.6.
func (n *neighbour) receiveDescription(d *wire.Description) {
	if int(d.MTU) > n.iface.MTU {
		n.engine.counters.Dropped.MTU++
		return
	}
	n.handle(twoWayReceived)
	switch x := &n.exchange; {
	case n.state == TwoWay:
	case n.state == ExStart:
		n.negotiate(d)
	case identify(d) == x.received:
		if !x.master {
			n.send(x.sent)
		}
	case n.state == Exchange && n.isNext(d):
		n.acceptDescription(d)
	default:
		n.handle(seqNumberMismatch)
		// If the master is starting again, it need not say so twice.
		if d.Flags&wire.FlagInit != 0 {
			n.negotiate(d)
		}
	}
}

// negotiate makes the router with the higher ID master.
func (n *neighbour) negotiate(d *wire.Description) {
	x := &n.exchange
	switch flags := d.Flags & negotiationFlags; {
	case flags == negotiationFlags && len(d.Headers) == 0 && n.id > n.engine.id:
		x.master = false
	case flags&^wire.FlagMore == 0 && d.Sequence == x.sequence && n.id < n.engine.id:
	default:
		return
	}
	n.options = d.Options
	n.handle(negotiationDone)
	n.acceptDescription(d)
}

func (n *neighbour) isNext(d *wire.Description) bool {
	flags, sequence := wire.DescriptionFlags(0), n.exchange.sequence
	if !n.exchange.master {
		flags, sequence = wire.FlagMaster, sequence+1
	}
	return d.Flags&(wire.FlagInit|wire.FlagMaster) == flags && d.Options == n.options && d.Sequence == sequence
}

func (n *neighbour) acceptDescription(d *wire.Description) {
	x, now := &n.exchange, n.engine.now()
	x.received = identify(d)
	for _, h := range d.Headers {
		if n.iface.databaseFor(h.Key.Type) == nil {
			n.handle(seqNumberMismatch)
			return
		}
		switch l := n.iface.find(h.Key); {
		case l == nil && len(n.requests.wanted) >= n.engine.maxLSAs:
			n.refuse(h)
		case l == nil || h.Compare(l.header(now)) > 0:
			n.requests.add(h)
		case h.Key.Advertiser == n.engine.id:
			n.iface.databaseFor(h.Key.Type).outnumber(l, h)
		}
	}
	receivedAll := d.Flags&wire.FlagMore == 0
	if x.master {
		x.sequence++
		if !x.sentAll || !receivedAll {
			n.describeNext(wire.FlagMaster)
			x.retry.first()
			return
		}
	} else {
		x.sequence = d.Sequence
		n.describeNext(0)
		if !x.sentAll || !receivedAll {
			// RFC 2328 §10.8 leaves repeats to the master, but a slave that
			// answered a stray copy of an old packet would wait for ever. A
			// master that is at work discards the repeat as a duplicate.
			x.retry.first()
			return
		}
	}
	x.retry.Stop()
	n.handle(exchangeDone)
}

// describeNext sends the top of the summary list (RFC 2328 §10.8).
func (n *neighbour) describeNext(flags wire.DescriptionFlags) {
	x, now := &n.exchange, n.engine.now()
	count := min(len(x.summary), (n.iface.room()-wire.DescriptionSize)/wire.LSAHeaderSize)
	headers := make([]wire.Header, 0, count)
	for _, key := range x.summary[:count] {
		// An LSA that was flushed meanwhile has been flooded instead.
		if l := n.iface.find(key); l != nil && !l.isFlushed() {
			headers = append(headers, l.header(now))
		}
	}
	if x.summary = x.summary[count:]; len(x.summary) > 0 {
		flags |= wire.FlagMore
	} else {
		x.summary, x.sentAll = nil, true
	}
	x.sent = n.marshalDescription(flags, headers)
	n.send(x.sent)
}

func (n *neighbour) marshalDescription(flags wire.DescriptionFlags, headers []wire.Header) []byte {
	return n.iface.marshal(&wire.Description{
		MTU: uint16(n.iface.MTU), Options: descriptionOptions, Flags: flags,
		Sequence: n.exchange.sequence, Headers: headers,
	})
}
