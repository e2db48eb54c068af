package crossconnect

import (
	"errors"
	"fmt"
	"math"

	"github.com/gmplsd/gmplsd/gmpls"
)

// ClientPort returns the client port at which a tunnel can end: the wanted
// one, or if that is zero, the lowest that is free.
func (s *Switch) ClientPort(tunnel gmpls.Tunnel, wanted gmpls.ClientPort) (gmpls.ClientPort, error) {
	last := math.MaxUint16
	if s.clients > 0 {
		last = min(s.clients, last)
	}
	if wanted != 0 {
		if int(wanted) > last {
			return 0, fmt.Errorf("there is no client port %v: the last is c%d", wanted, last)
		}
		if p := s.ports[wanted.Port()]; p != nil && !p.openTo(tunnel) {
			return 0, fmt.Errorf("client port %v is in use", wanted)
		}
		return wanted, nil
	}
	var draining gmpls.ClientPort
	for n := 1; n <= last; n++ {
		client := gmpls.ClientPort(n)
		switch p := s.ports[client.Port()]; {
		case p == nil || len(p.holds[gmpls.Input])+len(p.holds[gmpls.Output]) == 0:
			return client, nil
		case draining == 0 && p.openTo(tunnel):
			draining = client
		}
	}
	if draining == 0 {
		return 0, errors.New("every client port is in use")
	}
	return draining, nil
}

// openTo reports whether nobody but the tunnel has either side of the port.
func (p *port) openTo(tunnel gmpls.Tunnel) bool {
	for _, holds := range p.holds {
		for _, h := range holds {
			if h.stray != notStray || len(h.users) > 0 && h.users[0].flow.LSP.Tunnel != tunnel {
				return false
			}
		}
	}
	return true
}
