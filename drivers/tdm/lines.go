package tdm

import (
	"iter"
	"math"
	"strconv"

	"github.com/gmplsd/gmplsd/drivers/datatree"
	"github.com/gmplsd/gmplsd/drivers/device"
	"github.com/gmplsd/gmplsd/gmpls"
)

// LongestTrace is the number of characters that a 16-byte trace message holds.
const LongestTrace = 15

var (
	_ device.PowerModel = (*model)(nil)
	_ device.TraceModel = (*model)(nil)
)

// inputs yields each line, and each of its inputs that can be read.
func (m *model) inputs(tree *datatree.Node) iter.Seq2[gmpls.Endpoint, *datatree.Node] {
	return func(yield func(gmpls.Endpoint, *datatree.Node) bool) {
		for _, line := range tree.Entries(lines) {
			port := m.ports.Port(line.Text("port"), gmpls.Input)
			for _, node := range append(line.Entries("input"), line) {
				if resource, err := readPosition(node); err == nil && !yield(gmpls.Endpoint{Port: port, Resource: resource}, node) {
					return
				}
			}
		}
	}
}

func (m *model) Signals(tree *datatree.Node, _ device.Signals) device.Signals {
	signals := device.Signals{}
	for input, node := range m.inputs(tree) {
		switch node.Text("signal-fail") {
		case "false":
			signals.Note(input, gmpls.SignalOK)
		case "true":
			signals.Note(input, gmpls.SignalFail)
		default:
			signals.Note(input, gmpls.SignalUnknown)
		}
	}
	return signals
}

func (m *model) Readings(tree *datatree.Node) (readings []device.Reading) {
	for _, line := range tree.Entries(lines) {
		if dBm, err := strconv.ParseFloat(line.Text("input-power"), 64); err == nil {
			readings = append(readings, device.Reading{At: gmpls.Endpoint{Port: m.ports.Port(line.Text("port"), gmpls.Input)}, DBm: dBm})
		}
	}
	return readings
}

func (m *model) Health(tree *datatree.Node, _ device.Health) device.Health {
	health := device.Health{}
	for input, node := range m.inputs(tree) {
		count, err := strconv.ParseUint(node.Text("errored-bits"), 10, 64)
		quality := device.Quality{
			Degraded: node.Text("signal-degrade") == "true", Counted: err == nil, Errors: count,
			Received: node.Text("received-trace"), Expected: node.Text("expected-trace"),
		}
		if exponent, err := strconv.ParseFloat(node.Text("error-exponent"), 64); err == nil {
			quality.ErrorRatio = math.Pow(10, min(exponent, 0))
		}
		health[input] = quality
	}
	return health
}

func (m *model) SetTraces(tree *datatree.Node, port gmpls.Port, sent, expected string) (*datatree.Node, error) {
	name, err := m.ports.Name(port, gmpls.Input)
	if err != nil {
		return nil, err
	}
	return PutTraces(tree, name, sent, expected), nil
}

// PutTraces configures the trail traces of a line, and returns their entry.
func PutTraces(tree *datatree.Node, line, sent, expected string) *datatree.Node {
	entry := tree.Make(Traces, line)
	putText(entry, "sent", sent)
	putText(entry, "expected", expected)
	return entry
}

func putText(node *datatree.Node, leaf, text string) {
	if text != "" {
		node.Put(leaf, text)
	}
}

// PutCondition writes, as a device does, the state of a line or of an input. The
// power is that of the line.
func PutCondition(tree *datatree.Node, input gmpls.Endpoint, condition gmpls.Condition, quality device.Quality, dBm float64) {
	node := tree.Make(lines, string(input.Port))
	if input.Resource.IsWhole() {
		node.Put("input-power", datatree.FormatDecimal(dBm))
		putText(node, "received-trace", quality.Received)
		putText(node, "expected-trace", quality.Expected)
	} else {
		node = node.Make("input", positionOf(input.Resource)...)
	}
	node.Put("signal-fail", strconv.FormatBool(condition == gmpls.SignalFail))
	node.Put("signal-degrade", strconv.FormatBool(quality.Degraded))
	node.Put("errored-bits", strconv.FormatUint(quality.Errors, 10))
	if quality.ErrorRatio > 0 {
		node.Put("error-exponent", datatree.FormatDecimal(math.Log10(quality.ErrorRatio)))
	}
}

// Survey lists the lines, which the model names by their inputs.
func (m *model) Survey(tree *datatree.Node) device.Survey {
	ports := device.Ports{}
	for _, line := range tree.Entries(lines) {
		port := m.ports.Port(line.Text("port"), gmpls.Input)
		ports[port] = device.Port{In: line.Text("port"), Out: m.ports[port].Out}
	}
	return device.Survey{Ports: ports}
}
