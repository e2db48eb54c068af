// Package wire is the format of OSPFv2 (RFC 2328 appendix A) with opaque LSAs
// (RFC 5250), traffic engineering (RFC 3630, 4203, 7471), the limits of optical
// switches (RFC 7579, 7580, 7688) and hostnames (RFC 7770, 5642).
// Bytes go in and values come out, and the reverse.
//
// Parsing has two levels. Parse reads a packet and leaves each LSA as bytes,
// which is all that flooding needs. ParseRouter, ParseNetwork, ParseTE and
// ParseRouterInformation read the body of an LSA. Checksums are verified apart
// from both, so that a decoder can show what a router would drop.
//
// A parsed value shares memory with its input, and never changes it.
package wire
