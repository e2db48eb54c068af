package device

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/gmplsd/gmplsd/gmpls"
)

// widestSlice is the most that is taken for a slice of a scan, and not a channel.
const widestSlice = 12500 * gmpls.MHz

// ChannelModel is a Model whose monitors may measure the spectrum in other
// pieces than its channels.
type ChannelModel interface {
	// Watching returns a copy of the model that gives the power of these channels,
	// by SumSlices, wherever a monitor covers them.
	Watching(channels []gmpls.Spectrum) Model
}

// watching returns the model for the watched channels, and those of some inputs.
func watching(model Model, channels []gmpls.Spectrum, inputs []gmpls.Endpoint) Model {
	channels = slices.Clone(channels)
	for _, input := range inputs {
		if !input.Resource.Spectrum.IsZero() {
			channels = append(channels, input.Resource.Spectrum)
		}
	}
	slices.SortFunc(channels, compareSpectra)
	if m, ok := model.(ChannelModel); ok {
		return m.Watching(slices.Compact(channels))
	}
	return model
}

func (c *combination) Watching(channels []gmpls.Spectrum) Model {
	all := &combination{slices.Clone(c.models), c.layout}
	for i, model := range c.models {
		if m, ok := model.(ChannelModel); ok {
			all.models[i] = m.Watching(channels)
		}
	}
	return all
}

func compareSpectra(a, b gmpls.Spectrum) int {
	return cmp.Or(cmp.Compare(a.Centre(), b.Centre()), cmp.Compare(a.Low, b.Low))
}

// SumSlices takes the scan of one monitor, and returns it by channels. Each
// channel that the scan does not list with its own edges gets the power of the
// pieces centred in it, or else of the piece that holds its centre. Slices are
// then left out, since each has too little of a channel's power to be judged.
func SumSlices(scan []Level, channels []gmpls.Spectrum) (levels []Level) {
	spectrum := func(i int) gmpls.Spectrum { return scan[i].At.Resource.Spectrum }
	scan = slices.Clone(scan)
	slices.SortFunc(scan, func(a, b Level) int { return compareSpectra(a.At.Resource.Spectrum, b.At.Resource.Spectrum) })
	watched, listed := map[gmpls.Spectrum]bool{}, map[gmpls.Spectrum]bool{}
	for _, channel := range channels {
		watched[channel] = true
	}
	for i, level := range scan {
		if listed[spectrum(i)] = true; watched[spectrum(i)] || spectrum(i).Width() > widestSlice {
			levels = append(levels, level)
		}
	}
	for _, channel := range channels {
		if listed[channel] {
			continue
		}
		from := sort.Search(len(scan), func(i int) bool { return spectrum(i).Centre() >= channel.Low })
		to := sort.Search(len(scan), func(i int) bool { return spectrum(i).Centre() >= channel.High })
		pieces := slices.Clone(scan[from:to])
		for i := max(from-1, 0); len(pieces) == 0 && i < min(to+1, len(scan)); i++ {
			if spectrum(i).Low <= channel.Centre() && channel.Centre() < spectrum(i).High {
				pieces = append(pieces, scan[i])
			}
		}
		// A piece with the very edges of another channel is that channel's light.
		pieces = slices.DeleteFunc(pieces, func(piece Level) bool { return watched[piece.At.Resource.Spectrum] })
		if len(pieces) > 0 {
			sum := pieces[0]
			sum.At.Resource.Spectrum = channel
			for _, piece := range pieces[1:] {
				sum.DBm = addPowers(sum.DBm, piece.DBm)
			}
			levels = append(levels, sum)
		}
	}
	return levels
}

// addPowers takes a reading at or below the lowest power for no light at all.
func addPowers(a, b float64) float64 {
	if min(a, b) <= lowestPower {
		return max(a, b)
	}
	return 10 * math.Log10(math.Pow(10, a/10)+math.Pow(10, b/10))
}
