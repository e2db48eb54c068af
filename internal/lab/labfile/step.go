package labfile

import (
	"cmp"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/internal/document"
)

var readWait = document.Duration(7 * 24 * time.Hour)

func (r *reader) step(v *document.Value) error {
	action, err := r.action(v)
	r.Steps = append(r.Steps, Step{v.Position, action})
	return err
}

func (r *reader) action(v *document.Value) (action Action, err error) {
	one := func(read func(*document.Value) (Action, error)) func(*document.Value) error {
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

		"degrade": nil, "swap": nil, "verify": nil, "command": nil, "drain": nil, "undrain": nil,
		"crash": nil, "restart": nil, "power-off": nil, "power-on": nil,
		"isolate": nil, "rejoin": nil, "control-loss": nil, "refuse": nil, "accept": nil,
	})
	if err == nil && action == nil {
		err = v.Errorf("the step is empty")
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
		link, err := r.knownLink(v)
		return Fibres{Links: []*Link{link}}, err
	}
	var link *Link
	var fibres Fibres
	err := v.Mapping("a cut or a repair", document.Keys{
		"link": document.Into(&link, r.knownLink),
		"from": document.Into(&fibres.From, r.knownNode),
		"srlg": document.Into(&fibres.Links, r.linksAtRisk),
	})
	switch {
	case err != nil:
	case v.Get("srlg") != nil && v.Len() == 1:
	case v.Get("srlg") != nil || link == nil:
		err = v.Errorf("give a link, a link and the end that the fibre is from, or an srlg alone")
	case fibres.From != nil && !slices.Contains(link.Ends[:], fibres.From):
		err = v.Get("from").Errorf("%s is not an end of link %s, which joins %s and %s",
			fibres.From.Name, link.Name, link.Ends[0].Name, link.Ends[1].Name)
	default:
		fibres.Links = []*Link{link}
	}
	return fibres, err
}

func (r *reader) linksAtRisk(v *document.Value) (links []*Link, err error) {
	var srlg gmpls.SRLG
	if srlg, err = readSRLG(v); err != nil {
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
		case Cut, Repair:
		case Delete:
			deleted[a.Service] = true
		case Add:
			// The old service's light could not be told from the new one's.
			if deleted[a.Order.Name] {
				return v.Errorf("service %q is still being deleted at this instant: use another name, or a later step", a.Order.Name)
			}
		default:
			return v.Errorf("only add, delete, cut and repair can happen together")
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
	d, err := readWait(v)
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
