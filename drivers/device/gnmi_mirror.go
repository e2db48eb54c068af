package device

import (
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc/codes"

	"github.com/gmplsd/gmplsd/drivers/datatree"
)

// lackingRetry is how often a path that the device refuses is asked for again. A
// device whose management is still starting may not have loaded every model.
const lackingRetry = 30 * time.Second

// feed brings some subtrees into a mirror, all in the same way.
type feed struct {
	*client
	subscription
	subtrees []Subtree
	into     *mirror
	// recent has what was sampled since the last sweep. The mirror's mutex guards it.
	recent *datatree.Node
}

// mirror asks for everything at once. A device refuses a whole subscription for
// one path that it lacks (gNMI §3.5.2.4), so each is then tried on its own.
func (c *client) mirror(ctx context.Context, subtrees, extras []Subtree, into *mirror) ([]task, error) {
	all := slices.Concat(subtrees, slices.DeleteFunc(slices.Clone(extras), func(t Subtree) bool { return !c.has(t.Module) }))
	if len(all) == 0 {
		return nil, nil
	}
	whole := feed{client: c, subscription: subscription{paths: pathsOf(all), delivery: c.streamings()[0]}, subtrees: all, into: into}
	if c.streamless {
		whole.delivery = polled
	}
	tasks, err := whole.start(ctx)
	if err == nil || errors.Is(err, errNoSync) {
		return tasks, err
	}
	var byWay [lacking + 1][]feed
	for i, subtree := range all {
		way, path, err := c.bestDelivery(ctx, subtree, i < len(subtrees))
		if err != nil {
			return nil, err
		}
		if j := slices.IndexFunc(byWay[way], func(f feed) bool { return f.paths[0] == path }); j >= 0 {
			byWay[way][j].subtrees = append(byWay[way][j].subtrees, subtree)
			continue
		}
		byWay[way] = append(byWay[way], feed{client: c, subscription: subscription{paths: []string{path}, delivery: way}, subtrees: []Subtree{subtree}, into: into})
	}
	for _, feeds := range byWay {
		more, err := startAll(ctx, feeds)
		if err != nil {
			return nil, err
		}
		tasks = append(tasks, more...)
	}
	return tasks, nil
}

// startAll starts feeds of one delivery as one. A device may limit the paths of a
// stream, so each then gets its own. It may also limit the streams, so one that is
// refused even so is polled.
func startAll(ctx context.Context, feeds []feed) ([]task, error) {
	if len(feeds) == 0 {
		return nil, nil
	}
	joint := feeds[0]
	for _, f := range feeds[1:] {
		joint.paths, joint.subtrees = slices.Concat(joint.paths, f.paths), slices.Concat(joint.subtrees, f.subtrees)
	}
	tasks, err := joint.start(ctx)
	if err == nil || errors.Is(err, errNoSync) {
		return tasks, err
	}
	if len(feeds) == 1 {
		joint.delivery = polled
		return joint.start(ctx)
	}
	for i := range feeds {
		more, err := startAll(ctx, feeds[i:i+1])
		if err != nil {
			return nil, err
		}
		tasks = append(tasks, more...)
	}
	return tasks, nil
}

func (c *client) streamings() []delivery {
	if c.options.AlwaysSample || c.past.silent.Load() {
		return []delivery{sampled}
	}
	return []delivery{onChange, sampled}
}

// bestDelivery returns how a subtree can be had, and the path to ask for. A device
// may refuse a part of a container and serve the whole (gNMI §3.5.2.5).
func (c *client) bestDelivery(ctx context.Context, subtree Subtree, needed bool) (way delivery, path string, err error) {
	top, _, _ := strings.Cut(subtree.Path, "/")
	for _, path := range []string{subtree.Path, top} {
		for _, way := range c.streamings() {
			if err = c.accepts(ctx, subscription{paths: []string{path}, delivery: way}); err == nil || errors.Is(err, errNoSync) {
				return way, path, err
			}
		}
		if !needed || !hasCode(err, codes.InvalidArgument) {
			break
		}
	}
	tree := datatree.New(c.schema)
	switch err := c.get(ctx, subtree, tree); {
	case unanswered(err): // It may be only this path that is out of order.
		return lacking, subtree.Path, c.greet(ctx)
	case err == nil && (needed || hasData(tree)):
		return polled, subtree.Path, nil
	}
	return lacking, subtree.Path, nil
}

