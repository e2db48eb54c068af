package filekeys

import (
	"cmp"
	"math"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/internal/document"
)

// SRLG reads the number of a shared risk.
var SRLG = document.Whole[gmpls.SRLG](0, math.MaxUint32)

// Frequency reads one in THz.
func Frequency(v *document.Value) (gmpls.Frequency, error) {
	thz, err := document.Number(100, 400, document.Units{"thz": 1, "ghz": 1e-3, "mhz": 1e-6})(v)
	return gmpls.FromTHz(thz), err
}

// Width reads the width of a slot in GHz.
func Width(v *document.Value) (gmpls.Frequency, error) {
	ghz, err := document.Number(1, 100_000, document.Units{"thz": 1e3, "ghz": 1, "mhz": 1e-3})(v)
	return gmpls.FromTHz(ghz / 1000), err
}

func readRate(v *document.Value) (gmpls.BitRate, error) {
	gbps, err := document.Number(0.001, 1e6, document.Units{"t": 1e3, "tbps": 1e3, "g": 1, "gbps": 1, "mbps": 1e-3})(v)
	return gmpls.FromGbps(gbps), err
}

func readSpectrum(v *document.Value) (gmpls.Spectrum, error) {
	edges, err := document.ListOf(Frequency)(v)
	switch {
	case err != nil:
		return gmpls.Spectrum{}, err
	case len(edges) != 2 || edges[0] >= edges[1]:
		return gmpls.Spectrum{}, v.Errorf("each range is its lower and its upper edge in THz, as in [[191.3, 191.5]]")
	}
	return gmpls.Spectrum{Low: edges[0], High: edges[1]}, nil
}

func readColours(v *document.Value) (colours gmpls.Colours, err error) {
	bits, err := document.ListOf(document.Whole(0, 31))(v)
	if err != nil {
		return 0, err
	}
	for _, bit := range bits {
		colours |= 1 << bit
	}
	return colours, nil
}

// either reads one of two words, and reports whether it is the second.
func either(usual, other string) func(*document.Value) (bool, error) {
	return func(v *document.Value) (bool, error) {
		word, err := document.Keyword([]string{usual, other})(v)
		return word == other, err
	}
}

// choice reads one of the values, or the word for the zero value if there is one.
func choice[T ~string](zero string, values ...T) func(*document.Value) (T, error) {
	var words []string
	if zero != "" {
		words = append(words, zero)
	}
	for _, value := range values {
		words = append(words, string(value))
	}
	return func(v *document.Value) (T, error) {
		word, err := document.Keyword(words)(v)
		if word == zero {
			word = ""
		}
		return T(word), err
	}
}

// orZero lets an explicit null take back a default, or an earlier setting.
func orZero[T any](read func(*document.Value) (T, error)) func(*document.Value) (T, error) {
	return func(v *document.Value) (zero T, _ error) {
		if v.IsNull() {
			return zero, nil
		}
		return read(v)
	}
}

// listOf reads an empty list as nil, so that it equals one that was left out.
func listOf[T any](read func(*document.Value) (T, error)) func(*document.Value) ([]T, error) {
	return func(v *document.Value) ([]T, error) {
		items, err := document.ListOf(read)(v)
		return append([]T(nil), items...), err
	}
}

// setOf reads a list whose order and repeats mean nothing.
func setOf[T cmp.Ordered](read func(*document.Value) (T, error)) func(*document.Value) ([]T, error) {
	return func(v *document.Value) ([]T, error) {
		items, err := listOf(read)(v)
		slices.Sort(items)
		return slices.Compact(items), err
	}
}
