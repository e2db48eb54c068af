package labfile

import "github.com/gmplsd/gmplsd/internal/textfile"

// These limits keep the memory for reading a file in bounds. Each is far beyond
// what the lab can run.
const maxNodes, maxPorts, maxSteps = 100_000, 250_000, 500_000

func (r *reader) checkSize(at textfile.Position) error {
	switch {
	case len(r.Nodes) > maxNodes:
		return at.Errorf("the network has more than %d nodes", maxNodes)
	case r.portCount > maxPorts:
		return at.Errorf("the network has more than %d fibre pairs", maxPorts)
	case len(r.Steps) > maxSteps:
		return at.Errorf("the file has more than %d steps", maxSteps)
	}
	return nil
}

func (r *reader) applySettings(s *linkSettings, link *Link, at textfile.Position) error {
	r.portCount += s.fibres - len(link.Ports)
	if err := r.checkSize(at); err != nil {
		return err
	}
	return s.apply(link, at)
}
