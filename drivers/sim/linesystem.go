package sim

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/timer"
	"github.com/gmplsd/gmplsd/lmp"
	"github.com/gmplsd/gmplsd/lmp/wire"
	"github.com/gmplsd/gmplsd/simhw"
)

// LineSystemConfig describes the simulated line system at one end of a link.
type LineSystemConfig struct {
	lmp.TerminalConfig
	Ports []LineSystemPort
	// The rest is what its operator has told it about the spans.
	SRLGs      []gmpls.SRLG
	Colours    gmpls.Colours
	Protection gmpls.LinkProtection
}

// LineSystemPort is the terminal in front of one of the link's ports.
type LineSystemPort struct {
	// Interface is the node's ID for the port.
	Interface gmpls.InterfaceID
	Terminal  *simhw.Terminal
}

// StartLineSystem speaks LMP-WDM for simulated terminals, until the clock stops.
// The caller passes the node's messages to the result's Receive.
func StartLineSystem(config LineSystemConfig, clock *timer.Clock, random *rand.Rand) (*lmp.Terminal, error) {
	for _, p := range config.Ports {
		if p.Terminal == nil || p.Interface == 0 {
			return nil, fmt.Errorf("line system %v: each port needs a terminal, and the node's interface ID", config.ID)
		}
	}
	speaker, err := lmp.NewTerminal(config.TerminalConfig, clock, random)
	if err == nil {
		err = speaker.SetPorts(config.read())
	}
	if err != nil {
		return nil, fmt.Errorf("line system %v: %w", config.ID, err)
	}
	for _, p := range config.Ports {
		p.Terminal.Listen(func(simhw.LineState) {
			clock.After(0, func() { _ = speaker.SetPorts(config.read()) }) // It has taken these ports before.
		})
	}
	return speaker, nil
}

func (c LineSystemConfig) read() []lmp.TerminalPort {
	ports := make([]lmp.TerminalPort, len(c.Ports))
	for i, p := range c.Ports {
		state := p.Terminal.State()
		ports[i] = lmp.TerminalPort{
			Remote: p.Interface, Incoming: signalOf(state.Incoming), Outgoing: signalOf(state.Outgoing),
			Span: lmp.Span{Metres: uint32(min(math.Round(state.Km*1000), math.MaxUint32)), SRLGs: c.SRLGs, Colours: c.Colours, Protection: c.Protection},
		}
		if ratio := state.Incoming.ErrorRatio; ratio > 0 {
			ports[i].BER = uint8(max(math.Round(-math.Log10(ratio)), 1))
		}
	}
	return ports
}

func signalOf(state simhw.SpanState) wire.Signal {
	switch {
	case state.Cut:
		return wire.SignalFail
	case state.Degraded:
		return wire.SignalDegrade
	}
	return wire.SignalOK
}
