package main

import (
	"context"
	"errors"
	"math"
	"strings"

	"github.com/spf13/cobra"

	"github.com/gmplsd/gmplsd/internal/ctl"
)

func newCommand(s *session) *cobra.Command {
	return &cobra.Command{
		Use:   "command NAME " + strings.Join(ctl.Commands, "|"),
		Short: "Switch a protected service, or move any to a better route",
		Long: `Switch a protected service, or move any to a better route.

  lockout     keep off the protecting route, even in a fault
  force       keep on the protecting route, even in a fault
  manual      use the protecting route while it is sound
  clear       end whichever of those stands
  reoptimise  move, without loss, to the best route that there is now`,
		Args: names(2, 2, "the name of a service and a command"),
		ValidArgsFunction: func(cmd *cobra.Command, args []string, typed string) ([]cobra.Completion, cobra.ShellCompDirective) {
			if len(args) == 1 {
				return ctl.Commands, cobra.ShellCompDirectiveNoFileComp
			}
			return s.completeOne(ctl.Services.Names)(cmd, args, typed)
		},
		RunE: s.run(func(ctx context.Context, client *ctl.Client, args []string) error {
			return client.Command(ctx, args[0], args[1])
		}),
	}
}

func newDrain(s *session, name, short string, drained bool) *cobra.Command {
	cmd := &cobra.Command{Use: name + " {LINK | --node}", Short: short, ValidArgsFunction: s.completeOne(ctl.Links.Names)}
	node := cmd.Flags().Bool("node", false, "the whole node, for the LSPs that only pass through it")
	cmd.Args = func(_ *cobra.Command, args []string) error {
		if len(args) > 1 || *node == (len(args) == 1) {
			return errors.New(name + " takes the name of one link, or --node")
		}
		return nil
	}
	cmd.RunE = s.run(func(ctx context.Context, client *ctl.Client, args []string) error {
		if *node {
			return client.DrainNode(ctx, drained)
		}
		return client.DrainLink(ctx, args[0], drained)
	})
	return cmd
}

func newRequestDeletion(s *session) *cobra.Command {
	return &cobra.Command{
		Use:               "request-deletion LSP...",
		Short:             "Ask the head-ends of LSPs that pass or end here to delete them",
		Args:              names(1, math.MaxInt, "the ID of at least one LSP"),
		ValidArgsFunction: s.complete(ctl.LSPs.Names),
		RunE: s.run(func(ctx context.Context, client *ctl.Client, args []string) error {
			return client.RequestDeletion(ctx, args)
		}),
	}
}
