package live

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"
	"sync"
)

// The socket for steps is in a folder that only its user can enter, so there is
// no moment at which others can open it. One connection carries one request and
// its answer, in JSON.
const (
	socketFolder = "control"
	socketName   = "socket"
	// maxSocketPath is what sockaddr_un holds on every system.
	maxSocketPath = 103
	maxRequest    = 1 << 20
)

type request struct {
	Step string `json:"step"`
}

type answer struct {
	Lines []string `json:"lines"`
	Error string   `json:"error,omitzero"`
}

// atSocket calls use with a path of the socket that fits in an address. For a
// deep directory that takes Linux's names for open files.
func atSocket[T any](dir string, use func(*net.UnixAddr) (T, error)) (result T, err error) {
	path := filepath.Join(dir, socketFolder, socketName)
	if len(path) > maxSocketPath {
		folder, err := os.Open(filepath.Dir(path))
		if err != nil {
			return result, err
		}
		defer func() { _ = folder.Close() }()
		path = fmt.Sprintf("/proc/self/fd/%d/%s", folder.Fd(), socketName)
	}
	return use(&net.UnixAddr{Net: "unix", Name: path})
}

func dialLab(dir string) (*net.UnixConn, error) {
	return atSocket(dir, func(address *net.UnixAddr) (*net.UnixConn, error) { return net.DialUnix("unix", nil, address) })
}

// Do has the lab that runs in a directory take one step, written as in a lab
// file. It returns lines that say what came of it.
func Do(dir, step string) ([]string, error) {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	conn, err := dialLab(dir)
	switch {
	case errors.Is(err, os.ErrPermission):
		return nil, fmt.Errorf("%s is another user's", dir)
	case err != nil:
		return nil, fmt.Errorf("no lab is running in %s: give the --dir of gmplslab up", dir)
	}
	defer func() { _ = conn.Close() }()
	var a answer
	if json.NewEncoder(conn).Encode(request{step}) != nil || json.NewDecoder(conn).Decode(&a) != nil {
		return nil, errors.New("the lab hung up before it answered")
	}
	if a.Error != "" {
		return nil, errors.New(a.Error)
	}
	return a.Lines, nil
}

func (l *Lab) serveSteps() error {
	socket := filepath.Join(socketFolder, socketName)
	if err := l.folder.claim(socketFolder, socket); err != nil {
		return err
	}
	if err := os.Mkdir(l.folder.path(socketFolder), 0o700); err != nil {
		return err
	}
	listener, err := atSocket(l.Dir(), func(address *net.UnixAddr) (*net.UnixListener, error) { return net.ListenUnix("unix", address) })
	if err != nil {
		return fmt.Errorf("opening the socket for steps in %s: %w", l.Dir(), err)
	}
	listener.SetUnlinkOnClose(false)
	var serving sync.WaitGroup
	l.onStop(func() error {
		defer serving.Wait()
		_ = os.Remove(l.folder.path(socket)) // The next lab removes one that stays.
		return listener.Close()
	})
	serving.Go(func() {
		for {
			if conn, err := listener.Accept(); err == nil {
				serving.Go(func() { l.answer(conn) })
			} else if pause(l.life, pollInterval) != nil {
				return
			}
		}
	})
	return os.Chmod(l.folder.path(socket), 0o600)
}

// answer holds a step back until the network has converged.
func (l *Lab) answer(conn net.Conn) {
	ctx, hangUp := context.WithCancel(l.life)
	defer hangUp()
	context.AfterFunc(ctx, func() { _ = conn.Close() })
	var r request
	if json.NewDecoder(io.LimitReader(conn, maxRequest)).Decode(&r) != nil {
		return
	}
	select {
	case <-l.converged:
	case <-ctx.Done():
		return
	}
	lines, err := l.do(ctx, r.Step)
	a := answer{Lines: lines}
	if err != nil {
		a = answer{Error: err.Error()}
	}
	l.tell(a.Lines...)
	_ = json.NewEncoder(conn).Encode(a) // The step stands though its sender has gone.
}
