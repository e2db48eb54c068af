package wdm

import (
	"testing"

	"github.com/gmplsd/gmplsd/gmpls"
)

func TestSpectrumOfALabelOfAnotherWidth(t *testing.T) {
	const bottom = 191_325 * gmpls.GHz
	for name, c := range map[string]struct {
		asker     shape
		label     gmpls.Label
		low, high gmpls.Frequency
	}{
		"slot":       {slot(4), slot(6).label(2), bottom + slotWidth, bottom + 7*slotWidth},
		"waveband":   {wavelength{dwdm50}, waveband{dwdm50, 3}.label(1), bottom + 50*gmpls.GHz, bottom + 200*gmpls.GHz},
		"wavelength": {waveband{dwdm50, 3}, dwdm50.labels[0], bottom, bottom + 50*gmpls.GHz},
		"other grid": {asker: slot(4), label: dwdm50.labels[0]},
		"no label":   {asker: wavelength{dwdm50}},
	} {
		got, ok := channel{shape: c.asker}.Spectrum(c.label)
		if want := (gmpls.Spectrum{Low: c.low, High: c.high}); got != want || ok == want.IsZero() {
			t.Errorf("%s: got %v, %v; want %v", name, got, ok, want)
		}
	}
}
