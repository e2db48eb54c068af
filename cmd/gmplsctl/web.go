package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/spf13/cobra"

	"github.com/gmplsd/gmplsd/internal/ctl"
	"github.com/gmplsd/gmplsd/internal/lab/labfile"
	"github.com/gmplsd/gmplsd/internal/web"
)

type webFlags struct {
	listen, endpoints, places string
	nodes                     []string
}

func newWeb(s *session) *cobra.Command {
	var flags webFlags
	cmd := &cobra.Command{
		Use: "web", Short: "Serve a live map of the network, read-only",
		Long: `Serve a live map of the network, read-only, until interrupted. One node's TED
gives the topology. Each further node adds its services, alarms and spectrum, and
is reached with the same credentials.`,
		Example: `  gmplsctl web --address oslo --node bergen --node tromso --places norway.gml
  gmplsctl web --endpoints /tmp/lab/endpoints.json --insecure`,
		Args: names(0, 0, "no arguments"), ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, _ []string) error {
			options, err := flags.options(s)
			if err != nil {
				return err
			}
			if err := probeAll(cmd.Context(), options.Sources); err != nil {
				return classified(err)
			}
			server, err := web.Listen(flags.listen, options)
			if err != nil {
				return err
			}
			if s.json {
				fmt.Fprintf(cmd.OutOrStdout(), "{\"url\": %q}\n", server.URL())
			} else {
				fmt.Fprintf(cmd.OutOrStdout(), "The map is at %s\nCtrl-C stops it.\n", server.URL())
			}
			return classified(server.Serve(cmd.Context()))
		},
	}
	cmd.Flags().StringVar(&flags.listen, "web-address", web.AnyPort, "serve the map at `HOST:PORT`; port 0 is a free one")
	cmd.Flags().StringArrayVar(&flags.nodes, "node", nil, "also read the node at `HOST:PORT`, and its TED; give it once for each")
	cmd.Flags().StringVar(&flags.endpoints, "endpoints", "", "also read each node of this `FILE`, as gmplslab up writes it")
	cmd.Flags().StringVar(&flags.places, "places", "", "take the nodes' coordinates from this lab or topology `FILE`")
	return cmd
}

func (f webFlags) options(s *session) (options web.Options, err error) {
	if err := s.readEnvironment(); err != nil {
		return options, err
	}
	if f.places != "" {
		file, err := labfile.Load(f.places, labfile.Options{})
		if err != nil {
			return options, err
		}
		if options.Places = web.PlacesOf(file); len(options.Places) == 0 {
			return options, fmt.Errorf("--places: no node of %s has coordinates", f.places)
		}
	}
	endpoints, err := ctl.ReadEndpoints(f.endpoints, nil)
	if err != nil {
		return options, err
	}
	named, listed := f.nodes, endpoints.All()
	if s.connection.Address != "" || len(named)+len(listed) == 0 {
		named = append([]string{s.connection.Address}, named...)
	}
	c := s.connection
	c.AskPassword = askOnce()
	for i, address := range slices.Concat(named, listed) {
		c.Address = address
		options.Sources = append(options.Sources, web.Source{Connection: c, TED: i < max(len(named), 1)})
	}
	return options, nil
}

// askOnce has one password serve for every node and every connection.
func askOnce() func(context.Context, string) (string, error) {
	var once sync.Once
	var password string
	var err error
	return func(ctx context.Context, prompt string) (string, error) {
		once.Do(func() { password, err = ctl.AskAtTerminal(ctx, prompt) })
		return password, err
	}
}

// probeAll fails on bad usage, or if no node answers. The map tells of the rest.
func probeAll(ctx context.Context, sources []web.Source) error {
	failures := make([]error, len(sources))
	var probing sync.WaitGroup
	for i, source := range sources {
		probing.Go(func() { failures[i] = web.Probe(ctx, source) })
	}
	probing.Wait()
	for _, err := range failures {
		if _, usage := errors.AsType[ctl.UsageError](err); usage {
			return err
		}
	}
	if slices.Contains(failures, nil) {
		return nil
	}
	return failures[0]
}
