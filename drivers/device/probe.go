package device

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/drivers/datatree"
	"github.com/gmplsd/gmplsd/gmpls"
)

// SurveyModel is a Model that can list a device's ports from its Signals subtrees.
type SurveyModel interface {
	Survey(tree *datatree.Node) Survey
}

// Survey is what a device has.
type Survey struct {
	// Ports has the device's names, by ours. One that we have no name for goes by
	// the device's.
	Ports Ports
	// Monitors has the port that each channel monitor watches, or "" if that is
	// not one of Ports.
	Monitors map[string]gmpls.Port
}

// Findings are what a probe has learnt, in sentences for an operator. They quote
// the device, and so may hold any characters.
type Findings struct {
	// Obstacle says why no service can be carried, and is nil if one can.
	Obstacle error
	Sections []Section
	// Ports is a table of the device's ports to start from.
	Ports Ports
}

// Section is one subject of the Findings.
type Section struct {
	Title string
	Lines []string
}

// probe is a session that has read the device once.
type probe struct {
	*session
	// lines are the line ports of the configuration or, without any, the device's.
	lines  []gmpls.Port
	survey Survey
	// missing collects, from every section, what the device lacks and what follows.
	missing []string
}

// probeSections are in the order in which they are shown. One may read the device.
var probeSections = []func(*probe, context.Context) Section{
	(*probe).device, (*probe).crossConnects, (*probe).telemetry, (*probe).faults, (*probe).verification, (*probe).shortfalls,
}

var errProbed = errors.New("the probe is done")

// Probe reads the device, writes nothing, and says what would work on the line
// ports. It is for a driver that is not started.
func (d *Driver) Probe(ctx context.Context, lines []gmpls.Port) (found Findings) {
	p := &probe{session: newSession(d), lines: slices.Sorted(slices.Values(lines))}
	err := p.run(ctx, func(ctx context.Context) error {
		for _, step := range []task{p.watchSignals, p.watchConnections, p.read} {
			if err := step(ctx); err != nil {
				return err
			}
		}
		p.takeSurvey()
		for _, section := range probeSections {
			found.Sections = append(found.Sections, section(p, ctx))
		}
		found.Ports, found.Obstacle = p.suggestPorts(), errors.Join(p.held.checkOwner(), p.checkPorts())
		return errProbed
	})
	if !errors.Is(err, errProbed) {
		found.Obstacle = err
	}
	return found
}

func (p *probe) takeSurvey() {
	p.Watch(crossconnect.Watchlist{Ports: p.lines})
	p.review()
	p.survey = Survey{Ports{}, map[string]gmpls.Port{}}
	p.alarms.mirror.inspect(func(tree *datatree.Node) {
		for _, model := range partsOf[SurveyModel](p.model) {
			part := model.Survey(tree)
			maps.Copy(p.survey.Ports, part.Ports)
			maps.Copy(p.survey.Monitors, part.Monitors)
		}
	})
	if len(p.lines) == 0 {
		p.lines = slices.DeleteFunc(slices.Sorted(maps.Keys(p.survey.Ports)), func(port gmpls.Port) bool {
			return IsClient(port) || p.survey.Ports[port].In == ""
		})
	}
}

func (p *probe) lacks(format string, arguments ...any) {
	p.missing = append(p.missing, fmt.Sprintf(format, arguments...))
}

// unlisted reports whether the device lists its ports, and not this one.
func (p *probe) unlisted(port gmpls.Port) bool {
	_, listed := p.survey.Ports[port]
	return !listed && len(p.survey.Ports) > 0
}

func (p *probe) checkPorts() error {
	if len(p.lines) > 0 && !slices.ContainsFunc(p.lines, func(port gmpls.Port) bool { return !p.unlisted(port) }) {
		return errors.New("the device has none of the line ports: give its names for them under ports")
	}
	return nil
}

func (p *probe) device(context.Context) Section { return Section{"Device", p.transport.describe()} }

func (p *probe) crossConnects(context.Context) Section {
	b := p.held.belief()
	lines := []string{
		fmt.Sprintf("%d of this node, %d that may be, %d of other nodes, %d unmarked or of someone else",
			len(b.with(ours)), len(b.with(unproven)), len(b.with(anothers)), len(b.with(foreign))),
		fmt.Sprintf("A commit may take up to %v. Its speed, and the right to write, show only when one is made", p.Pace().Limit),
	}
	if p.allowance.most > p.allowance.least {
		lines = append(lines, fmt.Sprintf("A slower device fails its first setups, and is then given up to %v. Set confirm-timeout to avoid that", p.allowance.most))
	}
	if p.idleInterval != p.options.Timeout {
		lines = append(lines, fmt.Sprintf("Changes by others are found by polling every %v", p.idleInterval))
	}
	if owners := p.held.otherOwners(); len(owners) > 0 {
		lines = append(lines, "The other nodes: "+strings.Join(owners, ", "))
	}
	if p.layout.KeyedByInput {
		p.lacks("A bridge: an input feeds only one output, so 1+1 protection and hitless moves cannot begin here")
	}
	if _, marks := p.model.(MarkModel); !marks || slices.ContainsFunc(p.held.all, func(c holding) bool { return c.Unmarked }) {
		p.lacks("Ownership marks: the daemon lists its cross-connects in a file instead, and cannot tell whether the switch is another node's")
	}
	if n := len(slices.DeleteFunc(slices.Clone(p.held.all), func(c holding) bool { return c.Switched })); n > 0 {
		p.lacks("State for %d cross-connects: a new one is rolled back unless its state shows within %v", n, p.options.ConfirmTimeout)
	}
	return Section{"Cross-connects", lines}
}

