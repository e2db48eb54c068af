// Package lab runs a lab file from start to finish in virtual time. A checked
// file goes in. Its steps are applied one by one, each once the network is
// quiet, and a report and a timeline come out.
package lab

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/timer"
	"github.com/gmplsd/gmplsd/internal/capture"
	"github.com/gmplsd/gmplsd/internal/lab/labfile"
	"github.com/gmplsd/gmplsd/internal/lab/network"
	"github.com/gmplsd/gmplsd/internal/lab/oracle"
	"github.com/gmplsd/gmplsd/internal/lab/report"
)

// epoch is when every run begins, so that a capture's times are the report's.
var epoch = time.Unix(0, 0).UTC()

// errRestless ends a run early, with the reason among the report's violations.
var errRestless = errors.New("the network does not get quiet")

// Options say how to run a lab.
type Options struct {
	Seed uint64
	// CutEach cuts and repairs each link in turn, after the file's steps.
	CutEach bool
	// Capture, if set, gets every control message as a pcap file.
	Capture io.Writer
	// RestingTimers saves a run the cost of asking that function.
	RestingTimers int
	// Progress, if set, hears after each step how much of the run is done.
	Progress func(stage string, done, total int)
}

// Result is what a run found.
type Result struct {
	Report   *report.Report
	Timeline []Episode
	// Converged is when the network was first quiet, and Elapsed when it was last.
	Converged, Elapsed report.Time
	// Expectations counts the expect steps, and Messages the control messages.
	Expectations, Messages int
	// Tally says how much the oracle checked, if any step has it check an invariant.
	Tally oracle.Tally
}

type runner struct {
	Result
	lab     *labfile.Lab
	options Options
	queue   *timer.Queue
	network *network.Network
	// patience is how long the network may take to get quiet.
	patience time.Duration
	// states has the state of each service in its last event.
	states map[*network.Service]string
	// told has what the timeline last said of each.
	told map[*network.Service]string
	// outages has that of each service that was restored after each tabulated cut.
	outages []report.Time
	// episode gathers the changes that follow a step, unless it is nil.
	episode *Episode
	// watcher is nil unless a step checks an invariant.
	watcher *watcher
	// hurried is set while the last action has not been waited out.
	hurried bool

	capture    *capture.Writer
	captureErr error
}

// Run runs a lab. A failed expectation or invariant is in the report, and is
// no error.
func Run(lab *labfile.Lab, options Options) (*Result, error) {
	var err error
	var captured *bufio.Writer
	r := newRunner(lab, options)
	if options.Capture != nil {
		captured = bufio.NewWriter(options.Capture)
		if r.capture, err = capture.NewWriter(captured); err != nil {
			return nil, err
		}
	}
	if err := r.run(); err != nil {
		return nil, err
	}
	if captured != nil {
		if err := cmp.Or(r.captureErr, captured.Flush()); err != nil {
			return nil, fmt.Errorf("writing the capture: %w", err)
		}
	}
	return &r.Result, nil
}

func newRunner(lab *labfile.Lab, options Options) *runner {
	if options.Progress == nil {
		options.Progress = func(string, int, int) {}
	}
	return &runner{
		Result: Result{Report: report.New(lab)}, lab: lab, options: options,
		queue: timer.NewQueue(epoch), states: map[*network.Service]string{}, told: map[*network.Service]string{},
	}
}

func (r *runner) run() error {
	defer r.reportPanic()
	err := r.start()
	if err == nil {
		err = r.steps()
	}
	if err == nil && r.options.CutEach {
		err = r.cutEach()
	}
	if err != nil && !errors.Is(err, errRestless) {
		return err
	}
	r.snapshot(labfile.End)
	r.Elapsed = r.now()
	for _, v := range r.network.Violations() {
		r.Report.Violations = append(r.Report.Violations,
			report.Violation{At: report.Time(v.At.Sub(epoch)), Node: v.Switch, Port: v.Port, Text: v.Text})
	}
	slices.SortStableFunc(r.Report.Violations, func(a, b report.Violation) int { return cmp.Compare(a.At, b.At) })
	return nil
}

func (r *runner) start() (err error) {
	r.network, err = network.New(r.lab, r.queue, network.Options{Seed: r.options.Seed, Observe: r.observe, Stopped: r.stopped, Tap: r.tap})
	if err != nil {
		return err
	}
	r.patience = r.network.Patience()
	err = r.settle("it started")
	r.Converged = r.now()
	r.startWatching()
	return err
}

func (r *runner) steps() error {
	for i, step := range r.lab.Steps {
		if err := r.step(step); err != nil {
			return fmt.Errorf("%v: %w", step.At, err)
		}
		r.options.Progress("steps", i+1, len(r.lab.Steps))
	}
	return nil
}

func (r *runner) step(step labfile.Step) error {
	switch action := step.Action.(type) {
	case labfile.Expect:
		err := r.holds(step.At.Line, action)
		r.expect(step.At.Line, action)
		return err
	case labfile.Snapshot:
		r.snapshot(action)
		return nil
	}
	if r.watcher != nil {
		r.watcher.line = step.At.Line
	}
	r.episode = &Episode{At: r.now(), Action: step.Action}
	if hurried, ok := step.Action.(labfile.Hurried); ok {
		r.episode.Action = hurried.Action
	}
	defer func() { r.Timeline, r.episode = append(r.Timeline, *r.episode), nil }()
	err := r.perform(step.Action, fmt.Sprintf("the step on line %d", step.At.Line))
	r.watch(step.At.Line)
	return err
}

// perform does something, and then runs the network until it is quiet,
// unless the action is hurried.
func (r *runner) perform(action labfile.Action, what string) error {
	_, r.hurried = action.(labfile.Hurried)
	switch a := action.(type) {
	case labfile.Note:
	case labfile.Wait:
		if err := r.advance(time.Duration(a)); err != nil {
			return err
		}
	case labfile.Hurried:
		if err := r.apply(a.Action); err != nil {
			return err
		}
		return r.advance(a.NextIn)
	default:
		if err := r.apply(action); err != nil {
			return err
		}
	}
	return r.settle(what)
}

func (r *runner) now() report.Time { return report.Time(r.queue.Elapsed()) }

func (r *runner) violate(v report.Violation) {
	v.At = r.now()
	r.Report.Violations = append(r.Report.Violations, v)
}

func (r *runner) tap(p gmpls.Packet) {
	r.Messages++
	r.watchPacket(p)
	if r.episode != nil {
		r.episode.Signalling.count(p)
	}
	if r.capture != nil && r.captureErr == nil {
		r.captureErr = r.capture.Write(r.queue.Now(), p)
	}
}
