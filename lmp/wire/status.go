package wire

import (
	"errors"
	"fmt"
)

// Signal is the condition of one direction of a data link (RFC 4204 §13.13).
type Signal uint32

// The conditions.
const (
	SignalOK Signal = iota + 1
	SignalDegrade
	SignalFail
)

var signalNames = map[Signal]string{SignalOK: "OK", SignalDegrade: "degrade", SignalFail: "fail"}

func (s Signal) String() string {
	if name, ok := signalNames[s]; ok {
		return name
	}
	return fmt.Sprintf("condition %d", s)
}

const (
	activeBit   = 1 << 31
	transmitBit = 1 << 30
	signalMask  = transmitBit - 1
)

// Status is the state of one direction of a data link, as the sender sees it.
type Status struct {
	// Interface is the sender's. Zero stands for the whole TE link.
	Interface ID
	Active    bool
	Transmit  bool
	Signal    Signal
}

func (s Status) String() string {
	direction, active := "rx", ""
	if s.Transmit {
		direction = "tx"
	}
	if s.Active {
		active = " active"
	}
	return fmt.Sprintf("(%v %s %v%s)", s.Interface, direction, s.Signal, active)
}

// ChannelStatus gives the state of data links (RFC 4204 §13.13). An empty one
// means that the whole TE link has failed, and is sent as unnumbered.
type ChannelStatus []Status

func (o ChannelStatus) header() header {
	if len(o) == 0 {
		return header{ClassChannelStatus, familyUnnumbered, false}
	}
	return header{ClassChannelStatus, o[0].Interface.family(), false}
}

func (o ChannelStatus) encodable() error {
	for _, s := range o {
		if s.Signal > signalMask {
			return errors.New("a condition has 30 bits")
		}
		if err := sameFamily(s.Interface, o[0].Interface); err != nil {
			return err
		}
	}
	return nil
}

func (o ChannelStatus) appendBody(b []byte) []byte {
	for _, s := range o {
		bits := uint32(s.Signal)
		if s.Active {
			bits |= activeBit
		}
		if s.Transmit {
			bits |= transmitBit
		}
		b = be.AppendUint32(s.Interface.appendBody(b), bits)
	}
	return b
}

func (o ChannelStatus) String() string { return fmt.Sprintf("status %v", []Status(o)) }

func parseChannelStatus(h header, r *reader) Object {
	var o ChannelStatus
	for r.more() {
		id, bits := r.id(h.cType), r.uint32()
		o = append(o, Status{id, bits&activeBit != 0, bits&transmitBit != 0, Signal(bits & signalMask)})
	}
	if h.cType == groupCType {
		return GroupStatus(o)
	}
	return o
}

// ChannelStatusRequest lists the data links whose state is asked for (RFC 4204 §13.14).
type ChannelStatusRequest []ID

func (o ChannelStatusRequest) header() header {
	if len(o) == 0 {
		return header{ClassChannelStatusRequest, familyUnnumbered, false}
	}
	return header{ClassChannelStatusRequest, o[0].family(), false}
}

func (o ChannelStatusRequest) encodable() error {
	for _, id := range o {
		if err := sameFamily(id, o[0]); err != nil {
			return err
		}
	}
	return nil
}

func (o ChannelStatusRequest) appendBody(b []byte) []byte {
	for _, id := range o {
		b = id.appendBody(b)
	}
	return b
}

func (o ChannelStatusRequest) String() string { return fmt.Sprintf("interfaces %v", []ID(o)) }

func parseChannelStatusRequest(h header, r *reader) Object {
	var o ChannelStatusRequest
	for r.more() {
		o = append(o, r.id(h.cType))
	}
	return o
}