func (p *probe) telemetry(context.Context) Section {
	section := Section{Title: "Telemetry"}
	p.alarms.mirror.inspect(func(tree *datatree.Node) {
		for _, subtree := range slices.Concat(p.layout.Signals, p.layout.Extras) {
			way, asked := p.alarms.mirror.deliveries[subtree]
			if !asked {
				way = lacking
			}
			text := way.describe(p.options.SampleInterval)
			if way != lacking && len(tree.Entries(subtree.Path)) == 0 {
				text += ", with no data now"
			}
			section.Lines = append(section.Lines, fmt.Sprintf("/%s: %s", subtree.Path, text))
		}
	})
	return section
}

func (p *probe) faults(context.Context) Section {
	section := Section{Title: "Fault detection"}
	for _, port := range p.lines {
		if p.unlisted(port) {
			p.lacks("Port %s: the device lists no such port, so give its name under ports", port)
			continue
		}
		section.Lines = append(section.Lines, fmt.Sprintf("%s: %s; %s", port, p.fibreFaults(port), p.channelFaults(port)))
	}
	for _, monitor := range slices.Sorted(maps.Keys(p.survey.Monitors)) {
		if p.survey.Monitors[monitor] == "" {
			p.lacks("The port of monitor %q: it names a tap or nothing, so give it as a port's monitor", monitor)
		}
	}
	speed := "as soon as the device reports it"
	for _, subtree := range p.layout.Signals {
		if way := p.alarms.mirror.deliveries[subtree]; way == sampled || way == polled {
			speed = fmt.Sprintf("up to %v (sample-interval) after the device has measured it", p.options.SampleInterval)
		}
	}
	section.Lines = append(section.Lines, "A loss of light is known "+speed)
	return section
}

func (p *probe) fibreFaults(port gmpls.Port) string {
	whole := gmpls.Endpoint{Port: port}
	condition, sensed := p.alarms.sensed[whole]
	if !sensed {
		p.lacks("A reading of port %s: a cut of its fibre cannot be localised here", port)
		return "a cut is not seen at the port"
	}
	now := condition.String()
	if measurement, ok := (meter{p.Driver}).Measure(whole); ok {
		now += fmt.Sprintf(", %.1f dBm", measurement.DBm)
		if measurement.DBm == 0 {
			p.lacks("A believable power at port %s: if 0 dBm is what it shows with no light, set dark-reading", port)
		}
	}
	return fmt.Sprintf("a cut is seen at the port (now %s)", now)
}

func (p *probe) channelFaults(port gmpls.Port) string {
	if _, undivided := p.alarms.sensed[gmpls.Endpoint{Port: port, Resource: gmpls.WholeFibre}]; undivided {
		return "it is switched whole"
	}
	for _, monitor := range slices.Sorted(maps.Keys(p.survey.Monitors)) {
		if p.survey.Monitors[monitor] == port {
			return fmt.Sprintf("a dark channel is seen by monitor %q", monitor)
		}
	}
	if _, unmonitored := p.alarms.sensed[gmpls.Endpoint{Port: port, Resource: crossconnect.Unlisted}]; !unmonitored && p.alarms.signals[gmpls.Endpoint{Port: port}] != gmpls.SignalUnknown {
		return "a dark channel or container is seen once the device lists it"
	}
	p.lacks("A channel monitor on port %s: one dark channel goes unseen here, and 1+1 waits for the notification of a cut further away", port)
	return "a dark channel is not seen"
}

func (p *probe) shortfalls(context.Context) Section {
	if len(p.missing) == 0 {
		return Section{"Missing", []string{"Nothing"}}
	}
	return Section{"Missing", p.missing}
}

// suggestPorts guesses from their names which port a monitor on a tap watches. That
// is only for the operator to check: a wrong monitor would call live channels dark.
func (p *probe) suggestPorts() Ports {
	ports := maps.Clone(p.survey.Ports)
	for _, monitor := range slices.Sorted(maps.Keys(p.survey.Monitors)) {
		watched := p.survey.Monitors[monitor]
		for _, port := range p.lines {
			if in := ports[port].In; p.survey.Monitors[monitor] == "" && in != "" && strings.HasSuffix(monitor, in) && len(in) > len(ports[watched].In) {
				watched = port
			}
		}
		if names, listed := ports[watched]; listed {
			names.Monitor = monitor
			ports[watched] = names
		}
	}
	return ports
}

// Add notes the device's name for one side of a port, for a Survey.
func (p Ports) Add(port gmpls.Port, facing gmpls.Facing, name string) {
	names := p[port]
	if facing == gmpls.Input {
		names.In = name
	} else {
		names.Out = name
	}
	p[port] = names
}
