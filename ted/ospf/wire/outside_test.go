package wire

import (
	"bytes"
	"errors"
	"io"
	"os"
	"testing"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/internal/capture"
	"github.com/gmplsd/gmplsd/internal/testenv"
)

func TestTsharkAgrees(t *testing.T) {
	pcap := testenv.Capture(t, gmpls.OSPF, must(sampleUpdate().Marshal()))
	testenv.WellFormed(t, pcap)
	var fields, want []string
	for field, value := range map[string]string{
		"ospf.lsa.router.linkid": "10.0.0.2,192.0.2.0", "ospf.lsa.network.attchrtr": "10.0.0.1,10.0.0.2",
		"ospf.mpls.routerid": "10.0.0.1", "ospf.mpls.linkid": "10.0.0.2", "ospf.mpls.te_metric": "100",
		"ospf.mpls.local_addr": "192.0.2.1", "ospf.mpls.remote_addr": "192.0.2.2",
		"ospf.mpls.local_id": "3", "ospf.mpls.remote_id": "4", "ospf.mpls.linkcolor": "0x00000005",
		"ospf.mpls.protection_capability": "0x02", "ospf.mpls.shared_risk_link_group": "8,9",
		"ospf.mpls.switching_type": "100", "ospf.mpls.encoding": "5",
		"ospf.tlv.unidirectional_link_delay": "2500", "ospf.dynhostname": "Paris",
	} {
		fields, want = append(fields, field), append(want, value)
	}
	expect(t, "fields", testenv.Fields(t, pcap, "ospf", fields...), [][]string{want})
}

// Packets from other implementations parse, and come out as they went in.
func TestCaptures(t *testing.T) {
	for name, want := range map[string]int{
		"WDM-OSPF-TE-RSVP-TE.pcapng": 2, "mpls-te.cap": 143, "ospf-gmpls.pcap": 3, "ospf-md5.cap": 2,
		"ospf-sr.pcapng": 1, "ospf.cap": 31, "ospf_graceful_restart_rfc3623.pcap": 1,
	} {
		file := must(os.ReadFile(testenv.Shared(t, "captures/"+name)))
		reader, count := must(capture.NewReader(bytes.NewReader(file), capture.ReaderOptions{})), 0
		for m, err := reader.Next(); !errors.Is(err, io.EOF); m, err = reader.Next() {
			if must(m, err).Protocol == gmpls.OSPF {
				count++
				if b := m.Payload; name == "ospf-sr.pcapng" {
					// Its sender wrote the checksum the wrong way round.
					expect(t, "swapped checksum", ChecksumOK(b), false)
					b[12], b[13] = b[13], b[12]
				}
				expectSound(t, m.Payload)
			}
		}
		expect(t, "packets in "+name, count, want)
	}
}

func expectSound(t *testing.T, b []byte) {
	p := must(Parse(b))
	expect(t, "checksum of "+p.String(), ChecksumOK(b), true)
	expect(t, "bytes of "+p.String(), must(p.Marshal()), b)
	if update, ok := p.Body.(*Update); ok {
		for _, l := range update.LSAs {
			_, err := l.parseBody()
			expect(t, l.String(), errors.Join(err, l.Validate()), nil)
			expect(t, "checksum of "+l.String(), must(NewLSA(l.Header(), l.Body())), l)
		}
	}
}
