package wire

import (
	"fmt"
	"net/netip"
	"strings"
	"testing"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/keychain"
	"github.com/gmplsd/gmplsd/internal/testenv"
)

// The digests were worked out in Python by the steps of RFC 2328 §D.4.3 and
// RFC 5709 §3.3. The HMAC key is longer than the two shorter digests.
func TestDigests(t *testing.T) {
	plain := must(Packet{Router: routerA, Body: &Acknowledgement{}}.Marshal())
	for algorithm, digest := range map[keychain.Algorithm]string{
		keychain.MD5:        "ba2804a50c6e4c518becb08b3da4e455",
		keychain.HMACSHA1:   "e6909b5e59e97063a729f9e8ad1cf72f21169212",
		keychain.HMACSHA256: "546af563eb137747f779f7e885b573936208ff6febfef7441995e2e087a358fb",
		keychain.HMACSHA384: "873613e38563457767efe0f0eb2a8600824710f2f352b959c6e664035bb568e7550e867a00510bfd78538ca4ecb88929",
		keychain.HMACSHA512: "802578d104f8fe6d45fbb79e2e2651d0eb8de0b0cdd6757c6031bfe7a617872caca8a07f1c0e9431b81d1f1f03eee7a6f382e2970fd6b5734095218a7e85e063",
	} {
		key := keychain.Key{ID: 7, Algorithm: algorithm, Secret: keychain.NewSecret(strings.Repeat("0123456789", 4))}
		if algorithm == keychain.MD5 {
			key.Secret = keychain.NewSecret("sesame")
		}
		signed := Sign(plain, key, 0x01020304)
		expect(t, string(algorithm), signed, unhex(fmt.Sprintf("0205 0018 0a000001 00000000 0000 0002 0000 07 %02x 01020304 %s", len(digest)/2, digest)))
		expect(t, "verified", Verify(signed, key), true)
		for k := range signed {
			expect(t, "cut short", Verify(signed[:k], key), false)
			signed[k] ^= 1
			expect(t, "changed", Verify(signed, key), false)
			signed[k] ^= 1
		}
	}
}

// RFC 3623 §A and RFC 2328 §A.4.4.
func TestGraceAndSummaryBodies(t *testing.T) {
	grace, summary := Grace{40, ReasonSoftwareRestart, netip.MustParseAddr("192.0.2.1")}, Summary{0xffffff00, 300}
	expectBody(t, ParseGrace, grace, "0001 0004 00000028 0002 0001 01000000 0003 0004 c0000201")
	expectBody(t, ParseSummary, summary, "ffffff00 0000012c")
	update := &Update{LSAs: []LSA{
		must(NewLSA(Header{Key: Key{OpaqueID(OpaqueGrace, 0), routerA, LinkOpaqueLSA}}, grace.Marshal())),
		must(NewLSA(Header{Key: Key{0xc0000200, routerA, SummaryLSA}}, summary.Marshal())),
	}}
	pcap := testenv.Capture(t, gmpls.OSPF, must(Packet{Router: routerA, Body: update}.Marshal()))
	expect(t, "fields", testenv.Fields(t, pcap, "ospf", "ospf.v2.grace.period", "ospf.v2.grace.reason", "ospf.v2.grace.ip", "ospf.metric"),
		[][]string{{"40", "1", "192.0.2.1", "300"}})
}
