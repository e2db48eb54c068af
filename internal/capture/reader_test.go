package capture_test

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"

	"github.com/gmplsd/gmplsd/internal/capture"
	"github.com/gmplsd/gmplsd/internal/testenv"
)

const (
	rsvp, gre, ipInIP, udp = 46, 47, 4, 17
	moreFragments          = 0x2000
	macs                   = "020000000002 020000000001"
)

// hello is an RSVP Hello with a REQUEST object (RFC 3209 §5.1).
var hello = unhex("1014 0000 01 00 0014  000c 16 01 00000001 00000000")

func unhex(text string) []byte {
	b, err := hex.DecodeString(strings.ReplaceAll(text, " ", ""))
	if err != nil {
		panic(err)
	}
	return b
}

func fragment(protocol byte, id, flagsAndOffset int, payload []byte) []byte {
	return append(unhex(fmt.Sprintf("4500 %04x %04x %04x 01%02x 0000 c0000201 c0000202", 20+len(payload), id, flagsAndOffset, protocol)), payload...)
}

func ip(protocol byte, payload []byte) []byte { return fragment(protocol, 1, 0, payload) }

func behind(header string, payload []byte) []byte { return append(unhex(header), payload...) }

type record struct {
	link layers.LinkType
	data []byte
}

func info(i int, data []byte) gopacket.CaptureInfo {
	return gopacket.CaptureInfo{Timestamp: time.Unix(int64(i), 0), CaptureLength: len(data), Length: len(data)}
}

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

// pcap writes raw IP packets, a second apart.
func pcap(tb testing.TB, packets ...[]byte) []byte {
	var file bytes.Buffer
	w := pcapgo.NewWriter(&file)
	must(tb, w.WriteFileHeader(65535, layers.LinkTypeRaw))
	for i, packet := range packets {
		must(tb, w.WritePacket(info(i, packet), packet))
	}
	return file.Bytes()
}

// pcapng gives each record an interface of its own.
func pcapng(tb testing.TB, records ...record) []byte {
	var file bytes.Buffer
	w, err := pcapgo.NewNgWriter(&file, layers.LinkTypeEthernet)
	must(tb, err)
	for i, r := range records {
		ci := info(i, r.data)
		ci.InterfaceIndex, err = w.AddInterface(pcapgo.NgInterface{LinkType: r.link})
		must(tb, err)
		must(tb, w.WritePacket(ci, r.data))
	}
	must(tb, w.Flush())
	return file.Bytes()
}

func zipped(tb testing.TB, data []byte) []byte {
	var file bytes.Buffer
	w := gzip.NewWriter(&file)
	_, err := w.Write(data)
	must(tb, errors.Join(err, w.Close()))
	return file.Bytes()
}

