package live

import (
	"cmp"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"time"

	"github.com/gmplsd/gmplsd/drivers/device"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/internal/daemon/config"
	"github.com/gmplsd/gmplsd/simhw/agent"
)

// tuneTime is far less than a real laser's, and enough to be seen waited for.
const tuneTime = 100 * time.Millisecond

// serveTransponders serves the terminal device of a node, if the lab has any.
func (l *Lab) serveTransponders(m *member, credentials *tls.Config) error {
	count := l.options.Transponders
	if count == 0 {
		return nil
	} else if l.options.Program == "" {
		return errors.New("--transponders needs --processes: without it, every laser is tuned with its switch")
	}
	m.transponders = min(count, cmp.Or(m.Clients, count))
	a, err := agent.NewTransponder(m.Site.Switch, l.plant.loop.Call, agent.Transponders{Count: m.transponders, TuneTime: tuneTime}, agent.Options{TLS: credentials})
	if err != nil {
		return err
	}
	listener, err := net.Listen("tcp", anyPort)
	if err != nil {
		return fmt.Errorf("serving the transponders of %s: %w", m.Name, err)
	}
	m.Transponder = listener.Addr().String()
	l.onStop(serveAgent(a, listener))
	return nil
}

// transponderConfig has them reached with the credentials of the switch.
func (m *member) transponderConfig(ofSwitch device.Options) []config.Transponder {
	if m.transponders == 0 {
		return nil
	}
	t := config.Transponder{Device: device.Options{Address: m.Transponder, Insecure: ofSwitch.Insecure, TLS: ofSwitch.TLS}, Channels: map[gmpls.Port]device.OpticalChannel{}}
	for n := range m.transponders {
		port := gmpls.ClientPort(n + 1).Port()
		t.Channels[port] = device.OpticalChannel{Name: "OCH-" + string(port)}
	}
	return []config.Transponder{t}
}
