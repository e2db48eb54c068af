package web

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/gmplsd/gmplsd/internal/ctl"
	"github.com/gmplsd/gmplsd/internal/ctl/model"
)

const redialInterval = 500 * time.Millisecond

// mirror follows one node. While that is silent, it keeps what was last heard.
type mirror struct {
	source Source

	node          table[nodeState]
	services      table[serviceState]
	links         table[linkState]
	adjacencies   table[adjacencyState]
	crossConnects table[crossConnectState]
	alarms        table[alarmState]
	tedNodes      table[tedNodeState]
	tedLinks      table[tedLinkState]

	mutex   sync.Mutex
	silence error
}

// view is a mirror at one moment.
type view struct {
	nodeState
	silence       error
	services      []serviceState
	links         []linkState
	adjacencies   []adjacencyState
	crossConnects []crossConnectState
	alarms        []alarmState
	tedNodes      []tedNodeState
	tedLinks      []tedLinkState
}

func (m *mirror) view() view {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	v := view{
		silence: m.silence, services: m.services.all(), links: m.links.all(), crossConnects: m.crossConnects.all(),
		adjacencies: m.adjacencies.all(), alarms: m.alarms.all(), tedNodes: m.tedNodes.all(), tedLinks: m.tedLinks.all(),
	}
	for _, node := range m.node.all() {
		v.nodeState = node
	}
	return v
}

func (m *mirror) run(ctx context.Context) {
	// OSPF withdraws a link that has failed, and that is just what a map must show.
	m.tedLinks.gone = func(l tedLinkState) (tedLinkState, bool) {
		l.Usable = false
		return l, l.Over == ""
	}
	for {
		err := Probe(ctx, m.source)
		if err == nil {
			err = m.follow(ctx)
		}
		m.mutex.Lock()
		m.silence = err
		m.mutex.Unlock()
		select {
		case <-ctx.Done():
			return
		case <-time.After(redialInterval):
		}
	}
}

// follow returns once any subscription has failed.
func (m *mirror) follow(ctx context.Context) error {
	tables := map[string]interface {
		io.Writer
		empty()
	}{"services": &m.services, "links": &m.links, "adjacencies": &m.adjacencies, "cross-connects": &m.crossConnects, "alarms": &m.alarms}
	if m.source.TED {
		tables["ted"], tables["ted-nodes"] = &m.tedLinks, &m.tedNodes
	}
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	var watching sync.WaitGroup
	watch := func(name string, into io.Writer) {
		watching.Go(func() {
			fail(m.source.read(ctx, into, func(c *ctl.Client) error { return c.Watch(ctx, subject(name), nil) }))
		})
	}
	m.mutex.Lock()
	m.silence = nil
	watch("node", &m.node)
	for name, t := range tables {
		t.empty()
		watch(name, t)
	}
	m.mutex.Unlock()
	watching.Wait()
	return context.Cause(ctx)
}

// Probe returns why a node cannot be read, if it cannot.
func Probe(ctx context.Context, s Source) error {
	return s.read(ctx, io.Discard, func(c *ctl.Client) error { return c.List(ctx, subject("node")) })
}

func (s Source) read(ctx context.Context, into io.Writer, command func(*ctl.Client) error) error {
	client, err := ctl.Dial(ctx, s.Connection, ctl.Output{Writer: into, JSON: true})
	if err != nil {
		return err
	}
	defer client.Close()
	return command(client)
}

func subject(name string) *ctl.Subject {
	return ctl.Subjects[slices.IndexFunc(ctl.Subjects, func(s *ctl.Subject) bool { return s.Name == name })]
}

// table is a list of a node's, to which a watch writes a line for each change.
type table[T interface{ key() string }] struct {
	// gone, if set, says what is to stay of an entry that the node no longer has.
	gone func(T) (rest T, stays bool)

	mutex   sync.Mutex
	entries map[string]T
	partial []byte
}

func (t *table[T]) Write(text []byte) (int, error) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if t.entries == nil {
		t.entries = map[string]T{}
	}
	for t.partial = append(t.partial, text...); ; {
		line, rest, whole := bytes.Cut(t.partial, []byte("\n"))
		if !whole {
			return len(text), nil
		}
		t.partial = rest
		var change struct {
			Event string
			Value T
		}
		if err := json.Unmarshal(line, &change); err != nil {
			return 0, err
		}
		if t.entries[change.Value.key()] = change.Value; change.Event == "removed" {
			t.remove(change.Value.key())
		}
	}
}

func (t *table[T]) remove(key string) {
	stays := false
	if t.gone != nil {
		t.entries[key], stays = t.gone(t.entries[key])
	}
	if !stays {
		delete(t.entries, key)
	}
}

func (t *table[T]) empty() {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.partial = nil
	for key := range t.entries {
		t.remove(key)
	}
}

func (t *table[T]) all() (entries []T) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	for _, key := range slices.SortedFunc(maps.Keys(t.entries), model.CompareKeys) {
		entries = append(entries, t.entries[key])
	}
	return entries
}
