package wire

import (
	"errors"
	"fmt"
	"slices"
)

// need is an object that a message must have.
type need struct {
	name string
	met  func(Object) bool
}

var (
	localCCID         = need{"LOCAL_CCID", is[LocalCCID]}
	remoteCCID        = need{"REMOTE_CCID", is[RemoteCCID]}
	localNodeID       = need{"LOCAL_NODE_ID", is[LocalNodeID]}
	remoteNodeID      = need{"REMOTE_NODE_ID", is[RemoteNodeID]}
	localLinkID       = need{"LOCAL_LINK_ID", is[LocalLinkID]}
	localInterfaceID  = need{"LOCAL_INTERFACE_ID", is[LocalInterfaceID]}
	remoteInterfaceID = need{"REMOTE_INTERFACE_ID", is[RemoteInterfaceID]}
	messageID         = need{"MESSAGE_ID", is[MessageID]}
	messageIDAck      = need{"MESSAGE_ID_ACK", is[MessageIDAck]}
	hello             = need{"HELLO", is[Hello]}
	beginVerifyAck    = need{"BEGIN_VERIFY_ACK", is[BeginVerifyAck]}
	verifyID          = need{"VERIFY_ID", is[VerifyID]}
	channelStatus     = need{"CHANNEL_STATUS", func(o Object) bool { return is[ChannelStatus](o) || is[GroupStatus](o) }}
	trace             = need{"TRACE", is[Trace]}
	traceRequest      = need{"TRACE_REQ", is[TraceRequest]}
	errorCode         = need{"ERROR_CODE", ofClass(ClassErrorCode)}

	// An unknown C-Type of these must reach the engine, which answers it with
	// a Nack (RFC 4204 §12.3.3, §12.5.3, §12.6.3).
	config      = need{"CONFIG", ofClass(ClassConfig)}
	beginVerify = need{"BEGIN_VERIFY", ofClass(ClassBeginVerify)}
	teLink      = need{"TE_LINK", ofClass(ClassTELink)}
	dataLink    = need{"DATA_LINK", ofClass(ClassDataLink)}
)

func is[T Object](o Object) bool {
	_, ok := o.(T)
	return ok
}

func ofClass(class Class) func(Object) bool {
	return func(o Object) bool { return o.header().class == class }
}

// Validate checks that the message is of a known type and has the objects that
// the type needs, in any order, and that no field has a forbidden zero.
func (m Message) Validate() error {
	if !m.Type.known() {
		return fmt.Errorf("LMP %v is unknown", m.Type)
	}
	for _, n := range grammar[m.Type].needs {
		if !slices.ContainsFunc(m.Objects, n.met) {
			return fmt.Errorf("LMP %v lacks %s", m.Type, n.name)
		}
	}
	if err := m.validateValues(); err != nil {
		return fmt.Errorf("LMP %v: %w", m.Type, err)
	}
	return nil
}

func (m Message) validateValues() error {
	ids := 0
	for _, o := range m.Objects {
		zero := false
		switch o := o.(type) {
		case MessageID, MessageIDAck:
			ids++
		case LocalCCID:
			zero = o == 0
		case RemoteCCID:
			zero = o == 0
		case LocalLinkID:
			// BeginVerify may span TE links (RFC 4204 §12.5.1).
			zero = o.IsZero() && m.Type != TypeBeginVerify
		case RemoteLinkID:
			zero = o.IsZero()
		case LocalInterfaceID:
			zero = o.IsZero()
		case RemoteInterfaceID:
			zero = o.IsZero()
		case Hello:
			zero = o.TxSeqNum == 0
		}
		if zero {
			return fmt.Errorf("zero is not allowed in %v", o)
		}
	}
	if ids > 1 {
		return errors.New("more than one message ID") // RFC 4204 §7
	}
	return nil
}
