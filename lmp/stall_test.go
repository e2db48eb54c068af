package lmp

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls/timer"
)

// process is a node's share of a CPU. While it is stalled its input waits, and
// that from the switch waits for one more turn. A nil process is never stalled.
type process struct {
	queue *timer.Queue
	// replays is set if it makes up for lost time before it reads any input.
	replays            bool
	stalledUntil       time.Time
	waiting, fromPorts []func()
}

func (p *process) run(input func()) {
	if p == nil {
		input()
	} else {
		p.waiting = append(p.waiting, input)
	}
}

func (p *process) runLast(input func()) {
	if p == nil {
		input()
	} else {
		p.fromPorts = append(p.fromPorts, input)
	}
}

const tick = 5 * time.Millisecond

func (p *process) turn(now time.Time) {
	if now.Before(p.stalledUntil) {
		return
	}
	if lag := now.Sub(p.queue.Now()); lag > tick && !p.replays {
		p.queue.Skip(lag, 50*time.Millisecond)
	}
	p.queue.Advance(now.Sub(p.queue.Now()))
	inputs := p.waiting
	p.waiting, p.fromPorts = p.fromPorts, nil
	for _, input := range inputs {
		input()
	}
}

// starve lets time pass, in which some nodes run only for moments between stalls.
func (w *network) starve(d time.Duration, starved ...*node) {
	for end := w.queue.Elapsed() + d; w.queue.Elapsed() < end; w.wait(tick) {
		for _, n := range w.nodes[1:] {
			now := w.queue.Now()
			if n.process.turn(now); slices.Contains(starved, n) && !now.Before(n.process.stalledUntil) && w.random.IntN(2) == 0 {
				n.process.stalledUntil = now.Add(time.Duration(w.random.Int64N(int64(2 * time.Second))))
			}
		}
	}
}

func TestAStarvedNodeBlamesNoHealthyFibreAndStillFindsACut(t *testing.T) {
	for seed := range uint64(24) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			w, lit := newNetwork(t, 2, seed), seed/6%2 == 0
			w.connect(101, 201, 2, lit)
			starved := [][]*node{w.nodes[1:2], w.nodes[2:], w.nodes[1:]}[seed%3]
			for _, n := range w.nodes[1:] {
				n.config.VerifyPeriod = 5 * time.Second
				n.process = &process{queue: timer.NewQueue(w.queue.Now()), replays: seed/3%2 == 0}
				n.boot()
				n.onLink = func(l LinkStatus) {
					for _, d := range l.DataLinks {
						if (d.TransmitFault || d.ReceiveFault || d.Problem == ProblemMiswired) && !w.cut[101] {
							t.Fatalf("at %v, a healthy fibre is blamed: %+v", w.queue.Elapsed(), d)
						}
					}
				}
			}
			for _, p := range w.ports() {
				if lit {
					w.at(p).SetReceiving(p, LightOK)
				}
			}
			w.starve(3*time.Minute, starved...)
			w.starve(20 * time.Second)
			w.wantUsable()

			w.cut[101] = true
			for i := 0; !w.status(101).TransmitFault && w.status(101).Problem != ProblemMiswired; i++ {
				if w.starve(time.Second, starved...); i > 300 {
					t.Fatalf("the fibre that carries no Test is not found: %+v", w.status(101))
				}
			}
		})
	}
}
