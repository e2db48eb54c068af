package capture

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"time"

	"github.com/gopacket/gopacket/layers"

	"github.com/gmplsd/gmplsd/gmpls"
)

// Message is an RSVP, OSPF or LMP message that was found in a capture.
type Message struct {
	gmpls.Packet
	// Frame counts from 1, as in Wireshark. A fragmented message has the number
	// of the fragment that came last.
	Frame int
	Time  time.Time
	// Incomplete says why the payload is only the start of the message: the
	// frame was truncated, or a fragment is missing.
	Incomplete error
}

// ReaderOptions say what to look for.
type ReaderOptions struct {
	// LMPPort is the UDP port of LMP, at either end. Zero means the usual one.
	LMPPort int
}

// Reader finds the control messages that a capture carries over IPv4, also
// inside GRE and IP-in-IP tunnels.
type Reader struct {
	file     *file
	lmpPort  uint16
	partials []*partial // the longest idle first
	found    []Message
	err      error

	skipped     int
	skippedLink layers.LinkType
}

// NewReader opens a pcap or pcapng file, which may be compressed with gzip.
func NewReader(r io.Reader, options ReaderOptions) (*Reader, error) {
	if options.LMPPort < 0 || options.LMPPort > math.MaxUint16 {
		return nil, fmt.Errorf("the LMP port must be from 1 to 65535, not %d", options.LMPPort)
	}
	f, err := openFile(r)
	if err != nil {
		return nil, err
	}
	return &Reader{file: f, lmpPort: uint16(cmp.Or(options.LMPPort, LMPPort))}, nil
}

// Next returns the next message, or io.EOF after the last. A damaged file gives
// every message before the damage, and then its error.
func (r *Reader) Next() (Message, error) {
	for len(r.found) == 0 {
		if r.err != nil {
			return Message{}, r.err
		}
		if f, err := r.file.next(); err != nil {
			r.finish(err)
		} else {
			r.search(f)
		}
	}
	m := r.found[0]
	r.found = r.found[1:]
	return m, nil
}

// Frames returns how many frames have been read, and how many of them were
// skipped because their link type is not supported.
func (r *Reader) Frames() (read, skipped int) { return r.file.frames, r.skipped }

func (r *Reader) finish(err error) {
	for len(r.partials) > 0 {
		r.abandonOldest()
	}
	r.err = err
	if errors.Is(err, io.EOF) && r.skipped > 0 && r.skipped == r.file.frames {
		r.err = fmt.Errorf("the capture has link type %d, which is not supported: "+
			"use Ethernet, raw IP, Linux cooked, loopback, PPP or Cisco HDLC", uint16(r.skippedLink))
	}
}

func (r *Reader) search(f frame) {
	r.expire(f.at)
	strip := linkTypes[f.link]
	if strip == nil {
		r.skipped++
		r.skippedLink = f.link
	} else if d, ok := parseIPv4(strip(f.data)); ok {
		r.unwrap(f, d)
	}
}

// unwrap goes through fragments and tunnels to the message, if there is one.
func (r *Reader) unwrap(f frame, d datagram) {
	for ok := true; ok; {
		outer := d.incomplete
		switch {
		case d.isFragment():
			d, ok = r.reassemble(f, d)
			continue
		case d.protocol == layers.IPProtocolGRE:
			d, ok = parseIPv4(stripGRE(d.payload))
		case d.protocol == layers.IPProtocolIPv4:
			d, ok = parseIPv4(d.payload)
		default:
			r.keep(f, d)
			return
		}
		if d.incomplete != nil {
			d.incomplete = cmp.Or(outer, d.incomplete)
		}
	}
}

// keep notes a datagram if it is of one of the three protocols.
func (r *Reader) keep(f frame, d datagram) {
	packet := gmpls.Packet{From: d.from, To: d.to, Payload: d.payload}
	switch {
	case d.protocol == protocolRSVP:
		packet.Protocol = gmpls.RSVP
	case d.protocol == layers.IPProtocolOSPF:
		packet.Protocol = gmpls.OSPF
	case d.protocol == layers.IPProtocolUDP && r.isLMP(d.payload):
		length := min(int(binary.BigEndian.Uint16(d.payload[4:])), len(d.payload))
		packet.Protocol, packet.Payload = gmpls.LMP, after(d.payload[:length], udpHeaderLength)
	default:
		return
	}
	r.found = append(r.found, Message{Packet: packet, Frame: f.number, Time: f.at, Incomplete: d.incomplete})
}

func (r *Reader) isLMP(udp []byte) bool {
	return len(udp) >= udpHeaderLength &&
		(binary.BigEndian.Uint16(udp) == r.lmpPort || binary.BigEndian.Uint16(udp[2:]) == r.lmpPort)
}
