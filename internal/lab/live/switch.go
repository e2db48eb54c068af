package live

import (
	"errors"
	"fmt"
	"net"
	"slices"

	"github.com/gmplsd/gmplsd/internal/lab/labfile"
	"github.com/gmplsd/gmplsd/internal/suggest"
	"github.com/gmplsd/gmplsd/internal/textfile"
	"github.com/gmplsd/gmplsd/simhw/agent"
)

// SwitchOptions say which switch of a lab to serve, and to whom.
type SwitchOptions struct {
	Node, Listen string
	// Credentials admit clients with a certificate from their CA. Without them
	// the switch speaks plain text.
	Credentials *Credentials
	Quirks      agent.Quirks
}

// Switch is a switch that is served alone. The far ends of its fibres send the
// supervisory channel, and nothing else.
type Switch struct {
	Address string
	// Lines names its line ports.
	Lines []string
	// Stop ends every call, and the switch.
	Stop func() error
}

// ServeSwitch returns a switch that is serving gNMI.
func ServeSwitch(lab *labfile.Lab, options SwitchOptions) (_ *Switch, err error) {
	var names []string
	for _, n := range lab.Nodes {
		names = append(names, n.Name)
	}
	index := slices.Index(names, options.Node)
	if index < 0 {
		return nil, fmt.Errorf("unknown node %s%s", textfile.Quote(options.Node), suggest.Hint(options.Node, names))
	}
	serving := agent.Options{Quirks: options.Quirks}
	if options.Credentials != nil {
		if serving.TLS, err = options.Credentials.config(); err != nil {
			return nil, err
		}
	}
	plant, err := startPlant(lab)
	if err != nil {
		return nil, err
	}
	listener, err := net.Listen("tcp", options.Listen)
	if err != nil {
		return nil, errors.Join(err, plant.stop())
	}
	site := plant.Sites()[index]
	stop, err := plant.serve(site, listener, serving)
	if err != nil {
		return nil, errors.Join(err, plant.stop())
	}
	s := &Switch{Address: listener.Addr().String(), Stop: func() error { return errors.Join(stop(), plant.stop()) }}
	for _, link := range site.Config().Links {
		for _, fibre := range link.Fibres {
			s.Lines = append(s.Lines, string(fibre.Port))
		}
	}
	return s, nil
}
