// Package report is the result of a lab run, in the form of its JSON. Lists
// and maps are present even when empty, and nothing in it depends on the real
// time or the machine, so that the same file and seed give the same bytes.
package report

import (
	"encoding/json"
	"io"
	"slices"
	"strconv"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/internal/lab/labfile"
)

// format changes when a script that reads reports would have to.
const format = 1

// Report is all that a run found.
type Report struct {
	Format     int                 `json:"format"`
	Network    Network             `json:"network"`
	Events     []Event             `json:"events"`
	Violations []Violation         `json:"violations"`
	Failures   []Failure           `json:"failures"`
	Snapshots  map[string]Snapshot `json:"snapshots"`
	// Cuts and Recovery are nil unless each link was cut in turn.
	Cuts     []Cut     `json:"cuts,omitzero"`
	Recovery *Recovery `json:"recovery,omitzero"`
}

// New returns the report of a run that has not begun.
func New(lab *labfile.Lab) *Report {
	return &Report{
		Format: format, Network: Describe(lab),
		Events: []Event{}, Violations: []Violation{}, Failures: []Failure{}, Snapshots: map[string]Snapshot{},
	}
}

// Passed reports whether every expectation and invariant held.
func (r *Report) Passed() bool { return len(r.Violations) == 0 && len(r.Failures) == 0 }

// WriteJSON writes the report.
func (r *Report) WriteJSON(w io.Writer) error { return writeJSON(w, r) }

func writeJSON[T any](w io.Writer, document T) error {
	e := json.NewEncoder(w)
	e.SetEscapeHTML(false)
	e.SetIndent("", " ")
	return e.Encode(document)
}

// Time is a time since the start, or a duration. JSON has it in milliseconds.
type Time time.Duration

// MS returns the time in milliseconds.
func (t Time) MS() float64 { return float64(t) / float64(time.Millisecond) }

// MarshalJSON implements json.Marshaler.
func (t Time) MarshalJSON() ([]byte, error) {
	return strconv.AppendFloat(nil, t.MS(), 'f', -1, 64), nil
}

// Event is a change of a service's state.
type Event struct {
	At      Time   `json:"ms"`
	Service string `json:"service"`
	State   string `json:"state"`
}

// Violation is an invariant that did not hold.
type Violation struct {
	At   Time       `json:"ms"`
	Node string     `json:"node,omitempty"`
	Port gmpls.Port `json:"port,omitempty"`
	Text string     `json:"text"`
}

// Failure is an expectation that did not hold.
type Failure struct {
	At   Time   `json:"ms"`
	Line int    `json:"line"`
	Text string `json:"text"`
}

// Snapshot is the state of the network at one instant. Services are by their
// names, and switches and TEDs by their nodes'.
type Snapshot struct {
	Services map[string]Service        `json:"services"`
	Switches map[string][]CrossConnect `json:"switches"`
	Alarms   []Alarm                   `json:"alarms"`
	TEDLinks map[string]int            `json:"ted_links"`
}

// Service is the state of a service.
type Service struct {
	State    string     `json:"state"`
	Reason   string     `json:"reason"`
	From     string     `json:"from"`
	FromPort gmpls.Port `json:"from_port"`
	To       string     `json:"to"`
	ToPort   gmpls.Port `json:"to_port"`
	// Setup is zero until the service has been up.
	Setup   Time   `json:"setup_ms"`
	Outages []Time `json:"outages_ms"`
	// Route names the links, and Path the nodes, of the route that it holds.
	Route   []string `json:"route"`
	Path    []string `json:"-"`
	Channel string   `json:"channel"`
	// Unprotected is set while it lacks the protection that it asked for.
	Unprotected bool     `json:"unprotected"`
	Spare       []Spare  `json:"spare"`
	History     []Memory `json:"history"`
}

// Spare is a route that a service has, and is not using.
type Spare struct {
	Role    string   `json:"role"`
	Route   []string `json:"route"`
	Path    []string `json:"-"`
	Channel string   `json:"channel"`
	Failed  bool     `json:"failed"`
}

// Memory is something that the head-end remembers of a service.
type Memory struct {
	At   Time   `json:"ms"`
	Text string `json:"text"`
	Took Time   `json:"took_ms,omitzero"`
}

// WorstOutage returns the longest outage, or zero.
func (s Service) WorstOutage() Time {
	var worst Time
	for _, outage := range s.Outages {
		worst = max(worst, outage)
	}
	return worst
}

// CrossConnect runs one way through a switch.
type CrossConnect struct {
	In  End `json:"in"`
	Out End `json:"out"`
}

// End is one side of a cross-connect.
type End struct {
	Port gmpls.Port `json:"port"`
	// MHz has the edges of the spectrum, on a WDM line.
	MHz [2]gmpls.Frequency `json:"mhz,omitzero"`
	// Slots are those of a TDM line, and TU the L and M of a low-order container.
	Slots []int    `json:"slots,omitempty"`
	TU    [2]uint8 `json:"tu,omitzero"`
}

// CrossConnects puts a switch's table into the report's form.
func CrossConnects(installed []gmpls.CrossConnect) []CrossConnect {
	end := func(e gmpls.Endpoint) End {
		r := e.Resource
		return End{e.Port, [2]gmpls.Frequency{r.Spectrum.Low, r.Spectrum.High}, slices.Collect(r.Slots.All()), [2]uint8{r.Tributary.L, r.Tributary.M}}
	}
	table := make([]CrossConnect, len(installed))
	for i, x := range installed {
		table[i] = CrossConnect{end(x.In), end(x.Out)}
	}
	return table
}

// Alarm is a fault that stands at a node.
type Alarm struct {
	Node      string     `json:"node"`
	Kind      string     `json:"kind"`
	Link      string     `json:"link,omitempty"`
	Port      gmpls.Port `json:"port,omitempty"`
	Neighbour string     `json:"neighbour,omitempty"`
	Text      string     `json:"text"`
}

// Cut is what became of the services when one link was cut.
type Cut struct {
	Link string `json:"link"`
	// Hit counts those whose signal was interrupted. Each was then restored, or
	// lost until the repair.
	Hit          int      `json:"hit"`
	Restored     int      `json:"restored"`
	Lost         int      `json:"lost"`
	LostServices []string `json:"lost_services"`
	Outages
}

// Outages sums up those of the restored services, each at its worse receiver.
type Outages struct {
	MedianOutage Time `json:"median_outage_ms"`
	WorstOutage  Time `json:"worst_outage_ms"`
}

// SumUp returns the median and the worst of some outages.
func SumUp(outages []Time) Outages {
	if len(outages) == 0 {
		return Outages{}
	}
	sorted := slices.Sorted(slices.Values(outages))
	return Outages{sorted[len(sorted)/2], sorted[len(sorted)-1]}
}

// Recovery is how the services fared over all the cuts, and what that cost.
type Recovery struct {
	Outages
	// WorkingHops and SpareHops count a channel on a link as one, before the
	// first cut. One that several services share counts once.
	WorkingHops int `json:"working_channel_hops"`
	SpareHops   int `json:"spare_channel_hops"`
}
