// Command planted shows that chaos catches a broken product. It builds itself
// once with each patch in testdata laid over the source, runs the same seeds
// with and without the patch, and prints which checks failed only with it.
//
//	go run ./internal/lab/chaos/planted [-seeds N] [NAME...]
//
// It changes no file of the module. It exits with status 1 if a fault was not
// caught, and with 2 if it could not be tried.
package main

import (
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/gmplsd/gmplsd/internal/lab/chaos"
	"github.com/gmplsd/gmplsd/internal/textfile"
)

const (
	self  = "./internal/lab/chaos/planted"
	steps = 24
)

var errMissed = errors.New("a planted fault was not caught")

func main() {
	seeds := flag.Int("seeds", 60, "run the seeds from 1 to `N` for each fault")
	only := flag.String("network", "", "only run the seeds on the example network `NAME`, and print the failures as JSON")
	flag.Parse()
	debug.SetGCPercent(chaos.GCPercent)
	var err error
	if *only != "" {
		err = printFailures(*only, *seeds)
	} else {
		err = tryPatches(os.Stdout, flag.Args(), *seeds)
	}
	if err == nil {
		return
	}
	if fmt.Fprintln(os.Stderr, "planted:", err); errors.Is(err, errMissed) {
		os.Exit(1)
	}
	os.Exit(2)
}

// failures has, for each seed that failed, the check that it failed first.
type failures map[uint64]string

func runSeeds(name string, seeds int) (failures, error) {
	file, err := textfile.Read("examples/chaos-" + name + ".yaml")
	if err != nil {
		return nil, err
	}
	network, err := chaos.NewNetwork(file)
	if err != nil {
		return nil, err
	}
	failed := failures{}
	found, _ := network.Run(chaos.Options{FirstSeed: 1, Seeds: seeds, Steps: steps})
	for _, f := range found {
		failed[f.Seed] = f.Kind
	}
	return failed, nil
}

func printFailures(network string, seeds int) error {
	failed, err := runSeeds(network, seeds)
	if err != nil {
		return err
	}
	return json.NewEncoder(os.Stdout).Encode(failed)
}

// tryPatches tries those that are named, or all.
func tryPatches(w io.Writer, names []string, seeds int) (missed error) {
	patches, err := readPatches(filepath.Join(self, "testdata"))
	if err != nil {
		return err
	}
	for _, name := range names {
		if !slices.ContainsFunc(patches, func(p patch) bool { return p.name == name }) {
			return fmt.Errorf("there is no patch %q in %s/testdata", name, self)
		}
	}
	const row = "%-34s %-8s %s\n"
	fmt.Fprintf(w, row, "Planted fault", "Network", fmt.Sprintf("Seeds of %d that fail only with it", seeds))
	unpatched := map[string]failures{}
	for _, p := range patches {
		if len(names) > 0 && !slices.Contains(names, p.name) {
			continue
		}
		if unpatched[p.network] == nil {
			if unpatched[p.network], err = runSeeds(p.network, seeds); err != nil {
				return err
			}
		}
		patched, err := p.run(seeds)
		if err != nil {
			return err
		}
		caught := describeCatch(unpatched[p.network], patched)
		if caught == "" {
			caught, missed = "NOT CAUGHT", errMissed
		}
		fmt.Fprintf(w, row, p.name, p.network, caught)
	}
	return missed
}

// describeCatch counts, by check, the seeds that only the patch made fail. It is empty if there are none.
func describeCatch(unpatched, patched failures) string {
	counts := map[string]int{}
	for seed, kind := range patched {
		if unpatched[seed] == "" {
			counts[kind]++
		}
	}
	var parts []string
	for _, kind := range slices.Sorted(maps.Keys(counts)) {
		parts = append(parts, fmt.Sprintf("%s %d", kind, counts[kind]))
	}
	return strings.Join(parts, ", ")
}

// run has the go command build and run this program with the patch in place.
func (p patch) run(seeds int) (failed failures, err error) {
	scratch, err := os.MkdirTemp("", "planted")
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(scratch)) }()
	overlay, err := p.writeOverlay(scratch)
	if err != nil {
		return nil, err
	}
	cmd := exec.Command("go", "run", "-overlay", overlay, self, "-seeds", fmt.Sprint(seeds), "-network", p.network)
	cmd.Stderr = os.Stderr
	output, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("running with patch %s: %w", p.name, err)
	}
	err = json.Unmarshal(output, &failed)
	return failed, err
}

// writeOverlay writes the patched files into a folder, and returns the path of the file that lists them.
func (p patch) writeOverlay(folder string) (string, error) {
	patched, err := p.apply(".")
	if err != nil {
		return "", err
	}
	overlay := struct{ Replace map[string]string }{map[string]string{}}
	for path, text := range patched {
		overlay.Replace[path] = filepath.Join(folder, fmt.Sprint(len(overlay.Replace), ".go"))
		if err := os.WriteFile(overlay.Replace[path], []byte(text), 0o600); err != nil {
			return "", err
		}
	}
	list, err := json.Marshal(overlay)
	if err != nil {
		return "", err
	}
	path := filepath.Join(folder, "overlay.json")
	return path, os.WriteFile(path, list, 0o600)
}
