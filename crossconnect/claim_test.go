package crossconnect_test

import (
	"testing"

	"github.com/gmplsd/gmplsd/gmpls"
)

// RFC 4872 §9.3.
func TestStandbyClaimIsSharedButNeverConnected(t *testing.T) {
	b := newBench(t)
	reserve := func(f gmpls.Flow, tenure gmpls.Tenure, in gmpls.Port) error {
		c := claim(f)
		c.Tenure, c.Yields = tenure, func(gmpls.Flow) bool { return true }
		defer b.Connect(f, f, 0)
		return b.Reserve(c, at(in, 0), at("east", 0), traffic)
	}
	b.want(reserve(first, gmpls.Standby, "west") == nil, "a standby claim is granted")
	b.converge()
	b.wantInstalled()
	b.want(b.reserve(second, "north", "east", 0) != nil, "an ordinary flow cannot have its label")
	b.want(reserve(second, gmpls.Borrowed, "north") == nil, "extra traffic can")
	b.want(reserve(first, gmpls.Activated, "west") != nil, "two signals never share, whatever the claim disregards")
	b.converge()
	b.wantInstalled(cross("north", "east", 0))
}

func TestSelectorCannotTakeAnotherTunnelsInput(t *testing.T) {
	b := newBench(t)
	b.connect(first, "west", "c1", 0, 0)
	b.connect(second, "north", "c2", 1, 0)
	b.Connect(first, second, 0)
	b.converge()
	b.wantInstalled(cross("west", "c1", 0), cross("north", "c2", 1))
}

func TestDetainedLabelOutlastsItsFlow(t *testing.T) {
	b := newBench(t)
	b.connect(first, "west", "east", 0, 0)
	free := b.Detain(first, gmpls.Output)
	b.Release(first)
	b.connect(second, "north", "east", 0, 0)
	b.converge()
	b.wantInstalled()
	free()
	free()
	b.converge()
	b.wantInstalled(cross("north", "east", 0))
}
