package node

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/timer"
	lmpwire "github.com/gmplsd/gmplsd/lmp/wire"
	"github.com/gmplsd/gmplsd/ted/ospf"
)

// The alarms for mistakes in who is who.
const (
	// DuplicateRouterID is active while another node has this node's router ID.
	DuplicateRouterID AlarmKind = "duplicate-router-id"
	// DuplicateName is active while another node advertises this node's name.
	DuplicateName AlarmKind = "duplicate-name"
	// NeighbourMismatch is active while the node at the far end of a control
	// channel has another router ID than the configured one.
	NeighbourMismatch AlarmKind = "neighbour-mismatch"
)

// identityHold is how long evidence of a mistake counts. The other node repeats
// it several times within that.
const identityHold = 30 * time.Second

const maxDuplicateNames = 16

// identities watches for two nodes that pass for one, and answers signalling's
// questions about them.
type identities struct {
	node      *Node
	duplicate ospf.Duplicate
	// duplicateNames are the last few names of confirmed duplicates.
	duplicateNames []string
	// namesakes are the other nodes that advertise this node's name.
	namesakes map[gmpls.NodeID]bool
	renamings map[gmpls.NodeID]*renaming
}

// renaming is a recent change of another node's name. If it is undone again and
// again, two nodes are taking turns at one router ID.
type renaming struct {
	former string
	undone bool
	expiry *timer.Timer
}

func newIdentities(n *Node) *identities {
	return &identities{node: n, namesakes: map[gmpls.NodeID]bool{}, renamings: map[gmpls.NodeID]*renaming{}}
}

func (i *identities) OwnName() string { return i.node.config.Name }

func (i *identities) IsHostname(name string, id gmpls.NodeID) bool {
	db := i.node.network.ted
	if db.Name(id) == name {
		return true
	}
	owner, err := db.NodeNamed(name)
	return err == nil && db.Reachable(owner) && db.Name(id) != id.String()
}

func (i *identities) WasDuplicate(name string) bool { return slices.Contains(i.duplicateNames, name) }

func (i *identities) Duplicated(id gmpls.NodeID) (duplicated, namesDiffer bool) {
	if id == i.node.config.ID {
		return i.duplicate.State != ospf.NoDuplicate, i.duplicate.Hostname != ""
	}
	r := i.renamings[id]
	return r != nil && r.undone, true
}

func (i *identities) duplicateChanged(d ospf.Duplicate) {
	n := i.node
	if i.duplicate = d; d.State == ospf.DuplicateConfirmed && d.Hostname != "" && !i.WasDuplicate(d.Hostname) {
		i.duplicateNames = append(i.duplicateNames[max(len(i.duplicateNames)-maxDuplicateNames+1, 0):], d.Hostname)
	}
	text := fmt.Sprintf("another node has this node's router ID, %v", n.config.ID)
	if d.Hostname != "" {
		text += fmt.Sprintf("; its name is %q", d.Hostname)
	}
	if d.Address.IsValid() {
		text += fmt.Sprintf("; its address is %v", d.Address)
	}
	if len(d.Neighbours) > 0 {
		var names []string
		for _, id := range d.Neighbours {
			names = append(names, n.Name(id))
		}
		text += "; it is a neighbour of " + strings.Join(names, ", ")
	}
	n.setAlarm(0, Alarm{Kind: DuplicateRouterID, Text: text}, d.State == ospf.DuplicateConfirmed)
	if d.State == ospf.NoDuplicate {
		n.services.TopologyChanged()
	}
}

// naming is told of a node's name before the TED is.
func (i *identities) naming(id gmpls.NodeID, name string) {
	n := i.node
	if id == n.config.ID {
		return
	}
	if delete(i.namesakes, id); name == n.config.Name {
		i.namesakes[id] = true
	}
	i.alarmNamesakes()
	former := n.network.ted.Name(id)
	if name == "" || former == name || former == id.String() {
		return
	}
	r := i.renamings[id]
	if r == nil {
		r = &renaming{expiry: n.world.Clock.NewTimer(func() {
			delete(i.renamings, id)
			n.services.TopologyChanged()
		})}
		i.renamings[id] = r
	}
	r.former, r.undone = former, r.undone || name == r.former
	r.expiry.StartIdle(identityHold)
}

// alarmNamesakes passes over a node that is not reachable. That may be this one
// under a former router ID, whose LSAs stay for an hour.
func (i *identities) alarmNamesakes() {
	n := i.node
	var others []string
	for _, id := range slices.Sorted(maps.Keys(i.namesakes)) {
		if n.network.ted.Reachable(id) {
			others = append(others, id.String())
		}
	}
	alarm := Alarm{Kind: DuplicateName}
	if others != nil {
		alarm.Text = fmt.Sprintf("this node's name, %q, is also that of %s", n.config.Name, strings.Join(others, ", "))
	}
	n.setAlarm(0, alarm, others != nil)
}

// CheckSender takes a packet from the far end of a control channel, and raises
// an alarm if it is an LMP Config with another node ID than the neighbour's.
func (n *Node) CheckSender(p gmpls.Packet) {
	c := n.channelOf(p)
	if c == nil || c.up || c.leaving || p.Protocol != gmpls.LMP || lmpwire.PeekType(p.Payload) != lmpwire.TypeConfig {
		return
	}
	m, _ := lmpwire.Parse(p.Payload) // LMP counts what is malformed.
	claimed, ok := lmpwire.Find[lmpwire.LocalNodeID](m)
	if !ok {
		return
	}
	name, id := n.Name(c.Neighbour), gmpls.NodeID(claimed)
	alarm := Alarm{Kind: NeighbourMismatch, Neighbour: name}
	alarm.Text = fmt.Sprintf("%s is configured with router ID %v, but the node at its address has %v", name, c.Neighbour, id)
	if id == n.config.ID {
		alarm.Text += ", which is this node's own"
	}
	n.setAlarm(c.number, alarm, id != c.Neighbour)
	if c.mismatchExpiry == nil {
		c.mismatchExpiry = n.world.Clock.NewTimer(func() { n.clearMismatch(c) })
	}
	c.mismatchExpiry.StartIdle(identityHold)
}

func (n *Node) clearMismatch(c *channel) { n.setAlarm(c.number, Alarm{Kind: NeighbourMismatch}, false) }
