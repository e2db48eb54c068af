package signaling_test

import (
	"testing"

	"github.com/gmplsd/gmplsd/gmpls/rsvp"
)

func TestAnotherNeighboursPathTearDoesNotEndARecoveringLSP(t *testing.T) {
	b, path := newBench(t), twoWay(west, east, 1, 2)
	onward := b.establish(path)
	b = b.restart()
	b.receive(north, tearFor(path))
	b.receive(east, handedBack(onward, east))
	wantNone[*rsvp.PathTear](b, east)
}
