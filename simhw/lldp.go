package simhw

import "github.com/gmplsd/gmplsd/gmpls"

// Neighbour returns the port whose supervisory channel arrives at a line port, as
// LLDP on that channel would show it, or false if none arrives.
func (s *Switch) Neighbour(name gmpls.Port) (End, bool) {
	p := s.ports[name]
	if p == nil || p.incoming == nil || s.off || p.incoming.severed || !p.incoming.supervised() {
		return End{}, false
	}
	far := p.outgoing.to
	return End{far.owner, far.name}, true
}
