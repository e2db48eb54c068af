package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/gmplsd/gmplsd/internal/lab/labfile"
	"github.com/gmplsd/gmplsd/internal/lab/live"
	"github.com/gmplsd/gmplsd/internal/lab/text"
)

func newExport() *cobra.Command {
	var options live.ExportOptions
	cmd := &cobra.Command{
		Use:   "export FILE --dir DIR",
		Short: "Write each node's gmplsd configuration",
		Long: `Write each node's gmplsd configuration, with addresses on loopback and the
certificates that it names. The file's steps are left out. Nothing is overwritten.`,
		Args: oneFile,
		RunE: func(cmd *cobra.Command, args []string) error {
			if options.Dir == "" {
				return fmt.Errorf("--dir DIR is needed; see %s --help", cmd.CommandPath())
			}
			l, err := load(cmd, args[0], labfile.Options{})
			if err != nil {
				return err
			}
			exported, err := live.Export(l, options)
			if err != nil {
				return err
			}
			var rows [][]string
			for _, e := range exported {
				rows = append(rows, []string{e.Node, e.File, e.GNMI, e.Switch})
			}
			return text.Table(cmd.OutOrStdout(), []string{"NODE", "FILE", "GNMI", "SWITCH"}, rows)
		},
	}
	cmd.Flags().StringVar(&options.Dir, "dir", "", "write the files into `DIR`")
	cmd.Flags().IntVar(&options.FirstPort, "first-port", 19300, "number the ports from `N`, two for each node")
	cmd.Flags().BoolVar(&options.Insecure, "insecure", false, "use plain text, and make no certificates")
	return cmd
}
