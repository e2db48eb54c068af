package ctl

import (
	"github.com/gmplsd/gmplsd/internal/ctl/model"
)

// Subject is something that can be shown: a list, or one group of leaves.
type Subject struct {
	Name    string
	Aliases []string
	// About describes it, for help.
	About string

	schema *model.Schema
	// noun names one entry, and empty is said in place of an empty table.
	noun, empty string
	// rowsFrom is a list in each entry, whose entries each have a row.
	rowsFrom string
	// beside are other lists that the columns look into.
	beside  []*model.Schema
	columns []column
}

type column struct {
	heading string
	cell    func(row) string
}

// row is what the cells of one row are made from.
type row struct {
	tree *model.Tree
	// inner is the entry of the subject's rowsFrom.
	entry, inner model.Data
}

var (
	thisNode       = model.At("node")
	ospfInterfaces = model.At("ospf/interfaces")
	rsvpNeighbours = model.At("rsvp/neighbours")
	tedNodes       = model.At("ted/nodes")
	crossConnects  = model.At("cross-connects")
	readings       = model.At("optical-power")
	neighbours     = model.At("lmp/neighbours")
)

// Services is the subject that orders are about.
var Services = &Subject{
	Name: "services", Aliases: []string{"service"}, About: "the services that start at the node",
	schema: model.At("services"), noun: "service", empty: "No service starts at this node.",
	columns: []column{
		{"SERVICE", leaf("name")}, {"TO", joined(" ", leaf("to"), unless("provides", "client"))}, {"STATUS", serviceStatus}, {"CHANNEL", leaf("channel")},
		{"PORTS", joined(" > ", leaf("assigned-from-port"), leaf("assigned-to-port"))},
		{"ROUTE", joined(": ", joined(" ", func(r row) string { return routeOf(r.entry) }, mark("detoured", "(detour)")), leaf("reason"))},
	},
}

// Neighbours is the subject that links lead to.
var Neighbours = &Subject{
	Name: "neighbours", Aliases: []string{"neighbour", "neighbors"}, About: "the neighbours, and each protocol's contact with them",
	schema: neighbours, noun: "neighbour", empty: "This node has no neighbours.",
	rowsFrom: "control-channels", beside: []*model.Schema{ospfInterfaces, rsvpNeighbours},
	columns: []column{
		{"NEIGHBOUR", joined(" ", leaf("name"), unless("role", "core"), area)}, {"ROUTER ID", leaf("router-id")}, {"CHANNEL", inner("name")}, {"ADDRESS", inner("remote-address")},
		{"LMP", inner("status")}, {"OSPF", ospfStatus}, {"RSVP", rsvpStatus},
	},
}

// Links is the subject that can be drained.
var Links = &Subject{
	Name: "links", Aliases: []string{"link"}, About: "the node's TE links and their ports",
	schema: model.At("te-links"), noun: "link", empty: "This node has no links.", rowsFrom: "ports",
	columns: []column{
		{"LINK", joined(" ", leaf("name"), area)}, {"NEIGHBOUR", leaf("neighbour")},
		{"STATUS", joined(" ", leaf("status"), mark("drained", "(drained)"))}, {"LINE", joined(" ", leaf("line"), unless("protection", "none"))},
		{"METRIC", leaf("metric")}, {"PORT", port}, {"MAPPING", inner("mapping")}, {"VERIFIED", inner("verified-by")}, {"USABLE", inner("usable")},
		{"FREE", room}, {"LSPS", inner("lsps")}, {"PROBLEM", portProblem},
	},
}

// Adjacencies is the subject that has a command of its own.
var Adjacencies = &Subject{
	Name: "adjacencies", Aliases: []string{"adjacency"}, About: "the forwarding adjacencies and stitching segments that end at the node",
	schema: model.At("adjacencies"), noun: "adjacency", empty: "No adjacency or segment ends at this node.",
	columns: []column{
		{"PORT", leaf("port")}, {"TO", joined(" ", leaf("to"), leaf("to-port"), area)},
		{"STATUS", joined(" ", leaf("status"), mark("automatic", "(automatic)"), mark("virtual", "(virtual)"))},
		{"SERVICE", leaf("service")}, {"METRIC", leaf("metric")}, {"SRLG", leaf("srlg")},
		{"FREE", func(r row) string { return room(row{inner: r.entry}) }}, {"ROUTE", leaf("route")}, {"CARRIES", leaf("carries")},
	},
}

