package labfile

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/internal/document"
	"github.com/gmplsd/gmplsd/internal/filekeys"
)

type actionReader func(*document.Value) (Action, error)

func (r *reader) step(v *document.Value) error {
	action, err := r.action(v)
	r.Steps = append(r.Steps, Step{v.Position, action})
	if err != nil {
		return err
	}
	return r.checkSize(v.Position)
}

func (r *reader) action(v *document.Value) (action Action, err error) {
	one := func(read actionReader) func(*document.Value) error {
		return func(v *document.Value) (err error) {
			if action != nil {
				return v.Errorf("a step does one thing: begin the next with \"- \"")
			}
			action, err = read(v)
			return err
		}
	}
	err = v.Mapping("a step", document.Keys{
		"add": one(r.add), "delete": one(r.delete), "cut": one(r.cut), "repair": one(r.repair),
		"together": one(r.together), "wait": one(wait), "expect": one(r.expect), "snapshot": one(r.snapshot), "note": one(note),

		"change": one(r.change), "command": one(r.command), "withdraw": one(r.withdraw),
		"swap": one(r.swap), "verify": one(r.verify), "drain": one(r.drain(false)), "undrain": one(r.drain(true)),
		"crash": one(r.crash), "restart": one(r.restart), "power-off": one(r.power(false)), "power-on": one(r.power(true)),
		"isolate": one(r.isolate(false)), "rejoin": one(r.isolate(true)), "control-loss": one(controlLoss),
		"backup": one(r.backup), "control-mtu": one(controlMTU), "control-reach": one(controlReach),
		"refuse": one(r.refuse(false)), "accept": one(r.refuse(true)),

		"degrade": one(r.degrade), "control-delay": one(controlDelay), "control-jitter": one(controlJitter),
		"control-duplicates": one(controlDuplicates), "lag": one(r.lag), "lose-replies": one(r.loseReplies),
		"disconnect": one(r.disconnect(false)), "reconnect": one(r.disconnect(true)), "reboot": one(r.reboot),
		"remove-by-hand": one(r.byHand(false)), "loop-by-hand": one(r.byHand(true)), "unloop": one(r.unloop),
		"mend-all": one(r.mendAll), "delete-all": one(r.deleteAll),

		"next-in": func(*document.Value) error { return nil }, // once the action is known
	})
	if err == nil && action == nil {
		err = v.Errorf("the step is empty")
	}
	if nextIn := v.Get("next-in"); err == nil && nextIn != nil {
		return hurry(action, nextIn)
	}
	return action, err
}

func (r *reader) cut(v *document.Value) (Action, error) {
	fibres, err := r.fibres(v)
	return Cut{fibres}, err
}

func (r *reader) repair(v *document.Value) (Action, error) {
	fibres, err := r.fibres(v)
	return Repair{fibres}, err
}

func (r *reader) fibres(v *document.Value) (Fibres, error) {
	if !v.IsMapping() {
		return r.linkOrFibre(v)
	}
	return r.fibresWith(v, "a cut or a repair", document.Keys{})
}

// fibresWith reads a mapping that has the caller's keys too.
func (r *reader) fibresWith(v *document.Value, what string, keys document.Keys) (Fibres, error) {
	var fibres Fibres
	var from *Node
	maps.Copy(keys, document.Keys{
		"link": document.Into(&fibres, r.linkOrFibre),
		"from": document.Into(&from, r.knownNode),
		"srlg": document.Into(&fibres.Links, r.linksAtRisk),
	})
	err := v.Mapping(what, keys)
	switch fibres.From = from; {
	case err != nil:
	case v.Get("srlg") != nil && v.Get("link") == nil && from == nil:
	case v.Get("srlg") != nil || fibres.Links == nil:
		err = v.Errorf("give a link, a link and the end that the fibre is from, or an srlg alone")
	case from != nil && !slices.Contains(fibres.Links[0].Ends[:], from):
		link := fibres.Links[0]
		err = v.Get("from").Errorf("%s is not an end of link %s, which joins %s and %s", from.Name, link.Name, link.Ends[0].Name, link.Ends[1].Name)
	}
	return fibres, err
}

