package crossconnect

import (
	"fmt"
	"strings"

	"github.com/gmplsd/gmplsd/gmpls"
)

// provenance is the evidence that the cross-connect on an output is this node's.
type provenance uint8

const (
	// proven is that of a cross-connect that this node made, marked or adopted.
	proven provenance = iota
	// unproven has a mark that does not name this node, nor rule it out.
	unproven
	// unmarked is, for all that the driver knows, someone else's.
	unmarked
)

// reviewProvenance tells the driver of the cross-connects that an LSP has been
// recovered onto, which is the only proof that they are this node's.
func (s *Switch) reviewProvenance(outputs []*hold) {
	var adopted []gmpls.CrossConnect
	for _, out := range outputs {
		switch {
		case out.provenance == proven || out.stray != notStray || out.installed == nil:
		case len(out.users) == 0:
			s.leaveAlone(out)
		case s.synced:
			out.provenance = proven
			adopted = append(adopted, out.crossConnect())
			s.noteOwnership()
		}
	}
	if len(adopted) > 0 {
		s.lastBatch++
		s.driver.Apply(Batch{ID: s.lastBatch, Adopt: adopted})
	}
}

// leaveAlone keeps a cross-connect that no LSP has claimed, as someone else's.
func (s *Switch) leaveAlone(out *hold) {
	out.stray = foreign
	if len(out.installed.users) == 0 {
		out.installed.stray = foreign
	}
	s.touchPort(out.port)
	s.announce(out)
	s.noteOwnership()
}

func (s *Switch) noteOwnership() {
	var unclaimed []*hold
	for _, p := range s.known {
		for _, out := range p.holds[gmpls.Output] {
			if out.stray == foreign && out.provenance == unproven {
				unclaimed = append(unclaimed, out)
			}
		}
	}
	var doubt error
	switch {
	case len(s.otherOwners) > 0:
		doubt = fmt.Errorf("the switch has cross-connects of node %s, which are left alone; check the switch's address in both nodes' files",
			strings.Join(s.otherOwners, " and "))
	case len(unclaimed) > 0:
		doubt = fmt.Errorf("no LSP claims %d cross-connects whose mark does not name this node, the first to %v, so they are left alone; "+
			"check the switch's address, then remove them by hand or list their owner under former-owners", len(unclaimed), unclaimed[0].endpoint())
	}
	if fmt.Sprint(doubt) != fmt.Sprint(s.trouble.Ownership) {
		s.setTrouble(&s.trouble.Ownership, doubt)
	}
}
