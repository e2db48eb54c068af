package chaos

import (
	"fmt"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/internal/lab/labfile"
	"github.com/gmplsd/gmplsd/internal/node"
)

// family has, for each size of one type of signal, the options that order it.
type family [][]string

// compound are signals that no technology lists, as there are too many.
var compound = []gmpls.SignalType{"vc-4-3v", "vc-12-5v", "sts-1-3v", "2xvc-4", "odu1-2v", "2xodu0"}

// size is a way to say how large a signal is.
type size struct {
	option string
	gmpls.Signal
}

func sizes(lab *labfile.Lab) []size {
	all := []size{{}}
	for _, channels := range []int{2, 3} {
		all = append(all, size{fmt.Sprint("channels: ", channels), gmpls.Signal{Channels: channels}})
	}
	for _, mhz := range []gmpls.Frequency{37_500, 75_000, 100_000} {
		all = append(all, size{fmt.Sprint("ghz: ", float64(mhz)/1000), gmpls.Signal{Width: mhz}})
	}
	rates := []gmpls.BitRate{2_500, 6_000}
	for _, mode := range lab.Modes {
		rates = append(rates, mode.Rate)
	}
	for _, mbps := range rates {
		all = append(all, size{fmt.Sprint("gbps: ", float64(mbps)/1000), gmpls.Signal{Rate: mbps}})
	}
	return all
}

// carried returns the signals that fit some empty line of the network.
func carried(lab *labfile.Lab) (families []family) {
	technologies := node.TechnologiesWith(lab.Modes)
	fits := func(t technology.Traffic) bool {
		return slices.ContainsFunc(lab.Links, func(link *labfile.Link) bool {
			_, size := t.Room(link.Line.Advertise(slices.Values([]technology.Use{})), 0)
			return size > 0
		})
	}
	for _, name := range slices.Concat(technologies.Signals(), compound) {
		var f family
		for _, s := range sizes(lab) {
			s.Type = name
			if forms, err := technologies.Traffic(s.Signal); err == nil && slices.ContainsFunc(forms, fits) {
				f = append(f, []string{"signal: " + quoted(string(name)), s.option})
			}
		}
		if f != nil {
			families = append(families, f)
		}
	}
	return families
}
