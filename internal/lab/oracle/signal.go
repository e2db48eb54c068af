package oracle

import (
	"cmp"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/simhw"
)

// form is a way in which a signal can travel from end to end. The sizes are the
// standards', written down apart from the technologies that the controllers use.
// Where one is rounded it is rounded up, so that what fits here does fit.
type form interface {
	// suits reports whether the link has the right kind of line.
	suits(*link) bool
	// fits returns the positions that are free on a line. A signal keeps its
	// position from link to link, so where any label will do there is only position 0.
	fits(l *link, line simhw.Line, taken []gmpls.Resource) *big.Int
	// positionOf returns that of a resource which carries the signal in this form.
	positionOf(gmpls.Resource) (int, bool)
	reaches(delay time.Duration) bool
}

// forms returns none for a signal that the oracle has no model of.
func (q *search) forms() []form {
	switch signal := q.service.inForce.Signal; signal.Type {
	case "fibre":
		return []form{wholeFibre{}}
	case "waveband":
		width := gmpls.Frequency(signal.Channels) * 50 * gmpls.GHz
		return []form{slot{"dwdm-50", width, signal.Centre, 0}, slot{"dwdm-100", 2 * width, signal.Centre, 0}}
	case gmpls.OpticalChannel:
		return q.opticalChannels(signal)
	default:
		if f, ok := timeslotsOf(signal); ok {
			return []form{f}
		}
	}
	return nil
}

func (q *search) opticalChannels(signal gmpls.Signal) (forms []form) {
	if signal.Rate != 0 {
		for _, mode := range q.modes {
			if mode.Rate >= signal.Rate && !q.acrossAreas() {
				forms = append(forms, slot{"flexgrid", mode.Width, signal.Centre, mode.Reach})
			}
		}
		return forms
	}
	forms = []form{slot{"flexgrid", cmp.Or(signal.Width, 50*gmpls.GHz), signal.Centre, 0}}
	for _, grid := range []slot{{"dwdm-50", 50 * gmpls.GHz, signal.Centre, 0}, {"dwdm-100", 100 * gmpls.GHz, signal.Centre, 0}} {
		if signal.Width == 0 || signal.Width == grid.width {
			forms = append(forms, grid)
		}
	}
	return forms
}

// slot is some spectrum (ITU-T G.694.1). Its position counts steps from lowestEdge.
type slot struct {
	line string
	// centre and reach are zero for any.
	width, centre gmpls.Frequency
	reach         time.Duration
}

const (
	lowestEdge = 191 * gmpls.THz
	gridStep   = 6250 * gmpls.GHz / 1000
)

func (s slot) suits(l *link) bool { return l.Line.Spec().Name == s.line }

func (s slot) reaches(delay time.Duration) bool { return s.reach == 0 || delay <= s.reach }

func (s slot) positionOf(r gmpls.Resource) (int, bool) {
	return int((r.Spectrum.Low - lowestEdge) / gridStep), r.Spectrum.Width() == s.width && (s.centre == 0 || s.centre == r.Spectrum.Centre())
}

func (s slot) fits(_ *link, line simhw.Line, taken []gmpls.Resource) *big.Int {
	free := new(big.Int)
	for low := line.Extent.Low; low+s.width <= line.Extent.High; low += cmp.Or(line.Raster, gridStep) {
		r := gmpls.Resource{Spectrum: gmpls.Spectrum{Low: low, High: low + s.width}}
		if position, wanted := s.positionOf(r); wanted && !slices.ContainsFunc(taken, r.Overlaps) && !slices.ContainsFunc(line.Reserved, r.Spectrum.Overlaps) {
			free.SetBit(free, position, 1)
		}
	}
	return free
}

// anyLabel is a part of the forms whose label may change at each node.
type anyLabel struct{}

func (anyLabel) reaches(time.Duration) bool            { return true }
func (anyLabel) positionOf(gmpls.Resource) (int, bool) { return 0, true }

func positionIf(fits bool) *big.Int {
	if fits {
		return big.NewInt(1)
	}
	return new(big.Int)
}

