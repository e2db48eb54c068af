package wire

import (
	"bytes"
	"crypto/hmac"
	"crypto/md5" //nolint:gosec // RFC 2328 §D.3 requires it.
	"slices"

	"github.com/gmplsd/gmplsd/gmpls/keychain"
)

// Limits of cryptographic authentication (RFC 2328 §D.3, RFC 5709 §3.3).
const (
	MaxKeyID      = 255
	MaxMD5Secret  = md5.Size
	MaxDigestSize = 64
)

// KeyID returns the key that a packet with cryptographic authentication names.
func (p Packet) KeyID() uint8 { return p.Auth[2] }

// AuthSequence returns the cryptographic sequence number of such a packet.
func (p Packet) AuthSequence() uint32 { return be.Uint32(p.Auth[4:]) }

// Sign returns a copy of a marshalled packet that has no trailer, with
// cryptographic authentication (RFC 2328 §D.4.3). The key is a valid one.
func Sign(packet []byte, key keychain.Key, sequence uint32) []byte {
	size := key.Algorithm.Hash()().Size()
	b := append(make([]byte, 0, len(packet)+size), packet...)
	clear(b[12:PacketHeaderSize])
	be.PutUint16(b[14:], uint16(AuthCryptographic))
	b[18], b[19] = byte(key.ID), byte(size)
	be.PutUint32(b[20:], sequence)
	return append(b, digest(b, key)...)
}

// Verify reports whether a valid key made a packet's digest (RFC 2328 §D.5.3).
func Verify(packet []byte, key keychain.Key) bool {
	length, err := packetLength(packet)
	if err != nil {
		return false
	}
	want, trailer := digest(packet[:length], key), packet[length:]
	return int(packet[19]) == len(want) && len(trailer) >= len(want) && hmac.Equal(trailer[:len(want)], want)
}

func digest(packet []byte, key keychain.Key) []byte {
	secret, newHash := key.Secret.Bytes(), key.Algorithm.Hash()
	h := newHash()
	if key.Algorithm == keychain.MD5 {
		h.Write(packet)
		h.Write(slices.Concat(secret, make([]byte, md5.Size))[:md5.Size])
		return h.Sum(nil)
	}
	// RFC 5709 §3.3 hashes a key that is longer than the digest, where plain
	// HMAC would wait until it is longer than a block.
	if len(secret) > h.Size() {
		h.Write(secret)
		secret = h.Sum(nil)
	}
	mac := hmac.New(newHash, secret)
	mac.Write(packet)
	mac.Write(bytes.Repeat([]byte{0x87, 0x8f, 0xe1, 0xf3}, h.Size()/4))
	return mac.Sum(nil)
}