// LSPs is the subject whose deletion can be asked for.
var LSPs = &Subject{
	Name: "lsps", Aliases: []string{"lsp"}, About: "the LSPs that start at, cross or end at the node",
	schema: model.At("lsps"), noun: "LSP", empty: "No LSP touches this node.",
	columns: []column{
		{"SERVICE", leaf("service")}, {"FROM", leaf("from")}, {"TO", leaf("to")},
		{"ROLE", joined(" ", leaf("role"), mark("protecting", "(protecting)"))}, {"STATUS", joined(" ", leaf("status"), unless("tenure", "owned"))},
		{"IN", joined(" ", leaf("in/port"), mark("in/failed", "(failed)"))},
		{"OUT", joined(" ", leaf("out/port"), mark("out/failed", "(failed)"))},
		{"CHANNEL", channel}, {"ID", leaf("id")},
	},
}

// Subjects are all that there are.
var Subjects = []*Subject{Services, {
	Name: "node", About: "the controller itself", schema: thisNode,
}, Neighbours, Links, Adjacencies, LSPs, {
	Name: "cross-connects", Aliases: []string{"cross-connect"}, About: "the switch's cross-connects",
	schema: crossConnects, noun: "cross-connect", empty: "The switch has no cross-connects.",
	columns: []column{
		{"IN", leaf("in/port")}, {"OUT", leaf("out/port")}, {"CHANNEL", channel},
		{"SERVICE", joined(" ", leaf("service"), mark("foreign", "(foreign)"))}, {"DIRECTION", leaf("direction")}, {"ID", leaf("id")},
	},
}, {
	Name: "ted", About: "the links of the traffic-engineering database",
	schema: model.At("ted/links"), noun: "TED link", empty: "The TED has no links.", rowsFrom: "capabilities",
	columns: []column{
		{"FROM", leaf("from")}, {"TO", joined(" ", leaf("to"), unless("over", ""), mark("multi-access", "(multi-access)"), area)},
		{"USABLE", leaf("usable")}, {"METRIC", leaf("metric")},
		{"SWITCHING", joined(" ", inner("switching"), adaptation)}, {"FREE", room}, {"SRLG", leaf("srlg")}, {"ID", leaf("id")},
	},
}, {
	Name: "ted-nodes", About: "the nodes of the traffic-engineering database",
	schema: tedNodes, noun: "router ID", empty: "The TED has no nodes.",
	columns: []column{{"NODE", leaf("name")}, {"ROUTER ID", leaf("router-id")}, {"REACHABLE", leaf("reachable")}},
}, {
	Name: "alarms", Aliases: []string{"alarm"}, About: "the alarms that stand",
	schema: model.At("alarms"), noun: "alarm", empty: "No alarm stands.",
	columns: []column{{"SINCE", leaf("time-created")}, {"ALARM", leaf("id")}, {"LSPS", leaf("affected")}, {"CAUSE", leaf("text")}},
}, {
	Name: "power", About: "the optical power and the errors that the switch measures",
	schema: readings, noun: "reading", empty: "The switch tells no optical power.",
	columns: []column{
		{"PORT", leaf("port")}, {"FACING", leaf("facing")}, {"CHANNEL", leaf("channel")}, {"POWER", leaf("power")},
		{"BER", leaf("error-ratio")}, {"ERRORS", leaf("errors")}, {"ID", leaf("id")},
	},
}, {
	Name: "spans", Aliases: []string{"span"}, About: "what line systems have said of the fibres",
	schema: model.At("spans"), noun: "span", empty: "No line system has told of a span.",
	columns: []column{
		{"PORT", leaf("port")}, {"METRES", leaf("metres")}, {"BER", leaf("error-ratio")},
		{"SRLG", leaf("srlg")}, {"COLOURS", leaf("colours")}, {"PROTECTION", leaf("protection")},
	},
}, {
	Name: "lmp", About: "LMP's counters and neighbours", schema: model.At("lmp"),
}, {
	Name: "ospf", About: "OSPF's counters and interfaces", schema: model.At("ospf"),
}, {
	Name: "rsvp", About: "RSVP's counters and neighbours", schema: model.At("rsvp"),
}}

// Noun names one entry.
func (s *Subject) Noun() string { return s.noun }

// IsList reports whether the subject has entries that can be named.
func (s *Subject) IsList() bool { return s.schema.Entry != nil }
