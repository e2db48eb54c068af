package decode

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/internal/capture"
	"github.com/gmplsd/gmplsd/internal/testenv"
	ospf "github.com/gmplsd/gmplsd/ted/ospf/wire"
)

const (
	rsvpHello = "1014 0000 01 00 0014  000c 16 01 00000001 00000000"                   // RFC 3209 §5.1
	lmpHello  = "1000 0004 001c 0000  0101 0008 00000001  0107 000c 00000002 00000001" // RFC 4204 §12.4
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func unhex(text string) []byte { return must(hex.DecodeString(strings.ReplaceAll(text, " ", ""))) }

func captured(t *testing.T, protocol gmpls.Protocol, messages ...[]byte) []byte {
	return must(os.ReadFile(testenv.Capture(t, protocol, messages...)))
}

func run(t *testing.T, file []byte, options Options) string {
	t.Helper()
	var out strings.Builder
	if err := Run(&out, bytes.NewReader(file), options); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func jsonLines(t *testing.T, file []byte, lmpPort int) []jsonLine {
	t.Helper()
	var lines []jsonLine
	for text := range strings.Lines(run(t, file, Options{JSON: true, LMPPort: lmpPort})) {
		var line jsonLine
		if err := json.Unmarshal([]byte(text), &line); err != nil {
			t.Fatalf("%v in %s", err, text)
		}
		lines = append(lines, line)
	}
	return lines
}

// agreeWithTshark compares the frame, protocol and type of every message, and
// returns the frames that have a warning.
func agreeWithTshark(t *testing.T, path string, lmpPort int) (warned []int) {
	t.Helper()
	var ours, theirs []string
	for _, line := range jsonLines(t, must(os.ReadFile(path)), lmpPort) {
		ours = append(ours, fmt.Sprintf("%d %s %d%s", line.Frame, line.Protocol, line.Type, line.Error))
		if line.Warning != "" {
			warned = append(warned, line.Frame)
		}
	}
	out := testenv.Tshark(t, path, "-d", "udp.port=="+strconv.Itoa(lmpPort)+",lmp",
		"-T", "fields", "-e", "frame.number", "-e", "rsvp.msg", "-e", "lmp.msg", "-e", "ospf.msg")
	for line := range strings.Lines(out) {
		fields := strings.Split(line, "\t")
		for i, protocol := range []string{"rsvp", "lmp", "ospf"} {
			for _, messageType := range strings.Fields(strings.ReplaceAll(fields[i+1], ",", " ")) {
				theirs = append(theirs, fields[0]+" "+protocol+" "+messageType)
			}
		}
	}
	if len(ours) == 0 || !slices.Equal(ours, theirs) {
		t.Errorf("we find %q\ntshark finds %q", ours, theirs)
	}
	return warned
}

func TestRealCapturesAgreeWithTshark(t *testing.T) {
	wrongChecksums := map[string][]int{"WDM-OSPF-TE-RSVP-TE.pcapng": {3}, "rsvp_cap.pcap": {1}, "ospf-sr.pcapng": {1}}
	paths := must(filepath.Glob(filepath.Join(testenv.Shared(t, "captures"), "*cap*")))
	if len(paths) == 0 {
		t.Fatal("there are no captures")
	}
	for _, path := range paths {
		name := filepath.Base(path)
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			port := capture.LMPPort
			if name == "lmp.pcap" {
				port = 49998
			}
			if warned := agreeWithTshark(t, path, port); !slices.Equal(warned, wrongChecksums[name]) {
				t.Errorf("frames %v have a warning, want %v", warned, wrongChecksums[name])
			}
		})
	}
}

// RFC 2961 §3.
func TestABundleAndEachOfItsMessagesHaveALine(t *testing.T) {
	agreeWithTshark(t, testenv.Capture(t, gmpls.RSVP, unhex("110c 0000 01 00 0030"+rsvpHello+rsvpHello)), capture.LMPPort)
}