func readAll(file []byte, lmpPort int) ([]capture.Message, error) {
	r, err := capture.NewReader(bytes.NewReader(file), capture.ReaderOptions{LMPPort: lmpPort})
	var messages []capture.Message
	for err == nil {
		var m capture.Message
		if m, err = r.Next(); err == nil {
			messages = append(messages, m)
		}
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return messages, err
}

// expect compares each message's frame, protocol, length and fault.
func expect(t *testing.T, file []byte, lmpPort int, want ...string) {
	t.Helper()
	messages, err := readAll(file, lmpPort)
	var got []string
	for _, m := range messages {
		got = append(got, fmt.Sprintf("%d %v %d %v", m.Frame, m.Protocol, len(m.Payload), m.Incomplete))
	}
	if err != nil {
		got = append(got, err.Error())
	}
	if !slices.Equal(got, want) {
		t.Errorf("got  %q\nwant %q", got, want)
	}
}

func encapsulations() []record {
	packet := ip(rsvp, hello)
	return []record{
		{layers.LinkTypeEthernet, append(behind(macs+"0800", packet), 0, 0, 0, 0, 0, 0)},
		{layers.LinkTypeEthernet, behind(macs+"88a8 0001 8100 0002 0800", packet)},
		{layers.LinkTypeEthernet, behind(macs+"8100 0001 8847 00010040 00011140", packet)},
		{layers.LinkTypeEthernet, behind(macs+"8864 1100 0001 002a 0021", packet)},
		{layers.LinkTypeRaw, packet},
		{layers.LinkTypeRaw, behind("4600 002c 0001 0000 012e 0000 c0000201 c0000202 94040000", hello)},
		{layers.LinkTypeIPv4, packet},
		{layers.LinkTypeNull, behind("02000000", packet)},
		{layers.LinkTypeLoop, behind("00000002", packet)},
		{layers.LinkTypeLinuxSLL, behind("0000 0001 0006 0200000000010000 0800", packet)},
		{layers.LinkTypeLinuxSLL2, behind("0800 0000 00000002 0001 00 06 0200000000010000", packet)},
		{layers.LinkTypePPP, behind("ff03 0021", packet)},
		{layers.LinkTypePPP, behind("21", packet)},
		{layers.LinkTypePPP_HDLC, behind("ff03 0281 00011140", packet)},
		{layers.LinkTypeC_HDLC, behind("0f00 0800", packet)},
		{layers.LinkTypeRaw, ip(gre, behind("0000 0800", packet))},
		{layers.LinkTypeRaw, ip(gre, behind("b000 0800 00000000 00000007 00000001", packet))},
		{layers.LinkTypeRaw, ip(gre, behind("0000 6558"+macs+"0800", packet))},
		{layers.LinkTypeRaw, ip(ipInIP, packet)},
	}
}

func TestEveryEncapsulationInOnePcapng(t *testing.T) {
	records := encapsulations()
	file := pcapng(t, records...)
	for _, form := range [][]byte{file, zipped(t, file)} {
		messages, err := readAll(form, 0)
		if err != nil || len(messages) != len(records) {
			t.Fatalf("found %d of %d messages: %v", len(messages), len(records), err)
		}
		for i, m := range messages {
			if m.Frame != i+1 || m.Time.Unix() != int64(i) || !bytes.Equal(m.Payload, hello) || m.From.String() != "192.0.2.1" || m.To.String() != "192.0.2.2" {
				t.Errorf("frame %d: got %+v", i+1, m)
			}
		}
	}
	path := filepath.Join(t.TempDir(), "mixed.pcapng")
	must(t, os.WriteFile(path, file, 0o600))
	if theirs := testenv.Fields(t, path, "rsvp.msg == 20", "frame.number"); len(theirs) != len(records) {
		t.Errorf("tshark finds the Hello only in frames %v", theirs)
	}
}

func TestLMPIsFoundByEitherPort(t *testing.T) {
	file := pcap(t,
		ip(udp, unhex("02bd c000 000a 0000 aabb")),
		ip(udp, unhex("c000 02bd 0009 0000 aabb")),
		ip(udp, unhex("0035 0035 000a 0000 aabb")))
	expect(t, file, 0, "1 lmp 2 <nil>", "2 lmp 1 <nil>")
	expect(t, file, 53, "3 lmp 2 <nil>")
	expect(t, file, 65536, "the LMP port must be from 1 to 65535, not 65536")
}

// RFC 791 §3.2.
func TestFragmentsAreReassembledInAnyOrder(t *testing.T) {
	for seed := range uint64(50) {
		random := rand.New(rand.NewPCG(seed, 0))
		payload := make([]byte, 100+random.IntN(2000))
		for i := range payload {
			payload[i] = byte(random.Uint32())
		}
		var packets [][]byte
		for start, end := 0, 0; end < len(payload); start = end {
			end = min(start+8*(6+random.IntN(6)), len(payload))
			start = max(start-8*random.IntN(2), 0) // some overlap
			field := start / 8
			if end < len(payload) {
				field |= moreFragments
			}
			packets = append(packets, fragment(rsvp, 7, field, payload[start:end]))
		}
		random.Shuffle(len(packets), func(i, j int) { packets[i], packets[j] = packets[j], packets[i] })
		got, err := readAll(pcap(t, packets...), 0)
		if err != nil || len(got) != 1 || got[0].Frame != len(packets) || !bytes.Equal(got[0].Payload, payload) {
			t.Fatalf("seed %d: got %v, %v", seed, got, err)
		}
	}
}

func TestIncompleteMessagesAreReported(t *testing.T) {
	const missing = "a fragment of the IP packet is missing from the capture"
	first, last := fragment(rsvp, 7, moreFragments, hello[:8]), fragment(rsvp, 7, 1, hello[8:])
	expect(t, pcap(t, ip(rsvp, hello)[:30]), 0, "1 rsvp 10 truncated: the capture holds 30 of the IP packet's 40 bytes")
	expect(t, pcap(t, first, last[:22]), 0, "2 rsvp 10 truncated: the capture holds 22 of the IP packet's 32 bytes")
	expect(t, pcap(t, first, ip(rsvp, hello)), 0, "2 rsvp 20 <nil>", "1 rsvp 8 "+missing)
	expect(t, pcap(t, fragment(gre, 7, moreFragments, behind("0000 0800", ip(rsvp, hello))[:32])), 0, "1 rsvp 8 "+missing)

	overAMinuteApart := slices.Concat([][]byte{first}, make([][]byte, 60), [][]byte{last})
	expect(t, pcap(t, overAMinuteApart...), 0, "1 rsvp 8 "+missing, "62 rsvp 0 "+missing)
}

func TestADamagedFileGivesWhatItCan(t *testing.T) {
	packet := ip(rsvp, hello)
	classic := pcap(t, packet, packet)
	ng := pcapng(t, record{layers.LinkTypeRaw, packet}, record{layers.LinkTypeRaw, packet})
	for _, file := range [][]byte{classic[:len(classic)-1], classic[:len(classic)-40], classic[:len(classic)-41], ng[:len(ng)-9]} {
		expect(t, file, 0, "1 rsvp 20 <nil>", "the capture is cut short at frame 2")
	}
	expect(t, classic[:10], 0, "the capture is cut short in its header")
	expect(t, classic[:24], 0)
	expect(t, nil, 0, "the capture is empty")
	expect(t, []byte("\x1b[2J"), 0, `not a pcap or pcapng capture: it begins with "\x1b[2J"`)

	radio := record{layers.LinkTypeIEEE802_11, packet}
	expect(t, pcapng(t, radio, record{layers.LinkTypeRaw, packet}), 0, "2 rsvp 20 <nil>")
	expect(t, pcapng(t, radio), 0,
		"the capture has link type 105, which is not supported: use Ethernet, raw IP, Linux cooked, loopback, PPP or Cisco HDLC")
}

func TestAHugeLengthIsNotBelieved(t *testing.T) {
	file := pcap(t, ip(rsvp, hello))
	for _, offset := range []int{16, 32, 36} { // the snap length, and the frame's two lengths
		binary.LittleEndian.PutUint32(file[offset:], 1<<30)
	}
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	expect(t, file, 0, "the capture is cut short at frame 1")
	runtime.ReadMemStats(&after)
	if allocated := after.TotalAlloc - before.TotalAlloc; allocated > 4<<20 {
		t.Errorf("allocated %d bytes for a file of %d", allocated, len(file))
	}
	expect(t, append(file, make([]byte, 17<<20)...), 0, "the capture is damaged at frame 1, which claims more than 16 MiB")
}

func FuzzReader(f *testing.F) {
	for _, r := range encapsulations() {
		f.Add(pcapng(f, r))
	}
	fragments := pcap(f, fragment(rsvp, 7, 1, hello[8:]), fragment(rsvp, 7, moreFragments, hello[:8]), ip(udp, unhex("02bd 02bd 000a 0000 aabb")))
	f.Add(fragments)
	f.Add(zipped(f, fragments))
	f.Fuzz(func(t *testing.T, file []byte) {
		messages, _ := readAll(file, 0)
		for _, m := range messages {
			if m.Frame < 1 || !m.From.Is4() || len(m.Payload) > 65535 {
				t.Errorf("got %+v", m)
			}
		}
	})
}
