package main

import (
	"errors"
	"fmt"
	"math"
	"os"

	"github.com/spf13/cobra"

	"github.com/gmplsd/gmplsd/internal/capture"
	"github.com/gmplsd/gmplsd/internal/decode"
)

func newDecode() *cobra.Command {
	var options decode.Options
	cmd := &cobra.Command{
		Use:   "decode CAPTURE",
		Short: "Print the RSVP, LMP and OSPF messages of a pcap or pcapng file",
		Args:  oneFile,
		RunE: func(cmd *cobra.Command, args []string) error {
			if options.LMPPort < 1 || options.LMPPort > math.MaxUint16 {
				return fmt.Errorf("--lmp-port must be from 1 to %d, not %d", math.MaxUint16, options.LMPPort)
			}
			file, err := os.Open(args[0])
			if err != nil {
				return err
			}
			if err := errors.Join(decode.Run(cmd.OutOrStdout(), file, options), file.Close()); err != nil {
				return fmt.Errorf("%s: %w", args[0], err)
			}
			return nil
		},
	}
	cmd.Flags().BoolVar(&options.JSON, "json", false, "print a line of JSON for each message")
	cmd.Flags().IntVar(&options.LMPPort, "lmp-port", capture.LMPPort, "look for LMP on UDP port `N`")
	return cmd
}
