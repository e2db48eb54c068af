package wdm

import (
	"fmt"
	"math"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
)

// A CWDM label's wavelength, in nanometres, is the anchor plus n channel
// spacings (RFC 6205 §3.3). So frequency falls as the position rises.
const (
	cwdmAnchor  = 1471
	cwdmSpacing = 20
)

// cwdmTolerance is how far an ordered frequency may be from a channel's, which
// is no round number. It allows for two decimal places of terahertz, and is too
// little to take a mistyped DWDM channel for CWDM.
const cwdmTolerance = 10 * gmpls.GHz

const lightSpeed = 299_792_458 // m/s

func nanometres(p technology.Position) int { return cwdmAnchor + (cwdm.firstN+int(p))*cwdmSpacing }

func frequencyOf(nm int) gmpls.Frequency {
	return gmpls.Frequency(math.Round(lightSpeed/float64(nm))) * gmpls.GHz
}

// nearestCWDM returns the channel nearest to f, and whether it is near enough.
func nearestCWDM(f, tolerance gmpls.Frequency) (technology.Position, bool) {
	var p technology.Position
	for p < cwdm.all().end-1 && f < cwdm.edge(p+1) {
		p++
	}
	nominal := frequencyOf(nanometres(p))
	return p, nominal-tolerance <= f && f <= nominal+tolerance
}

func overlappingCWDM(s gmpls.Spectrum) span {
	cells := cwdm.all()
	for cells.len() > 0 && cwdm.edge(cells.start+1) >= s.High {
		cells.start++
	}
	for cells.len() > 0 && cwdm.edge(cells.end-1) <= s.Low {
		cells.end--
	}
	return cells
}

func describeCWDM(p technology.Position) string {
	if !cwdm.all().has(p) {
		return fmt.Sprint(nanometres(p), " nm")
	}
	return fmt.Sprintf("%d nm (%.2f THz)", nanometres(p), frequencyOf(nanometres(p)).THz())
}
