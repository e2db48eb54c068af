package live

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"syscall"
	"time"

	"github.com/gmplsd/gmplsd/internal/daemon"
	"github.com/gmplsd/gmplsd/internal/daemon/config"
)

const (
	loopback = "127.0.0.1"
	anyPort  = loopback + ":0"
	// stopPatience is how long a daemon's process has between SIGTERM and SIGKILL.
	stopPatience = 5 * time.Second
)

// startDaemons holds every port before it writes the files that name them.
func (l *Lab) startDaemons() error {
	prepare := l.prepareInProcess
	if l.options.Program != "" {
		prepare = l.prepareProcess
	}
	for _, m := range l.members {
		var err error
		if m.start, err = prepare(m); err != nil {
			return fmt.Errorf("finding ports for %s: %w", m.Name, err)
		}
	}
	files, err := configurations(l.plant.Plant, l.members, l.options.Insecure)
	if err == nil && l.options.Web != "" {
		err = l.askForCaptures(files)
	}
	if err = cmp.Or(err, l.folder.write(files)); err != nil {
		return err
	}
	l.onStop(func() error {
		l.running.Wait()
		return nil
	})
	for _, m := range l.members {
		if err := l.folder.claim(m.storeFile(), m.storeFile()+config.LedgerSuffix, m.logFile()); err != nil {
			return err
		}
		if err := l.startDaemon(m); err != nil {
			return err
		}
		if l.options.Web != "" {
			l.running.Go(func() { l.tap(m) })
		}
	}
	return nil
}

// starter starts a daemon that runs until the context ends, and returns a
// function that waits for it.
type starter func(ctx context.Context, log *os.File) (wait func() error, err error)

func (l *Lab) startDaemon(m *member) error {
	l.staffing.Lock()
	defer l.staffing.Unlock()
	if err := l.life.Err(); err != nil {
		return err
	}
	log, err := os.OpenFile(l.folder.path(m.logFile()), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o644)
	if err != nil {
		return fmt.Errorf("starting the daemon of %s: %w", m.Name, err)
	}
	ctx, end := context.WithCancelCause(l.life)
	wait, err := m.start(ctx, log)
	if err != nil {
		end(err)
		return errors.Join(fmt.Errorf("starting the daemon of %s: %w", m.Name, err), log.Close())
	}
	r := &run{end: end, over: make(chan struct{})}
	m.run = r
	l.running.Go(func() {
		defer end(nil)
		cause := errors.Join(wait(), log.Close())
		close(r.over)
		if ctx.Err() == nil {
			l.mourn(m, cause)
		}
	})
	return nil
}

// mourn reports the end of a daemon that the lab has not asked for.
func (l *Lab) mourn(m *member, cause error) {
	death := fmt.Errorf("the daemon of %s has ended (%w)", m.Name, cmp.Or(cause, errors.New("it was stopped")))
	log := l.folder.path(m.logFile())
	select {
	case l.deaths <- fmt.Errorf("%w; %s ends with: %s", death, log, lastLine(log)):
	default: // Only the start listens.
	}
	select {
	case <-l.converged:
	case <-l.life.Done():
		return
	}
	lines := []string{fmt.Sprintf("%v, and is not restarted. Its log is %s", death, log)}
	if m.Command != nil {
		lines = append(lines, "  to start it again: "+ShellCommand(m.Command...))
	}
	l.tell(lines...)
}

func lastLine(path string) string {
	data, _ := os.ReadFile(path) // It only adds to another error.
	text := strings.TrimSpace(string(data))
	return cmp.Or(text[strings.LastIndexByte(text, '\n')+1:], "nothing")
}

// release closes a socket at the stop, if its daemon has not.
func (l *Lab) release(closer func() error) {
	l.onStop(func() error {
		if err := closer(); !errors.Is(err, net.ErrClosed) {
			return err
		}
		return nil
	})
}

// listen binds the two sockets of a daemon.
func (l *Lab) listen(m *member) (*net.UDPConn, net.Listener, error) {
	udp, err := net.ListenUDP("udp", &net.UDPAddr{IP: net.ParseIP(loopback)})
	if err != nil {
		return nil, nil, err
	}
	l.release(udp.Close)
	tcp, err := net.Listen("tcp", anyPort)
	if err != nil {
		return nil, nil, err
	}
	l.release(tcp.Close)
	m.udp, m.GNMI = udp.LocalAddr().String(), tcp.Addr().String()
	return udp, tcp, nil
}

func (l *Lab) prepareInProcess(m *member) (starter, error) {
	udp, tcp, err := l.listen(m)
	return func(ctx context.Context, log *os.File) (func() error, error) {
		c, err := config.Load(l.folder.path(m.configFile()))
		if err != nil {
			return nil, err
		}
		driver, err := l.plant.driver(m.Site)
		if err != nil {
			return nil, err
		}
		options := daemon.Options{Driver: driver, Logger: daemon.NewLogger(log, c.Log), UDP: udp, GNMI: tcp}
		udp, tcp = nil, nil // They close with this daemon, and the next binds its own.
		d, err := daemon.Start(ctx, *c, options)
		if err != nil {
			return nil, err
		}
		return func() error {
			defer driver.stop()
			return d.Wait()
		}, nil
	}, err
}

func (l *Lab) prepareProcess(m *member) (starter, error) {
	m.Command = []string{l.options.Program, "--config", l.folder.path(m.configFile())}
	return func(ctx context.Context, log *os.File) (func() error, error) {
		cmd := exec.CommandContext(ctx, m.Command[0], m.Command[1:]...)
		cmd.Stdout, cmd.Stderr, cmd.SysProcAttr = log, log, childAttributes()
		cmd.WaitDelay, cmd.Cancel = stopPatience, func() error {
			if errors.Is(context.Cause(ctx), errCrashed) {
				return cmd.Process.Kill()
			}
			return cmd.Process.Signal(syscall.SIGTERM)
		}
		started, ended := make(chan error), make(chan error, 1)
		go func() {
			// The child's life is tied to the thread that starts it.
			runtime.LockOSThread()
			defer runtime.UnlockOSThread()
			err := cmd.Start()
			if started <- err; err == nil {
				ended <- cmd.Wait()
			}
		}()
		if err := <-started; err != nil {
			return nil, err
		}
		m.PID = cmd.Process.Pid
		return func() error { return <-ended }, nil
	}, l.reservePorts(m)
}

// ShellCommand writes a command so that a POSIX shell runs it as it is.
func ShellCommand(words ...string) string {
	const plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_./:=,+@"
	quoted := make([]string, len(words))
	for i, word := range words {
		if quoted[i] = word; word == "" || strings.Trim(word, plain) != "" {
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}
