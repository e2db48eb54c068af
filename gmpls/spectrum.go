package gmpls

import (
	"math"
	"strconv"
	"strings"
)

// Frequency is an optical frequency, or a width of spectrum, in megahertz.
type Frequency int64

// Units of frequency.
const (
	MHz Frequency = 1
	GHz           = 1000 * MHz
	THz           = 1000 * GHz
)

// FromTHz returns the frequency, to the nearest megahertz.
func FromTHz(thz float64) Frequency { return Frequency(math.Round(thz * float64(THz))) }

// THz returns the frequency in terahertz.
func (f Frequency) THz() float64 { return float64(f) / float64(THz) }

// String gives a frequency as 193.10 THz and a width as 50 GHz.
func (f Frequency) String() string {
	if f < 100*THz {
		return strconv.FormatFloat(float64(f)/float64(GHz), 'f', -1, 64) + " GHz"
	}
	whole, fraction, _ := strings.Cut(strconv.FormatFloat(f.THz(), 'f', -1, 64), ".")
	return whole + "." + fraction + "00"[min(len(fraction), 2):] + " THz"
}

// Spectrum is the range of frequencies between two edges.
type Spectrum struct{ Low, High Frequency }

// Centre returns the frequency halfway between the edges.
func (s Spectrum) Centre() Frequency { return s.Low + s.Width()/2 }

// Width returns the distance between the edges.
func (s Spectrum) Width() Frequency { return s.High - s.Low }

// IsZero reports whether s is no spectrum at all.
func (s Spectrum) IsZero() bool { return s == Spectrum{} }

// Overlaps reports whether the ranges share more than an edge.
func (s Spectrum) Overlaps(other Spectrum) bool { return s.Low < other.High && other.Low < s.High }

// Contains reports whether other lies wholly within s.
func (s Spectrum) Contains(other Spectrum) bool { return s.Low <= other.Low && other.High <= s.High }

// String gives the range as 193.10 THz / 50 GHz.
func (s Spectrum) String() string { return s.Centre().String() + " / " + s.Width().String() }
