package testenv

import (
	"bytes"
	"net/netip"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/internal/capture"
)

// Capture writes messages of one protocol to a pcap file, and returns its path.
func Capture(tb testing.TB, protocol gmpls.Protocol, messages ...[]byte) string {
	tb.Helper()
	var file bytes.Buffer
	w, err := capture.NewWriter(&file)
	if err != nil {
		tb.Fatal(err)
	}
	from, to := netip.MustParseAddr("192.0.2.1"), netip.MustParseAddr("192.0.2.2")
	for i, message := range messages {
		if err := w.Write(time.Unix(int64(i), 0), gmpls.Packet{Protocol: protocol, From: from, To: to, Payload: message}); err != nil {
			tb.Fatal(err)
		}
	}
	path := filepath.Join(tb.TempDir(), "test.pcap")
	if err := os.WriteFile(path, file.Bytes(), 0o600); err != nil {
		tb.Fatal(err)
	}
	return path
}

// Tshark reads a capture with the arguments, and returns what tshark prints.
func Tshark(tb testing.TB, pcap string, args ...string) string {
	tb.Helper()
	var stderr bytes.Buffer
	cmd := exec.CommandContext(tb.Context(), Tool(tb, "tshark"), append([]string{"-n", "-r", pcap}, args...)...)
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		tb.Fatalf("tshark %s: %v\n%s", strings.Join(args, " "), err, &stderr)
	}
	return string(out)
}

// Fields returns, for each frame that matches the display filter, the value of
// each field. A field that occurs several times has its values joined by commas.
func Fields(tb testing.TB, pcap, filter string, fields ...string) [][]string {
	tb.Helper()
	args := []string{"-Y", filter, "-T", "fields"}
	for _, field := range fields {
		args = append(args, "-e", field)
	}
	var frames [][]string
	for line := range strings.Lines(Tshark(tb, pcap, args...)) {
		frames = append(frames, strings.Split(strings.TrimSuffix(line, "\n"), "\t"))
	}
	return frames
}

// WellFormed fails the test if tshark finds a fault in any frame.
func WellFormed(tb testing.TB, pcap string) {
	tb.Helper()
	for frame := range strings.SplitSeq(Tshark(tb, pcap, "-V"), "\n\nFrame ") {
		for _, fault := range []string{"[Malformed", "Expert Info (Error", "[incorrect"} {
			if strings.Contains(frame, fault) {
				tb.Fatalf("tshark rejects frame %s", frame)
			}
		}
	}
}
