package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/gmplsd/gmplsd/internal/ctl"
)

func newList(s *session) *cobra.Command {
	return showing(s, ctl.Services, &cobra.Command{
		Use: "list", Short: "List the services that start at this node", Args: names(0, 0, "no name"), ValidArgsFunction: cobra.NoFileCompletions,
	})
}

func newAdjacencies(s *session) *cobra.Command {
	return showing(s, ctl.Adjacencies, &cobra.Command{
		Use: "adjacencies [PORT]", Short: "List the forwarding adjacencies and stitching segments, and what they carry",
		Args: names(0, 1, "at most one port"), ValidArgsFunction: s.completeOne(ctl.Adjacencies.Names),
	})
}

func newShow(s *session) *cobra.Command {
	show := showing(s, ctl.Services, &cobra.Command{
		Use:               "show SERVICE",
		Short:             "Show a service, or the node's neighbours, links, LSPs, alarms and more",
		Example:           "  gmplsctl show s1\n  gmplsctl show links A-B\n  gmplsctl show alarms --watch",
		Args:              names(1, 1, "one subject, such as links, or the name of one service"),
		ValidArgsFunction: s.completeOne(ctl.Services.Names),
	})
	for _, subject := range ctl.Subjects {
		cmd := &cobra.Command{
			Use: subject.Name, Aliases: subject.Aliases, Short: "Show " + subject.About,
			Args: names(0, 0, "no name"), ValidArgsFunction: cobra.NoFileCompletions,
		}
		if subject.IsList() {
			cmd.Use += " [NAME]"
			cmd.Args, cmd.ValidArgsFunction = names(0, 1, "at most one name"), s.completeOne(subject.Names)
		}
		show.AddCommand(showing(s, subject, cmd))
	}
	return show
}

// showing has a command show a subject, or the entry that its argument names.
func showing(s *session, subject *ctl.Subject, cmd *cobra.Command) *cobra.Command {
	watch := cmd.Flags().BoolP("watch", "w", false, "go on to print each change, until interrupted")
	cmd.RunE = s.run(func(ctx context.Context, client *ctl.Client, args []string) error {
		switch {
		case *watch && len(args) == 0:
			return client.Watch(ctx, subject, nil)
		case *watch:
			return client.Watch(ctx, subject, &args[0])
		case len(args) == 0:
			return client.List(ctx, subject)
		}
		return client.Show(ctx, subject, args[0])
	})
	return cmd
}
