package technology

import "github.com/gmplsd/gmplsd/gmpls"

// Tuning is what a client's laser must be set to for a label. Two labels with
// the same Tuning can carry the light of one laser, even on different grids.
// The zero Tuning is that of a signal which has no frequency.
type Tuning struct {
	Centre gmpls.Frequency `json:"mhz"`
	// Mode is the width of the transceiver's mode, if a rate has chosen one.
	Mode gmpls.Frequency `json:"mode-mhz,omitzero"`
}

// TuningOf returns the Tuning of traffic on a label.
func TuningOf(t Traffic, label gmpls.Label) Tuning {
	light, ok := t.(interface {
		Spectrum(gmpls.Label) (gmpls.Spectrum, bool)
	})
	if !ok || label == "" {
		return Tuning{}
	}
	spectrum, _ := light.Spectrum(label)
	if _, inMode := t.(Limited); inMode {
		return Tuning{spectrum.Centre(), spectrum.Width()}
	}
	return Tuning{Centre: spectrum.Centre()}
}

func (t Tuning) String() string {
	if t.Mode == 0 {
		return t.Centre.String()
	}
	return t.Centre.String() + " / " + t.Mode.String()
}
