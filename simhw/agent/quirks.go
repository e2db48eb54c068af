package agent

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc/codes"

	"github.com/gmplsd/gmplsd/gmpls"
)

// Quirks are the ways in which a real device may be slow, poorly metered or
// particular. The zero value has none. A *Quirks is a flag.Value.
type Quirks struct {
	// SetTime is how long each Set blocks. Sets are taken one at a time.
	SetTime time.Duration
	// StartTime is how long after an outage the device has configuration and no state.
	StartTime time.Duration

	// Target and Origin must be in each request that has paths.
	Target, Origin string
	// ModuleNames has each path begin with the name of its module.
	ModuleNames bool
	// Encodings, if any, are the only ones.
	Encodings []gnmi.Encoding
	// RefusesOnChange is the code with which ON_CHANGE is refused.
	RefusesOnChange codes.Code
	// SilentOnChange accepts ON_CHANGE, and sends nothing after the sync_response.
	SilentOnChange bool
	// NoSubscribe and NoReplace leave that call, and that operation, unimplemented.
	NoSubscribe, NoReplace bool
	// EmptyGet answers a Get that finds nothing with an update that has no value.
	EmptyGet bool
	// LeafByLeaf streams each leaf in a notification of its own, and Atomic the
	// channels of each monitor in an atomic one, with no deletes.
	LeafByLeaf, Atomic bool
	// Lacks are paths that are not implemented, and Omits those that have no data.
	// They may have wildcards, as in wavelength-router/.../state.
	Lacks, Omits []string

	// Guard is how far inside the configured edges a media channel's state has its own.
	Guard gmpls.Frequency
	// Slices is the width of the pieces in which the monitors report.
	Slices gmpls.Frequency
	// Taps has each monitor name its tap, and not the port that it watches.
	Taps bool
	// ListsOnlyLight has the monitors leave dark channels out.
	ListsOnlyLight bool
	// ZeroWhenDown gives a dark port 0 dBm, and the oper-status INACTIVE.
	ZeroWhenDown bool
}

// longestQuirk bounds the times.
const longestQuirk = time.Hour

// Set adds a quirk that is written as on a command line: taps, or set-time=2s.
func (q *Quirks) Set(text string) error {
	name, value, valued := strings.Cut(text, "=")
	flags := map[string]*bool{
		"module-names": &q.ModuleNames, "no-subscribe": &q.NoSubscribe, "no-replace": &q.NoReplace, "empty-get": &q.EmptyGet,
		"leaf-by-leaf": &q.LeafByLeaf, "atomic": &q.Atomic, "taps": &q.Taps, "lists-only-light": &q.ListsOnlyLight, "zero-when-down": &q.ZeroWhenDown,
		"silent-on-change": &q.SilentOnChange,
	}
	readers := map[string]func(string) error{
		"set-time": readTime(&q.SetTime), "start-time": readTime(&q.StartTime), "guard": readGHz(&q.Guard), "slices": readGHz(&q.Slices),
		"target": readText(&q.Target), "origin": readText(&q.Origin), "lacks": readPath(&q.Lacks), "omits": readPath(&q.Omits),
		"encoding": q.readEncoding, "refuses-on-change": q.readCode,
	}
	switch {
	case flags[name] != nil && valued:
		return fmt.Errorf("the quirk %s takes no value", name)
	case flags[name] != nil:
		*flags[name] = true
		return nil
	case readers[name] == nil:
		known := slices.AppendSeq(slices.Collect(maps.Keys(flags)), maps.Keys(readers))
		slices.Sort(known)
		return fmt.Errorf("there is no quirk %q (known: %s)", name, strings.Join(known, ", "))
	case value == "":
		return fmt.Errorf("the quirk %s needs a value, after =", name)
	}
	return cmp.Or(readers[name](value), q.check())
}

// String is empty, since a flag has no default quirks to show.
func (*Quirks) String() string { return "" }

// Type names the value of the flag.
func (*Quirks) Type() string { return "quirk" }

func (q *Quirks) check() error {
	switch {
	case min(q.SetTime, q.StartTime) < 0 || max(q.SetTime, q.StartTime) > longestQuirk:
		return fmt.Errorf("the time of a quirk must be between 0 and %v", longestQuirk)
	case q.Guard < 0 || q.Guard > 6*gmpls.GHz:
		return errors.New("a guard band must be between 0 and 6 GHz")
	case q.Slices != 0 && (q.Slices < gmpls.GHz || q.Slices > 50*gmpls.GHz):
		return errors.New("a slice must be between 1 and 50 GHz")
	case slices.ContainsFunc(q.Encodings, func(e gnmi.Encoding) bool { return !slices.Contains(encodings, e) }):
		return fmt.Errorf("an encoding must be one of %v", encodings)
	}
	return nil
}

func readTime(into *time.Duration) func(string) error {
	return func(text string) (err error) {
		*into, err = time.ParseDuration(text)
		return err
	}
}

func readGHz(into *gmpls.Frequency) func(string) error {
	return func(text string) error {
		ghz, err := strconv.ParseFloat(strings.TrimSuffix(strings.ToLower(text), "ghz"), 64)
		if inRange := ghz >= 0 && ghz < 1e6; err != nil || !inRange {
			return fmt.Errorf("%q is not a width in GHz", text)
		}
		*into = gmpls.FromTHz(ghz / 1000)
		return nil
	}
}

func readText(into *string) func(string) error {
	return func(text string) error {
		*into = text
		return nil
	}
}

func readPath(into *[]string) func(string) error {
	return func(text string) error {
		*into = append(*into, strings.Trim(text, "/"))
		return nil
	}
}

func (q *Quirks) readEncoding(text string) error {
	number, known := gnmi.Encoding_value[constantName(text)]
	if !known {
		return fmt.Errorf("an encoding must be one of %v", encodings)
	}
	q.Encodings = append(q.Encodings, gnmi.Encoding(number))
	return nil
}

func (q *Quirks) readCode(text string) error {
	if err := q.RefusesOnChange.UnmarshalJSON([]byte(strconv.Quote(constantName(text)))); err != nil || q.RefusesOnChange == codes.OK {
		return fmt.Errorf("%q is not a gRPC error code, such as unknown or invalid-argument", text)
	}
	return nil
}

func constantName(text string) string { return strings.ToUpper(strings.ReplaceAll(text, "-", "_")) }

// SetQuirks replaces the agent's quirks. Streams that are open carry on.
func (a *Agent) SetQuirks(quirks Quirks) error {
	if err := quirks.check(); err != nil {
		return err
	}
	a.quirks.Store(&quirks)
	a.announce()
	return nil
}
