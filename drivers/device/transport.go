package device

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/gmplsd/gmplsd/drivers/datatree"
)

// transport is one connection to a device. It only moves data: what that means,
// whose it is and what to do without it are the session's concern.
type transport interface {
	// get reads a subtree into the tree. One that has no data is no error.
	get(ctx context.Context, from Subtree, tree *datatree.Node) error
	// set makes an edit as one commit. Only the context limits its time.
	set(ctx context.Context, e edit) error
	// watch calls changed whenever the subtrees may have changed, for as long as
	// its task runs. Without a task, they must be polled.
	watch(ctx context.Context, subtrees []Subtree, changed func()) (task, error)
	// mirror fills a mirror with as much of the subtrees as the device has, and
	// returns the tasks that keep it up to date. Extras get less effort.
	mirror(ctx context.Context, subtrees, extras []Subtree, into *mirror) ([]task, error)
	// describe tells an operator how the device is spoken to.
	describe() []string
	// close ends the connection, for a reason that the next may learn from.
	close(why error)
}

// task runs until the session is over. Its error ends the session.
type task func(context.Context) error

// edit is one commit. Its parts are carried out in this order.
type edit struct {
	// deleted and replaced are list entries. Updated nodes are merged into the
	// configuration, and leave the rest of their entries as it is.
	deleted, replaced, updated []*datatree.Node
}

func (e edit) empty() bool { return len(e.deleted)+len(e.replaced)+len(e.updated) == 0 }

// A transport's error is one of these, or else a refusal of what was asked.
var (
	// errUnanswered says that the request may have taken effect all the same.
	errUnanswered = errors.New("the device did not answer")
	// errDenied says that no other request would fare better.
	errDenied = errors.New("the device denies access")
)

func unanswered(err error) bool { return errors.Is(err, errUnanswered) }

// delivery is how the changes of a subtree reach us, from the best way to none.
type delivery uint8

const (
	onChange delivery = iota
	sampled
	polled
	lacking
)

func (d delivery) describe(interval time.Duration) string {
	return [...]string{
		onChange: "sent on change", sampled: "sampled every " + interval.String(), polled: "polled every " + interval.String(), lacking: "not served",
	}[d]
}

// mirror is our copy of some subtrees of a device.
type mirror struct {
	// changed has a token while there is something new to review.
	changed chan struct{}

	mutex sync.Mutex
	tree  *datatree.Node
	// shrank is when data was last deleted.
	shrank     time.Time
	deliveries map[Subtree]delivery
}

func newMirror(schema *datatree.Schema) *mirror {
	return &mirror{changed: make(chan struct{}, 1), tree: datatree.New(schema), deliveries: map[Subtree]delivery{}}
}

// change runs work on the tree, and has the result reviewed.
func (m *mirror) change(work func(tree *datatree.Node)) {
	m.inspect(work)
	nudge(m.changed)
}

func (m *mirror) inspect(look func(tree *datatree.Node)) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	look(m.tree)
}

func nudge(wake chan<- struct{}) {
	select {
	case wake <- struct{}{}:
	default:
	}
}

func sleep(ctx context.Context, d time.Duration) error {
	select {
	case <-time.After(d):
	case <-ctx.Done():
	}
	return ctx.Err()
}

func hasData(tree *datatree.Node) bool {
	for range tree.Leaves() {
		return true
	}
	return false
}
