package main

import (
	"cmp"
	"context"
	"os"

	"github.com/spf13/cobra"

	"github.com/gmplsd/gmplsd/internal/ctl"
)

func newTrace(s *session) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "trace SERVICE",
		Short: "Walk the route of a service, and find where it goes wrong",
		Long: `Walk the route of a service, from any node on it. Each hop shows the label, the
cross-connects that the switch has confirmed, the power and errors at their
inputs, and the delay. The exit status is 1 if a hop goes wrong, or a node
could not be asked.

The other nodes are asked with the same credentials, each at its router ID and
the port of --address, unless --endpoints or --node says where it is. With a
file, --address may be a node's name, or be left out to search them all.`,
		Example: "  gmplsctl trace s1\n  gmplsctl trace s1 --node Rome=rome.example.net:9339\n  gmplsctl trace s1 --endpoints lab/endpoints.json",
		Args:    names(1, 1, "the name of one service"), ValidArgsFunction: s.completeOne(ctl.Services.Names),
	}
	file := cmd.Flags().String("endpoints", "", "a `FILE` of the nodes' gNMI addresses, as gmplslab up writes it; or GMPLSCTL_ENDPOINTS")
	given := cmd.Flags().StringArray("node", nil, "where a node serves gNMI, as `NODE=HOST:PORT` with its name or router ID; give it once for each")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		endpoints, err := ctl.ReadEndpoints(cmp.Or(*file, os.Getenv("GMPLSCTL_ENDPOINTS")), *given)
		if err = cmp.Or(err, s.readEnvironment()); err != nil {
			return err
		}
		address, all := endpoints.Address(s.connection.Address), endpoints.All()
		search := address == "" && len(all) > 0
		if search {
			address = all[0]
		}
		if err := s.flags.Set("address", address); err != nil {
			return err
		}
		return s.run(func(ctx context.Context, client *ctl.Client, args []string) error {
			return client.Trace(ctx, args[0], endpoints, search)
		})(cmd, args)
	}
	return cmd
}
