package wire

import "fmt"

// TraceType says which overhead carries a trace (RFC 4207 §4.1.1.1).
type TraceType uint16

// The types of trace.
const (
	TraceSONETSection TraceType = iota + 1
	TraceSONETPathJ1
	TraceSONETPathJ2
	TraceSDHSection
	TraceSDHPathJ1
	TraceSDHPathJ2
)

// Trace is a message in the overhead of a line (RFC 4207 §4.1.1.1).
type Trace struct {
	Type    TraceType
	Message string
}

func (Trace) header() header   { return header{ClassTrace, 1, false} }
func (o Trace) String() string { return fmt.Sprintf("trace %q of type %d", o.Message, o.Type) }

func (o Trace) appendBody(b []byte) []byte {
	return appendPadded(be.AppendUint16(be.AppendUint16(b, uint16(o.Type)), uint16(len(o.Message))), o.Message)
}

func parseTrace(_ header, r *reader) Object {
	return Trace{TraceType(r.uint16()), r.padded(int(r.uint16()))}
}

// TraceRequest asks for the trace of a type (RFC 4207 §4.1.6).
type TraceRequest TraceType

func (TraceRequest) header() header               { return header{ClassTraceRequest, 1, false} }
func (o TraceRequest) appendBody(b []byte) []byte { return be.AppendUint32(b, uint32(o)<<16) }
func (o TraceRequest) String() string             { return fmt.Sprintf("trace type %d", uint16(o)) }

func parseTraceRequest(_ header, r *reader) Object { return TraceRequest(r.uint32() >> 16) }

// TraceError is the set of reasons to refuse a trace (RFC 4207 §4.1.3.1).
type TraceError uint32

// The reasons to refuse a trace.
const (
	TraceUnsupported TraceError = 1 << iota
	TraceInvalid
)

func (TraceError) header() header               { return header{ClassErrorCode, 3, false} }
func (o TraceError) appendBody(b []byte) []byte { return be.AppendUint32(b, uint32(o)) }

func (o TraceError) String() string {
	return "error " + bitNames(uint32(o), "unsupported-trace-type", "invalid-trace")
}
