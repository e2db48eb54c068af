package study

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"time"

	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/gmpls/timer"
	"github.com/gmplsd/gmplsd/internal/lab/labfile"
	"github.com/gmplsd/gmplsd/internal/lab/network"
)

// ErrBroken says that the controllers broke an invariant, so that their
// blocking would mean nothing.
var ErrBroken = errors.New("an invariant failed")

// bench is the lab as a carrier. It is quiet before each request, as a network
// is whose services last far longer than their setups.
type bench struct {
	queue    *timer.Queue
	network  *network.Network
	patience time.Duration
	policy   Policy
	orders   int
	// refusal is the reason of the last request that was blocked.
	refusal string
}

// withBench starts a network for use, and then asks its plant how it fared.
func withBench(lab *labfile.Lab, policy Policy, seed uint64, use func(*bench) error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%w: panic: %v", ErrBroken, cause)
		}
	}()
	b := &bench{queue: timer.NewQueue(time.Unix(0, 0).UTC()), policy: policy}
	if b.network, err = network.New(lab, b.queue, network.Options{Seed: seed}); err != nil {
		return err
	}
	b.patience = b.network.Patience()
	if err := use(b); err != nil {
		return err
	}
	if found := b.network.Violations(); len(found) > 0 {
		return fmt.Errorf("%w: %s", ErrBroken, found[0].Text)
	}
	return nil
}

func (b *bench) settle() error {
	if !b.queue.Settle(b.patience) {
		return fmt.Errorf("%w: the network is still not quiet %v after request %d", ErrBroken, b.patience, b.orders)
	}
	return nil
}

func (b *bench) admit(r request) (release func() error, err error) {
	if err := b.settle(); err != nil {
		return nil, err
	}
	b.orders++
	order, name := r.order, "r"+strconv.Itoa(b.orders)
	order.Name, order.To, order.LeastBlocking, order.Retry = name, r.to.Name, b.policy == LeastBlocking, false
	if err := cmp.Or(b.network.Apply(labfile.Add{From: r.from, To: r.to, Order: order}), b.settle()); err != nil {
		return nil, err
	}
	release = func() error { return b.network.Apply(labfile.Delete{Service: name}) }
	s := b.network.Service(name)
	if status := s.Status(); status.State != service.Up {
		b.refusal = status.Reason
		return nil, release()
	}
	if !s.Lit() {
		return nil, fmt.Errorf("%w: request %d, from %s to %s, is up and dark", ErrBroken, b.orders, r.from.Name, r.to.Name)
	}
	return release, nil
}
