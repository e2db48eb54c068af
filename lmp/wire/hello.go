package wire

import (
	"fmt"
	"time"
)

// Milliseconds is an interval as LMP encodes it.
type Milliseconds uint16

// Duration returns the interval as a duration.
func (m Milliseconds) Duration() time.Duration { return time.Duration(m) * time.Millisecond }

func (m Milliseconds) String() string { return m.Duration().String() }

// HelloConfig is the CONFIG object that sets the pace of Hellos (RFC 4204 §13.6).
type HelloConfig struct {
	Negotiable             bool
	Interval, DeadInterval Milliseconds
}

func (o HelloConfig) header() header { return header{ClassConfig, 1, o.Negotiable} }

func (o HelloConfig) appendBody(b []byte) []byte {
	return be.AppendUint16(be.AppendUint16(b, uint16(o.Interval)), uint16(o.DeadInterval))
}

func (o HelloConfig) String() string {
	return fmt.Sprintf("hello every %v dead after %v", o.Interval, o.DeadInterval)
}

func parseHelloConfig(h header, r *reader) Object {
	return HelloConfig{h.negotiable, Milliseconds(r.uint16()), Milliseconds(r.uint16())}
}

// Hello holds the sequence numbers of the keep-alive (RFC 4204 §13.7).
type Hello struct{ TxSeqNum, RcvSeqNum uint32 }

func (Hello) header() header { return header{ClassHello, 1, false} }

func (o Hello) appendBody(b []byte) []byte {
	return be.AppendUint32(be.AppendUint32(b, o.TxSeqNum), o.RcvSeqNum)
}

func (o Hello) String() string { return fmt.Sprintf("tx %d rcv %d", o.TxSeqNum, o.RcvSeqNum) }

func parseHello(_ header, r *reader) Object { return Hello{r.uint32(), r.uint32()} }

// HelloMessage is a whole Hello message (RFC 4204 §12.4). Hellos are nearly all
// of the traffic, so they have this way round the allocations of Message.
type HelloMessage struct {
	Flags   Flags
	Channel LocalCCID
	Hello   Hello
}

const (
	helloLength       = 28
	helloCCIDHeader   = 1<<24 | uint32(ClassCCID)<<16 | 8
	helloObjectHeader = 1<<24 | uint32(ClassHello)<<16 | 12
)

// Marshal encodes the message.
func (m HelloMessage) Marshal() []byte {
	b := appendHeader(make([]byte, 0, helloLength), TypeHello, m.Flags, helloLength)
	b = m.Channel.appendBody(be.AppendUint32(b, helloCCIDHeader))
	return m.Hello.appendBody(be.AppendUint32(b, helloObjectHeader))
}

// ParseHello decodes a valid Hello that has just its two objects, in the usual
// order. For anything else it returns false, and Parse decides.
func ParseHello(b []byte) (HelloMessage, bool) {
	if len(b) != helloLength || PeekType(b) != TypeHello || be.Uint16(b[4:]) != helloLength ||
		be.Uint32(b[8:]) != helloCCIDHeader || be.Uint32(b[16:]) != helloObjectHeader {
		return HelloMessage{}, false
	}
	m := HelloMessage{Flags(b[2]), LocalCCID(be.Uint32(b[12:])), Hello{be.Uint32(b[20:]), be.Uint32(b[24:])}}
	return m, m.Channel != 0 && m.Hello.TxSeqNum != 0
}
