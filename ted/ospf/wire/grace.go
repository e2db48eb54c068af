package wire

import (
	"errors"
	"fmt"
	"net/netip"
)

// RestartReason says why a router restarts (RFC 3623 §A).
type RestartReason uint8

// The reasons that this implementation gives.
const (
	ReasonUnknown RestartReason = iota
	ReasonSoftwareRestart
)

// Grace is the body of a grace-LSA (RFC 3623 §A).
type Grace struct {
	Seconds uint32
	Reason  RestartReason
	// Address is that of the restarting router's interface. A broadcast
	// network needs it.
	Address netip.Addr
}

const (
	tlvGracePeriod  = 1
	tlvGraceReason  = 2
	tlvGraceAddress = 3
)

// ParseGrace reads the body of a grace-LSA, and ignores unknown TLVs.
func ParseGrace(body []byte) (Grace, error) {
	var g Grace
	err := eachTLV(body, g.read)
	if err == nil && g.Seconds == 0 {
		err = errors.New("there is no grace period")
	}
	if err != nil {
		return Grace{}, fmt.Errorf("grace-LSA: %w", err)
	}
	return g, nil
}

func (g *Grace) read(t TLV) (err error) {
	switch t.Type {
	case tlvGracePeriod:
		if err = t.needs(4); err == nil {
			g.Seconds = be.Uint32(t.Value)
		}
	case tlvGraceReason:
		if err = t.needs(1); err == nil {
			g.Reason = RestartReason(t.Value[0])
		}
	case tlvGraceAddress:
		if err = t.needs(4); err == nil {
			g.Address = parseAddress(t.Value)
		}
	}
	return err
}

// Marshal returns the bytes of the body.
func (g Grace) Marshal() []byte {
	b := appendTLVs(nil, TLV{tlvGracePeriod, appendWords(nil, g.Seconds)}, TLV{tlvGraceReason, []byte{byte(g.Reason)}})
	if g.Address.IsValid() {
		b = appendTLVs(b, TLV{tlvGraceAddress, appendAddresses(nil, g.Address)})
	}
	return b
}

func (g Grace) String() string {
	text := phrases{fmt.Sprintf("grace period %d s, reason %d", g.Seconds, g.Reason)}
	text.add(g.Address.IsValid(), "address "+g.Address.String())
	return text.String()
}
