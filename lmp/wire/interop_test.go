package wire

import (
	"bytes"
	"strconv"
	"strings"
	"testing"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/internal/testenv"
)

func TestTsharkReadsEveryMessage(t *testing.T) {
	var messages [][]byte
	for _, m := range everyType {
		messages = append(messages, marshal(t, m))
	}
	pcap := testenv.Capture(t, gmpls.LMP, messages...)
	testenv.WellFormed(t, pcap)
	checks := []struct {
		in          Type
		field, want string
	}{
		{TypeConfig, "lmp.local_nodeid", "192.0.2.1"},
		{TypeConfig, "lmp.hellodeadinterval", "500"},
		{TypeConfigAck, "lmp.remote_ccid", "2"},
		{TypeHello, "lmp.txseqnum", "2"},
		{TypeBeginVerify, "lmp.local_linkid_unnum", "7"},
		{TypeBeginVerify, "lmp.number_of_data_links", "3"},
		{TypeBeginVerifyAck, "lmp.verifyid", "8"},
		{TypeTestStatusSuccess, "lmp.local_linkid_ipv4", "192.0.2.1"},
		{TypeTestStatusSuccess, "lmp.remote_interfaceid_unnum", "9"},
		{TypeLinkSummary, "lmp.te_link.remote_unnum", "9"},
		{TypeLinkSummary, "lmp.data_link.local_unnum", "7"},
		{TypeLinkSummary, "lmp.wavelength", "6"},
		{TypeChannelStatus, "lmp.interface_id.id_unnumbered", "7,9"},
	}
	fields := []string{"lmp.msg"}
	for _, c := range checks {
		fields = append(fields, c.field)
	}
	frames := testenv.Fields(t, pcap, "lmp", fields...)
	if len(frames) != len(everyType) {
		t.Fatalf("tshark finds %d messages, want %d", len(frames), len(everyType))
	}
	for i, frame := range frames {
		if frame[0] != strconv.Itoa(i+1) {
			t.Errorf("message %d has type %s", i+1, frame[0])
		}
	}
	for i, c := range checks {
		if got := frames[c.in-1][i+1]; got != c.want {
			t.Errorf("%v: %s is %q, want %q", c.in, c.field, got, c.want)
		}
	}
}

func TestAForeignCaptureParses(t *testing.T) {
	frames := testenv.Fields(t, testenv.Shared(t, "captures/lmp.pcap"), "udp.port == 49998", "udp.payload")
	if len(frames) != 18 {
		t.Fatalf("found %d messages, want 18", len(frames))
	}
	for i, frame := range frames {
		b := unhex(t, strings.ReplaceAll(frame[0], ":", ""))
		m, err := Parse(b)
		if err == nil {
			err = m.Validate()
		}
		if err != nil {
			t.Errorf("frame %d: %v", i+1, err)
			continue
		}
		if m.Type == TypeBeginVerify {
			b[len(b)-11] = 0 // the sender has set a reserved byte
		}
		if got := marshal(t, m); !bytes.Equal(got, b) {
			t.Errorf("frame %d encodes as %x, want %x", i+1, got, b)
		}
	}
}
