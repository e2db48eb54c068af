// Command gmplsd is the GMPLS controller of one optical switch.
package main

import (
	"errors"
	"fmt"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/gmplsd/gmplsd/internal/daemon"
	"github.com/gmplsd/gmplsd/internal/daemon/config"
	"github.com/gmplsd/gmplsd/internal/textfile"
)

// The exit statuses other than zero.
const (
	statusFailed   = 1
	statusBadInput = 2
)

// failure is an error of the host's, and not of the command line's or the file's.
type failure struct{ error }

func main() {
	err := newRoot().Execute()
	if err == nil {
		return
	}
	fmt.Fprintln(os.Stderr, "gmplsd:", textfile.Printable(strings.Join(strings.Fields(err.Error()), " ")))
	if _, failed := errors.AsType[failure](err); failed {
		os.Exit(statusFailed)
	}
	os.Exit(statusBadInput)
}

func newRoot() *cobra.Command {
	root := withConfig(serve, &cobra.Command{
		Use:   "gmplsd --config FILE",
		Short: "Control one optical switch with GMPLS",
		Long: `Control one optical switch with GMPLS, until SIGTERM or SIGINT. Stopping leaves
every cross-connect in place.

Exit status: 0 done, 1 a socket or the store failed, 2 bad usage or a bad file.`,
		Version: daemon.Version(), SilenceUsage: true, SilenceErrors: true,
	})
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w; see %s --help", err, cmd.CommandPath())
	})
	root.AddCommand(newHashPassword(), newProbe(), withConfig(check, &cobra.Command{
		Use:   "check --config FILE",
		Short: "Check a configuration file, and the files that it names, starting nothing",
	}))
	return root
}

// withConfig has a command run on the file that --config names.
func withConfig(run func(*cobra.Command, *config.Config) error, cmd *cobra.Command) *cobra.Command {
	path := cmd.Flags().StringP("config", "c", "", "the configuration `FILE`")
	cmd.Args, cmd.DisableFlagsInUseLine = cobra.NoArgs, true
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if *path == "" {
			return fmt.Errorf("--config FILE is needed; see %s --help", cmd.CommandPath())
		}
		c, err := config.Load(*path)
		if err != nil {
			return err
		}
		return run(cmd, c)
	}
	return cmd
}

func serve(cmd *cobra.Command, c *config.Config) error {
	ctx, release := signal.NotifyContext(cmd.Context(), syscall.SIGTERM, os.Interrupt)
	defer release()
	signal.Ignore(syscall.SIGPIPE) // A closed log must not end the control plane.
	reload := make(chan os.Signal, 1)
	signal.Notify(reload, syscall.SIGHUP)
	d, err := daemon.Start(ctx, *c, daemon.Options{Logger: daemon.NewLogger(cmd.ErrOrStderr(), c.Log)})
	if err == nil {
		go func() {
			for range reload {
				_ = d.ReloadKeys(cmd.Flag("config").Value.String()) // It has logged the outcome.
			}
		}()
		err = d.Wait()
	}
	signal.Stop(reload)
	close(reload)
	if err != nil {
		return failure{err}
	}
	return nil
}

func check(cmd *cobra.Command, c *config.Config) error {
	for _, warning := range c.Warnings {
		fmt.Fprintln(cmd.ErrOrStderr(), warning.Warning())
	}
	if err := daemon.Check(*c); err != nil {
		return err
	}
	transport := "raw IP"
	if c.UDP != "" {
		transport = "UDP " + c.UDP
	}
	s := c.Settings
	fmt.Fprintf(cmd.OutOrStdout(), `The configuration of %s (%v) is sound.
  transport   %s
  switch      %s at %s
  gNMI        %s
  neighbours  %d
  links       %d
  services    %d
`, c.Name, c.RouterID, textfile.Printable(transport), c.Switch.Model, textfile.Printable(c.Switch.Device.Address),
		textfile.Printable(c.GNMI.Listen), len(s.Neighbours), len(s.Links), len(s.Services))
	return nil
}
