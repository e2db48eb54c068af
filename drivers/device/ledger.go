package device

import (
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
)

// ledger is a file that stands in for the marks of a device that keeps none. It
// lists our cross-connects, so that a successor can remove those that no LSP claims.
// To lose it costs only that, so it is not synced, which would delay switchovers.
// The keys are a stored format: add to them, and change none.
type ledger struct {
	// The list counts only for the same node, on the same device.
	Owner   string `json:"owner"`
	Address string `json:"address"`
	Target  string `json:"target,omitempty"`
	// CrossConnects is sorted.
	CrossConnects []string `json:"cross-connects"`
}

func (d *Driver) ledgerOf(crossConnects []string) *ledger {
	return &ledger{Owner: d.options.Owner.text(), Address: d.options.Address, Target: d.options.Target, CrossConnects: crossConnects}
}

// readLedger takes up what a predecessor made.
func (d *Driver) readLedger() {
	if d.options.Ledger == "" {
		return
	}
	var found ledger
	text, err := os.ReadFile(d.options.Ledger)
	if err == nil {
		err = json.Unmarshal(text, &found)
	}
	switch own := d.ledgerOf(nil); {
	case errors.Is(err, fs.ErrNotExist):
	case err != nil:
		d.options.Logger.Warn("the list of unmarked cross-connects cannot be read, so any that no LSP claims will stay", "path", d.options.Ledger, "error", err)
	case found.Owner == own.Owner && found.Address == own.Address && found.Target == own.Target:
		slices.Sort(found.CrossConnects)
		d.ledger, d.inherited = &found, found.CrossConnects
	}
}

// inherits reports whether a predecessor has listed a cross-connect.
func (d *Driver) inherits(x gmpls.CrossConnect) bool {
	if len(d.inherited) == 0 {
		return false
	}
	_, listed := slices.BinarySearch(d.inherited, x.String())
	return listed
}

// needsLedger is true until the device has shown that it gives marks back.
func (s *session) needsLedger() bool {
	unmarked := false
	for _, c := range s.held.all {
		s.echoes = s.echoes || !c.Unmarked && !c.Blank
		unmarked = unmarked || c.title == ours && (c.Unmarked || c.Blank && c.Configured)
	}
	return unmarked || !s.echoes || s.layout.KeyedByInput
}

// writeLedger lists the claims. They are made as a commit is planned, so the file
// is ahead of the device.
func (s *session) writeLedger() {
	if s.options.Ledger == "" {
		return
	}
	if !s.needsLedger() {
		if s.ledger != nil && os.Remove(s.options.Ledger) == nil {
			s.ledger = nil
		}
		return
	}
	now := s.ledgerOf([]string{})
	for x := range s.claims {
		now.CrossConnects = append(now.CrossConnects, x.String())
	}
	slices.Sort(now.CrossConnects)
	// A daemon on the wrong switch has no claims, and must not spoil the right one's list.
	if s.ledger == nil && len(s.claims) == 0 || s.ledger != nil && slices.Equal(s.ledger.CrossConnects, now.CrossConnects) {
		return
	}
	s.ledger = now
	text, _ := json.MarshalIndent(now, "", " ") // It holds only strings.
	draft := s.options.Ledger + ".new"
	err := os.WriteFile(draft, text, 0o600)
	if err == nil {
		err = os.Rename(draft, s.options.Ledger)
	}
	if err != nil {
		s.options.Logger.Warn("the list of unmarked cross-connects cannot be written, so some may be left behind by a restart", "error", err)
	}
}
