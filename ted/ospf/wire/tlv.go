package wire

import "fmt"

// TLV is a type and a value that this package does not read (RFC 3630 §2.3.2).
type TLV struct {
	Type  uint16
	Value []byte
}

const tlvHeaderSize = 4

func padded(length int) int { return (length + 3) &^ 3 }

// eachTLV visits the TLVs in b. The last may lack its padding, since some
// senders leave that out of the length of the enclosing TLV.
func eachTLV(b []byte, visit func(TLV) error) error {
	for len(b) > 0 {
		if len(b) < tlvHeaderSize {
			return fmt.Errorf("%d bytes are too few for a TLV", len(b))
		}
		t, end := be.Uint16(b), tlvHeaderSize+int(be.Uint16(b[2:]))
		if end > len(b) {
			return fmt.Errorf("TLV %d needs %d bytes, and %d are left", t, end, len(b))
		}
		if err := visit(TLV{t, b[tlvHeaderSize:end:end]}); err != nil {
			return fmt.Errorf("TLV %d: %w", t, err)
		}
		b = b[min(padded(end), len(b)):]
	}
	return nil
}

func (t TLV) needs(length int) error {
	if len(t.Value) != length {
		return fmt.Errorf("length is %d, not %d", len(t.Value), length)
	}
	return nil
}

// appendTLV appends a TLV whose value the function appends. A value too long
// for its length field makes a body that NewLSA refuses.
func appendTLV(b []byte, t uint16, value func([]byte) []byte) []byte {
	start := len(b)
	b = value(append(be.AppendUint16(b, t), 0, 0))
	length := len(b) - start - tlvHeaderSize
	be.PutUint16(b[start+2:], uint16(length))
	return append(b, make([]byte, padded(length)-length)...)
}

func appendTLVs(b []byte, tlvs ...TLV) []byte {
	for _, t := range tlvs {
		b = appendTLV(b, t.Type, func(b []byte) []byte { return append(b, t.Value...) })
	}
	return b
}
