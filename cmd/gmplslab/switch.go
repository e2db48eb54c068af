package main

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/gmplsd/gmplsd/internal/lab/labfile"
	"github.com/gmplsd/gmplsd/internal/lab/live"
	"github.com/gmplsd/gmplsd/internal/textfile"
)

// loneSwitch is the name of a switch that flags describe.
const loneSwitch = "switch"

// The flags that describe a switch, named as the keys of a lab file.
var (
	switchNodeFlags = []string{"clients", "switch-time", "detect-time", "convert"}
	switchLinkFlags = []string{"line", "channels", "slots"}
)

func newSwitch() *cobra.Command {
	var options live.SwitchOptions
	var files live.Credentials
	var insecure bool
	cmd := &cobra.Command{
		Use:   "switch [FILE NODE]",
		Short: "Serve one simulated switch over gNMI, until interrupted",
		Long: `Serve one simulated switch over gNMI with OpenConfig's paths, until interrupted.
It is a node of a lab file, or else the flags describe it. Its lines receive the
supervisory channel, and no other light.`,
		Example: `  gmplslab switch examples/ring.yaml B --insecure
  gmplslab switch --ports west,east --clients 4 --certificate s.pem --key s.key --ca clients.pem`,
		RunE: func(cmd *cobra.Command, args []string) error {
			switch {
			case insecure && files == live.Credentials{}:
			case !insecure && files.Certificate != "" && files.Key != "" && files.CA != "":
				options.Credentials = &files
			default:
				return errors.New("give either --certificate, --key and --ca, or --insecure for plain text")
			}
			l, node, err := describeSwitch(cmd, args)
			if err != nil {
				return err
			}
			ctx, release := untilInterrupted(cmd.Context())
			defer release()
			options.Node = node
			s, err := live.ServeSwitch(l, options)
			if err != nil {
				return err
			}
			printLines(cmd.OutOrStdout(), fmt.Sprintf("Serving gNMI on %s. Line ports: %s. Ctrl-C stops it.", s.Address, cmp.Or(strings.Join(s.Lines, ", "), "none")))
			<-ctx.Done()
			return s.Stop()
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&options.Listen, "listen", "127.0.0.1:9338", "serve on `HOST:PORT`; port 0 takes a free one")
	flags.BoolVar(&insecure, "insecure", false, "serve plain text, without credentials")
	flags.StringVar(&files.Certificate, "certificate", "", "the switch's certificate `FILE`")
	flags.StringVar(&files.Key, "key", "", "its key `FILE`")
	flags.StringVar(&files.CA, "ca", "", "admit clients whose certificates the authority in `FILE` has signed")
	flags.Var(&options.Quirks, "quirk", "be an awkward device, by a `QUIRK` such as set-time=2s or taps; may be repeated")
	flags.StringSlice("ports", []string{"west", "east"}, "the `NAMES` of the line ports")
	flags.String("line", "", "the `KIND` of each line (default dwdm-50)")
	flags.String("channels", "", "only the lowest `N` channels (default all)")
	flags.String("slots", "", "only the lowest `N` slots of a flexible grid (default all)")
	flags.Bool("convert", false, "the switch can change a wavelength")
	flags.String("clients", "", "`N` client ports (default no limit)")
	flags.String("switch-time", "", "the `TIME` that a change takes (default 10ms)")
	flags.String("detect-time", "", "the `TIME` from a loss of light to its alarm (default 3ms)")
	return cmd
}

func describeSwitch(cmd *cobra.Command, args []string) (l *labfile.Lab, node string, err error) {
	given := func(names ...string) map[string]string {
		values := map[string]string{}
		for _, name := range names {
			if flag := cmd.Flags().Lookup(name); flag.Changed {
				values[name] = flag.Value.String()
			}
		}
		return values
	}
	nodeKeys, linkKeys := given(switchNodeFlags...), given(switchLinkFlags...)
	switch {
	case len(args) == 0:
		ports, _ := cmd.Flags().GetStringSlice("ports")
		l, err = labAround(ports, nodeKeys, linkKeys)
		return l, loneSwitch, err
	case len(args) != 2:
		return nil, "", fmt.Errorf("switch takes a file and a node's name, or neither; see %s --help", cmd.CommandPath())
	case len(nodeKeys)+len(linkKeys)+len(given("ports")) > 0:
		return nil, "", errors.New("describe the switch by a file or by flags, not by both")
	}
	l, err = load(cmd, args[0], labfile.Options{})
	return l, args[1], err
}

// labAround returns a star with the switch at its centre. Read as a lab file,
// the flags take the same values and get the same checks.
func labAround(ports []string, nodeKeys, linkKeys map[string]string) (*labfile.Lab, error) {
	type link struct {
		Name string    `json:"name"`
		Ends [2]string `json:"ends"`
	}
	star := struct {
		Defaults map[string]map[string]string `json:"defaults"`
		Nodes    []string                     `json:"nodes"`
		Links    []link                       `json:"links"`
	}{Defaults: map[string]map[string]string{"node": nodeKeys, "link": linkKeys}, Nodes: []string{loneSwitch}}
	listed := map[string]bool{}
	for i, port := range ports {
		if listed[port] {
			return nil, fmt.Errorf("--ports names %s twice", textfile.Quote(port))
		}
		listed[port], star.Links = true, append(star.Links, link{port, [2]string{loneSwitch, strconv.Itoa(i)}})
	}
	data, err := json.Marshal(star)
	if err != nil {
		return nil, err
	}
	l, err := labfile.Parse(textfile.File{Name: "flags", Text: string(data)}, labfile.Options{})
	if problem, ok := errors.AsType[*textfile.Problem](err); ok {
		err = errors.New(problem.Cause)
	}
	return l, err
}