func TestTextForPeople(t *testing.T) {
	path := unhex("1001 1234 01 00 0018  0008 23 02 2400ffdd  0008 fa 01 24000000")
	got := run(t, captured(t, gmpls.RSVP, path, unhex(rsvpHello)[:12]), Options{})
	want := `Frame 1  1970-01-01 00:00:00.000000Z  192.0.2.1 → 192.0.2.2  RSVP Path
    warning: the checksum of Path is 0x1234, and should be 0x89f4
    UPSTREAM_LABEL: 0x2400ffdd (191.35 THz / 50 GHz)
    class 250: C-Type 1, 0x24000000

Frame 2  1970-01-01 00:00:01.000000Z  192.0.2.1 → 192.0.2.2  RSVP Hello
    error: decoding Hello: the header gives 20 bytes, and there are 12

Frames: 2. Messages: 2 RSVP, 0 LMP, 0 OSPF; 1 with a wrong checksum; 1 not decoded.
`
	if got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestTheWrongLMPPortGetsAHint(t *testing.T) {
	if got := run(t, captured(t, gmpls.LMP, unhex(lmpHello)), Options{LMPPort: 7}); !strings.Contains(got, "port 7; --lmp-port") {
		t.Errorf("got %s", got)
	}
}

// RFC 6205 §3.2 and Appendix A, RFC 7699 §4.1.
func TestWavelengthsStandBesideLabels(t *testing.T) {
	for raw, want := range map[string]string{
		"0x24000005":         " (193.35 THz / 50 GHz)",
		"0x2200ffff":         " (193.00 THz / 100 GHz)",
		"0x4200fff9":         " (1331 nm)",
		"0x6a00fff800040000": " (193.05 THz / 50 GHz)",
		"0x00000010":         "",
		"0x20000001":         "",
		"0x22008000":         "",
		"0x2400000500":       "",
		`"0x24000005"`:       "",
	} {
		if got := withMeanings(raw, nil); got != raw+want {
			t.Errorf("got %s, want %s", got, raw+want)
		}
	}
}

func update(opaque ospf.OpaqueType, body []byte) []byte {
	key := ospf.Key{Type: ospf.AreaOpaqueLSA, ID: ospf.OpaqueID(opaque, 0), Advertiser: 1}
	lsa := must(ospf.NewLSA(ospf.Header{Key: key, Sequence: ospf.InitialSequence}, body))
	return must(ospf.Packet{Router: 1, Body: &ospf.Update{LSAs: []ospf.LSA{lsa}}}.Marshal())
}

// wsonUpdate advertises a bitmap of four channels from 193.10 THz, of which the
// first is taken (RFC 7579 §2.6.3, RFC 7688 §3.1).
func wsonUpdate() []byte {
	capability := gmpls.Capability{
		Switching: gmpls.SwitchingWSON, Encoding: gmpls.EncodingLambda,
		Specific: unhex("0001 0010 ff000000 4004 000c 24000000 70000000"),
	}
	link := ospf.TELink{Present: ospf.HasType | ospf.HasID, Type: ospf.PointToPoint, ID: 2, Capabilities: []gmpls.Capability{capability}}
	return update(ospf.OpaqueTE, ospf.TE{Links: []ospf.TELink{link}}.Marshal())
}

func TestAnLSAShowsItsFreeChannelsAndAnyWrongChecksum(t *testing.T) {
	wrongPacket, wrongLSA := wsonUpdate(), wsonUpdate()
	wrongPacket[4]++
	// Exchanging two words keeps the packet's sum, but not the LSA's.
	const sequence = ospf.PacketHeaderSize + ospf.UpdateSize + 12
	wrongLSA[sequence], wrongLSA[sequence+2] = wrongLSA[sequence+2], wrongLSA[sequence]

	lines := jsonLines(t, captured(t, gmpls.OSPF, wsonUpdate(), wrongPacket, wrongLSA), 0)
	for i, warning := range []string{"", "checksum of the packet", "LSA checksum"} {
		if got := lines[i]; got.Error != "" || (got.Warning == "") != (warning == "") || !strings.Contains(got.Warning, warning) {
			t.Errorf("got %+v, want the warning %q", got, warning)
		}
	}
	parts := lines[0].Contents[0].Parts
	if len(parts) != 2 || parts[1].Text != "3 of 4 channels free, the lowest 193.15 THz / 50 GHz" {
		t.Errorf("got %+v", parts)
	}
}

func TestAvailableLabelsThatCannotBeReadAreShownRaw(t *testing.T) {
	got := room(gmpls.Capability{Switching: gmpls.SwitchingWSON, Encoding: gmpls.EncodingLambda, Specific: unhex("0001 0008 ff000000")})
	if len(got) != 1 || !strings.HasSuffix(got[0].Text, "no known grid: 0x00010008ff000000") {
		t.Errorf("got %+v", got)
	}
}

func isSafe(text string) bool {
	return utf8.ValidString(text) && !strings.ContainsFunc(text, func(r rune) bool { return r != '\n' && !unicode.IsPrint(r) })
}

func TestTextFromPacketsStaysText(t *testing.T) {
	const name = "Köln\x1b[2J\n\r\x7f\u009b\u202e\xff!"
	attribute := rsvp.Object{Class: rsvp.ClassSessionAttribute, CType: 7, Body: "\x04\x04\x00\x14" + name + "\x00"}
	for _, file := range [][]byte{
		captured(t, gmpls.RSVP, must(rsvp.Message{Type: rsvp.TypePath, Objects: []rsvp.Object{attribute}}.Encode())),
		captured(t, gmpls.OSPF, update(ospf.OpaqueRouterInformation, ospf.RouterInformation{Hostname: name}.Marshal())),
	} {
		for _, asJSON := range []bool{false, true} {
			if got := run(t, file, Options{JSON: asJSON}); !isSafe(got) || !strings.Contains(got, "Köln") {
				t.Errorf("got %q", got)
			}
		}
	}
	if got, want := printable(name+`"\`), `Köln\x1b[2J\n\r\x7f\u009b\u202e\xff!"\`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestATruncatedFrameIsNamedAsTheCause(t *testing.T) {
	file := captured(t, gmpls.LMP, unhex(lmpHello))
	file[32] -= 4 // the captured length of the frame
	got := jsonLines(t, file[:len(file)-4], 0)
	if len(got) != 1 || got[0].Type != 4 || !strings.HasPrefix(got[0].Error, "truncated") {
		t.Errorf("got %+v", got)
	}
}

func TestWhatPrecedesDamageIsPrinted(t *testing.T) {
	file := captured(t, gmpls.LMP, unhex(lmpHello), unhex(lmpHello))
	var out strings.Builder
	err := Run(&out, bytes.NewReader(file[:len(file)-1]), Options{JSON: true})
	if err == nil || !strings.Contains(err.Error(), "cut short at frame 2") || strings.Count(out.String(), "\n") != 1 {
		t.Errorf("got %q, %v", &out, err)
	}
}

func TestAFailedWriteIsAnError(t *testing.T) {
	r, w := io.Pipe()
	if err := r.Close(); err != nil {
		t.Fatal(err)
	}
	if err := Run(w, bytes.NewReader(captured(t, gmpls.LMP, unhex(lmpHello))), Options{}); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("got %v", err)
	}
}

func FuzzDescribe(f *testing.F) {
	f.Add(unhex(rsvpHello))
	f.Add(unhex("1001 0000 01 00 0010  0008 23 02 2400ffdd"))
	f.Add(unhex(lmpHello))
	f.Add(wsonUpdate())
	f.Fuzz(func(t *testing.T, packet []byte) {
		for _, describe := range newDescribers() {
			var out strings.Builder
			for _, p := range []printer{newTextPrinter(&out, 0), newJSONPrinter(&out)} {
				if err := p.message(capture.Message{}, describe(packet)); err != nil || !isSafe(out.String()) {
					t.Fatalf("got %q, %v", &out, err)
				}
			}
		}
	})
}
