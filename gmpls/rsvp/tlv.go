package rsvp

import (
	"errors"
	"fmt"
	"iter"

	"github.com/gmplsd/gmplsd/gmpls"
)

// TLVType is the type of a TLV. Interface identifiers and LSP attributes number
// theirs separately.
type TLVType uint16

// The interface identifier TLVs of RFC 3471 §9.1.1, RFC 4920 §6.2 and RFC 4783
// §3.1.1 that have a meaning here.
const (
	TLVAddress           TLVType = 1
	TLVInterfaceIndex    TLVType = 3
	TLVDownstreamLabel   TLVType = 6
	TLVUpstreamLabel     TLVType = 7
	TLVNodeID            TLVType = 8
	TLVIncomingInterface TLVType = 18
	TLVReportingNodeID   TLVType = 21
	TLVNodeExclusions    TLVType = 26
	TLVLinkExclusions    TLVType = 27
	TLVErrorString       TLVType = 516
)

const tlvHeaderLen = 4

// TLVs is a sequence of encoded TLVs, each padded to whole words, with a length
// that counts the header but not the padding (RFC 3471 §9.1.1, RFC 5420 §3).
type TLVs string

// With returns the sequence with one more TLV. A value that is too long for a
// TLV is too long for a message too, and Encode reports it.
func (s TLVs) With(t TLVType, value string) TLVs {
	w := writer{buf: []byte(s)}
	w.tlv(t, value)
	return TLVs(w.buf)
}

// All yields the type and value of each TLV.
func (s TLVs) All() iter.Seq2[TLVType, string] {
	return func(yield func(TLVType, string) bool) {
		for rest := s; ; {
			t, value, size := rest.first()
			if size == 0 || !yield(t, value) {
				return
			}
			rest = rest[size:]
		}
	}
}

func (s TLVs) String() string {
	var parts []string
	for t, value := range s.All() {
		parts = append(parts, fmt.Sprintf("TLV %d", t)+when(value != "", " %s", hexadecimal(value)))
	}
	return phrase(parts...)
}

// first returns the first TLV and its padded size, which is zero if there is no
// whole TLV.
func (s TLVs) first() (t TLVType, value string, size int) {
	if len(s) < tlvHeaderLen {
		return 0, "", 0
	}
	length := int(uint16At(string(s), 2))
	if length < tlvHeaderLen || padded(length) > len(s) {
		return 0, "", 0
	}
	return TLVType(uint16At(string(s), 0)), string(s[tlvHeaderLen:length]), padded(length)
}

var errTLVLength = errors.New("a TLV has a wrong length")

func (s TLVs) check() error {
	for s != "" {
		_, _, size := s.first()
		if size == 0 {
			return errTLVLength
		}
		s = s[size:]
	}
	return nil
}

// without offers each TLV to take, and returns those that it left.
func (s TLVs) without(take func(TLVType, string) bool) TLVs {
	var left []byte
	for {
		t, value, size := s.first()
		if size == 0 {
			return TLVs(left)
		}
		if !take(t, value) {
			left = append(left, s[:size]...)
		}
		s = s[size:]
	}
}

// take fills a field that is still empty. It refuses a zero, which would read
// as absent, so that the TLV keeps its bytes instead.
func take[T comparable](field *T, value T) bool {
	var zero T
	if *field != zero || value == zero {
		return false
	}
	*field = value
	return true
}

func takeNode(field *gmpls.NodeID, value string) bool {
	return len(value) == 4 && take(field, nodeAt(value, 0))
}

func takeLinkEnd(field *gmpls.LinkEnd, value string) bool {
	return len(value) == 8 && take(field, linkEndAt(value, 0))
}

func (w *writer) beginTLV(t TLVType) (start int) {
	w.words(uint32(t) << 16)
	return len(w.buf) - tlvHeaderLen
}

func (w *writer) endTLV(start int) {
	w.setLength(start, 2)
	for (len(w.buf)-start)%4 != 0 {
		w.bytes(0)
	}
}

func (w *writer) tlv(t TLVType, value string) {
	start := w.beginTLV(t)
	w.text(value)
	w.endTLV(start)
}

func (w *writer) wordsTLV(t TLVType, words ...uint32) {
	start := w.beginTLV(t)
	w.words(words...)
	w.endTLV(start)
}

func (w *writer) interfaceTLV(end gmpls.LinkEnd) {
	w.wordsTLV(TLVInterfaceIndex, uint32(end.Node), uint32(end.Link))
}

func (w *writer) tlvs(s TLVs) {
	w.fail(s.check())
	w.text(string(s))
}
