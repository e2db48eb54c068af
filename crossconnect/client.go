package crossconnect

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
)

// ClientPorts returns the client ports at which an LSP could end: the wanted
// one or, if that is zero, the lowest free one of each sort that the fabric has.
func (s *Switch) ClientPorts(lsp gmpls.LSPID, wanted gmpls.ClientPort) ([]gmpls.ClientPort, error) {
	last := math.MaxUint16
	if s.clients > 0 {
		last = min(s.clients, last)
	}
	if wanted.Role() == "" && int(wanted) > last {
		return nil, fmt.Errorf("there is no client port %v: the last is c%d", wanted, last)
	}
	if wanted != 0 {
		if p := s.ports[wanted.Port()]; p != nil && !p.openTo(lsp) {
			return nil, fmt.Errorf("client port %v is in use", wanted)
		}
		return []gmpls.ClientPort{wanted}, nil
	}
	// Beyond the last port that the fabric names, all are alike.
	alike, now := s.lastLimitedClient(), s.clock.Now()
	var free, draining []gmpls.ClientPort
	for n := 1; n <= last && (len(free) == 0 || free[len(free)-1] <= alike); n++ {
		client := gmpls.ClientPort(n)
		if p := s.clientPorts[client]; p == nil || p.vacant(now) {
			free = append(free, client)
		} else if p.openTo(lsp) {
			draining = append(draining, client)
		}
	}
	if len(free)+len(draining) == 0 {
		return nil, errors.New("every client port is in use")
	}
	return append(free, draining...), nil
}

// asideFor outlasts a head-end's longest wait between tries.
const asideFor = 2 * time.Minute

// SetAside offers a client port last for a while, since its service may come back.
func (s *Switch) SetAside(client gmpls.ClientPort) {
	s.anyPort(client.Port()).asideUntil = s.clock.Now().Add(asideFor)
}

func (p *port) vacant(now time.Time) bool {
	return len(p.holds[gmpls.Input])+len(p.holds[gmpls.Output]) == 0 && !now.Before(p.asideUntil)
}

func (s *Switch) lastLimitedClient() (last gmpls.ClientPort) {
	for _, limit := range s.fabric.Limits {
		for _, name := range slices.Concat(limit.Ports, limit.Reaches) {
			client, _ := gmpls.ParseClientPort(string(name))
			last = max(last, client)
		}
	}
	return last
}

// openTo reports whether nobody but the LSP's tunnel has either side of the port.
func (p *port) openTo(lsp gmpls.LSPID) bool {
	return !p.servesAnother(lsp) && !p.has(func(h *hold) bool { return h.stray != notStray })
}

// servesAnother reports whether another tunnel has either side of the port.
func (p *port) servesAnother(lsp gmpls.LSPID) bool {
	return p.has(func(h *hold) bool {
		return len(h.users) > 0 && (h.users[0].owner.tunnel != lsp.Tunnel || h.users[0].owner.head != lsp.Head)
	})
}

func (p *port) has(match func(*hold) bool) bool {
	return slices.ContainsFunc(p.holds[gmpls.Input], match) || slices.ContainsFunc(p.holds[gmpls.Output], match)
}
