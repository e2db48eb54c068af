package labfile

import (
	"cmp"
	"maps"

	"github.com/gmplsd/gmplsd/internal/document"
)

// stop is why a controller does not run at the step being read.
type stop struct {
	line      int
	powerless bool
}

// checkRunning refuses what only a running controller can be told.
func (r *reader) checkRunning(v *document.Value, n *Node) error {
	if s, stopped := r.stopped[n]; stopped {
		return v.Errorf("the controller of %s has been stopped since line %d", n.Name, s.line)
	}
	return nil
}

func (r *reader) crash(v *document.Value) (Action, error) {
	n, err := r.knownNode(v)
	err = cmp.Or(err, r.checkRunning(v, n))
	r.stopped[n] = stop{line: v.Line}
	return Crash{n}, err
}

func (r *reader) restart(v *document.Value) (_ Action, err error) {
	var n *Node
	var disk string
	if v.IsMapping() {
		err = cmp.Or(v.Mapping("a restart", document.Keys{
			"node": document.Into(&n, r.knownNode),
			"disk": document.Into(&disk, document.Keyword([]string{"kept", string(DiskLost), string(DiskOld)})),
		}), v.Require("a restart", "node"))
	} else {
		n, err = r.knownNode(v)
	}
	if s := r.stopped[n]; err == nil && s.powerless {
		err = v.Errorf("%s has had no power since line %d: use power-on", n.Name, s.line)
	}
	delete(r.stopped, n)
	if disk == "kept" {
		disk = string(DiskKept)
	}
	if err == nil && Disk(disk) == DiskOld {
		err = r.restoreBackup(v.Get("disk"), n)
	}
	return Restart{n, Disk(disk)}, err
}

func (r *reader) backup(v *document.Value) (Action, error) {
	n, err := r.knownNode(v)
	copied := maps.Clone(r.services)
	maps.DeleteFunc(copied, func(_ string, s ordered) bool { return s.From != n })
	r.backups[n] = copied
	return Backup{n}, err
}

// restoreBackup brings back the services that were deleted after the backup,
// unless their names have been used again.
func (r *reader) restoreBackup(v *document.Value, n *Node) error {
	copied, exists := r.backups[n]
	if !exists && !r.midway {
		return v.Errorf("there is no old copy of the disk of %s: take one first, with backup", n.Name)
	}
	for name, s := range copied {
		if _, used := r.services[name]; !used {
			r.services[name] = s
		}
	}
	return nil
}

func (r *reader) power(on bool) actionReader {
	return func(v *document.Value) (Action, error) {
		n, err := r.knownNode(v)
		switch s := r.stopped[n]; {
		case err != nil:
		case on && !s.powerless && !r.midway:
			err = v.Errorf("%s has power already", n.Name)
		case on:
			delete(r.stopped, n)
		case s.powerless:
			err = v.Errorf("%s has had no power since line %d", n.Name, s.line)
		default:
			r.stopped[n] = stop{v.Line, true}
		}
		return Power{n, on}, err
	}
}

func (r *reader) isolate(undo bool) actionReader {
	return func(v *document.Value) (Action, error) {
		n, err := r.knownNode(v)
		return Isolate{n, undo}, err
	}
}

func (r *reader) refuse(undo bool) actionReader {
	return func(v *document.Value) (Action, error) {
		n, err := r.knownNode(v)
		return Refuse{n, undo}, err
	}
}

func controlLoss(v *document.Value) (Action, error) {
	share, err := document.Number(0, 1, nil)(v)
	return ControlLoss(share), err
}

func (r *reader) drain(undo bool) actionReader {
	return func(v *document.Value) (Action, error) {
		d := Drain{Undo: undo}
		if err := r.drained(v, &d); err != nil {
			return nil, err
		}
		if d.Link != nil {
			return d, r.checkAnEndRunning(v, d.Link)
		}
		return d, r.checkRunning(v, d.Node)
	}
}

func (r *reader) drained(v *document.Value, d *Drain) error {
	keys := document.Keys{"link": document.Into(&d.Link, r.knownLink), "node": document.Into(&d.Node, r.knownNode)}
	if v.IsMapping() {
		if err := v.Mapping("a drain", keys); err != nil || v.Len() == 1 {
			return err
		}
		return v.Errorf("give either a link or a node")
	}
	name, err := document.Name(v)
	switch notLink, notNode := keys["link"](v), keys["node"](v); {
	case err != nil:
		return err
	case notLink == nil && notNode == nil:
		return v.Errorf("%q is both a link and a node: write {link: …} or {node: …}", name)
	case notLink != nil && notNode != nil:
		return unknown(v, "link or node", name, r.linksAndNodes())
	}
	return nil
}

func (r *reader) linksAndNodes() map[string]bool {
	names := map[string]bool{}
	for _, link := range r.Links {
		names[link.Name], names[link.Ends[0].Name], names[link.Ends[1].Name] = true, true, true
	}
	return names
}

func (r *reader) verify(v *document.Value) (Action, error) {
	link, err := r.knownLink(v)
	if err != nil {
		return nil, err
	}
	return Verify{link}, r.checkAnEndRunning(v, link)
}

func (r *reader) checkAnEndRunning(v *document.Value, link *Link) error {
	if r.checkRunning(v, link.Ends[0]) != nil && r.checkRunning(v, link.Ends[1]) != nil {
		return v.Errorf("the controllers at both ends of %s are stopped", link.Name)
	}
	return nil
}
