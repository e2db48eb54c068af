package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strconv"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/gmplsd/gmplsd/internal/lab/labfile"
	"github.com/gmplsd/gmplsd/internal/lab/live"
	"github.com/gmplsd/gmplsd/internal/lab/text"
	"github.com/gmplsd/gmplsd/internal/textfile"
)

func newUp() *cobra.Command {
	var options live.Options
	var reading labfile.Options
	var processes bool
	cmd := &cobra.Command{
		Use:   "up FILE",
		Short: "Run a lab in real time on loopback, until interrupted",
		Long: `Run a lab in real time on loopback, until interrupted. Each node and each switch
serves gNMI. Once the network has converged, the file's steps are taken, less any
expect and snapshot. "gmplslab do" gives it more.`,
		Example: "  gmplslab up examples/ring.yaml --processes --dir /tmp/lab",
		Args:    oneFile,
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			l, err := load(cmd, args[0], reading)
			if err == nil && processes {
				options.Program, err = findDaemon()
			}
			if err != nil {
				return err
			}
			ctx, release := untilInterrupted(cmd.Context())
			defer release()
			if options.Dir != "" {
				return up(ctx, cmd, l, options)
			}
			if options.Dir, err = os.MkdirTemp("", "gmplslab"); err != nil {
				return err
			}
			if err := up(ctx, cmd, l, options); err != nil {
				return err // The logs stay, to say why.
			}
			return os.RemoveAll(options.Dir)
		},
	}
	cmd.Flags().BoolVar(&processes, "processes", false, "start a gmplsd for each node, which drives its switch over gNMI")
	cmd.Flags().BoolVar(&options.Insecure, "insecure", false, "serve plain text, without credentials")
	cmd.Flags().StringVar(&options.Endpoints, "endpoints", "", "write the addresses to `OUT` once the network has converged (default DIR/endpoints.json)")
	cmd.Flags().StringVar(&options.Dir, "dir", "", "keep configurations, stores, logs and certificates in `DIR` (default a temporary one)")
	cmd.Flags().BoolVar(&reading.Demands, "demands", false, "before the steps, order a restorable service for each demand in the file")
	return cmd
}

// untilInterrupted also ends with the terminal, and outlasts a closed pipe, so
// that there is always a chance to clean up.
func untilInterrupted(ctx context.Context) (context.Context, context.CancelFunc) {
	signal.Ignore(syscall.SIGPIPE)
	signals := []os.Signal{os.Interrupt, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) { // As it is under nohup.
		signals = append(signals, syscall.SIGHUP)
	}
	return signal.NotifyContext(ctx, signals...)
}

func findDaemon() (string, error) {
	self, _ := os.Executable() // Without it there is still PATH.
	for _, name := range []string{filepath.Join(filepath.Dir(self), "gmplsd"), "gmplsd"} {
		if path, err := exec.LookPath(name); err == nil {
			return filepath.Abs(path)
		}
	}
	return "", errors.New("--processes needs gmplsd beside gmplslab or on PATH: build it with go install ./cmd/gmplsd")
}

func up(ctx context.Context, cmd *cobra.Command, file *labfile.Lab, options live.Options) error {
	out := cmd.OutOrStdout()
	options.Tell = func(line string) { printLines(out, line) }
	l, err := live.Start(ctx, file, options)
	if errors.Is(err, context.Canceled) {
		return nil
	} else if err != nil {
		return err
	}
	if err := welcome(out, l, options); err != nil {
		return errors.Join(err, l.Stop())
	}
	if err := l.RunSteps(ctx); err != nil && ctx.Err() == nil {
		printLines(cmd.ErrOrStderr(), err.Error(), "The file's later steps are left out. The lab runs on.")
	}
	<-ctx.Done()
	return l.Stop()
}

func welcome(out io.Writer, l *live.Lab, options live.Options) error {
	heading := []string{"NODE", "GNMI", "SWITCH", "PID"}
	if options.Program == "" {
		heading = heading[:3]
	}
	var rows [][]string
	for _, e := range l.Endpoints() {
		rows = append(rows, []string{e.Node, e.GNMI, e.Switch, strconv.Itoa(e.PID)}[:len(heading)])
	}
	printLines(out, "The network has converged. Ctrl-C stops it.", "")
	err := text.Table(out, heading, rows)
	client := []string{"gmplsctl", "--address", l.Endpoints()[0].GNMI, "--insecure"}
	if files := l.Operator(); !options.Insecure {
		client = append(client[:3], "--ca", files.CA, "--certificate", files.Certificate, "--key", files.Key)
	}
	printLines(out, "", "From another terminal:",
		"  "+live.ShellCommand(append(client, "show", "links")...),
		"  "+live.ShellCommand("gmplslab", "do", "--dir", l.Dir(), "cut", "LINK"), "")
	return err
}

// printLines keeps users' text from steering the terminal.
func printLines(w io.Writer, lines ...string) {
	for _, line := range lines {
		fmt.Fprintln(w, textfile.Printable(line))
	}
}
