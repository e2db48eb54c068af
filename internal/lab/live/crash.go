package live

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"time"
)

var errCrashed = errors.New("crashed by a step")

// run is one life of a daemon.
type run struct {
	end  context.CancelCauseFunc
	over chan struct{}
}

func (l *Lab) lastRun(m *member) *run {
	l.staffing.Lock()
	defer l.staffing.Unlock()
	return m.run
}

// runs reports whether the daemon that the lab last started is still running.
func (l *Lab) runs(m *member) bool {
	select {
	case <-l.lastRun(m).over:
		return false
	default:
		return true
	}
}

// crash kills a process. A daemon in this one is stopped, which its neighbours
// and its switch cannot tell from that.
func (l *Lab) crash(m *member) {
	r := l.lastRun(m)
	r.end(errCrashed)
	<-r.over
}

// restart returns once a new daemon answers, in place of any that ran.
func (l *Lab) restart(ctx context.Context, m *member, diskLost bool) error {
	answers := func() bool {
		_, err := m.operator.leaves(ctx, "gmpls/node/state/name")
		return err == nil
	}
	if !l.runs(m) && answers() {
		return fmt.Errorf("the daemon of %s was started by someone else, and is theirs to stop", m.Name)
	}
	if l.crash(m); diskLost {
		if err := os.Remove(l.folder.path(m.storeFile())); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	if err := l.startDaemon(m); err != nil {
		return err
	}
	if err := l.writeEndpoints(); err != nil {
		return err
	}
	for deadline := time.Now().Add(l.patience()); !answers(); {
		if !l.runs(m) || time.Now().After(deadline) {
			log := l.folder.path(m.logFile())
			return fmt.Errorf("the daemon of %s did not come up; %s ends with: %s", m.Name, log, lastLine(log))
		}
		if err := pause(ctx, pollInterval); err != nil {
			return err
		}
	}
	return nil
}
