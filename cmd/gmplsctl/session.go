package main

import (
	"context"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/gmplsd/gmplsd/internal/ctl"
)

// completionTimeout keeps a node that is out of reach from freezing the shell.
const completionTimeout = 2 * time.Second

// session has the flags that every command takes.
type session struct {
	connection ctl.Connection
	// flags are those of the connection, which each have a variable too.
	flags *pflag.FlagSet
	json  bool
}

func newSession(root *cobra.Command) *session {
	s := &session{flags: pflag.NewFlagSet("connection", pflag.ContinueOnError)}
	c, flags := &s.connection, s.flags
	flags.StringVarP(&c.Address, "address", "a", "", "the node's gNMI `HOST:PORT`; the port is 9339 if left out")
	flags.BoolVar(&c.Insecure, "insecure", false, "use plain text in place of TLS, also for a password")
	flags.StringVar(&c.CA, "ca", "", "the `FILE` of the authority that signed the node's certificate, in place of the system's")
	flags.StringVar(&c.ServerName, "server-name", "", "the `NAME` in the node's certificate, if that is not its host")
	flags.StringVar(&c.Certificate, "certificate", "", "the `FILE` of a client certificate")
	flags.StringVar(&c.Key, "key", "", "the `FILE` of that certificate's key")
	flags.StringVarP(&c.User, "user", "u", "", "the `NAME` to log in with")
	flags.StringVar(&c.PasswordFile, "password-file", "", "a `FILE` whose first line is the user's password")
	flags.DurationVar(&c.Timeout, "timeout", 10*time.Second, "wait this `DURATION` for each answer")
	root.PersistentFlags().AddFlagSet(flags)
	root.PersistentFlags().BoolVar(&s.json, "json", false, "print only JSON")
	root.SetGlobalNormalizationFunc(func(_ *pflag.FlagSet, name string) pflag.NormalizedName {
		if name == "cert" { // As curl and most other clients spell it.
			return "certificate"
		}
		return pflag.NormalizedName(name)
	})
	return s
}

func (s *session) readEnvironment() (err error) {
	s.connection.Password = os.Getenv("GMPLSCTL_PASSWORD")
	s.flags.VisitAll(func(flag *pflag.Flag) {
		variable := "GMPLSCTL_" + strings.ToUpper(strings.ReplaceAll(flag.Name, "-", "_"))
		if value := os.Getenv(variable); value != "" && !flag.Changed && flag.Value.Set(value) != nil {
			err = fmt.Errorf("%s=%q is not a %s", variable, value, flag.Value.Type())
		}
	})
	return err
}

// run makes a command of work that needs the node.
func (s *session) run(work func(ctx context.Context, client *ctl.Client, args []string) error) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		if err := s.readEnvironment(); err != nil {
			return err
		}
		s.connection.AskPassword = ctl.AskAtTerminal
		client, err := ctl.Dial(cmd.Context(), s.connection, ctl.Output{Writer: cmd.OutOrStdout(), JSON: s.json})
		if err != nil {
			return classified(err)
		}
		defer client.Close()
		return classified(work(cmd.Context(), client, args))
	}
}

// complete offers words from the node. It never asks for a password.
func (s *session) complete(completer ctl.Completer) cobra.CompletionFunc {
	return func(cmd *cobra.Command, _ []string, typed string) (words []cobra.Completion, _ cobra.ShellCompDirective) {
		ctx, cancel := context.WithTimeout(cmd.Context(), completionTimeout)
		defer cancel()
		if s.readEnvironment() == nil {
			if client, err := ctl.Dial(ctx, s.connection, ctl.Output{}); err == nil {
				defer client.Close()
				words = slices.DeleteFunc(completer(ctx, client), func(word string) bool { return !strings.HasPrefix(word, typed) })
			}
		}
		return words, cobra.ShellCompDirectiveNoFileComp
	}
}

// completeOne is complete for a command that takes one argument.
func (s *session) completeOne(completer ctl.Completer) cobra.CompletionFunc {
	return func(cmd *cobra.Command, args []string, typed string) ([]cobra.Completion, cobra.ShellCompDirective) {
		if len(args) > 0 {
			return nil, cobra.ShellCompDirectiveNoFileComp
		}
		return s.complete(completer)(cmd, args, typed)
	}
}
