// Command gmplslab runs networks of GMPLS controllers on simulated switches, and
// decodes their control traffic.
package main

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/gmplsd/gmplsd/internal/daemon"
	"github.com/gmplsd/gmplsd/internal/textfile"
)

// The exit statuses other than zero.
const (
	statusFailed   = 1
	statusBadInput = 2
)

// errFailed says that an expectation or an invariant failed, as has been told.
var errFailed = errors.New("the run failed")

func main() {
	err := newRoot().Execute()
	switch {
	case errors.Is(err, errFailed):
		os.Exit(statusFailed)
	case err != nil:
		fmt.Fprint(os.Stderr, "gmplslab: ")
		for line := range strings.Lines(strings.TrimSpace(err.Error())) {
			fmt.Fprintln(os.Stderr, textfile.Printable(strings.Trim(line, "\t\n")))
		}
		os.Exit(statusBadInput)
	}
}

func newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:   "gmplslab",
		Short: "Run GMPLS controllers on a simulated optical network",
		Long: `Run GMPLS controllers on a simulated optical network. Start with "gmplslab demo".

Exit status: 0 done, 1 an expectation or an invariant failed, 2 bad usage or input.`,
		Version:      daemon.Version(),
		SilenceUsage: true, SilenceErrors: true,
	}
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w; see %s --help", err, cmd.CommandPath())
	})
	root.AddCommand(newDemo(), newCheck(), newRun(), newDecode(), newUp(), newDo(), newExport(), newSwitch(), newChaos(), newStudy())
	return root
}

func oneFile(cmd *cobra.Command, args []string) error {
	if len(args) != 1 {
		return fmt.Errorf("%s takes one file, not %d; see %s --help", cmd.Name(), len(args), cmd.CommandPath())
	}
	return nil
}
