package crossconnect

import (
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
)

// Pacer is a Driver that knows how slow its switch is.
type Pacer interface {
	// Pace may be called at any time, also before Start.
	Pace() Pace
}

// Pace is the time that a switch takes over one commit, from the request until
// the light has moved. A batch may first have to wait for one earlier commit.
type Pace struct {
	// Limit is how long a commit may take before the driver gives it up.
	Limit time.Duration
	// Measured is the longest of the latest commits, or zero before the first.
	Measured time.Duration
}

// Merger is a Driver whose switch takes one commit at a time. It puts all the
// batches that are waiting into the next commit, and answers each on its own.
type Merger interface {
	// Busy reports whether a batch would have to wait. If so, Ready follows.
	Busy() bool
}

// Ready says that a Merger is no longer busy.
type Ready struct{}

func (Ready) report() {}

// Pace returns that of the hardware, or zero if its driver does not know it.
func (s *Switch) Pace() Pace {
	if pacer, ok := s.hardware.(Pacer); ok {
		return pacer.Pace()
	}
	return Pace{}
}

// busy reports whether changes are better kept here, where one that is
// cancelled before the next commit never reaches the hardware.
func (s *Switch) busy() bool {
	merger, ok := s.hardware.(Merger)
	return ok && merger.Busy()
}

// divide groups the changes of some outputs into batches. A Merger gets one for
// each output, so that a cross-connect which fails takes no other with it. An
// input that cannot be bridged must leave one output and join the next together.
func (s *Switch) divide(outputs []*hold) (batches [][]*hold) {
	if len(outputs) == 0 {
		return nil
	}
	if _, merges := s.hardware.(Merger); !merges {
		return [][]*hold{outputs}
	}
	named := map[*hold]int{}
	for _, out := range outputs {
		named[out.installed]++
		named[out.wanted()]++
	}
	var moving []*hold
	for _, out := range outputs {
		moves := func(in *hold) bool {
			return in != nil && named[in] > 1 && s.cannotBridge != nil && s.cannotBridge(gmpls.CrossConnect{In: in.endpoint(), Out: out.endpoint()})
		}
		if moves(out.installed) || moves(out.wanted()) {
			moving = append(moving, out)
		} else {
			batches = append(batches, []*hold{out})
		}
	}
	if len(moving) > 0 {
		batches = append(batches, moving)
	}
	return batches
}
