package wire

import (
	"strings"
	"testing"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/internal/testenv"
)

func band(low, high float64) gmpls.Spectrum {
	return gmpls.Spectrum{Low: gmpls.FromTHz(low), High: gmpls.FromTHz(high)}
}

var (
	sampleNode = Node{
		Matrix: [][2]LinkSet{{
			{Direction: Inputs, IDs: []gmpls.LinkID{1, 3}},
			{Direction: Outputs, Range: true, IDs: []gmpls.LinkID{0x1000001, 0x1000008}},
		}},
		Ports:    []PortRestriction{{0x1000001, Restriction{Passes: []gmpls.Spectrum{band(193.075, 193.125)}}}},
		Converts: true,
	}
	sampleExtras = LinkExtras{
		Restrictions: []Restriction{{Exclusive: &LinkSet{IDs: []gmpls.LinkID{1, 2}}}, {}},
		Lendable:     []gmpls.Capability{{Switching: gmpls.SwitchingFibre, Encoding: gmpls.EncodingFibre}},
		Shareable:    []gmpls.Capability{{Switching: gmpls.SwitchingTDM, Encoding: gmpls.EncodingSDH, Specific: []byte{1, 2, 3, 4}}},
	}
)

// RFC 7579 §2.1 to §2.3, RFC 7580 §2, RFC 7581 §3.1 and §4, RFC 7688 §2.
func TestNodeBytes(t *testing.T) {
	body := unhex("0005 0040" +
		"000e 001c 10100000  0040 000c 00000001 00000003  0180 000c 01000001 01000008" +
		"8000 001c 01000001 ff009808  2002 0014 6a00fffd 00010000 6a000003 00010000" +
		"0006 0040" +
		"0001 000c 0000 0008 00000001 c0000000" +
		"0002 002c 00800000  0140 000c 00000000 00000000  0080 0008 00000001  0180 000c 00000000 00000000  0080 0008 00000001")
	expect(t, "bytes", TE{Unknown: sampleNode.TLVs()}.Marshal(), body)
	expect(t, "node", must(must(ParseTE(body)).Node()), sampleNode)
}

// RFC 7579 §2.2.1 and §2.2.5, RFC 7580 §3.
func TestLinkExtrasBytes(t *testing.T) {
	noBandwidth := strings.Repeat("00", 32)
	body := unhex("0002 0074" +
		"0022 0010 ff049808 0000 000c 00000001 00000002" + "0022 0008 ff009808 0000 0004" +
		"8000 0024 c8090000" + noBandwidth + "8001 0028 64050000" + noBandwidth + "01020304")
	expect(t, "bytes", TE{Links: []TELink{{Unknown: sampleExtras.TLVs()}}}.Marshal(), body)
	expect(t, "extras", must(must(ParseTE(body)).Links[0].Extras()), sampleExtras)
}

// RFC 7579 §2.6, with the labels of RFC 6205.
func TestRestrictionsOfAFixedGrid(t *testing.T) {
	for set, want := range map[string][]gmpls.Spectrum{
		"0002 000c 2200ffff 24000001": {band(192.95, 193.05), band(193.125, 193.175)},
		"2002 000c 24000000 24000002": {band(193.075, 193.225)},
		"4003 000c 24000000 a0000000": {band(193.075, 193.125), band(193.175, 193.225)},
	} {
		expect(t, set, must(parseRestriction(unhex("ff009708"+set))).Passes, want)
	}
}

func TestABandShrinksToTheGrid(t *testing.T) {
	link := TELink{Unknown: LinkExtras{Restrictions: []Restriction{{Passes: []gmpls.Spectrum{band(193.07, 193.13), band(194, 194.01)}}}}.TLVs()}
	expect(t, "passes", must(link.Extras()).Restrictions, []Restriction{{Passes: []gmpls.Spectrum{band(193.075, 193.125)}}})
}

// RFC 7580 §5.2.
func TestAMalformedSubTLVCostsOnlyItself(t *testing.T) {
	for _, matrix := range []string{
		"10", "10100000 0040 0008 00000001", "10100000 0040 0002", "10100000 0140 0004 0080 0004",
		"10100000 0041 0004 0081 0004", "10100000 0080 0004 0040 0004",
	} {
		bad := TLV{tlvNodeAttribute, appendTLVs(nil, TLV{subTLVMatrix, unhex(matrix)})}
		n, err := TE{Unknown: append([]TLV{bad}, sampleNode.TLVs()...)}.Node()
		expect(t, "refused "+matrix, err != nil, true)
		expect(t, "the rest", n, sampleNode)
	}
}

func FuzzOptical(f *testing.F) {
	f.Add(TE{Links: []TELink{{Unknown: sampleExtras.TLVs()}}, Unknown: sampleNode.TLVs()}.Marshal())
	f.Fuzz(func(t *testing.T, body []byte) {
		te, _ := ParseTE(body)
		_ = te.String()
		n, _ := te.Node()
		if again, err := (TE{Unknown: n.TLVs()}).Node(); len(body) < 1000 {
			expect(t, "error", err, nil)
			expect(t, "matrix", again.Matrix, n.Matrix)
		}
	})
}

// tshark knows none of these TLVs, so it judges only how they are framed.
func TestTsharkAcceptsOpticalTLVs(t *testing.T) {
	link := te.Links[0]
	link.Unknown = sampleExtras.TLVs()
	tlvs, update := sampleNode.TLVs(), &Update{}
	for i, body := range []TE{{Unknown: tlvs[:1]}, {Unknown: tlvs[1:]}, {Links: []TELink{link}}} {
		key := Key{Type: AreaOpaqueLSA, ID: OpaqueID(OpaqueTE, uint32(i)), Advertiser: routerA}
		update.LSAs = append(update.LSAs, must(NewLSA(Header{Key: key, Sequence: InitialSequence}, body.Marshal())))
	}
	pcap := testenv.Capture(t, gmpls.OSPF, must(Packet{Router: routerA, Body: update}.Marshal()))
	testenv.WellFormed(t, pcap)
	expect(t, "metric", testenv.Fields(t, pcap, "ospf", "ospf.mpls.te_metric"), [][]string{{"100"}})
}
