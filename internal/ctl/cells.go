package ctl

import (
	"cmp"
	"strings"

	"github.com/gmplsd/gmplsd/internal/ctl/model"
)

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
		when(r.inner.Text("receive-fault") == "true", "fault on receive"), when(r.inner.Text("transmit-fault") == "true", "fault on transmit"),
		when(r.inner.Text("receive-degraded") == "true", "degraded on receive"), when(r.inner.Text("transmit-degraded") == "true", "degraded on transmit"),
		r.inner.Text("channel-mismatch"))
}

func ospfStatus(r row) string {
	for _, face := range r.tree.At(ospfInterfaces).Entries() {
		if face.Text("local-address") == r.inner.Text("local-address") && face.Text("remote-address") == r.inner.Text("remote-address") {
			return join(" ", face.Text("status"),
				when(face.Text("restarting") == "true", "(restarting)"), when(face.Text("key-expired") == "true", "(key expired)"))
		}
	}
	return ""
}

func rsvpStatus(r row) string {
	return map[string]string{"true": "up", "false": "down"}[r.tree.At(rsvpNeighbours).Entry(r.entry.Key).Text("up")]
}

// area names any but the backbone.
func area(r row) string {
	id := r.entry.Text("area")
	return when(id != "" && id != "0.0.0.0", "(area "+id+")")
}

func adaptation(r row) string {
	upper := r.entry.Text("adaptation/switching")
	return when(upper != "", "(adapts "+upper+")")
}

// routeOf gives a service's route. Dots stand for the nodes that its head-end
// cannot see, and a double arrow for a link that an LSP makes.
func routeOf(service model.Data) string {
	var text strings.Builder
	for i, hop := range service.At("hops").Entries() {
		arrow := cmp.Or(when(hop.Text("open") == "true", " > ... > "), when(hop.Text("over") != "", " >> "), " > ")
		text.WriteString(when(i == 0, hop.Text("from")) + arrow + hop.Text("to"))
	}
	return text.String()
}
