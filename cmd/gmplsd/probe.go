package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/gmplsd/gmplsd/drivers"
	"github.com/gmplsd/gmplsd/drivers/device"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/internal/daemon/config"
	"github.com/gmplsd/gmplsd/internal/textfile"
)

func newProbe() *cobra.Command {
	return withConfig(probe, &cobra.Command{
		Use:   "probe --config FILE",
		Short: "Read the switch, change nothing, and say what will work",
		Long: `Read the switch that the file names, change nothing, and say what will work: its
models and encodings, its ports and monitors, how faults will be detected and
links verified, and what is missing. It ends with a ports block to start from.
It is safe beside a running daemon.

Exit status: 0 services can be carried, 1 they cannot, 2 bad usage or a bad file.`,
	})
}

func probe(cmd *cobra.Command, c *config.Config) error {
	options, err := c.DriverOptions()
	if err != nil {
		return fmt.Errorf("switch: %w", err)
	}
	driver, err := drivers.New(options)
	if err != nil {
		return fmt.Errorf("switch: %w", err)
	}
	defer driver.Close()
	var lines []gmpls.Port
	for _, link := range c.Settings.Links {
		for _, fibre := range link.Fibres {
			lines = append(lines, fibre.Port)
		}
	}
	found, out := driver.Probe(cmd.Context(), lines), cmd.OutOrStdout()
	var unusable error
	for _, t := range c.Transponders {
		opened, err := t.Open()
		if err != nil {
			return err
		}
		lasers := opened.Probe(cmd.Context())
		found.Sections, unusable = append(found.Sections, lasers.Sections...), errors.Join(unusable, lasers.Obstacle)
	}
	if len(c.Transponders) == 0 && found.Obstacle == nil {
		found.Sections = append(found.Sections, device.Section{Title: "Transponder", Lines: []string{"None is configured, so each service that ends here keeps its first frequency"}})
	}
	for _, section := range found.Sections {
		fmt.Fprintln(out, section.Title)
		for _, line := range section.Lines {
			fmt.Fprintln(out, " ", textfile.Printable(line))
		}
		fmt.Fprintln(out)
	}
	if len(found.Ports) > 0 {
		printPorts(out, withConfigured(found.Ports, options.Ports))
	}
	if found.Obstacle != nil {
		return failure{fmt.Errorf("the switch at %s cannot carry services for %s: %w", options.Device.Address, c.Name, found.Obstacle)}
	}
	if unusable != nil {
		return failure{fmt.Errorf("a client port of %s cannot carry services: %w", c.Name, unusable)}
	}
	fmt.Fprintf(out, "The switch can carry services for %s.\n", c.Name)
	return nil
}

// withConfigured keeps every name that the file gives, listed by the device or not,
// so that the block can take the place of the file's.
func withConfigured(found, configured device.Ports) device.Ports {
	taken := map[string]bool{}
	for _, given := range configured {
		taken[given.Monitor] = true
	}
	ports := device.Ports{}
	for port, names := range found {
		if taken[names.Monitor] {
			names.Monitor = ""
		}
		ports[port] = names
	}
	for port, given := range configured {
		names := ports[port]
		ports[port] = device.Port{In: cmp.Or(given.In, names.In), Out: cmp.Or(given.Out, names.Out), Monitor: cmp.Or(given.Monitor, names.Monitor), LLDP: given.LLDP}
	}
	return ports
}

// printPorts leaves out the client ports that already have our names.
func printPorts(out io.Writer, ports device.Ports) {
	var rows []string
	for _, port := range slices.Sorted(maps.Keys(ports)) {
		names := ports[port]
		if device.IsClient(port) && names.Monitor+names.LLDP == "" && cmp.Or(names.In, string(port)) == string(port) && cmp.Or(names.Out, string(port)) == string(port) {
			continue
		}
		row := []string{"name: " + strconv.Quote(string(port))}
		for _, part := range [][2]string{{"in", names.In}, {"out", names.Out}, {"monitor", names.Monitor}, {"lldp", names.LLDP}} {
			if part[1] != "" {
				row = append(row, part[0]+": "+strconv.Quote(part[1]))
			}
		}
		rows = append(rows, "    - {"+strings.Join(row, ", ")+"}\n")
	}
	if len(rows) > 0 {
		fmt.Fprintf(out, "Ports, to go under switch. Name each after its link, or c1, c2 and so on, and check the monitors\n  ports:\n%s\n", strings.Join(rows, ""))
	}
}
