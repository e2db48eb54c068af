package wire

import "fmt"

// Infinity is LSInfinity, the metric of what cannot be reached (RFC 2328 §B).
const Infinity = 1<<24 - 1

// Summary is the body of a summary-LSA of either type (RFC 2328 §A.4.4).
type Summary struct{ Mask, Metric uint32 }

// ParseSummary reads the body of a summary-LSA, and ignores the obsolete
// type-of-service metrics.
func ParseSummary(body []byte) (Summary, error) {
	if len(body) < 8 {
		return Summary{}, fmt.Errorf("summary-LSA: %d bytes are too few for a mask and a metric", len(body))
	}
	return Summary{Mask: be.Uint32(body), Metric: be.Uint32(body[4:]) & Infinity}, nil
}

// Marshal returns the bytes of the body.
func (s Summary) Marshal() []byte { return appendWords(nil, s.Mask, min(s.Metric, Infinity)) }

func (s Summary) String() string { return fmt.Sprintf("mask %s, cost %d", dotted(s.Mask), s.Metric) }
