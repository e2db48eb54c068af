package main

import (
	"context"
	"math"

	"github.com/spf13/cobra"

	"github.com/gmplsd/gmplsd/internal/ctl"
)

func newLink(s *session) *cobra.Command {
	cmd := newEntries(s, ctl.Links)
	cmd.AddCommand(&cobra.Command{
		Use: "verify NAME", Short: "Have LMP test the free fibres of a link",
		Args: names(1, 1, "the name of one link"), ValidArgsFunction: s.completeOne(ctl.Links.Names),
		RunE: s.run(func(ctx context.Context, client *ctl.Client, args []string) error { return client.Verify(ctx, args[0]) }),
	})
	return cmd
}

// newEntries returns the commands that configure the links, or the neighbours.
func newEntries(s *session, of *ctl.Subject) *cobra.Command {
	noun := of.Noun()
	one := names(1, 1, "the name of one "+noun)
	add := &cobra.Command{Use: "add NAME", Short: "Add a " + noun, Args: one, ValidArgsFunction: cobra.NoFileCompletions}
	addition := keyFlags(s, add, of)
	add.RunE = s.run(func(ctx context.Context, client *ctl.Client, args []string) error {
		addition.Name = args[0]
		return client.AddEntry(ctx, of, *addition)
	})

	change := &cobra.Command{Use: "change NAME", Short: "Change some keys of a " + noun + ", and leave the rest", Args: one, ValidArgsFunction: s.completeOne(of.Names)}
	changes := keyFlags(s, change, of)
	unsetFlag(change, of, changes)
	change.RunE = s.run(func(ctx context.Context, client *ctl.Client, args []string) error {
		changes.Name = args[0]
		return client.ChangeEntry(ctx, of, *changes)
	})

	cmd := &cobra.Command{
		Use: noun, Short: "Add, change and delete " + of.Name, Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	cmd.AddCommand(add, change, &cobra.Command{
		Use: "delete NAME...", Short: "Remove " + of.Name + ": all that are named, or none",
		Args: names(1, math.MaxInt, "the name of at least one "+noun), ValidArgsFunction: s.complete(of.Names),
		RunE: s.run(func(ctx context.Context, client *ctl.Client, args []string) error {
			return client.Delete(ctx, of, args)
		}),
	}, showing(s, of, &cobra.Command{Use: "show NAME", Short: "Show a " + noun, Args: one, ValidArgsFunction: s.completeOne(of.Names)}))
	return cmd
}
