package northbound

import (
	"time"

	"github.com/gmplsd/gmplsd/internal/northbound/tree"
)

// maxBacklog is how many versions a subscriber may fall behind before it goes
// straight to the latest.
const maxBacklog = 64

// While anything is being set up, waking the subscribers is put off by so much
// for each of them, so that a crowd takes no processor from signalling.
const (
	patienceEach = 2 * time.Millisecond
	maxPatience  = 250 * time.Millisecond
)

// watcher holds the versions that one subscriber has yet to see.
type watcher struct {
	view *view
	// ready has a token when there may be a backlog.
	ready   chan struct{}
	backlog []*news
	// followsTraffic is set if it must see each change of an LSP or a cross-connect.
	followsTraffic bool
}

// watch returns the current root, and a watcher for those after it.
func (v *view) watch(followsTraffic bool) (*tree.Node, *watcher) {
	v.mutex.Lock()
	defer v.mutex.Unlock()
	w := &watcher{view: v, ready: make(chan struct{}, 1), followsTraffic: followsTraffic}
	if v.watchers[w] = struct{}{}; followsTraffic {
		v.followers++
		v.showTraffic()
	}
	return v.root, w
}

// announce gives every watcher the version just made.
func (v *view) announce() {
	latest := &news{root: v.root, at: time.Now()}
	for w := range v.watchers {
		if len(w.backlog) == maxBacklog {
			w.backlog = nil
		}
		w.backlog = append(w.backlog, latest)
	}
	switch {
	case !v.setups.underWay() || len(v.watchers) == 0:
		v.wakeWatchers()
	case v.holding == nil:
		v.holding = time.AfterFunc(min(time.Duration(len(v.watchers))*patienceEach, maxPatience), func() {
			v.mutex.Lock()
			defer v.mutex.Unlock()
			v.wakeWatchers()
		})
	}
}

func (v *view) wakeWatchers() {
	if v.holding != nil {
		v.holding.Stop()
		v.holding = nil
	}
	for w := range v.watchers {
		select {
		case w.ready <- struct{}{}:
		default:
		}
	}
}

// take returns the backlog, oldest first.
func (w *watcher) take() []*news {
	w.view.mutex.Lock()
	defer w.view.mutex.Unlock()
	backlog := w.backlog
	w.backlog = nil
	return backlog
}

func (w *watcher) close() {
	w.view.mutex.Lock()
	defer w.view.mutex.Unlock()
	if delete(w.view.watchers, w); w.followsTraffic {
		w.view.followers--
	}
}
