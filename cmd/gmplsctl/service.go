package main

import (
	"context"
	"errors"
	"math"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/gmplsd/gmplsd/internal/ctl"
	"github.com/gmplsd/gmplsd/internal/ctl/model"
)

// serviceCommands stand at the top, and again under "service".
func serviceCommands(s *session) []*cobra.Command {
	return []*cobra.Command{newAdd(s), newChange(s), newDelete(s), newList(s), newCommand(s)}
}

func newService(s *session) *cobra.Command {
	cmd := &cobra.Command{
		Use: "service", Short: "The commands for services, under one name", Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	cmd.AddCommand(serviceCommands(s)...)
	cmd.AddCommand(showing(s, ctl.Services, &cobra.Command{
		Use: "show NAME", Short: "Show a service, with its spare routes and its history",
		Args: names(1, 1, "the name of one service"), ValidArgsFunction: s.completeOne(ctl.Services.Names),
	}))
	return cmd
}

func newAdd(s *session) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "add NAME --to NODE",
		Short: "Order a service from this node, and wait until it is up",
		Long: `Order a service from this node, and wait until it is up. If it is blocked, the
exit status is 1, and it remains configured until it is deleted.`,
		Example:           "  gmplsctl add s1 --to Rome --restore",
		ValidArgsFunction: cobra.NoFileCompletions,
	}
	order, wait := orderFlags(s, cmd)
	dryRun := cmd.Flags().Bool("dry-run", false, "show the route that it would take, and order nothing")
	cmd.RunE = s.run(func(ctx context.Context, client *ctl.Client, args []string) error {
		if order.Name = args[0]; *dryRun {
			return client.DryRun(ctx, *order)
		}
		return client.Add(ctx, *order, *wait)
	})
	return cmd
}

func newChange(s *session) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "change NAME",
		Short: "Change some keys of a service, and leave the rest",
		Long: `Change some keys of a service, and leave the rest. One that has been up keeps its
ends, direction, signal and protection.
For one that has not, this waits as add does.`,
		Example:           "  gmplsctl change s1 --restore=false --unset hold-off",
		ValidArgsFunction: s.completeOne(ctl.Services.Names),
	}
	order, wait := orderFlags(s, cmd)
	unsetFlag(cmd, ctl.Services, order)
	cmd.RunE = s.run(func(ctx context.Context, client *ctl.Client, args []string) error {
		order.Name = args[0]
		return client.Change(ctx, *order, *wait)
	})
	return cmd
}

func newDelete(s *session) *cobra.Command {
	return &cobra.Command{
		Use:               "delete NAME...",
		Short:             "Tear down services: all that are named, or none",
		Args:              names(1, math.MaxInt, "the name of at least one service"),
		ValidArgsFunction: s.complete(ctl.Services.Names),
		RunE: s.run(func(ctx context.Context, client *ctl.Client, args []string) error {
			return client.Delete(ctx, ctl.Services, args)
		}),
	}
}

func unsetFlag(cmd *cobra.Command, of *ctl.Subject, order *ctl.Order) {
	cmd.Flags().StringSliceVar(&order.Unset, "unset", nil, "put each `KEY,...` back to its default")
	completeFlag(cmd, "unset", cobra.FixedCompletions(model.Names(of.Keys()), cobra.ShellCompDirectiveNoFileComp))
}

// keyFlags gives a command a flag for each key of the model.
func keyFlags(s *session, cmd *cobra.Command, of *ctl.Subject) *ctl.Order {
	order := &ctl.Order{Words: map[string][]string{}}
	for _, key := range of.Keys() {
		flag := cmd.Flags().VarPF(keyFlag{key, order.Words}, key.Name, "", usage(key))
		if key.Switch {
			flag.NoOptDefVal = "true"
		}
		if completer := ctl.CompleterOf(key); completer != nil {
			completeFlag(cmd, key.Name, s.complete(completer))
		} else {
			completeFlag(cmd, key.Name, cobra.FixedCompletions(key.Choices, cobra.ShellCompDirectiveNoFileComp))
		}
	}
	return order
}

func orderFlags(s *session, cmd *cobra.Command) (*ctl.Order, *time.Duration) {
	order := keyFlags(s, cmd, ctl.Services)
	wait := cmd.Flags().Duration("wait", time.Minute, "wait this `DURATION` for the result; with 0, only until the order is stored")
	cmd.Args = cobra.MatchAll(names(1, 1, "the name of one service"), func(*cobra.Command, []string) error {
		if *wait < 0 {
			return errors.New("--wait cannot be negative")
		}
		return nil
	})
	return order, wait
}

func completeFlag(cmd *cobra.Command, name string, complete cobra.CompletionFunc) {
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc(name, complete))
}

func usage(key model.Key) string {
	text := key.Description
	if len(key.Choices) > 0 {
		text += " One of: " + strings.Join(key.Choices, ", ") + "."
	}
	if key.Default != "" && key.Default != "false" {
		text += " (default " + key.Default + ")"
	}
	return text
}

// keyFlag collects the words that are given for a key.
type keyFlag struct {
	key   model.Key
	words map[string][]string
}

func (f keyFlag) String() string { return strings.Join(f.words[f.key.Name], ",") }

func (f keyFlag) Type() string {
	if f.key.Switch {
		return "bool"
	}
	return f.key.Placeholder
}

func (f keyFlag) Set(word string) error {
	if !f.key.Repeated {
		delete(f.words, f.key.Name)
	}
	f.words[f.key.Name] = append(f.words[f.key.Name], word)
	return nil
}