type wholeFibre struct{ anyLabel }

func (wholeFibre) suits(l *link) bool { return l.Line.Spec().Name == "fibre" }

func (wholeFibre) fits(_ *link, _ simhw.Line, taken []gmpls.Resource) *big.Int {
	return positionIf(len(taken) == 0)
}

// timeslots is so many members of a SONET/SDH or an OTN signal.
type timeslots struct {
	anyLabel
	members int
	// size gives the slots of one member on a kind of line, or zero if it has no place there.
	size func(line string) int
	// aligned members take neighbouring slots, from a multiple of their size (ITU-T G.707 §7.1).
	aligned bool
}

func (t timeslots) suits(l *link) bool { return t.size(l.Line.Spec().Name) > 0 }

func (t timeslots) fits(l *link, line simhw.Line, taken []gmpls.Resource) *big.Int {
	size, block := t.size(l.Line.Spec().Name), 1
	if t.aligned {
		block = size
	}
	free := 0
	for first := 1; first+block-1 <= line.Slots; first += block {
		if !slices.ContainsFunc(taken, gmpls.Resource{Slots: gmpls.SlotRange(first, block)}.Overlaps) {
			free += block
		}
	}
	return positionIf(free >= t.members*size)
}

// compound matches a signal with its multiplier and its virtual concatenation, as in 5xvc-4-13v.
var compound = regexp.MustCompile(`^(?:(\d+)x)?(.+?)(?:-(\d+)v)?$`)

// sonetSlots has the STS-1s of each container. One of low order is given a whole slot.
var sonetSlots = map[string]int{
	"vc-11": 1, "vc-12": 1, "vc-2": 1, "vc-3": 1, "vc-4": 3, "vc-4-4c": 12, "vc-4-16c": 48, "vc-4-64c": 192, "vc-4-256c": 768,
	"vt1.5": 1, "vt2": 1, "vt6": 1, "sts-1": 1, "sts-3c": 3, "sts-12c": 12, "sts-48c": 48, "sts-192c": 192, "sts-768c": 768,
}

// oduSlots has the 1.25G slots of each ODU on each line (ITU-T G.709 §19).
var oduSlots = map[string]map[string]int{
	"odu0":  {"otu1": 1, "otu2": 1, "otu3": 1, "otu4": 1},
	"odu1":  {"otu1": 2, "otu2": 2, "otu3": 2, "otu4": 2, "otu2-2.5g": 2, "otu3-2.5g": 2},
	"odu2":  {"otu2": 8, "otu3": 8, "otu4": 8, "otu2-2.5g": 8, "otu3-2.5g": 8},
	"odu2e": {"otu3": 9, "otu4": 8},
	"odu3":  {"otu3": 32, "otu4": 31, "otu3-2.5g": 32},
	"odu4":  {"otu4": 80},
}

// flexSlotRate is a little less than the slowest tributary slot carries.
const flexSlotRate gmpls.BitRate = 1245

func timeslotsOf(signal gmpls.Signal) (timeslots, bool) {
	parts := compound.FindStringSubmatch(string(signal.Type))
	if parts == nil {
		return timeslots{}, false
	}
	count := func(digits string) int {
		n, _ := strconv.Atoi(digits) // None is one.
		return max(n, 1)
	}
	t, container := timeslots{members: count(parts[1]) * count(parts[3])}, parts[2]
	switch {
	case sonetSlots[container] > 0:
		t.aligned, t.size = true, func(line string) int {
			if strings.HasPrefix(line, "stm-") || strings.HasPrefix(line, "oc-") {
				return sonetSlots[container]
			}
			return 0
		}
	case oduSlots[container] != nil:
		t.size = func(line string) int { return oduSlots[container][line] }
	case strings.HasPrefix(container, "oduflex"):
		slots := int(signal.Rate/flexSlotRate) + 1
		t.size = func(line string) int { return map[string]int{"otu2": slots, "otu3": slots, "otu4": slots}[line] }
	}
	return t, t.size != nil
}
