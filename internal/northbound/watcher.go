package northbound

import "time"

// maxBacklog is how many versions a subscriber may fall behind before it goes
// straight to the latest.
const maxBacklog = 64

// watcher holds the versions that one subscriber has yet to see.
type watcher struct {
	view *view
	// ready has a token when there may be a backlog.
	ready   chan struct{}
	backlog []version
}

// watch returns the current version, and a watcher for those after it.
func (v *view) watch() (version, *watcher) {
	v.mutex.Lock()
	defer v.mutex.Unlock()
	w := &watcher{view: v, ready: make(chan struct{}, 1)}
	v.watchers[w] = struct{}{}
	return v.version, w
}

// announce tells every watcher of the version just made.
func (v *view) announce() {
	v.at = time.Now()
	for w := range v.watchers {
		if len(w.backlog) == maxBacklog {
			w.backlog = nil
		}
		w.backlog = append(w.backlog, v.version)
		select {
		case w.ready <- struct{}{}:
		default:
		}
	}
}

// take returns the backlog, oldest first.
func (w *watcher) take() []version {
	w.view.mutex.Lock()
	defer w.view.mutex.Unlock()
	backlog := w.backlog
	w.backlog = nil
	return backlog
}

func (w *watcher) close() {
	w.view.mutex.Lock()
	defer w.view.mutex.Unlock()
	delete(w.view.watchers, w)
}
