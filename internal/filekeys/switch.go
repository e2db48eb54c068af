package filekeys

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology/wdm"
	"github.com/gmplsd/gmplsd/internal/document"
	"github.com/gmplsd/gmplsd/internal/suggest"
	"github.com/gmplsd/gmplsd/internal/textfile"
)

// PerKM is the time that light takes over a kilometre of fibre.
const PerKM = 5 * time.Microsecond

// KM reads a length, up to more than twice round the Earth.
var KM = document.Number(0, 100_000, document.Units{"km": 1, "m": 0.001})

// Delay returns the time that light takes over a length of fibre.
func Delay(km float64) time.Duration { return time.Duration(math.Round(km * float64(PerKM))) }

// Modes reads what transceivers can do.
var Modes = listOf(readMode)

func readMode(v *document.Value) (mode wdm.Mode, err error) {
	var km float64
	err = v.Mapping("a mode", document.Keys{
		"gbps":     document.Into(&mode.Rate, readRate),
		"ghz":      document.Into(&mode.Width, Width),
		"reach-km": document.Into(&km, KM),
	})
	if err = cmp.Or(err, v.Require("a mode", "gbps", "ghz", "reach-km")); err != nil {
		return mode, err
	}
	mode.Reach = Delay(km)
	if err := mode.Validate(); err != nil {
		return mode, v.Errorf("%v", err)
	}
	return mode, nil
}

// Ports are those of one switch.
type Ports struct {
	Node string
	// Clients is the number of client ports, or zero for no limit.
	Clients int
	// Lines has the ports that each name stands for: a link's all, a port's itself.
	Lines map[string][]gmpls.Port
}

// AddLink makes a link and its ports known.
func (p *Ports) AddLink(name string, ports ...gmpls.Port) {
	if p.Lines == nil {
		p.Lines = map[string][]gmpls.Port{}
	}
	if p.Lines[name] == nil {
		p.Lines[name] = ports
	}
	for _, port := range ports {
		p.Lines[string(port)] = []gmpls.Port{port}
	}
}

// Limits reads what the ports cannot do.
func (p *Ports) Limits(v *document.Value) ([]gmpls.PortLimit, error) { return listOf(p.limit)(v) }

func (p *Ports) limit(v *document.Value) (limit gmpls.PortLimit, err error) {
	err = v.Mapping("a port limit", document.Keys{
		"ports":      document.Into(&limit.Ports, p.list),
		"reaches":    document.Into(&limit.Reaches, p.list),
		"passes":     document.Into(&limit.Passes, listOf(readSpectrum)),
		"contending": document.Into(&limit.Contending, document.Bool),
	})
	switch {
	case err != nil:
	case len(limit.Ports) == 0:
		err = v.Errorf(`a port limit needs "ports"`)
	case len(limit.Reaches)+len(limit.Passes) == 0 && !limit.Contending:
		err = v.Errorf("the port limit limits nothing: give reaches, passes or contending")
	case limit.Contending && len(limit.Ports) < 2:
		err = v.Errorf("contending needs at least two ports")
	}
	return limit, err
}

func (p *Ports) list(v *document.Value) ([]gmpls.Port, error) {
	groups, err := document.ListOf(p.named)(v)
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(groups...)))), err
}

func (p *Ports) named(v *document.Value) ([]gmpls.Port, error) {
	name, err := document.Name(v)
	if err != nil || p.Lines[name] != nil {
		return p.Lines[name], err
	}
	if client, err := gmpls.ParseClientPort(name); err == nil {
		return []gmpls.Port{client.Port()}, CheckClientPort(v, p.Node, p.Clients, client)
	}
	return nil, v.Errorf("%s has no port %s%s", p.Node, textfile.Quote(name), suggest.Hint(name, slices.Sorted(maps.Keys(p.Lines))))
}
