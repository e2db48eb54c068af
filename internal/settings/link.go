package settings

import (
	"cmp"
	"errors"
	"fmt"
	"net/netip"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/ted"
)

const (
	// maxSRLGs lets the link's LSA fit one packet.
	maxSRLGs = 256
	// maxDelay is what the 24 bits of RFC 7471 §4.1 hold.
	maxDelay = (1<<24 - 1) * time.Microsecond
)

// Link is this node's end of a TE link. Start from NewLink. The JSON keys here
// and in Fibre are a stored format: add to them, and change none.
type Link struct {
	Name string `json:"name"`
	// Neighbour is the name of one of the Neighbours.
	Neighbour string `json:"neighbour"`
	// LMP learns the far end's ID, and checks it against RemoteID unless that is zero.
	ID       gmpls.LinkID        `json:"id"`
	RemoteID gmpls.LinkID        `json:"remote-id,omitzero"`
	Line     technology.LineSpec `json:"-"`
	// Fibres has the link's fibre pairs. More than one make a bundle.
	Fibres []Fibre `json:"ports"`
	// Protection is the span's own recovery, or zero. The last Spare fibres stand
	// by for the others: for 1+1 and 1:1 that is half of them, and may be left zero.
	Protection gmpls.LinkProtection `json:"protection,omitzero"`
	Spare      int                  `json:"spare,omitzero"`
	// WaitToRestore is how long 1:1 and M:N stay on a spare after a repair. Zero
	// means five minutes.
	WaitToRestore time.Duration `json:"wtr-ns,omitzero"`
	// NoTest takes the far end from the remote IDs, and not from Test messages.
	NoTest bool `json:"no-test,omitzero"`
	// Supervisory says that the ports receive light even with no service on them.
	Supervisory bool `json:"supervisory,omitzero"`

	// LocalAddress and RemoteAddress make the link numbered. They name its two
	// ends in OSPF and RSVP, besides the IDs, and no packet is sent to them.
	LocalAddress  netip.Addr `json:"local-address,omitzero"`
	RemoteAddress netip.Addr `json:"remote-address,omitzero"`
	// LineSystem is zero unless one stands in front of the link.
	LineSystem LineSystem `json:"line-system,omitzero"`

	Area    ted.AreaID    `json:"area,omitzero"`
	Metric  gmpls.Metric  `json:"metric"`
	Delay   time.Duration `json:"delay-ns,omitzero"`
	SRLGs   []gmpls.SRLG  `json:"srlgs,omitempty"`
	Colours gmpls.Colours `json:"colours,omitzero"`
	// Drained moves every LSP off the link, and lets no new one on.
	Drained bool `json:"drained,omitzero"`
}

// Fibre is one fibre pair of a link.
type Fibre struct {
	Port gmpls.Port `json:"name"`
	// ID is unique in the node. For a link's only fibre, zero means the link's
	// ID, and so does a zero RemoteID.
	ID       gmpls.InterfaceID `json:"id,omitzero"`
	RemoteID gmpls.InterfaceID `json:"remote-id,omitzero"`
}

// LineSystem is an optical line system that speaks LMP-WDM (RFC 4209).
type LineSystem struct {
	// ID is its LMP node ID.
	ID     gmpls.NodeID `json:"node-id"`
	Local  netip.Addr   `json:"local-address"`
	Remote netip.Addr   `json:"remote-address"`
}

// NewLink returns a link with the default settings, on one port of its own name.
func NewLink(name, neighbour string, id gmpls.LinkID) Link {
	return Link{
		Name: name, Neighbour: neighbour, ID: id, Line: technology.LineSpec{Name: "dwdm-50"},
		Fibres: []Fibre{{Port: gmpls.Port(name)}}, Supervisory: true, Metric: 100,
	}
}

// fibres returns the fibre pairs with the IDs that are in effect.
func (l Link) fibres() []node.Fibre {
	fibres := make([]node.Fibre, len(l.Fibres))
	for i, f := range l.Fibres {
		if len(fibres) == 1 {
			f.ID, f.RemoteID = cmp.Or(f.ID, gmpls.InterfaceID(l.ID)), cmp.Or(f.RemoteID, gmpls.InterfaceID(l.RemoteID))
		}
		fibres[i] = node.Fibre{Port: f.Port, ID: f.ID, RemoteID: f.RemoteID}
	}
	return fibres
}

func (l Link) forNode(neighbour gmpls.NodeID) (node.Link, error) {
	line, err := node.Technologies.Line(l.Line)
	return node.Link{
		Name: l.Name, ID: l.ID, RemoteID: l.RemoteID, Neighbour: neighbour, Line: line, Fibres: l.fibres(),
		NoTest: l.NoTest, Supervisory: l.Supervisory, Metric: l.Metric, Delay: l.Delay, SRLGs: l.SRLGs, Colours: l.Colours,
		Protection: l.Protection, Spare: l.Spare, WaitToRestore: l.WaitToRestore, Drained: l.Drained,
		Area: l.Area, LocalAddress: l.LocalAddress, RemoteAddress: l.RemoteAddress,
	}, err
}

func (l Link) validate() error {
	switch {
	case l.Neighbour == "":
		return errors.New("it needs a neighbour")
	case l.ID == 0 || l.ID > gmpls.MaxLinkID:
		return fmt.Errorf("it needs an ID from 1 to %d", gmpls.MaxLinkID)
	case len(l.Fibres) == 0:
		return errors.New("it needs a port")
	case l.Metric == 0:
		return errors.New("its metric must be at least 1")
	case l.Delay < 0 || l.Delay > maxDelay:
		return fmt.Errorf("its delay must be from 0 to %v", maxDelay)
	case len(l.SRLGs) > maxSRLGs:
		return fmt.Errorf("it can be in at most %d SRLGs, not %d", maxSRLGs, len(l.SRLGs))
	case (l.LocalAddress.IsValid() || l.RemoteAddress.IsValid()) && !arePair(l.LocalAddress, l.RemoteAddress):
		return errors.New("a numbered link needs a local and a remote IPv4 unicast address, which differ")
	case l.LineSystem != LineSystem{} && (l.LineSystem.ID == 0 || !arePair(l.LineSystem.Local, l.LineSystem.Remote)):
		return errors.New("its line system needs a node ID, and a local and a remote IPv4 unicast address, which differ")
	}
	for _, f := range l.fibres() {
		if err := l.validateFibre(f); err != nil {
			return fmt.Errorf("port %q: %w", f.Port, err)
		}
	}
	_, err := node.Technologies.Line(l.Line)
	return cmp.Or(err, l.validateSpan())
}

func arePair(local, remote netip.Addr) bool {
	return isHost(local) && isHost(remote) && local != remote
}

func (l Link) validateFibre(f node.Fibre) error {
	switch _, err := gmpls.ParseClientPort(string(f.Port)); {
	case err == nil:
		return errors.New("that is the name of a client port")
	case f.ID == 0 || f.ID > gmpls.InterfaceID(gmpls.MaxLinkID):
		return fmt.Errorf("it needs an ID of its own, from 1 to %d", gmpls.MaxLinkID)
	case l.NoTest && (l.RemoteID == 0 || f.RemoteID == 0):
		return errors.New("without Test messages, the remote IDs of the link and of its ports must be given")
	}
	return validateName(string(f.Port))
}
