package live

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/gmplsd/gmplsd/internal/textfile"
)

// Endpoint says where a node and its switch serve gNMI.
type Endpoint struct {
	Node   string `json:"-"`
	GNMI   string `json:"gnmi"`
	Switch string `json:"switch"`
	// Transponder is set if the node's clients have a terminal device.
	Transponder string `json:"transponder,omitzero"`
	// PID and Command are those of a daemon that has a process of its own. The
	// command starts it again, from any folder.
	PID     int      `json:"pid,omitzero"`
	Command []string `json:"command,omitempty"`
}

type endpointsFile struct {
	Web   string              `json:"web,omitzero"`
	Nodes map[string]Endpoint `json:"nodes"`
}

// Endpoints returns those of each node, in the order of the file.
func (l *Lab) Endpoints() []Endpoint {
	l.staffing.Lock()
	defer l.staffing.Unlock()
	all := make([]Endpoint, len(l.members))
	for i, m := range l.members {
		all[i] = m.Endpoint
	}
	return all
}

// clearEndpoints removes an earlier lab's file, which would pass for a sign that
// this one has converged. A slip in the arguments could name any other file.
func (l *Lab) clearEndpoints() error {
	path := l.options.Endpoints
	info, err := os.Lstat(path)
	if errors.Is(err, fs.ErrNotExist) {
		_, err = os.Stat(filepath.Dir(path))
	} else if err == nil {
		if !info.Mode().IsRegular() || info.Size() > 0 && !holdsEndpoints(path) {
			return fmt.Errorf("%s exists and is not an endpoints file, so it is left as it is", path)
		}
		err = os.Remove(path)
	}
	if err != nil {
		return fmt.Errorf("the endpoints file: %w", err)
	}
	return nil
}

func holdsEndpoints(path string) bool {
	var old endpointsFile
	file, err := textfile.Read(path)
	if err != nil || json.Unmarshal([]byte(file.Text), &old) != nil {
		return false
	}
	for _, e := range old.Nodes {
		if e.GNMI == "" || e.Switch == "" {
			return false
		}
	}
	return len(old.Nodes) > 0
}

// writeEndpoints renames the file into place, so that nobody reads half of it.
func (l *Lab) writeEndpoints() error {
	l.staffing.Lock()
	defer l.staffing.Unlock()
	if err := l.life.Err(); err != nil {
		return err
	}
	path, all := l.options.Endpoints, endpointsFile{Nodes: map[string]Endpoint{}}
	if l.web != nil {
		all.Web = l.web.Address()
	}
	for _, m := range l.members {
		all.Nodes[m.Name] = m.Endpoint
	}
	draft, err := os.CreateTemp(filepath.Dir(path), ".endpoints")
	if err != nil {
		return fmt.Errorf("writing the endpoints file: %w", err)
	}
	encoder := json.NewEncoder(draft)
	encoder.SetIndent("", "  ")
	if err = errors.Join(encoder.Encode(all), draft.Close()); err == nil {
		err = os.Rename(draft.Name(), path)
	}
	if err != nil {
		return errors.Join(fmt.Errorf("writing the endpoints file: %w", err), os.Remove(draft.Name()))
	}
	return nil
}

func (l *Lab) removeEndpoints() error {
	if err := os.Remove(l.options.Endpoints); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}
