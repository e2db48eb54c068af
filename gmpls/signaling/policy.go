package signaling

import (
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
)

// refusedByPolicy is the error of RFC 2205 Appendix B, which gives it no values.
var refusedByPolicy = rsvp.CodePolicyControl.With(0)

// Policy is what the neighbour beyond a link may ask for.
type Policy struct {
	// MaxLSPs, if not zero, refuses its new LSPs while so many pass between us.
	MaxLSPs int
	// Client is set if it is an overlay client, which sees nothing of the core
	// (RFC 4208). Reaches, if not empty, has the only nodes that it may call.
	Client  bool
	Reaches []gmpls.NodeID
}

// checkPolicy lets a live LSP by: it was checked when it was new.
func (l *lsp) checkPolicy() *refusal {
	link, tail := l.in.link, l.id.Tunnel.Tail
	count := 0
	if link.MaxLSPs > 0 {
		for _, other := range l.engine.linksTo(link.Neighbour) {
			count += len(other.lsps)
		}
	}
	switch live := l.recovering && l.mayBeLive(); {
	case link.Client && l.id.Head != link.Neighbour:
		return refuse(refusedByPolicy, nil, "a client may order only for itself")
	case link.Client && (l.role() != "" || l.own.cover != 0 || l.own.protected != gmpls.LSPID{} || schemeOf(l.path) != ""):
		return refuse(refusedByPolicy, nil, "a client may ask for restoration, but for no protection or link")
	case link.Client && slices.ContainsFunc(l.path.Explicit, l.namesCore): // RFC 4208 §3
		return refuse(rsvp.BadExplicitRoute, nil, "a client may not name a route through the core")
	case live:
	case link.Client && len(link.Reaches) > 0 && !slices.Contains(link.Reaches, tail):
		return refuse(refusedByPolicy, nil, "this client may not call %v", tail)
	case link.MaxLSPs > 0 && count >= link.MaxLSPs && len(l.siblings()) != 1: // Make-before-break needs one more.
		return refuse(refusedByPolicy, nil, "the neighbour has reached its limit of %d LSPs", link.MaxLSPs)
	}
	return nil
}

func (l *lsp) namesCore(s rsvp.Subobject) bool {
	return !names(s, l.id.Tunnel.Tail) && (!l.engine.isHere(s) || s.Link != 0 && s.Link != l.in.link.Link)
}

// permittedPorts keeps another head-end's LSP to the client ports that are set
// aside for those.
func (l *lsp) permittedPorts(wanted gmpls.ClientPort) ([]gmpls.ClientPort, *refusal) {
	permitted := l.engine.remotePorts
	if slices.Contains(permitted, wanted) || wanted != 0 && l.recovering && l.mayBeLive() {
		return l.openPorts(wanted)
	}
	if wanted != 0 {
		return nil, refuse(refusedByPolicy, nil, "client port %v is not open to orders from other nodes", wanted)
	}
	if ports := l.whichAreOpen(permitted); len(ports) > 0 {
		return ports, nil
	}
	return nil, refuse(rsvp.LSPAdmissionFailure, nil, "every client port that is open to orders from other nodes is in use")
}

func (l *lsp) whichAreOpen(ports []gmpls.ClientPort) []gmpls.ClientPort {
	return slices.DeleteFunc(slices.Clone(ports), func(port gmpls.ClientPort) bool {
		_, err := l.engine.hardware.ClientPorts(l.id, port)
		return err != nil
	})
}
