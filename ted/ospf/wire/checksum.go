package wire

// packetSum is the one's complement sum of a packet without its authentication
// field (RFC 2328 §D.4.1).
func packetSum(packet []byte) uint16 {
	sum := sumWords(packet[:16]) + sumWords(packet[PacketHeaderSize:])
	for sum > 0xffff {
		sum = sum>>16 + sum&0xffff
	}
	return uint16(sum)
}

// sumWords adds 32 bits at a time, which folds to the same sum as 16 would.
func sumWords(b []byte) (sum uint64) {
	for ; len(b) >= 4; b = b[4:] {
		sum += uint64(be.Uint32(b))
	}
	var last [4]byte
	copy(last[:], b)
	return sum + uint64(be.Uint32(last[:]))
}

// fletcher returns the two sums of Fletcher's checksum over an LSA without its
// age (RFC 2328 §12.1.7). Both are zero if the checksum is right.
func fletcher(l LSA) (c0, c1 int) {
	var s0, s1 uint64
	for _, octet := range l[2:] {
		s0 += uint64(octet)
		s1 += s0
	}
	return int(s0 % 255), int(s1 % 255)
}

// lsaChecksum returns the checksum of an LSA whose checksum field is zero: the
// two octets that bring both sums to zero. Neither octet is ever zero itself.
func lsaChecksum(l LSA) uint16 {
	c0, c1 := fletcher(l)
	following := len(l) - checksumOffset - 1
	x := 255 - (c1+(255-c0)*following)%255
	y := 255 - (c0+x)%255
	return uint16(x<<8 | y)
}
