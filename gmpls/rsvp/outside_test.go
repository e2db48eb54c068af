package rsvp_test

import (
	"bytes"
	"errors"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/internal/testenv"
)

func TestTsharkAgrees(t *testing.T) {
	packets := encodedExamples()
	pcap := testenv.Capture(t, gmpls.RSVP, append(packets, bundle(packets[2], packets[9]))...)
	testenv.WellFormed(t, pcap)
	checks := []struct {
		frame       int
		field, want string
	}{
		{0, "message_id.epoch", "11259375"},
		{0, "session.tunnel_id", "7"},
		{0, "sender.lsp_id", "9"},
		{0, "ifid_tlv.interface_id", "5"},
		{0, "ero_rro_subobjects.router_id", "192.0.2.1,192.0.2.1"},
		{0, "label_request.switching_type", "150"},
		{0, "label_set.action", "0,3"},
		{0, "session_attribute.name", "hello"},
		{0, "session_attribute.hold_priority", "3"},
		{0, "lsp_attr.e2e", "1"},
		{0, "rfc4872.protecting", "1"},
		{0, "protection_info.required", "1"},
		{0, "pi_lsp.flags.1plus1_bidirectional", "1"},
		{0, "admin_status.delete", "1"},
		{0, "association.id", "8"},
		{0, "tspec.peak_data_rate", "1.25e+09"},
		{1, "session_attribute.include_all", "0x00000003"},
		{2, "style.style", "0x000012"},
		{2, "flowspec.peak_data_rate", "1.25e+09"},
		{3, "error.error_code", "24"},
		{3, "error_value", "6"},
		{3, "error_flags.path_state_removed", "1"},
		{3, "ifid_tlv.error_string", "taken"},
		{3, "ifid_tlv.node_id", "192.0.2.3,192.0.2.3,192.0.2.2"},
		{8, "admin_status.lockout", "1"},
		{9, "restart_cap.recovery_time", "1000"},
		{11, "message_id_list.message_id", "2,3"},
		{12, "msg", "12,2,20"},
	}
	var fields []string
	for _, c := range checks {
		fields = append(fields, "rsvp."+c.field)
	}
	frames := testenv.Fields(t, pcap, "rsvp", fields...)
	for i, c := range checks {
		// Versions of tshark spell a set flag differently.
		if got := strings.ReplaceAll(frames[c.frame][i], "True", "1"); got != c.want {
			t.Errorf("%s of message %d is %q, want %q", c.field, c.frame, got, c.want)
		}
	}
}

// captured returns the RSVP messages of a shared capture.
func captured(t *testing.T, name string) (messages [][]byte) {
	t.Helper()
	file := bytes.NewReader(must(os.ReadFile(testenv.Shared(t, "captures/"+name))))
	var reader gopacket.PacketDataSource
	var linkType layers.LinkType
	if strings.HasSuffix(name, ".pcapng") {
		reader = must(pcapgo.NewNgReader(file, pcapgo.NgReaderOptions{WantMixedLinkType: true}))
	} else {
		classic := must(pcapgo.NewReader(file))
		reader, linkType = classic, classic.LinkType()
	}
	for {
		frame, info, err := reader.ReadPacketData()
		if errors.Is(err, io.EOF) {
			return messages
		}
		if len(info.AncillaryData) > 0 {
			linkType = info.AncillaryData[0].(layers.LinkType)
		}
		ip, ok := gopacket.NewPacket(must(frame, err), linkType, gopacket.Default).NetworkLayer().(*layers.IPv4)
		if ok && ip.Protocol == 46 {
			messages = append(messages, ip.Payload)
		}
	}
}

func TestCapturesOfOtherImplementations(t *testing.T) {
	type tally struct{ messages, wrongChecksums, refused int }
	for name, want := range map[string]tally{
		"WDM-OSPF-TE-RSVP-TE.pcapng": {3, 1, 1},  // One has LSP_REQUIRED_ATTRIBUTES.
		"mpls-te.cap":                {51, 0, 1}, // One is a vendor's ResvTearConf.
		"rsvp-PATH-RESV.pcap":        {9, 0, 9},  // These are not about LSPs.
		"rsvp_cap.pcap":              {1, 1, 0},
	} {
		var got tally
		for _, data := range captured(t, name) {
			got.messages++
			m, err := rsvp.Decode(data)
			if err != nil {
				t.Fatalf("%s: %v", name, err)
			}
			if rsvp.VerifyChecksum(data) != nil {
				got.wrongChecksums++
			}
			if _, _, err := rsvp.Parse(m); err != nil {
				got.refused++
				t.Logf("%s: %v", name, err)
			}
			for _, o := range m.Objects {
				if strings.Contains(o.String(), "malformed") {
					t.Errorf("%s: %v", name, o)
				}
			}
			checkDecoded(t, data, m)
		}
		if got != want {
			t.Errorf("%s: got %+v, want %+v", name, got, want)
		}
	}
}