// start returns once the mirror has all that the feed can bring.
func (f *feed) start(ctx context.Context) ([]task, error) {
	tasks := []task{f.poll}
	if f.delivery <= sampled {
		f.recent = datatree.New(f.schema)
		s, err := f.subscribe(ctx, f.subscription, f.hear)
		if err != nil {
			return nil, err
		}
		if tasks = []task{s.follow, f.audit}; f.delivery == sampled {
			tasks = []task{s.follow, f.sweep}
		}
	}
	// Some devices send sync_response before their last updates. Without this
	// read, live channels would seem dark and set off recovery.
	for _, subtree := range f.subtrees {
		tree := datatree.New(f.schema)
		if f.delivery != lacking {
			_ = f.get(ctx, subtree, tree) // What does not come is unknown.
		}
		f.into.change(func(mirrored *datatree.Node) {
			mirrored.Graft(tree)
			f.into.deliveries[subtree] = f.delivery
		})
	}
	return tasks, nil
}

func (f *feed) hear(notification *gnmi.Notification) {
	var err error
	f.into.change(func(tree *datatree.Node) {
		if len(notification.GetDelete()) > 0 {
			f.into.shrank = time.Now()
		}
		if err = f.learn(tree, notification); f.delivery == sampled {
			err = f.learn(f.recent, notification)
		}
	})
	if err != nil {
		f.options.Logger.Warn("passing over an update", "error", err)
	}
}

// learn takes an atomic notification to be all that there is under its prefix
// (gNMI §2.1.1), of what this stream has asked for (§3.5.2.5).
func (f *feed) learn(tree *datatree.Node, notification *gnmi.Notification) error {
	if notification.GetAtomic() && (len(notification.GetUpdate()) > 0 || len(notification.GetDelete()) == 0) {
		for _, path := range f.paths {
			if both, ok := datatree.Intersect(datatree.Join(notification.GetPrefix(), nil), datatree.Path(path)); ok {
				tree.Forget(both)
			}
		}
	}
	return learn(tree, notification)
}

// sweep forgets what is no longer sampled, since a device need not say that it
// has gone, and ends the session if the samples stop altogether.
func (f *feed) sweep(ctx context.Context) error {
	for {
		slowSets := f.slowSets.Load()
		if err := sleep(ctx, 3*f.options.SampleInterval+f.options.Timeout); err != nil {
			return err
		}
		if f.setting.Load() > 0 || f.slowSets.Load() != slowSets {
			continue
		}
		stopped := false
		f.into.change(func(tree *datatree.Node) {
			expected := slices.ContainsFunc(f.subtrees, func(t Subtree) bool { return len(tree.Entries(t.Path)) > 0 })
			if stopped = expected && !hasData(f.recent); !stopped {
				replace(tree, f.recent, f.subtrees)
				f.recent = datatree.New(f.schema)
			}
		})
		if stopped {
			return errors.New("the device has stopped sending samples")
		}
	}
}

// poll leaves it to the reads of the cross-connects to find that a device has
// gone. One that does not answer may only be busy with a commit, so a subtree then
// keeps its last data.
func (f *feed) poll(ctx context.Context) error {
	interval := f.options.SampleInterval
	if f.delivery == lacking {
		interval = lackingRetry
	}
	for sleep(ctx, interval) == nil {
		tree := datatree.New(f.schema)
		answered := slices.DeleteFunc(slices.Clone(f.subtrees), func(t Subtree) bool { return unanswered(f.get(ctx, t, tree)) })
		if f.delivery == lacking && hasData(tree) {
			return errors.New("the device has begun to serve a path that it lacked, so contact is made anew")
		}
		f.into.change(func(mirrored *datatree.Node) { replace(mirrored, tree, answered) })
	}
	return ctx.Err()
}

// replace takes some subtrees from another tree, in place of what the tree had of them.
func replace(tree, from *datatree.Node, subtrees []Subtree) {
	for _, subtree := range subtrees {
		tree.Forget(datatree.Path(subtree.Path))
		for _, node := range from.Entries(subtree.Path) {
			tree.Graft(node)
		}
	}
}
