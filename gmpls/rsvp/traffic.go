package rsvp

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"

	"github.com/gmplsd/gmplsd/gmpls"
)

// TokenBucket keeps what a received IntServ object says besides its peak rate,
// which GMPLS ignores but passes on (RFC 3473 §2.2). The zero value stands for a
// bucket that fills at the peak rate.
type TokenBucket struct{ body string }

// The layout of RFC 2210 §3.1 and §3.2.1.
const (
	serviceGeneral        = 1
	serviceControlledLoad = 5
	parameterTokenBucket  = 127
	intServLen            = 32
	peakRateOffset        = 20
)

// traffic is a SENDER_TSPEC or a FLOWSPEC.
type traffic struct {
	gmpls.TrafficParameters
	bucket TokenBucket
}

func (t traffic) String() string {
	if t.Format == gmpls.IntServ {
		return fmt.Sprintf("IntServ, peak rate %.6g Mbit/s", float64(t.Bandwidth)*8/1e6)
	}
	return phrase(fmt.Sprintf("C-Type %d", t.Format), hexadecimal(t.Encoded))
}

var errNoTokenBucket = errors.New("it does not start with a token bucket")

func checkPeakRate(peak gmpls.Bandwidth) error {
	if peak < 0 || math.IsNaN(float64(peak)) {
		return fmt.Errorf("%v is not a peak rate", peak)
	}
	return nil
}

func parseTraffic(o Object) (traffic, error) {
	var t traffic
	switch format := gmpls.TrafficFormat(o.CType); {
	case format == 0:
		return t, errUnknownCType
	case format != gmpls.IntServ:
		t.Format, t.Encoded = format, o.Body
		return t, nil
	case len(o.Body) < intServLen || o.Body[0]>>4 != 0 || o.Body[8] != parameterTokenBucket || uint16At(o.Body, 10) != 5:
		return t, errNoTokenBucket
	case 4+4*int(uint16At(o.Body, 2)) != len(o.Body):
		return t, o.wrongSize()
	}
	peak := gmpls.Bandwidth(math.Float32frombits(uint32At(o.Body, peakRateOffset)))
	if err := checkPeakRate(peak); err != nil {
		return t, err
	}
	t.Format, t.Bandwidth = gmpls.IntServ, peak
	if ours := intServBody(o.Class, peak); string(ours[:]) != o.Body {
		t.bucket.body = o.Body
	}
	return t, nil
}

// intServBody describes a constant rate. A circuit has no packets, so the depth
// and the packet sizes are merely the least that is valid.
func intServBody(class Class, peak gmpls.Bandwidth) (body [intServLen]byte) {
	service := uint32(serviceGeneral)
	if class == ClassFlowspec {
		service = serviceControlledLoad
	}
	rate, depth := math.Float32bits(float32(peak)), math.Float32bits(1)
	for i, word := range [...]uint32{7, service<<24 | 6, parameterTokenBucket<<24 | 5, rate, depth, rate, 1, 1} {
		binary.BigEndian.PutUint32(body[4*i:], word)
	}
	return body
}

func (w *writer) traffic(class Class, t traffic) {
	if t.Format == 0 {
		return
	}
	start := w.begin(class, uint8(t.Format))
	switch {
	case t.Format != gmpls.IntServ:
		w.text(t.Encoded)
	case t.bucket.body == "":
		body := intServBody(class, t.Bandwidth)
		w.bytes(body[:]...)
	default:
		w.text(t.bucket.body[:peakRateOffset])
		w.words(math.Float32bits(float32(t.Bandwidth)))
		w.text(t.bucket.body[peakRateOffset+4:])
	}
	w.fail(checkPeakRate(t.Bandwidth))
	w.end(start)
}
