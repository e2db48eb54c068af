package fibre_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/gmpls/technology/fibre"
	"github.com/gmplsd/gmplsd/gmpls/technology/internal/circuittest"
	"github.com/gmplsd/gmplsd/gmpls/technology/otn"
	"github.com/gmplsd/gmplsd/gmpls/technology/sdh"
)

var fibres fibre.Technology

func open(tb testing.TB) (*circuittest.Pool, technology.Traffic) {
	tb.Helper()
	return circuittest.NewPool(tb, fibres, "fibre"), circuittest.Traffic(tb, fibres, gmpls.Signal{Type: "fibre"})
}

// RFC 3471 §3.2.1.1: the value of a port label is the sender's own.
func TestAnyPortLabelTakesTheWholePort(t *testing.T) {
	pool, whole := open(t)
	_, err := pool.Try(whole, gmpls.LabelOf(1, 2), 0)
	circuittest.Refused(t, err, technology.ErrLabel, "4 bytes, not 8")
	if r := pool.Take(whole, gmpls.LabelOf(907), 3); !r.IsWhole() {
		t.Errorf("the signal takes %v", r)
	}
	_, err = pool.Try(whole, gmpls.LabelOf(1), 0)
	circuittest.Refused(t, err, technology.ErrInUse, "the fibre is taken")
	if got := pool.Advertised().MaxLSPBandwidth; got != [8]gmpls.Bandwidth{12.5e9, 12.5e9, 12.5e9} {
		t.Errorf("a fibre held at priority 3 advertises %v", got)
	}
}

func TestRefusals(t *testing.T) {
	_, err := fibres.Line(technology.LineSpec{Name: "fibre", Channels: 4})
	circuittest.Refused(t, err, nil, "channels does not apply to the line fibre")
	_, err = fibres.Traffic(gmpls.Signal{Type: "fibre", Rate: gmpls.Gbps})
	circuittest.Refused(t, err, nil, "a rate (gbps) does not apply to the signal fibre")
	pool, whole := open(t)
	for cause, change := range map[error]func(*gmpls.Request){
		technology.ErrEncoding:  func(r *gmpls.Request) { r.Encoding = gmpls.EncodingPacket },
		technology.ErrSwitching: func(r *gmpls.Request) { r.Switching = gmpls.SwitchingLambda },
		technology.ErrTraffic:   func(r *gmpls.Request) { r.Traffic.Bandwidth = gmpls.Bandwidth(math.NaN()) },
	} {
		r := whole.Request()
		change(&r)
		_, err := pool.Accept(r)
		circuittest.Refused(t, err, cause, "")
	}
}

func TestNoSignalFitsAnotherTechnology(t *testing.T) {
	set := technology.Set{fibres, sdh.Technology{}, otn.Technology{}}
	lines := map[gmpls.SignalType]string{"fibre": "fibre", "stm-1": "stm-1", "vc-4-2v": "stm-4", "odu2": "otu2"}
	for name := range lines {
		signal := circuittest.Traffic(t, set, gmpls.Signal{Type: name})
		for _, line := range lines {
			pool := circuittest.NewPool(t, set, line)
			_, size := signal.Room(pool.Advertised(), 0)
			_, err := pool.Try(signal, signal.Label(0), 0)
			if want := line == lines[name]; (size > 0) != want || (err == nil) != want || (len(pool.Offered(signal)) > 0) != want {
				t.Errorf("%s on %s: size %d, labels %v, error %v", name, line, size, pool.Offered(signal), err)
			}
		}
	}
}

func TestPoolProperties(t *testing.T) {
	pool, whole := open(t)
	pool.Churn(1, 500, []technology.Traffic{whole}, func(r *rand.Rand, _ technology.Traffic) gmpls.Label { return gmpls.LabelOf(r.Uint32()) })
}

func TestTsharkAgrees(t *testing.T) {
	pool, whole := open(t)
	circuittest.Flooded(t, pool.Advertised(), map[string]string{"ospf.mpls.switching_type": "200", "ospf.mpls.encoding": "9"})
	circuittest.Signalled(t, whole.Request(), whole.Label(0), map[string]string{
		"rsvp.label_request.switching_type": "200", "rsvp.label_request.lsp_encoding_type": "9", "rsvp.label.generalized_label": "1",
	})
}

func FuzzSignalling(f *testing.F) {
	f.Add(uint8(9), uint8(2), float32(1e9), "\x00\x00\x00\x07")
	f.Fuzz(func(t *testing.T, encoding, format uint8, rate float32, label string) {
		pool, _ := open(t)
		traffic := gmpls.TrafficParameters{Format: gmpls.TrafficFormat(format), Bandwidth: gmpls.Bandwidth(rate)}
		pool.Probe(gmpls.Request{Encoding: gmpls.Encoding(encoding), Switching: gmpls.SwitchingFibre, Traffic: traffic}, gmpls.Label(label), pool)
	})
}
