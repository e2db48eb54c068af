package web

import "time"

// These are the parts of a node's tree that the map reads, as gmplsctl writes
// them in JSON. Those of a service and an alarm go on to the page as they are.

type nodeState struct {
	Name       string `json:"name"`
	RouterID   string `json:"router-id"`
	Drained    bool   `json:"drained"`
	Recovering bool   `json:"recovering"`
	Role       string `json:"role"`
}

type serviceState struct {
	Name        string   `json:"name"`
	To          string   `json:"to"`
	Signal      string   `json:"signal"`
	Status      string   `json:"status"`
	Reason      string   `json:"reason"`
	Channel     string   `json:"channel"`
	Protection  string   `json:"protection"`
	Class       string   `json:"class"`
	Restore     bool     `json:"restore"`
	Revertive   bool     `json:"revertive"`
	Detoured    bool     `json:"detoured"`
	Unprotected bool     `json:"unprotected"`
	SetupTime   string   `json:"setup-time"`
	Hops        []hop    `json:"hops,omitempty"`
	Spare       []spare  `json:"spare-routes,omitempty"`
	History     []record `json:"history"`
}

// hop is a link as one of its ends has it.
type hop struct {
	From     string `json:"from-router-id"`
	FromLink uint32 `json:"from-link-id"`
	To       string `json:"to-router-id"`
	ToLink   uint32 `json:"to-link-id"`
}

type spare struct {
	Role    string   `json:"role"`
	Route   []string `json:"route"`
	Channel string   `json:"channel"`
	Failed  bool     `json:"failed"`
}

type record struct {
	Time time.Time `json:"time"`
	Text string    `json:"text"`
	Took string    `json:"took"`
}

type linkState struct {
	Name        string      `json:"name"`
	ID          uint32      `json:"id"`
	Neighbour   string      `json:"neighbour"`
	NeighbourID string      `json:"neighbour-router-id"`
	RemoteID    uint32      `json:"remote-id"`
	LearnedID   uint32      `json:"learned-remote-id"`
	Line        string      `json:"line"`
	Channels    int         `json:"channels"`
	Slots       int         `json:"slots"`
	Reserved    []string    `json:"reserved"`
	Drained     bool        `json:"drained"`
	Ports       []portState `json:"ports"`
	advertised
}

// advertised is what a link's owner and a TED both know of it.
type advertised struct {
	Metric uint32   `json:"metric"`
	Delay  string   `json:"delay"`
	SRLGs  []uint32 `json:"srlg"`
	Area   string   `json:"area"`
}

type adjacencyState struct {
	Port   string `json:"port"`
	LinkID uint32 `json:"link-id"`
	To     string `json:"to-router-id"`
	ToPort string `json:"to-port"`
	adjacency
	advertised
	room
}

// adjacency is what only a link that an LSP makes has.
type adjacency struct {
	Kind    string   `json:"kind"`
	Status  string   `json:"status"`
	Service string   `json:"service"`
	Carries []string `json:"carries"`
}

type portState struct {
	Name string `json:"name"`
	room
}

type room struct {
	FreeChannels  int      `json:"free-channels"`
	TotalChannels int      `json:"total-channels"`
	FreeSlots     *int     `json:"free-slots"`
	TotalSlots    int      `json:"total-slots"`
	Slot          string   `json:"slot"`
	Fits          []string `json:"fits"`
}

type crossConnectState struct {
	ID      string        `json:"id"`
	Service string        `json:"service"`
	Foreign bool          `json:"foreign"`
	In      endpointState `json:"in"`
	Out     endpointState `json:"out"`
}

type endpointState struct {
	Port    string `json:"port"`
	Channel string `json:"channel"`
	Low     int64  `json:"lower-frequency"`
	High    int64  `json:"upper-frequency"`
	Slots   []int  `json:"slots"`
}

type alarmState struct {
	ID       string    `json:"id"`
	Kind     string    `json:"kind"`
	Link     string    `json:"link"`
	Text     string    `json:"text"`
	Since    time.Time `json:"time-created"`
	Affected int       `json:"affected"`
}

type tedNodeState struct {
	RouterID  string `json:"router-id"`
	Name      string `json:"name"`
	Reachable bool   `json:"reachable"`
}

type tedLinkState struct {
	Usable       bool   `json:"usable"`
	Over         string `json:"over"`
	Capabilities []room `json:"capabilities"`
	hop
	advertised
}

func (nodeState) key() string           { return "" }
func (s serviceState) key() string      { return s.Name }
func (l linkState) key() string         { return l.Name }
func (x crossConnectState) key() string { return x.ID }
func (a adjacencyState) key() string    { return a.Port }
func (a alarmState) key() string        { return a.ID }
func (n tedNodeState) key() string      { return n.RouterID }

// key is the link's end, which outlasts the advertisement that has it.
func (l tedLinkState) key() string { return end{l.From, l.FromLink}.String() + ">" + l.To }
