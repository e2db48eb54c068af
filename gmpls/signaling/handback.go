package signaling

import (
	"cmp"
	"iter"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/gmpls/signaling/internal/delivery"
	"github.com/gmplsd/gmplsd/gmpls/technology"
)

// handBackFurther passes each unclaimed RecoveryPath on to an upstream node that
// has restarted too. RFC 5063 has a node wait for the Path from there, but a
// head-end without its disk sends none until it hears of the LSP.
func (e *Engine) handBackFurther() {
	for _, m := range inOrder(e.recovery.returned) {
		returned := returnedPathOf(m)
		id := lspID(returned.Session, returned.Sender)
		upstream := e.upstreamOf(returned)
		if _, waits := e.waiting.paths[id]; waits || id.Head == e.id || upstream.Node == 0 {
			continue
		}
		neighbour := e.transport.Neighbour(upstream.Node)
		if !neighbour.Up || !neighbour.WantsRecoveryPath || e.recovery.handedOn[id] == neighbour.Instance {
			continue
		}
		if path := e.receivedPath(returned, upstream); path != nil {
			e.recovery.handedOn[id] = neighbour.Instance
			e.transport.Insist(upstream.Node, &rsvp.RecoveryPath{Path: *path}, delivery.Watch{Wanted: func() bool { return e.recoversWith(upstream.Node) }})
		}
	}
}

// receivedPath works out, from a Path that we sent and from the switch, the Path
// that we had received. It returns nil if the switch does not tell.
func (e *Engine) receivedPath(sent *rsvp.Path, upstream gmpls.LinkEnd) *rsvp.Path {
	out := e.linkWithID(gmpls.InterfaceID(sent.Hop.Interface.Link))
	if out == nil {
		return nil
	}
	traffic, err := out.Line.Accept(sent.Request())
	if err != nil {
		return nil
	}
	for _, in := range e.linksWhere(func(link *dataLink) bool { return link.Neighbour == upstream.Node && link.RemoteLink == upstream.Link }) {
		down := e.joinedLabel(in, gmpls.PortLabel{Port: out.Port, Label: sent.RecoveryLabel.Value}, traffic, gmpls.Input)
		if down == "" {
			continue
		}
		path := *sent
		path.Hop = rsvp.Hop{Node: e.id, Interface: gmpls.LinkEnd{Node: upstream.Node, Link: gmpls.LinkID(in.Remote)}}
		path.Explicit = append(rsvp.Route{rsvp.LinkSubobject(e.end(out))}, sent.Explicit...)
		if last := len(path.Explicit) - 1; in.Client && last > 0 { // A client is told nothing of the core.
			path.Explicit = rsvp.Route{rsvp.NodeSubobject(e.id), path.Explicit[last]}
			path.Explicit[1].Loose = true
		}
		path.Recorded = sent.Recorded[slices.IndexFunc(sent.Recorded, func(s rsvp.Subobject) bool { return s.Node == upstream.Node }):]
		path.RecoveryLabel.Value, path.SuggestedLabel, path.LabelSets = down, rsvp.Label{}, nil
		if !path.UpstreamLabel.IsZero() {
			up := e.joinedLabel(in, gmpls.PortLabel{Port: out.Port, Label: sent.UpstreamLabel.Value}, traffic, gmpls.Output)
			path.UpstreamLabel.Value = cmp.Or(up, down)
		}
		return &path
	}
	return nil
}

// joinedLabel returns the label, on one side of a link, that the switch joins to
// the other end given, or none.
func (e *Engine) joinedLabel(link *dataLink, other gmpls.PortLabel, t technology.Traffic, facing gmpls.Facing) gmpls.Label {
	joins := func(label gmpls.Label) bool {
		ends := [2]gmpls.PortLabel{other, other}
		ends[facing] = gmpls.PortLabel{Port: link.Port, Label: label}
		_, installed := e.hardware.Installed(ends[gmpls.Input], ends[gmpls.Output], t)
		return installed
	}
	if joins(other.Label) {
		return other.Label
	}
	for label := range everyLabel(link.Line, t) {
		if joins(label) {
			return label
		}
	}
	return ""
}

// everyLabel goes on past the first offer of a line, which lists only so many.
func everyLabel(line technology.Line, t technology.Traffic) iter.Seq[gmpls.Label] {
	return func(yield func(gmpls.Label) bool) {
		var offered []technology.Use
		for more := true; more; {
			more = false
			for _, label := range line.Free(t, slices.Values(offered)) {
				if !yield(label) {
					return
				}
				if resource, err := line.Fit(t, label, technology.Unused); err == nil {
					offered, more = append(offered, technology.Use{Resource: resource, Label: label}), true
				}
			}
		}
	}
}
