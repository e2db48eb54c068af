package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/gmplsd/gmplsd/internal/lab/labfile"
	"github.com/gmplsd/gmplsd/internal/lab/study"
	"github.com/gmplsd/gmplsd/internal/lab/text"
	"github.com/gmplsd/gmplsd/internal/textfile"
)

type studyFlags struct {
	plan              study.Plan
	loads             []float64
	routing, services []string
	csv, svg          output
}

func newStudy() *cobra.Command {
	f := studyFlags{
		csv: output{flag: "csv", kind: "a study's table", start: study.CSVStart},
		svg: output{flag: "svg", kind: "a study's plot", start: study.SVGStart},
	}
	cmd := &cobra.Command{
		Use:   "study FILE",
		Short: "Offer random traffic at several loads, and measure blocking",
		Long: `Offer Poisson traffic to the controllers of a lab or topology file, at several
loads and with each routing policy, and measure the share that is blocked.`,
		Example: `  gmplslab study nobel-eu.txt --csv blocking.csv --svg blocking.svg
  gmplslab study flexible.yaml --loads 200,250,300 --service 'gbps: 100' --service 'gbps: 400'`,
		Args: oneFile,
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	flags := cmd.Flags()
	flags.Float64SliceVar(&f.loads, "loads", nil, "offer these loads in `ERLANG`, for the whole network (default five, found by filling it)")
	flags.Lookup("loads").DefValue = ""
	flags.StringSliceVar(&f.routing, "routing", []string{string(study.Shortest), string(study.LeastBlocking)}, "compare these `POLICIES`")
	flags.StringArrayVar(&f.services, "service", nil,
		"request a service with these `KEYS`, from "+strings.Join(study.ServiceKeys(), ", ")+"; repeat it for a mix (default to suit the lines)")
	flags.BoolVar(&f.plan.Demands, "demands", false, "draw each request's ends from the file's demands, and not from all pairs of nodes")
	flags.IntVar(&f.plan.Requests, "requests", 0, "count `N` requests for each point (default ten times the load, and at least 5000)")
	flags.Uint64Var(&f.plan.Seed, "seed", 1, "seed the traffic with `N`")
	flags.StringVar(&f.csv.path, "csv", "", "write the table to `FILE`")
	flags.StringVar(&f.svg.path, "svg", "", "write a plot to `FILE`")
	return cmd
}

func (f *studyFlags) run(cmd *cobra.Command, file string) error {
	if err := cmp.Or(checkApart("--csv and --svg", f.csv.path, f.svg.path), f.csv.check(), f.svg.check()); err != nil {
		return err
	}
	l, err := load(cmd, file, labfile.Options{})
	if err != nil {
		return err
	}
	result, err := f.measure(l)
	if errors.Is(err, study.ErrBroken) {
		fmt.Fprintln(cmd.ErrOrStderr(), textfile.Printable(file+": "+err.Error()))
		return errFailed
	} else if err != nil {
		return err
	}
	for _, warning := range result.Warnings {
		fmt.Fprintln(cmd.ErrOrStderr(), textfile.Printable(file+": warning: "+warning))
	}
	network := strings.TrimSuffix(filepath.Base(file), filepath.Ext(file))
	return errors.Join(text.Study(cmd.OutOrStdout(), l, result),
		f.csv.write(func(w io.Writer) error { return result.WriteCSV(w, network) }),
		f.svg.write(func(w io.Writer) error { return result.WriteSVG(w, network) }))
}

func (f *studyFlags) measure(l *labfile.Lab) (*study.Result, error) {
	plan := f.plan
	for _, load := range f.loads {
		plan.Loads = append(plan.Loads, study.Erlang(load))
	}
	for _, policy := range f.routing {
		plan.Policies = append(plan.Policies, study.Policy(strings.ToLower(strings.TrimSpace(policy))))
	}
	for _, keys := range f.services {
		s, err := study.ParseService(l, textfile.File{Name: "--service", Text: keys})
		if err != nil {
			return nil, err
		}
		plan.Services = append(plan.Services, s)
	}
	var finish func()
	plan.Progress, finish = showProgress()
	defer finish()
	return study.Run(l, plan)
}
