package transport

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"sync/atomic"

	"github.com/gmplsd/gmplsd/gmpls"
)

// OSPF's groups (RFC 2328 §A.1). A point-to-point network uses only the first.
var (
	allSPFRouters = netip.AddrFrom4([4]byte{224, 0, 0, 5})
	allDRouters   = netip.AddrFrom4([4]byte{224, 0, 0, 6})
)

// raw carries each protocol as its RFC says, on a socket of its own.
type raw struct {
	sockets map[gmpls.Protocol]*socket
	plan    atomic.Pointer[rawPlan]
}

type rawPlan struct {
	locals map[netip.Addr]bool
	// multicast has the interface of each channel that has one, by its ends,
	// and heard the local end, by where its packets come from.
	multicast map[ends]int
	heard     map[origin]netip.Addr
	joined    map[membership]bool
}

type ends struct{ local, remote netip.Addr }

type membership struct {
	index int
	group netip.Addr
}

type origin struct {
	index  int
	remote netip.Addr
}

// NewRaw opens the sockets of RSVP, OSPF and LMP. If the process lacks a
// capability, the error names it.
func NewRaw() (*Transport, error) {
	r := &raw{sockets: map[gmpls.Protocol]*socket{}}
	r.plan.Store(&rawPlan{})
	for _, protocol := range []gmpls.Protocol{gmpls.RSVP, gmpls.OSPF, gmpls.LMP} {
		s, err := openSocket(protocol)
		if err != nil {
			return nil, errors.Join(err, r.close())
		}
		r.sockets[protocol] = s
	}
	return newTransport(r), nil
}

func (r *raw) setPlan(plan Plan) error {
	next := &rawPlan{locals: plan.locals(), multicast: map[ends]int{}, heard: map[origin]netip.Addr{}, joined: map[membership]bool{}}
	old := r.plan.Load()
	for _, c := range plan.Channels {
		if err := r.addChannel(c, next, old); err != nil {
			r.leave(next, old)
			if !c.Remote.IsValid() {
				return fmt.Errorf("OSPF cannot use interface %q: %w", c.Interface, err)
			}
			return fmt.Errorf("the control channel to %v cannot use interface %q: %w", c.Remote, c.Interface, err)
		}
	}
	r.plan.Store(next)
	r.leave(old, next)
	return nil
}

func (r *raw) addChannel(c Channel, next, old *rawPlan) error {
	if c.Interface == "" {
		return nil
	}
	device, err := net.InterfaceByName(c.Interface)
	if err != nil {
		return errors.New("there is no such interface")
	}
	groups := []netip.Addr{allSPFRouters}
	if !c.Remote.IsValid() {
		// Whatever its role, since OSPF ignores the routers that it is not adjacent to.
		groups = append(groups, allDRouters)
	}
	for _, group := range groups {
		m := membership{device.Index, group}
		if !old.joined[m] && !next.joined[m] {
			if err := r.sockets[gmpls.OSPF].JoinGroup(device, &net.IPAddr{IP: group.AsSlice()}); err != nil {
				return fmt.Errorf("joining %v: %w", group, err)
			}
		}
		next.joined[m] = true
	}
	next.multicast[ends{c.Local, c.Remote}], next.heard[origin{device.Index, c.Remote}] = device.Index, c.Local
	return nil
}

// leave leaves the multicast groups that only one plan has.
func (r *raw) leave(unwanted, wanted *rawPlan) {
	for m := range unwanted.joined {
		if !wanted.joined[m] {
			// An interface that has gone has left already.
			_ = r.sockets[gmpls.OSPF].LeaveGroup(&net.Interface{Index: m.index}, &net.IPAddr{IP: m.group.AsSlice()})
		}
	}
}

func (r *raw) write(p gmpls.Packet) error {
	plan := r.plan.Load()
	if index := plan.multicast[ends{local: p.From}]; index != 0 && p.To.IsMulticast() {
		return r.sockets[p.Protocol].send(p.From, p.To, index, p.Payload)
	}
	if index := plan.multicast[ends{p.From, p.To}]; index != 0 && p.Protocol == gmpls.OSPF {
		return r.sockets[p.Protocol].send(p.From, allSPFRouters, index, p.Payload)
	}
	return r.sockets[p.Protocol].send(p.From, p.To, 0, p.Payload)
}

func (r *raw) listeners() (readers []reader) {
	for _, s := range r.sockets {
		readers = append(readers, func(buffer []byte) (gmpls.Packet, error) { return r.read(s, buffer) })
	}
	return readers
}

func (r *raw) read(s *socket, buffer []byte) (gmpls.Packet, error) {
	p, index, err := s.receive(buffer)
	if err != nil {
		return p, err
	}
	plan := r.plan.Load()
	if (p.To == allSPFRouters || p.To == allDRouters) && p.Protocol == gmpls.OSPF {
		p.To = cmp.Or(plan.heard[origin{index, p.From}], plan.heard[origin{index: index}])
	}
	if !plan.locals[p.To] {
		return p, errStranger
	}
	return p, nil
}

func (r *raw) close() (err error) {
	for _, s := range r.sockets {
		err = errors.Join(err, s.Close())
	}
	return err
}
