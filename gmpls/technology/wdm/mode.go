package wdm

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
)

// Mode is one way in which a transceiver can work on the flexible grid.
type Mode struct {
	Rate gmpls.BitRate
	// Width is that of its slot, with any guard band.
	Width gmpls.Frequency
	// Reach is the longest route, as the time that light takes over it.
	Reach time.Duration
}

// Validate says what is wrong with the mode, if anything.
func (m Mode) Validate() error {
	switch {
	case m.Rate <= 0:
		return fmt.Errorf("a mode needs a rate above zero, not %v", m.Rate)
	case m.Reach <= 0:
		return fmt.Errorf("the mode for %v needs a reach above zero", m.Rate)
	}
	if _, err := slotOf(m.Width); err != nil {
		return fmt.Errorf("the mode for %v has no slot: %w", m.Rate, err)
	}
	return nil
}

// limited is a frequency slot in a mode.
type limited struct {
	channel
	reach time.Duration
}

func (l limited) Reach() time.Duration { return l.reach }

// usefulModes returns the modes that carry the rate, narrowest first. Each
// reaches further than the one before, or it would be of no use.
func (t Technology) usefulModes(rate gmpls.BitRate) ([]Mode, error) {
	if len(t.Modes) == 0 {
		return nil, errors.New("a rate chooses a transceiver mode, and no modes are configured")
	}
	modes, fastest := make([]Mode, 0, len(t.Modes)), gmpls.BitRate(0)
	for _, m := range t.Modes {
		if err := m.Validate(); err != nil {
			return nil, err
		}
		if fastest = max(fastest, m.Rate); m.Rate >= rate {
			modes = append(modes, m)
		}
	}
	if len(modes) == 0 {
		return nil, fmt.Errorf("no transceiver mode carries %v: the fastest carries %v", rate, fastest)
	}
	slices.SortFunc(modes, func(a, b Mode) int { return cmp.Or(cmp.Compare(a.Width, b.Width), cmp.Compare(b.Reach, a.Reach)) })
	useful := modes[:1]
	for _, m := range modes[1:] {
		if m.Reach > useful[len(useful)-1].Reach {
			useful = append(useful, m)
		}
	}
	return useful, nil
}

// inModes returns a signal with a rate as a slot in each useful mode.
func (t Technology) inModes(signal gmpls.Signal) ([]technology.Traffic, error) {
	modes, err := t.usefulModes(signal.Rate)
	if err != nil {
		return nil, err
	}
	forms := make([]technology.Traffic, 0, len(modes))
	for _, m := range modes {
		if c, ok := centred(slot(m.Width/slotWidth), signal.Centre); ok {
			forms = append(forms, limited{c, m.Reach})
		}
	}
	if len(forms) == 0 {
		return nil, offGrid(slot(modes[0].Width/slotWidth), signal.Centre)
	}
	return forms, nil
}
