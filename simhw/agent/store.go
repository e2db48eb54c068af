package agent

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/gmplsd/gmplsd/drivers/datatree"
	"github.com/gmplsd/gmplsd/drivers/device"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/simhw"
)

// entries are keyed by their paths.
type entries map[string]*entry

// put sets an entry, or with nil removes it.
func (list entries) put(path string, e *entry) {
	if e == nil {
		delete(list, path)
	} else {
		list[path] = e
	}
}

// store keeps the configuration, and the fabric in step with it.
type store struct {
	hardware *simhw.Switch
	model    *models
	announce func()
	watching bool

	configured, effective entries
	// moving counts the batches on their way that name each cross-connect.
	moving map[gmpls.CrossConnect]int
	// meters are those of the last snapshot.
	meters map[gmpls.Endpoint]meter
	// contact lasts until the next outage.
	contact *contact
	// out is set during an outage, and started is when the last one ended.
	out     bool
	started time.Time
}

func newStore(hardware *simhw.Switch, m *models, announce func()) *store {
	return &store{hardware: hardware, model: m, announce: announce, configured: entries{}, effective: entries{}, moving: map[gmpls.CrossConnect]int{}, contact: newContact()}
}

// hardwareChanged forgets everything with a loss of power, as the switch does.
func (s *store) hardwareChanged() {
	if !s.hardware.Powered() {
		s.configured, s.effective = entries{}, entries{}
		clear(s.moving)
	}
	err := outage(s.hardware)
	if err != nil {
		s.contact.lose(err)
		s.contact = newContact()
	} else if s.out {
		s.started = time.Now()
	}
	s.out = err != nil
	s.announce()
}

// catchUp enters what was done to the fabric by other means, and returns all
// that the fabric holds.
func (s *store) catchUp() []gmpls.CrossConnect {
	if !s.watching {
		s.watching = true
		s.hardware.Watch(s.hardwareChanged)
	}
	installed := s.hardware.Installed()
	held, listed := map[gmpls.CrossConnect]bool{}, map[gmpls.CrossConnect]bool{}
	for _, x := range installed {
		held[x] = true
	}
	for path, e := range s.effective {
		switch {
		case !e.enabled:
		case held[e.x] || s.moving[e.x] > 0:
			listed[e.x] = true
		default:
			delete(s.effective, path)
			if s.configured[path] == e {
				delete(s.configured, path)
			}
		}
	}
	var tree *datatree.Node
	for _, x := range installed {
		if listed[x] || s.moving[x] > 0 {
			continue
		}
		if tree == nil {
			tree = s.model.treeOf(s.configured, s.effective)
		}
		if e := s.model.write(tree, x, !s.hardware.MadeByHand(x)); e != nil {
			s.configured[e.node.String()], s.effective[e.node.String()] = e, e
		}
	}
	return installed
}

// transact edits a copy of the configuration, and takes it if all is well.
func (s *store) transact(edit func(candidate *datatree.Node) error) (withheld, error) {
	s.catchUp()
	candidate := s.model.treeOf(s.configured)
	putTraces(candidate, s.traces())
	if err := edit(candidate); err != nil {
		return withheld{}, err
	}
	next, errEntries := s.readEntries(candidate)
	traces, errTraces := s.readTraces(candidate)
	if err := cmp.Or(errEntries, errTraces); err != nil {
		return withheld{}, status.Error(codes.InvalidArgument, err.Error())
	}
	if s.model.traced {
		s.setTraces(traces)
	}
	return s.commit(next), nil
}

// readEntries returns those of a candidate configuration, if the fabric would take them.
func (s *store) readEntries(candidate *datatree.Node) (entries, error) {
	next := entries{}
	feeds := map[gmpls.Endpoint]*entry{}
	var wanted []gmpls.CrossConnect
	for _, part := range s.model.parts {
		for _, node := range candidate.Entries(part.list) {
			e, err := s.entryFor(part, node)
			if err != nil {
				return nil, fmt.Errorf("%v: %w", node, err)
			}
			next[node.String()] = e
			if !e.enabled {
				continue
			}
			if other := feeds[e.x.Out]; other != nil {
				return nil, fmt.Errorf("%v and %v both feed %v", other.node, node, e.x.Out)
			}
			feeds[e.x.Out], wanted = e, append(wanted, e.x)
		}
	}
	return next, s.hardware.CheckAll(wanted)
}

// entryFor returns the very entry that is configured if the node says the same.
func (s *store) entryFor(part *model, node *datatree.Node) (*entry, error) {
	if e := s.configured[node.String()]; e != nil && e.node.Equal(node) {
		return e, nil
	}
	// A tree of its own lets the rest of the candidate be collected.
	e, err := part.read(datatree.New(s.model.schema).Graft(node))
	if err != nil {
		return nil, err
	}
	asked := e.x
	if e.x = device.EachEnd(asked, device.OffDevice); device.EachEnd(e.x, device.OnDevice) != asked {
		return nil, fmt.Errorf("the switch cannot make %v: an adapter such as x1 is switched whole, and x1/line in parts", asked)
	}
	if err := s.hardware.Check(e.x); err != nil {
		return nil, fmt.Errorf("the switch cannot make %v: %w", e.x, err)
	}
	e.model = part
	return e, nil
}

func (s *store) commit(next entries) withheld {
	paths := slices.AppendSeq(slices.Collect(maps.Keys(next)), maps.Keys(s.configured))
	slices.Sort(paths)
	changes := entries{}
	batch := simhw.Batch{Managed: true}
	for _, path := range slices.Compact(paths) {
		before, after := s.configured[path], next[path]
		if before == after {
			continue
		}
		if before != nil && after != nil && before.x == after.x && before.enabled == after.enabled && s.effective[path] == before {
			s.effective[path] = after // A new name or target power moves no light.
			continue
		}
		changes[path] = after
		if before != nil && before.enabled {
			batch.Remove = append(batch.Remove, before.x)
		}
		if after != nil && after.enabled {
			batch.Add, batch.Managed = append(batch.Add, after.x), batch.Managed && after.managed
		}
	}
	if s.configured = next; len(changes) == 0 {
		s.announce()
		return withheld{}
	}
	s.move(batch, 1)
	switched := make(chan struct{})
	s.hardware.Apply(batch, func(err error) {
		s.move(batch, -1)
		s.settle(changes, err == nil)
		close(switched)
	})
	s.announce()
	return s.withhold(switched)
}

func (s *store) move(batch simhw.Batch, by int) {
	for _, x := range slices.Concat(batch.Remove, batch.Add) {
		if s.moving[x] += by; s.moving[x] == 0 {
			delete(s.moving, x)
		}
	}
}

// settle puts changes into the state. If the fabric refused them, it takes
// them out of the configuration instead.
func (s *store) settle(changes entries, switched bool) {
	for path, e := range changes {
		if switched {
			s.effective.put(path, e)
		} else if s.configured[path] == e {
			s.configured.put(path, s.effective[path])
		}
	}
	s.announce()
}
