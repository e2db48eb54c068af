package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/gmplsd/gmplsd/internal/lab/labfile"
	"github.com/gmplsd/gmplsd/internal/lab/report"
	"github.com/gmplsd/gmplsd/internal/lab/text"
)

func newCheck() *cobra.Command {
	var asJSON bool
	var reading labfile.Options
	var telling text.Options
	cmd := &cobra.Command{
		Use:   "check FILE",
		Short: "Read a lab or topology file and describe it, running nothing",
		Args:  oneFile,
		RunE: func(cmd *cobra.Command, args []string) error {
			l, err := load(cmd, args[0], reading)
			switch {
			case err != nil:
				return err
			case asJSON:
				return report.Describe(l).WriteJSON(cmd.OutOrStdout())
			}
			return text.Check(cmd.OutOrStdout(), l, telling)
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print the network as JSON")
	cmd.Flags().BoolVar(&reading.Demands, "demands", false, "let the steps name the services that run --demands orders")
	cmd.Flags().BoolVar(&telling.All, "all", false, "list every link")
	return cmd
}

// load reads a lab, and prints its warnings.
func load(cmd *cobra.Command, path string, options labfile.Options) (*labfile.Lab, error) {
	l, err := labfile.Load(path, options)
	if err != nil {
		return nil, err
	}
	for _, warning := range l.Warnings {
		fmt.Fprintln(cmd.ErrOrStderr(), warning.Warning())
	}
	return l, nil
}
