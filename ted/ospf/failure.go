package ospf

import (
	"encoding/binary"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/ted/ospf/wire"
)

// A link is withdrawn for many reasons that leave its light on, such as a lost
// control channel. So a router lists those that have really failed, in a TLV of
// its Router Information LSA that has a type for experiments (RFC 7770 §5.3).
const (
	tlvFailedLinks = 32768
	// An entry has the link's identifier, and then a word with these flags.
	failureSize    = 8
	outgoingFailed = 1
	incomingFailed = 2
	// maxFailures keeps the LSA within a frame.
	maxFailures = 128
)

// AdvertiseFailures says which of the node's links have failed, in place of what
// was said before. The cuts are those of an LSP that leaves by the link.
func (e *Engine) AdvertiseFailures(failures []gmpls.Fault) {
	var value []byte
	for _, f := range failures[:min(len(failures), maxFailures)] {
		var flags uint32
		if f.Cuts[gmpls.Downstream] {
			flags |= outgoingFailed
		}
		if f.Cuts[gmpls.Upstream] {
			flags |= incomingFailed
		}
		value = binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(value, uint32(f.At.Link)), flags)
	}
	if e.failures = nil; len(value) > 0 {
		e.failures = []wire.TLV{{Type: tlvFailedLinks, Value: value}}
	}
	e.originateIdentity()
}

func (e *Engine) publishFailures(advertiser gmpls.NodeID, body []byte) {
	if e.failuresChanged == nil {
		return
	}
	var failures []gmpls.Fault
	information, _ := wire.ParseRouterInformation(body) // publishName counts one that is unusable.
	for _, t := range information.Unknown {
		if t.Type != tlvFailedLinks || len(t.Value)%failureSize != 0 {
			continue
		}
		for entry := range slices.Chunk(t.Value, failureSize) {
			flags := binary.BigEndian.Uint32(entry[4:])
			failures = append(failures, gmpls.Fault{
				At:   gmpls.LinkEnd{Node: advertiser, Link: gmpls.LinkID(binary.BigEndian.Uint32(entry))},
				Cuts: [2]bool{gmpls.Downstream: flags&outgoingFailed != 0, gmpls.Upstream: flags&incomingFailed != 0},
			})
		}
	}
	e.failuresChanged(advertiser, failures[:min(len(failures), maxFailures)])
}
