package wire

import "fmt"

// RouterInformation is the body of a Router Information LSA (RFC 7770 §2.1).
type RouterInformation struct {
	// Capabilities is the informational capability bits, if they are given,
	// with bit 0 at the top of the first byte (RFC 7770 §2.4).
	Capabilities []byte
	// Hostname is empty if it is not given (RFC 5642 §3.1). It may hold any
	// bytes.
	Hostname string
	Unknown  []TLV
}

// CapabilityTE is the bit for traffic engineering in the first byte of the
// capabilities (RFC 7770 §2.5).
const CapabilityTE = 0x80 >> 3

// MaxHostname is the length of the longest hostname, in bytes.
const MaxHostname = 255

const (
	tlvCapabilities = 1
	tlvHostname     = 7
)

// ParseRouterInformation reads the body of a Router Information LSA. A TLV
// that is repeated counts as unknown.
func ParseRouterInformation(body []byte) (RouterInformation, error) {
	var r RouterInformation
	err := eachTLV(body, func(t TLV) error {
		switch {
		case t.Type == tlvCapabilities && r.Capabilities == nil:
			r.Capabilities = t.Value
		case t.Type == tlvHostname && r.Hostname == "":
			if len(t.Value) == 0 || len(t.Value) > MaxHostname {
				return fmt.Errorf("a hostname has 1 to %d bytes, not %d", MaxHostname, len(t.Value))
			}
			r.Hostname = string(t.Value)
		default:
			r.Unknown = append(r.Unknown, t)
		}
		return nil
	})
	if err != nil {
		return RouterInformation{}, fmt.Errorf("router information LSA: %w", err)
	}
	return r, nil
}

// Marshal returns the bytes of the body.
func (r RouterInformation) Marshal() []byte {
	var b []byte
	if r.Capabilities != nil {
		b = appendTLVs(b, TLV{tlvCapabilities, r.Capabilities})
	}
	if r.Hostname != "" {
		b = appendTLVs(b, TLV{tlvHostname, []byte(r.Hostname)})
	}
	return appendTLVs(b, r.Unknown...)
}
