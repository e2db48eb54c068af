package decode

import (
	"encoding/hex"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
)

// The grids and spacings of RFC 6205 §3.2 and §3.3, and of RFC 7699 §4.1.
const (
	gridDWDM, gridCWDM, gridFlexi = 1, 2, 3
	spacingCWDM, spacingFlexi     = 1, 5

	anchor      = 193100 * gmpls.GHz
	flexiCentre = 6250 * gmpls.MHz
	flexiWidth  = 12500 * gmpls.MHz
)

var dwdmSpacings = map[uint64]gmpls.Frequency{1: 100 * gmpls.GHz, 2: 50 * gmpls.GHz, 3: 25 * gmpls.GHz, 4: 12500 * gmpls.MHz}

// rawLabel matches a label as gmpls.Label prints it.
var rawLabel = regexp.MustCompile(`\b0x([0-9a-f]{8})+\b`)

// withMeanings writes what each label means beside it: to the circuit, or as a
// wavelength if that is nil. It stops at a quotation, which is the sender's own text.
func withMeanings(text string, circuit technology.Traffic) string {
	ours, _, _ := strings.Cut(text, `"`)
	return rawLabel.ReplaceAllStringFunc(ours, func(raw string) string {
		if meaning := meaningOf(raw[len("0x"):], circuit); meaning != "" {
			return raw + " (" + meaning + ")"
		}
		return raw
	}) + text[len(ours):]
}

func meaningOf(digits string, circuit technology.Traffic) string {
	if circuit == nil {
		return wavelength(digits)
	}
	label, _ := hex.DecodeString(digits)
	if _, fits := circuit.Position(gmpls.Label(label)); !fits {
		return ""
	}
	return circuit.Describe(gmpls.Label(label))
}

// wavelength reads a label in hexadecimal, or returns "" if it names no known
// grid. A capture does not say what kind of line a label is for, but MPLS, SDH
// and OTN labels leave the grid bits zero.
func wavelength(digits string) string {
	first, _ := strconv.ParseUint(digits[:8], 16, 32)
	grid, spacing, n := first>>29, first>>25&0xf, gmpls.Frequency(int16(first))
	var centre, width gmpls.Frequency
	switch single := len(digits) == 8; {
	case single && grid == gridCWDM && spacing == spacingCWDM && n >= -10 && n <= 7:
		return fmt.Sprintf("%d nm", 1471+20*int(n))
	case single && grid == gridDWDM:
		centre, width = anchor+n*dwdmSpacings[spacing], dwdmSpacings[spacing]
	case len(digits) == 16 && grid == gridFlexi && spacing == spacingFlexi:
		m, _ := strconv.ParseUint(digits[8:12], 16, 16)
		centre, width = anchor+n*flexiCentre, gmpls.Frequency(m)*flexiWidth
	}
	if width == 0 || centre < 100*gmpls.THz {
		return ""
	}
	return fmt.Sprintf("%v / %v", centre, width)
}
