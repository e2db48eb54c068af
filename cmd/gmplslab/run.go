package main

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/gmplsd/gmplsd/internal/lab"
	"github.com/gmplsd/gmplsd/internal/lab/junit"
	"github.com/gmplsd/gmplsd/internal/lab/labfile"
	"github.com/gmplsd/gmplsd/internal/lab/live"
	"github.com/gmplsd/gmplsd/internal/lab/text"
)

// runFlags are those that run and demo share.
type runFlags struct {
	running lab.Options
	telling text.Options
	json    bool
	pcap    string
	junit   output
}

func (f *runFlags) addTo(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&f.json, "json", false, "print the report as JSON")
	cmd.Flags().BoolVar(&f.telling.All, "all", false, "print the whole timeline and every row of each table")
	cmd.Flags().Uint64Var(&f.running.Seed, "seed", 1, "seed the controllers' random choices with `N`")
	cmd.Flags().StringVar(&f.pcap, "pcap", "", "write every control message to `FILE`, for Wireshark")
	cmd.Flags().BoolVar(&f.running.CutEach, "cut-each", false, "after the steps, cut and repair each link in turn, and tabulate what survived")
}

func newRun() *cobra.Command {
	flags := runFlags{junit: output{flag: "junit", kind: "JUnit XML", start: junit.Start}}
	var reading labfile.Options
	cmd := &cobra.Command{
		Use:   "run FILE",
		Short: "Run a lab or topology file in virtual time",
		Example: `  gmplslab run examples/restoration.yaml --pcap run.pcap
  gmplslab run germany50.txt --demands --cut-each
  gmplslab run germany50.txt --demands --cut-each --protection shared-mesh`,
		Args: oneFile,
		RunE: func(cmd *cobra.Command, args []string) error {
			if cmd.Flags().Changed("protection") && !reading.Demands {
				return errors.New("--protection needs --demands: a step's service has its own")
			}
			if cmd.Flags().Changed("every") && (!reading.Demands || reading.Every == 0) {
				return errors.New("--every needs --demands, and a number from 1")
			}
			l, err := load(cmd, args[0], reading)
			if err != nil {
				return err
			}
			return flags.run(cmd, args[0], l)
		},
	}
	flags.addTo(cmd)
	cmd.Flags().StringVar(&flags.junit.path, "junit", "", "write JUnit XML to `FILE`: a case for each expect, and one for the invariants")
	cmd.Flags().BoolVar(&reading.Demands, "demands", false, "before the steps, order a service for each demand in the file")
	cmd.Flags().UintVar(&reading.Every, "every", 1, "order only one demand in `N`, for a lighter load")
	cmd.Flags().StringVar(&reading.Recovery, "protection", "restore", "give the demands this `SCHEME`: "+strings.Join(labfile.Recoveries(), ", "))
	return cmd
}

func newDemo() *cobra.Command {
	var flags runFlags
	var printFile, onMap bool
	var mapped live.Options
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Light, cut and restore wavelengths on a built-in national network",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			file := lab.Demo()
			if printFile {
				_, err := io.WriteString(cmd.OutOrStdout(), file.Text)
				return err
			}
			l, err := labfile.Parse(file, labfile.Options{})
			if err != nil {
				return err
			}
			if onMap {
				return demoOnTheMap(cmd, l, mapped)
			} else if cmd.Flags().Changed("web-address") {
				return errors.New("--web-address needs --web")
			}
			return flags.run(cmd, file.Name, l)
		},
	}
	flags.addTo(cmd)
	cmd.Flags().BoolVar(&printFile, "print", false, "print the demo's lab file, as a start for your own")
	cmd.Flags().BoolVar(&onMap, "web", false, "run it in real time, on a map where you order and cut with a click")
	addWebAddress(cmd, &mapped)
	for _, other := range []string{"json", "all", "seed", "pcap", "cut-each"} {
		cmd.MarkFlagsMutuallyExclusive("print", other)
		cmd.MarkFlagsMutuallyExclusive("web", other)
	}
	cmd.MarkFlagsMutuallyExclusive("print", "web")
	return cmd
}

func (f *runFlags) run(cmd *cobra.Command, file string, l *labfile.Lab) error {
	if err := cmp.Or(checkApart("--junit and --pcap", f.junit.path, f.pcap), f.junit.check()); err != nil {
		return err
	}
	result, err := f.simulate(l)
	if err != nil {
		return err
	}
	if f.json {
		err = result.Report.WriteJSON(cmd.OutOrStdout())
	} else {
		err = text.Run(cmd.OutOrStdout(), result, f.telling)
	}
	err = errors.Join(err, f.junit.write(func(w io.Writer) error { return junit.Write(w, file, l, result) }))
	if err != nil || result.Report.Passed() {
		return err
	}
	return errors.Join(errFailed, text.Faults(cmd.ErrOrStderr(), file, result.Report))
}

func (f *runFlags) simulate(l *labfile.Lab) (*lab.Result, error) {
	options := f.running
	var finish func()
	options.Progress, finish = showProgress()
	defer finish()
	if f.pcap == "" {
		return lab.Run(l, options)
	}
	pcap, err := createCapture(f.pcap)
	if err != nil {
		return nil, fmt.Errorf("--pcap: %w", err)
	}
	options.Capture = pcap
	result, err := lab.Run(l, options)
	return result, errors.Join(err, pcap.Close())
}

// showProgress returns a nil update unless someone is watching on a terminal.
func showProgress() (update func(stage string, done, total int), finish func()) {
	if !term.IsTerminal(int(os.Stderr.Fd())) {
		return nil, func() {}
	}
	bar := text.NewProgressBar(os.Stderr, time.Now)
	return bar.Update, bar.Clear
}

func createCapture(path string) (*os.File, error) {
	if err := checkReplaceable(path, "a capture", isCapture); err != nil {
		return nil, err
	}
	return os.Create(path)
}

// isCapture knows the first bytes of pcapng, and of pcap in either byte order.
func isCapture(head []byte) bool {
	magic := head[:min(len(head), 4)]
	return string(magic) == "\n\r\r\n" || bytes.HasPrefix(magic, []byte("\xa1\xb2")) || bytes.HasSuffix(magic, []byte("\xb2\xa1"))
}
