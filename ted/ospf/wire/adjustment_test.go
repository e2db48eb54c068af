package wire

import (
	"strings"
	"testing"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/internal/testenv"
)

// An STM-16 onto a wavelength: 311,040,000 bytes a second at the first seven
// priorities, and then what RFC 4203 §1.4 has for a TDM line.
var (
	adjustmentValue  = "9608 6405" + strings.Repeat("4d9450c0", 7) + "00000000" + "4b9450c0 01000000"
	sampleAdjustment = LinkExtras{Adjustment: &Adjustment{
		Lower: gmpls.SwitchingLambda, LowerEncoding: gmpls.EncodingLambda,
		Upper: gmpls.Capability{
			Switching: gmpls.SwitchingTDM, Encoding: gmpls.EncodingSDH, Specific: unhex("4b9450c0 01000000"),
			MaxLSPBandwidth: [gmpls.Priorities]gmpls.Bandwidth{311.04e6, 311.04e6, 311.04e6, 311.04e6, 311.04e6, 311.04e6, 311.04e6},
		},
	}}
)

// RFC 6001 §3.2.1.
func TestAdjustmentBytes(t *testing.T) {
	body := unhex("0002 0030 0019 002c" + adjustmentValue)
	expect(t, "bytes", TE{Links: []TELink{{Unknown: sampleAdjustment.TLVs()}}}.Marshal(), body)
	expect(t, "extras", must(must(ParseTE(body)).Links[0].Extras()), sampleAdjustment)
}

func TestShortAdjustmentIsLeftOut(t *testing.T) {
	for size := range capabilitySize {
		link := TELink{Unknown: append(sampleAdjustment.TLVs(), TLV{subTLVAdjustment, unhex(adjustmentValue)[:size]})}
		extras, err := link.Extras()
		expect(t, "refused", err != nil, true)
		expect(t, "the sound one before it", extras, sampleAdjustment)
	}
}

// Wireshark knows no sub-TLV 25, so it judges only the framing.
func TestTsharkFramesAnAdjustment(t *testing.T) {
	link := TELink{Present: HasType | HasID, Type: PointToPoint, ID: 0x0a000002, Unknown: sampleAdjustment.TLVs()}
	key := Key{Type: AreaOpaqueLSA, ID: 0x01000001, Advertiser: 0x0a000001}
	l := must(NewLSA(Header{Key: key, Sequence: InitialSequence}, TE{Links: []TELink{link}}.Marshal()))
	pcap := testenv.Capture(t, gmpls.OSPF, must(Packet{Router: key.Advertiser, Body: &Update{LSAs: []LSA{l}}}.Marshal()))
	testenv.WellFormed(t, pcap)
	expect(t, "fields", testenv.Fields(t, pcap, "ospf", "ospf.tlv_type", "ospf.tlv_length", "ospf.tlv_value"),
		[][]string{{"2,1,2,25", "64,1,4,44", strings.ReplaceAll(adjustmentValue, " ", "")}})
}
