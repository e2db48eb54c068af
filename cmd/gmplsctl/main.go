// Command gmplsctl orders and watches the services of a gmplsd, over gNMI.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime/debug"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/gmplsd/gmplsd/internal/ctl"
	"github.com/gmplsd/gmplsd/internal/textfile"
)

// The exit statuses other than zero.
const (
	statusFailed   = 1
	statusBadUsage = 2
)

// failure is an error that is not the command line's.
type failure struct{ error }

func main() {
	ctx, release := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, release) // A second signal ends even a command that is stuck.
	err := newRoot().ExecuteContext(ctx)
	if err == nil {
		return
	}
	fmt.Fprint(os.Stderr, "gmplsctl: ")
	for line := range strings.Lines(strings.TrimSpace(err.Error())) {
		fmt.Fprintln(os.Stderr, textfile.Printable(strings.Trim(line, "\t\n")))
	}
	if _, failed := errors.AsType[failure](err); failed {
		os.Exit(statusFailed)
	}
	os.Exit(statusBadUsage)
}

func newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:   "gmplsctl",
		Short: "Order and watch the services of a GMPLS controller",
		Long: `Order and watch the services of a GMPLS controller, over gNMI.

Each flag that says how to connect has a variable, such as GMPLSCTL_ADDRESS. A
password comes from --password-file, GMPLSCTL_PASSWORD or the terminal.

Exit status: 0 done, 1 refused, blocked or out of reach, 2 bad usage or input.`,
		SilenceUsage: true, SilenceErrors: true,
	}
	if info, ok := debug.ReadBuildInfo(); ok {
		root.Version = info.Main.Version
	}
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		if err.Error() == "unknown flag: --password" {
			return errors.New("others can see a command line, so a password comes from --password-file, GMPLSCTL_PASSWORD or the terminal")
		}
		return fmt.Errorf("%w; see %s --help", err, cmd.CommandPath())
	})
	s := newSession(root)
	root.AddCommand(serviceCommands(s)...)
	root.AddCommand(newService(s), newLink(s), newEntries(s, ctl.Neighbours), newShow(s), newRequestDeletion(s),
		newAdjacencies(s), newTrace(s),
		newDrain(s, "drain", "Move the LSPs off a link or the node, for maintenance", true),
		newDrain(s, "undrain", "Let LSPs onto a link or the node again", false))
	root.AddCommand(newWeb(s))
	root.SetUsageTemplate(strings.ReplaceAll(root.UsageTemplate(), ".FlagUsages ", ".FlagUsagesWrapped 100 "))
	return root
}

// names requires a number of arguments, which what describes.
func names(least, most int, what string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) < least || len(args) > most {
			return fmt.Errorf("%s takes %s, and was given %d; see %s --help", cmd.Name(), what, len(args), cmd.CommandPath())
		}
		return nil
	}
}

// classified marks an error as a failure, unless it is one of usage.
func classified(err error) error {
	if _, usage := errors.AsType[ctl.UsageError](err); err == nil || usage {
		return err
	}
	return failure{err}
}
