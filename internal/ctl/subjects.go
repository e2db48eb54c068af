package ctl

import (
	"cmp"
	"strings"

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
	neighbours     = model.At("lmp/neighbours")
)

// Services is the subject that orders are about.
var Services = &Subject{
	Name: "services", Aliases: []string{"service"}, About: "the services that start at the node",
	schema: model.At("services"), noun: "service", empty: "No service starts at this node.",
	columns: []column{
		{"SERVICE", leaf("name")}, {"TO", leaf("to")}, {"STATUS", serviceStatus}, {"CHANNEL", leaf("channel")},
		{"PORTS", joined(" > ", leaf("assigned-from-port"), leaf("assigned-to-port"))},
		{"ROUTE", joined(": ", joined(" ", leaf("route"), mark("detoured", "(detour)")), leaf("reason"))},
	},
}

// Neighbours is the subject that links lead to.
var Neighbours = &Subject{
	Name: "neighbours", Aliases: []string{"neighbour", "neighbors"}, About: "the neighbours, and each protocol's contact with them",
	schema: neighbours, noun: "neighbour", empty: "This node has no neighbours.",
	rowsFrom: "control-channels", beside: []*model.Schema{ospfInterfaces, rsvpNeighbours},
	columns: []column{
		{"NEIGHBOUR", leaf("name")}, {"ROUTER ID", leaf("router-id")}, {"CHANNEL", inner("name")}, {"ADDRESS", inner("remote-address")},
		{"LMP", inner("status")}, {"OSPF", ospfStatus}, {"RSVP", rsvpStatus},
	},
}

// Links is the subject that can be drained.
var Links = &Subject{
	Name: "links", Aliases: []string{"link"}, About: "the node's TE links and their ports",
	schema: model.At("te-links"), noun: "link", empty: "This node has no links.", rowsFrom: "ports",
	columns: []column{
		{"LINK", leaf("name")}, {"NEIGHBOUR", leaf("neighbour")},
		{"STATUS", joined(" ", leaf("status"), mark("drained", "(drained)"))}, {"LINE", joined(" ", leaf("line"), unless("protection", "none"))},
		{"METRIC", leaf("metric")}, {"PORT", port}, {"MAPPING", inner("mapping")}, {"USABLE", inner("usable")},
		{"FREE", room}, {"LSPS", inner("lsps")}, {"PROBLEM", portProblem},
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
}, Neighbours, Links, LSPs, {
	Name: "cross-connects", Aliases: []string{"cross-connect"}, About: "the switch's cross-connects",
	schema: model.At("cross-connects"), noun: "cross-connect", empty: "The switch has no cross-connects.",
	columns: []column{
		{"IN", leaf("in/port")}, {"OUT", leaf("out/port")}, {"CHANNEL", channel},
		{"SERVICE", joined(" ", leaf("service"), mark("foreign", "(foreign)"))}, {"DIRECTION", leaf("direction")}, {"ID", leaf("id")},
	},
}, {
	Name: "ted", About: "the links of the traffic-engineering database",
	schema: model.At("ted/links"), noun: "TED link", empty: "The TED has no links.", rowsFrom: "capabilities",
	columns: []column{
		{"FROM", leaf("from")}, {"TO", leaf("to")}, {"USABLE", leaf("usable")}, {"METRIC", leaf("metric")},
		{"SWITCHING", inner("switching")}, {"FREE", room}, {"SRLG", leaf("srlg")}, {"ID", leaf("id")},
	},
}, {
	Name: "ted-nodes", About: "the nodes of the traffic-engineering database",
	schema: tedNodes, noun: "router ID", empty: "The TED has no nodes.",
	columns: []column{{"NODE", leaf("name")}, {"ROUTER ID", leaf("router-id")}, {"REACHABLE", leaf("reachable")}},
}, {
	Name: "alarms", Aliases: []string{"alarm"}, About: "the alarms that stand",
	schema: model.At("alarms"), noun: "alarm", empty: "No alarm stands.",
	columns: []column{{"SINCE", leaf("time-created")}, {"ALARM", leaf("id")}, {"CAUSE", leaf("text")}},
}, {
	Name: "power", About: "the optical power that the switch measures",
	schema: model.At("optical-power"), noun: "reading", empty: "The switch tells no optical power.",
	columns: []column{{"PORT", leaf("port")}, {"FACING", leaf("facing")}, {"CHANNEL", leaf("channel")}, {"POWER", leaf("power")}, {"ID", leaf("id")}},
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

func leaf(path string) func(row) string {
	return func(r row) string { return r.entry.At(path).String() }
}

func inner(path string) func(row) string {
	return func(r row) string { return r.inner.At(path).String() }
}

// mark gives a word if a boolean leaf is true.
func mark(path, word string) func(row) string {
	return func(r row) string { return when(r.entry.Text(path) == "true", word) }
}

// unless gives a leaf in brackets, if it has a value other than the usual one.
func unless(path, usual string) func(row) string {
	return func(r row) string {
		value := r.entry.Text(path)
		return when(value != "" && value != usual, "("+value+")")
	}
}

func when(condition bool, text string) string {
	if condition {
		return text
	}
	return ""
}

func joined(separator string, cells ...func(row) string) func(row) string {
	return func(r row) string {
		var parts []string
		for _, cell := range cells {
			parts = append(parts, cell(r))
		}
		return join(separator, parts...)
	}
}

// join leaves out the parts that are empty.
func join(separator string, parts ...string) string {
	var text strings.Builder
	for _, part := range parts {
		text.WriteString(when(text.Len() > 0 && part != "", separator) + part)
	}
	return text.String()
}

// channel names both sides' only if they differ. A client port has none.
func channel(r row) string {
	in, out := r.entry.Text("in/channel"), r.entry.Text("out/channel")
	return join(" > ", in, when(out != in, out))
}

// serviceStatus adds what an operator has said that keeps a service from recovering as usual.
var serviceStatus = joined(" ", leaf("status"), unless("command", "none"), func(r row) string {
	return strings.Replace(unless("admin", "up")(r), "(", "(admin ", 1)
})

func port(r row) string {
	if r.inner.Text("role") != "spare" {
		return r.inner.Key
	}
	return r.inner.Key + " (" + join(" for ", "spare", r.inner.Text("carries")) + ")"
}

// room gives what is free in the terms of the line's technology.
func room(r row) string {
	if slot := r.inner.Text("slot"); slot != "" {
		return cmp.Or(r.inner.Text("free-slots"), "?") + " of " + r.inner.Text("total-slots") + " x " + slot
	}
	return cmp.Or(join(" of ", r.inner.Text("free-channels"), r.inner.Text("total-channels")), r.inner.Text("fits"))
}

func portProblem(r row) string {
	return join("; ", cmp.Or(r.inner.Text("reason"), r.inner.Text("problem")),
		when(r.inner.Text("receive-fault") == "true", "fault on receive"), when(r.inner.Text("transmit-fault") == "true", "fault on transmit"))
}

func ospfStatus(r row) string {
	for _, face := range r.tree.At(ospfInterfaces).Entries() {
		if face.Text("local-address") == r.inner.Text("local-address") && face.Text("remote-address") == r.inner.Text("remote-address") {
			return face.Text("status")
		}
	}
	return ""
}

func rsvpStatus(r row) string {
	return map[string]string{"true": "up", "false": "down"}[r.tree.At(rsvpNeighbours).Entry(r.entry.Key).Text("up")]
}
