package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"runtime/debug"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/gmplsd/gmplsd/internal/lab/chaos"
	"github.com/gmplsd/gmplsd/internal/lab/oracle"
	"github.com/gmplsd/gmplsd/internal/lab/text"
	"github.com/gmplsd/gmplsd/internal/textfile"
)

const mostChaosSteps = 10_000

func newChaos() *cobra.Command {
	var options chaos.Options
	var folder string
	cmd := &cobra.Command{
		Use:   "chaos FILE",
		Short: "Try a network against random orders and faults",
		Long: `Try the network of a lab or topology file against random orders and faults. The file's own steps are not taken.
A seed that fails is cut down to a short lab file, which "gmplslab run" replays.`,
		Example: "  gmplslab chaos examples/chaos-wdm.yaml --seeds 1000",
		Args:    oneFile,
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := checkChaos(options, folder); err != nil {
				return err
			}
			failures, tally, err := runChaos(args[0], options)
			if err != nil {
				return err
			}
			stem := strings.TrimSuffix(filepath.Base(args[0]), filepath.Ext(args[0]))
			return tellFailures(cmd.OutOrStdout(), failures, tally, options.Seeds, filepath.Join(folder, stem))
		},
	}
	cmd.Flags().IntVar(&options.Seeds, "seeds", 100, "make `N` runs")
	cmd.Flags().Uint64Var(&options.FirstSeed, "first-seed", 1, "begin with seed `K`")
	cmd.Flags().IntVar(&options.Steps, "steps", 24, "take `M` random steps in each run")
	cmd.Flags().IntVar(&options.Shrink, "shrink", 3, "write a file for the first `N` failures of each kind")
	cmd.Flags().StringVar(&folder, "out", ".", "write those files in `DIR`")
	return cmd
}

func checkChaos(o chaos.Options, folder string) error {
	switch info, err := os.Stat(folder); {
	case o.Seeds < 1:
		return fmt.Errorf("--seeds must be at least 1, not %d", o.Seeds)
	case uint64(o.Seeds-1) > math.MaxUint64-o.FirstSeed:
		return fmt.Errorf("there are not %d seeds from %d on", o.Seeds, o.FirstSeed)
	case o.Steps < 1 || o.Steps > mostChaosSteps:
		return fmt.Errorf("--steps must be from 1 to %d, not %d", mostChaosSteps, o.Steps)
	case o.Shrink < 0:
		return fmt.Errorf("--shrink must be 0 or more, not %d", o.Shrink)
	case err == nil && !info.IsDir():
		return fmt.Errorf("--out: %s is not a folder", folder)
	}
	return nil
}

func runChaos(path string, options chaos.Options) (_ []chaos.Failure, tally oracle.Tally, _ error) {
	file, err := textfile.Read(path)
	if err != nil {
		return nil, tally, err
	}
	network, err := chaos.NewNetwork(file)
	if err != nil {
		return nil, tally, err
	}
	if term.IsTerminal(int(os.Stderr.Fd())) {
		bar := text.NewProgressBar(os.Stderr, time.Now)
		defer bar.Clear()
		options.Progress = bar.Update
	}
	defer debug.SetGCPercent(debug.SetGCPercent(chaos.GCPercent))
	failures, tally := network.Run(options)
	return failures, tally, nil
}

// tellFailures tells of them all, even if a file cannot be written.
func tellFailures(w io.Writer, failures []chaos.Failure, tally oracle.Tally, seeds int, stem string) error {
	var unwritten error
	var told strings.Builder
	for _, f := range failures {
		fmt.Fprintln(&told, textfile.Printable(fmt.Sprintf("seed %d: %s: %s", f.Seed, f.Kind, f.Text)))
		if f.File == "" {
			continue
		}
		if path, err := writeNew(fmt.Sprintf("%s-seed-%d", stem, f.Seed), f.File); err != nil {
			unwritten = fmt.Errorf("--out: %w", err)
		} else {
			fmt.Fprintln(&told, textfile.Printable("  replay: gmplslab run "+path))
		}
	}
	fmt.Fprintf(&told, "%d of %d seeds passed.\n", seeds-len(failures), seeds)
	told.WriteString(text.Tally(tally))
	_, err := io.WriteString(w, told.String())
	if err = cmp.Or(unwritten, err); err == nil && len(failures) > 0 {
		return errFailed
	}
	return err
}

// writeNew overwrites nothing, as an earlier file may have been worked on since.
func writeNew(stem, content string) (string, error) {
	if err := os.MkdirAll(filepath.Dir(stem), 0o750); err != nil {
		return "", err
	}
	for path, n := stem+".yaml", 2; ; path, n = fmt.Sprintf("%s.%d.yaml", stem, n), n+1 {
		file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
		if err == nil {
			_, err = file.WriteString(content)
			return path, errors.Join(err, file.Close())
		}
		if old, _ := os.ReadFile(path); string(old) == content {
			return path, nil
		}
		if !errors.Is(err, fs.ErrExist) {
			return "", err
		}
	}
}
