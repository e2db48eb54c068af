package render

import (
	"github.com/gmplsd/gmplsd/gmpls/rsvp/integrity"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/models"
)

// Counters shows the counters of all three protocols.
func Counters(c node.Counters) *models.Gmpls {
	o, dropped := c.OSPF, c.OSPF.Dropped
	refused := func(cause integrity.Cause) *uint64 { return new(c.Integrity.Dropped[cause]) }
	g := &models.Gmpls{
		Lmp: &models.Gmpls_Lmp{Counters: &models.Gmpls_Lmp_Counters{
			Retransmitted: &c.LMP.Retransmissions, Malformed: &c.LMP.Malformed, Dropped: &c.LMP.Dropped,
		}},
		Rsvp: &models.Gmpls_Rsvp{Counters: &models.Gmpls_Rsvp_Counters{
			Retransmitted: &c.RSVP.Retransmitted, Malformed: &c.RSVP.Malformed, Unsendable: &c.RSVP.Unsendable, Ignored: &c.RSVP.Ignored,
			Signed: &c.Integrity.Signed, Authenticated: &c.Integrity.Accepted, Handshakes: &c.Integrity.Handshakes,
			DroppedUnreadable: refused(integrity.Malformed), DroppedUnsigned: refused(integrity.Unsigned),
			DroppedUnknownKey: refused(integrity.UnknownKey), DroppedWrongDigest: refused(integrity.WrongDigest),
			DroppedReplay: refused(integrity.Replayed), DroppedAwaitingHandshake: refused(integrity.AwaitingHandshake),
			DroppedHandshakeRefused: refused(integrity.HandshakeRefused), DroppedStrayResponse: refused(integrity.StrayResponse),
			DroppedCannotSign: refused(integrity.CannotSign),
		}},
		Ospf: &models.Gmpls_Ospf{Lsas: new(uint32(c.LSAs)), Counters: &models.Gmpls_Ospf_Counters{
			PacketsSent: &o.PacketsSent, PacketsReceived: &o.PacketsReceived, LsasSent: &o.LSAsSent, LsasReceived: &o.LSAsReceived,
			LsasOriginated: &o.LSAsOriginated, LsasRetransmitted: &o.LSAsRetransmitted, LsasRejected: &o.LSAsRejected,
			LsasTooSoon: &o.LSAsTooSoon, LsasUnusable: &o.LSAsUnusable, ExchangesRestarted: &o.ExchangesRestarted,
			DroppedInterfaceDown: &dropped.InterfaceDown, DroppedMalformed: &dropped.Malformed, DroppedChecksum: &dropped.Checksum,
			DroppedArea: &dropped.Area, DroppedAuthentication: &dropped.Authentication, DroppedStranger: &dropped.Stranger,
			DroppedHelloMismatch: &dropped.HelloMismatch, DroppedBroadcast: &dropped.Broadcast, DroppedMtu: &dropped.MTU,
			DroppedState: &dropped.State, DroppedReplay: &dropped.Replay, PacketsWithoutKey: &o.PacketsWithoutKey,
			LsasRefused: &o.LSAsRefused, LsasCorrupted: &o.LSAsCorrupted, RestartsHelped: &o.RestartsHelped,
		}},
	}
	for name, count := range byType(c.LMP.Sent, c.LMP.Received) {
		g.Lmp.GetOrCreateMessageMap()[name] = &models.Gmpls_Lmp_Message{Sent: &count.sent, Received: &count.received}
	}
	for name, count := range byType(c.RSVP.Sent, c.RSVP.Received) {
		g.Rsvp.GetOrCreateMessageMap()[name] = &models.Gmpls_Rsvp_Message{Sent: &count.sent, Received: &count.received}
	}
	return g
}

type messageCount struct{ sent, received uint64 }

func byType[Type namedValue](sent, received map[Type]uint64) map[string]messageCount {
	counts := map[string]messageCount{}
	for _, seen := range []map[Type]uint64{sent, received} {
		for t := range seen {
			counts[t.String()] = messageCount{sent[t], received[t]}
		}
	}
	return counts
}
