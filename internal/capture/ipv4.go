package capture

import (
	"encoding/binary"
	"fmt"
	"net/netip"

	"github.com/gopacket/gopacket/layers"
)

const (
	ipv4HeaderLength = 20
	udpHeaderLength  = 8
)

// datagramID is what the fragments of one datagram share (RFC 791 §3.2).
type datagramID struct {
	from, to netip.Addr
	protocol layers.IPProtocol
	id       uint16
}

// datagram is an IPv4 packet, or a fragment of one.
type datagram struct {
	datagramID
	offset  int
	more    bool
	payload []byte
	// incomplete says why the payload lacks its end.
	incomplete error
}

func (d datagram) isFragment() bool { return d.more || d.offset > 0 }

// parseIPv4 ignores the header checksum, which a capture taken at the sender
// often lacks.
func parseIPv4(b []byte) (datagram, bool) {
	if len(b) < ipv4HeaderLength || b[0]>>4 != 4 {
		return datagram{}, false
	}
	header, total := int(b[0]&0x0f)*4, int(binary.BigEndian.Uint16(b[2:]))
	if header < ipv4HeaderLength || total < header {
		return datagram{}, false
	}
	fragment := binary.BigEndian.Uint16(b[6:])
	d := datagram{
		datagramID: datagramID{
			from:     netip.AddrFrom4([4]byte(b[12:])),
			to:       netip.AddrFrom4([4]byte(b[16:])),
			protocol: layers.IPProtocol(b[9]),
			id:       binary.BigEndian.Uint16(b[4:]),
		},
		offset:  int(fragment&0x1fff) * 8,
		more:    fragment&0x2000 != 0,
		payload: after(b[:min(total, len(b))], header),
	}
	if len(b) < total {
		d.incomplete = fmt.Errorf("truncated: the capture holds %d of the IP packet's %d bytes", len(b), total)
	}
	return d, true
}
