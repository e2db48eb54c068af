// Package capture writes control traffic to pcap files, and finds it again in
// pcap and pcapng files from any source.
package capture

import (
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"

	"github.com/gmplsd/gmplsd/gmpls"
)

// LMPPort is the UDP port of LMP (RFC 4204 §12.1).
const LMPPort = 701

const protocolRSVP layers.IPProtocol = 46

const (
	maxFrame = 65535
	// sendTTL is what RSVP's common header claims, so the two must agree.
	sendTTL = 255
)

// Writer writes packets as raw IPv4, with the headers that they would have on
// a real control network.
type Writer struct {
	file   *pcapgo.Writer
	buffer gopacket.SerializeBuffer
	frames uint16
}

// NewWriter starts a pcap file.
func NewWriter(w io.Writer) (*Writer, error) {
	file := pcapgo.NewWriterNanos(w)
	if err := file.WriteFileHeader(maxFrame, layers.LinkTypeRaw); err != nil {
		return nil, fmt.Errorf("starting a capture: %w", err)
	}
	return &Writer{file: file, buffer: gopacket.NewSerializeBuffer()}, nil
}

// Write adds a packet that was seen at the given time. If it refuses the
// packet, as one too large for IP, the file stays sound.
func (w *Writer) Write(at time.Time, p gmpls.Packet) error {
	frame, err := w.frame(p)
	if err == nil {
		err = w.file.WritePacket(gopacket.CaptureInfo{Timestamp: at, CaptureLength: len(frame), Length: len(frame)}, frame)
	}
	if err != nil {
		return fmt.Errorf("capturing %v from %v to %v: %w", p.Protocol, p.From, p.To, err)
	}
	return nil
}

func (w *Writer) frame(p gmpls.Packet) ([]byte, error) {
	ip := &layers.IPv4{Version: 4, TTL: sendTTL, Id: w.frames + 1, SrcIP: p.From.AsSlice(), DstIP: p.To.AsSlice()}
	room := maxFrame - ipv4HeaderLength
	stack := []gopacket.SerializableLayer{ip}
	switch p.Protocol {
	case gmpls.RSVP:
		ip.Protocol = protocolRSVP
	case gmpls.OSPF:
		ip.Protocol = layers.IPProtocolOSPF
	case gmpls.LMP:
		ip.Protocol = layers.IPProtocolUDP
		udp := &layers.UDP{SrcPort: LMPPort, DstPort: LMPPort}
		if err := udp.SetNetworkLayerForChecksum(ip); err != nil {
			return nil, err
		}
		stack = append(stack, udp)
		room -= udpHeaderLength
	default:
		return nil, errors.New("it is not RSVP, LMP or OSPF")
	}
	if len(p.Payload) > room {
		return nil, fmt.Errorf("a message of %d bytes does not fit one IP packet, which has room for %d", len(p.Payload), room)
	}
	w.frames++
	options := gopacket.SerializeOptions{FixLengths: true, ComputeChecksums: true}
	err := gopacket.SerializeLayers(w.buffer, options, append(stack, gopacket.Payload(p.Payload))...)
	return w.buffer.Bytes(), err
}
