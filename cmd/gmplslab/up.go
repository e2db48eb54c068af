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
	"slices"
	"strconv"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/gmplsd/gmplsd/internal/lab/labfile"
	"github.com/gmplsd/gmplsd/internal/lab/live"
	"github.com/gmplsd/gmplsd/internal/lab/text"
	"github.com/gmplsd/gmplsd/internal/textfile"
	"github.com/gmplsd/gmplsd/internal/web"
)

func newUp() *cobra.Command {
	var options live.Options
	var reading labfile.Options
	var processes, noWeb bool
	cmd := &cobra.Command{
		Use:   "up FILE",
		Short: "Run a lab in real time on loopback, until interrupted",
		Long: `Run a lab in real time on loopback, until interrupted. Each node and each switch
serves gNMI, and a page shows the network as a map. Once it has converged, the
file's steps are taken, less any expect and snapshot. The map and "gmplslab do"
give it more.`,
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
			if noWeb {
				options.Web = ""
			}
			return upInFolder(cmd, l, options)
		},
	}
	cmd.Flags().BoolVar(&processes, "processes", false, "start a gmplsd for each node, which drives its switch over gNMI")
	cmd.Flags().BoolVar(&options.Insecure, "insecure", false, "serve plain text, without credentials")
	cmd.Flags().StringVar(&options.Endpoints, "endpoints", "", "write the addresses to `OUT` once the network has converged (default DIR/endpoints.json)")
	cmd.Flags().StringVar(&options.Dir, "dir", "", "keep configurations, stores, logs and certificates in `DIR` (default a temporary one)")
	cmd.Flags().BoolVar(&reading.Demands, "demands", false, "before the steps, order a restorable service for each demand in the file")
	cmd.Flags().Var(&options.Quirks, "quirk", "make each switch an awkward gNMI device, by a `QUIRK` such as set-time=2s or taps; may be repeated")
	cmd.Flags().IntVar(&options.Transponders, "transponders", 0, "with --processes, give the first `N` client ports of each node a transponder, which its gmplsd tunes over gNMI")
	addWebAddress(cmd, &options)
	cmd.Flags().BoolVar(&noWeb, "no-web", false, "serve no map, and keep no captures for it")
	cmd.MarkFlagsMutuallyExclusive("no-web", "web-address")
	return cmd
}

func addWebAddress(cmd *cobra.Command, options *live.Options) {
	cmd.Flags().StringVar(&options.Web, "web-address", web.AnyPort, "serve the map at `HOST:PORT`; port 0 is a free one")
}

// upInFolder makes a temporary directory if the lab has none.
func upInFolder(cmd *cobra.Command, file *labfile.Lab, options live.Options) (err error) {
	ctx, release := untilInterrupted(cmd.Context())
	defer release()
	if options.Dir != "" {
		return up(ctx, cmd, file, options)
	}
	if options.Dir, err = os.MkdirTemp("", "gmplslab"); err != nil {
		return err
	}
	if err := up(ctx, cmd, file, options); err != nil {
		return err // The logs stay, to say why.
	}
	return os.RemoveAll(options.Dir)
}

// demoOnTheMap orders the demo's services and a protected one, and leaves the
// digging to the user.
func demoOnTheMap(cmd *cobra.Command, demo *labfile.Lab, options live.Options) error {
	protected := textfile.File{Name: "demo", Text: "add: {name: exchange, from: Paris, to: Toulouse, protection: 1+1}"}
	action, err := demo.ParseStep(protected, nil)
	if err != nil {
		return err
	}
	demo.Steps = slices.DeleteFunc(demo.Steps, func(s labfile.Step) bool {
		_, adds := s.Action.(labfile.Add)
		return !adds
	})
	demo.Steps = append(demo.Steps, labfile.Step{Action: action})
	for i := range demo.Steps {
		demo.Steps[i].At = textfile.Position{File: "demo"}
	}
	return upInFolder(cmd, demo, options)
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
	if url := l.MapURL(); url != "" {
		printLines(out, "The map is at "+url, "")
	}
	return err
}

// printLines keeps users' text from steering the terminal.
func printLines(w io.Writer, lines ...string) {
	for _, line := range lines {
		fmt.Fprintln(w, textfile.Printable(line))
	}
}
