package daemon

import (
	"testing"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/drivers/sim"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/internal/loop"
)

// mirrors is a switch that cannot bridge, and counts its audits.
type mirrors struct {
	instantSwitch
	audits int
}

func (m *mirrors) Audit()                             { m.audits++ }
func (*mirrors) CannotBridge(gmpls.CrossConnect) bool { return true }

func TestAGivenDriverKeepsWhatItCanAndCannotDo(t *testing.T) {
	type abilities struct{ tests, traces, bridges bool }
	audited := &mirrors{}
	for given, want := range map[crossconnect.Driver]abilities{&instantSwitch{}: {bridges: true}, audited: {}, &sim.Driver{}: {true, true, true}} {
		driver := posting(given, loop.New())
		driver.(crossconnect.Auditor).Audit()
		_, traces := driver.(crossconnect.Tracer)
		_, tests := driver.(crossconnect.TestSender)
		if got := (abilities{tests, traces, !driver.(crossconnect.BridgeLimiter).CannotBridge(gmpls.CrossConnect{})}); got != want {
			t.Errorf("%T has %+v, want %+v", given, got, want)
		}
	}
	if audited.audits != 1 {
		t.Errorf("the switch had %d audits, want 1", audited.audits)
	}
}