// linkOrFibre reads the name of a link, or of one fibre pair of a bundle.
func (r *reader) linkOrFibre(v *document.Value) (Fibres, error) {
	name, _ := document.Name(v) // If it is none, knownLink says so.
	if r.links[name] == nil {
		if link := r.ports[gmpls.Port(name)]; link != nil {
			return Fibres{Links: []*Link{link}, Port: gmpls.Port(name)}, nil
		}
		if link := r.links[name[:max(0, strings.LastIndexByte(name, '/'))]]; link != nil {
			return Fibres{}, v.Errorf("there is no fibre %q: the last of link %s is %s", name, link.Name, link.Ports[len(link.Ports)-1])
		}
	}
	link, err := r.knownLink(v)
	return Fibres{Links: []*Link{link}}, err
}

// swap takes fibres of two links too, where these meet.
func (r *reader) swap(v *document.Value) (Action, error) {
	pair, err := document.ListOf(r.linkOrFibre)(v)
	if err != nil {
		return nil, err
	}
	if len(pair) != 2 {
		return nil, v.Errorf("swap takes two fibres, such as [A-B/1, A-B/2]")
	}
	var swap Swap
	for i, f := range pair {
		if link := f.Links[0]; f.Port == "" && len(link.Ports) > 1 {
			return nil, v.Errorf("%s is a bundle: name one of its fibres, such as %s", link.Name, link.Ports[0])
		}
		swap.Ports[i] = cmp.Or(f.Port, f.Links[0].Ports[0])
	}
	a, b := pair[0].Links[0], pair[1].Links[0]
	for _, end := range a.Ends {
		if slices.Contains(b.Ends[:], end) {
			swap.Node = end
		}
	}
	switch {
	case swap.Ports[0] == swap.Ports[1]:
		err = v.Errorf("a fibre cannot be swapped with itself")
	case swap.Node == nil:
		err = v.Errorf("%s and %s do not meet at any node", a.Name, b.Name)
	case a.Line.Spec().Name != b.Line.Spec().Name:
		err = v.Errorf("%s and %s are not the same kind of line", a.Name, b.Name)
	}
	return swap, err
}

func (r *reader) linksAtRisk(v *document.Value) (links []*Link, err error) {
	var srlg gmpls.SRLG
	if srlg, err = filekeys.SRLG(v); err != nil {
		return nil, err
	}
	for _, link := range r.Links {
		if slices.Contains(link.SRLGs, srlg) {
			links = append(links, link)
		}
	}
	if links == nil {
		return nil, v.Errorf("no link is in SRLG %d", srlg)
	}
	return links, nil
}

func (r *reader) together(v *document.Value) (Action, error) {
	var all Together
	deleted := map[string]bool{}
	err := v.Each(func(v *document.Value) error {
		action, err := r.action(v)
		if err != nil {
			return err
		}
		switch a := action.(type) {
		case Together, Wait, Expect, Snapshot, Note:
			return v.Errorf("wait, expect, snapshot, note and together cannot happen together with other steps")
		case Hurried, DeleteAll:
			return v.Errorf("next-in and delete-all cannot stand inside together")
		case Delete:
			deleted[a.Service] = true
		case Add:
			// The old service's light could not be told from the new one's.
			if deleted[a.Order.Name] {
				return v.Errorf("service %q is still being deleted at this instant: use another name, or a later step", a.Order.Name)
			}
		}
		all = append(all, action)
		return nil
	})
	if err == nil && len(all) == 0 {
		err = v.Errorf("together needs a list of steps")
	}
	return all, err
}

func wait(v *document.Value) (Action, error) {
	d, err := filekeys.Wait(v)
	return Wait(d), err
}

func note(v *document.Value) (Action, error) {
	text, err := document.Text(v)
	return Note(text), err
}

func (r *reader) snapshot(v *document.Value) (Action, error) {
	text, err := document.Name(v)
	name := Snapshot(text)
	switch line := r.snapshots[name]; {
	case name == End:
		err = v.Errorf("the snapshot %q is always taken last: choose another name", End)
	case line != 0:
		err = cmp.Or(err, v.Errorf("snapshot %q is already taken on line %d", name, line))
	}
	r.snapshots[name] = v.Line
	return name, err
}
