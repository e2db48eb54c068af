package wire

import (
	"errors"
	"fmt"
	"math"

	"github.com/gmplsd/gmplsd/gmpls"
)

const (
	dataChannelType  = 9
	dataChannelInUse = 0x0001
)

// DataChannel is the status of one channel of a data link (RFC 5818 §5.2).
type DataChannel struct {
	InUse bool
	Label gmpls.Label
}

func (s DataChannel) encodable() error {
	if 4+len(s.Label) > math.MaxUint8 {
		return errors.New("a data channel's label has at most 251 bytes")
	}
	return nil
}

// The length of this subobject alone leaves the padding out.
func (s DataChannel) appendSubobject(b []byte) []byte {
	var status byte
	if s.InUse {
		status = dataChannelInUse
	}
	return appendPadded(append(b, dataChannelType, byte(4+len(s.Label)), 0, status), string(s.Label))
}

func (s DataChannel) String() string {
	if s.InUse {
		return fmt.Sprintf("channel %x in use", string(s.Label))
	}
	return fmt.Sprintf("channel %x free", string(s.Label))
}

// ConfirmError is the set of reasons to refuse a confirmation (RFC 5818 §5.1.3).
type ConfirmError uint32

// The reasons to refuse a confirmation.
const (
	ConfirmUnsupported ConfirmError = 1 << iota
	ConfirmUnwilling
)

func (ConfirmError) header() header               { return header{ClassErrorCode, 4, false} }
func (o ConfirmError) appendBody(b []byte) []byte { return be.AppendUint32(b, uint32(o)) }
func (o ConfirmError) String() string {
	return "error " + bitNames(uint32(o), "unsupported", "unwilling")
}
