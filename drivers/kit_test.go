package drivers_test

import (
	"fmt"
	"maps"
	"testing"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/drivers"
	"github.com/gmplsd/gmplsd/drivers/device"
	"github.com/gmplsd/gmplsd/drivers/sim"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/gmpls/technology/fibre"
	"github.com/gmplsd/gmplsd/gmpls/technology/otn"
	"github.com/gmplsd/gmplsd/gmpls/technology/sdh"
	"github.com/gmplsd/gmplsd/gmpls/technology/wdm"
	"github.com/gmplsd/gmplsd/simhw"
	"github.com/gmplsd/gmplsd/simhw/agent"
)

// kit is what the suite needs to know of a kind of switch.
type kit struct {
	lines  map[gmpls.Port]simhw.Line
	fabric gmpls.Fabric
	// adapter, if it has slots or spectrum, is the inner line of x1 and x2.
	adapter      simhw.Line
	unsupervised bool
	// at gives five ends that do not overlap on each side, east and west.
	at func(side gmpls.Port, n int) gmpls.Endpoint
	// refused has cross-connects that cannot be made, by a part of the reason.
	refused map[string]gmpls.CrossConnect
	// unmarked and unbridged are the limits of the device's model.
	unmarked, unbridged bool
	// Without a model, both ends take the one that suits the switch.
	serving agent.Options
	driving drivers.Options
}

func (k kit) add() gmpls.CrossConnect {
	return gmpls.CrossConnect{In: whole("c1"), Out: k.at("east", 0)}
}
func (k kit) addC2() gmpls.CrossConnect {
	return gmpls.CrossConnect{In: whole("c2"), Out: k.at("east", 0)}
}
func (k kit) drop() gmpls.CrossConnect {
	return gmpls.CrossConnect{In: k.at("west", 0), Out: whole("c3")}
}
func (k kit) through() gmpls.CrossConnect {
	return gmpls.CrossConnect{In: k.at("west", 1), Out: k.at("east", 1)}
}

// arrival is the input that add lights.
func (k kit) arrival() gmpls.Endpoint {
	end := k.at("west", 0)
	if end.Resource.IsWhole() {
		end.Resource = gmpls.WholeFibre
	}
	return end
}

func lineOf(t technology.Technology, spec technology.LineSpec) simhw.Line {
	line, err := t.Line(spec)
	if err != nil {
		panic(err)
	}
	return sim.Line(line)
}

func both(line simhw.Line) map[gmpls.Port]simhw.Line {
	return map[gmpls.Port]simhw.Line{"east": line, "west": line}
}

// bands lays bands of one width side by side.
func bands(low, width gmpls.Frequency) func(gmpls.Port, int) gmpls.Endpoint {
	return func(port gmpls.Port, n int) gmpls.Endpoint {
		edge := low + gmpls.Frequency(n)*width
		return gmpls.Endpoint{Port: port, Resource: gmpls.Resource{Spectrum: gmpls.Spectrum{Low: edge, High: edge + width}}}
	}
}

func vc12(port gmpls.Port, n int) gmpls.Endpoint {
	return gmpls.Endpoint{Port: port, Resource: gmpls.Resource{
		Slots: gmpls.SlotsOf(2), Tributary: gmpls.Tributary{L: uint8(7 - n), M: 3}, Container: "vc-12",
	}}
}

func oduflex(port gmpls.Port, n int) gmpls.Endpoint {
	return gmpls.Endpoint{Port: port, Resource: gmpls.Resource{
		Slots: gmpls.SlotsOf(2*n+1, 2*n+2, 41+n), PortNumber: uint16(n + 1), Container: "oduflex",
	}}
}

func nthFibre(side gmpls.Port, n int) gmpls.Endpoint {
	if n == 0 {
		return whole(side)
	}
	return whole(gmpls.Port(fmt.Sprint(side, "/", n)))
}

// fibres returns the lines of a switch of whole fibres, and numbers for its ports.
func fibres() (map[gmpls.Port]simhw.Line, device.Ports) {
	lines, ports := map[gmpls.Port]simhw.Line{}, device.Ports{}
	number := func(port gmpls.Port) {
		n := len(ports) + 1
		ports[port] = device.Port{In: fmt.Sprint(n), Out: fmt.Sprint(100 + n), Monitor: fmt.Sprint(200 + n)}
	}
	for n := range 5 {
		for _, side := range []gmpls.Port{"east", "west"} {
			port := nthFibre(side, n).Port
			lines[port] = lineOf(fibre.Technology{}, technology.LineSpec{Name: "fibre"})
			number(port)
		}
	}
	for n := range gmpls.ClientPort(4) {
		number((n + 1).Port())
	}
	return lines, ports
}

var kits = func() map[string]kit {
	fixed := simhw.Line{Extent: gmpls.Spectrum{Low: at("", 0).Resource.Spectrum.Low, High: at("", 95).Resource.Spectrum.High}, Raster: 50 * gmpls.GHz}
	flexible := lineOf(wdm.Technology{}, technology.LineSpec{Name: "flexgrid", Reserved: []gmpls.Spectrum{at("", 9).Resource.Spectrum}})
	coarse, stm1 := lineOf(wdm.Technology{}, technology.LineSpec{Name: "cwdm"}), lineOf(sdh.Technology{}, technology.LineSpec{Name: "stm-1"})
	undivided, numbers := fibres()
	mixed := maps.Clone(undivided)
	mixed["east"], mixed["west"], mixed["east/1"], mixed["west/1"] = fixed, fixed, stm1, stm1
	return map[string]kit{
		"fixed grid": {lines: both(fixed), at: at, refused: map[string]gmpls.CrossConnect{
			"there is no port":           {In: whole("c2"), Out: at("north", 0)},
			"is outside port east":       {In: whole("c2"), Out: at("east", 96)},
			"cannot change a wavelength": {In: at("west", 2), Out: at("east", 3)},
		}},
		"waveband": {lines: both(lineOf(wdm.Technology{}, technology.LineSpec{Name: "dwdm-100"})), at: bands(191350*gmpls.GHz, 400*gmpls.GHz),
			refused: map[string]gmpls.CrossConnect{"off the 100 GHz raster": {In: whole("c2"), Out: at("east", 40)}}},
		"flexi-grid": {lines: both(flexible), at: bands(191331250*gmpls.MHz, 37500*gmpls.MHz),
			refused: map[string]gmpls.CrossConnect{"reserved on port east": {In: whole("c2"), Out: at("east", 9)}}},
		"CWDM": {lines: both(coarse), at: bands(coarse.Extent.Low, 2311*gmpls.GHz)},
		"converters": {lines: both(fixed), fabric: gmpls.Fabric{Converts: true}, at: func(side gmpls.Port, n int) gmpls.Endpoint {
			if side == "west" && n > 0 {
				n += 10
			}
			return at(side, n)
		}},
		"SDH": {lines: both(stm1), at: vc12, refused: map[string]gmpls.CrossConnect{"has slots 1 to 3": {In: whole("c2"), Out: oduflex("east", 3)}}},
		"OTN": {lines: both(lineOf(otn.Technology{}, technology.LineSpec{Name: "otu4"})), at: oduflex},
		"fibre": {lines: undivided, at: nthFibre, unmarked: true, unbridged: true,
			refused: map[string]gmpls.CrossConnect{"whole": {In: whole("c2"), Out: at("east/3", 0)}}},
		"Polatis": {lines: undivided, at: nthFibre, unmarked: true, unbridged: true,
			serving: agent.Options{Model: "polatis", Ports: numbers},
			driving: drivers.Options{Model: "profile", Profile: "profile/polatis.yaml", Ports: numbers}},
		"mixed": {lines: mixed, at: func(side gmpls.Port, n int) gmpls.Endpoint {
			if n%2 == 1 {
				return vc12(side+"/1", n)
			}
			return at(side, n)
		}},
	}
}()

func TestTheModelSuitsTheLines(t *testing.T) {
	for name, want := range map[string]string{"CWDM": "roadm", "converters": "roadm+tdm", "OTN": "tdm", "fibre": "oxc", "mixed": "roadm+tdm+oxc"} {
		b := benchFor(t, kits[name])
		b.do(func() {
			if got := agent.ModelOf(b.hardware); got != want {
				t.Errorf("%s: got %s, want %s", name, got, want)
			}
		})
	}
}

func TestOneBatchSpansThreeModels(t *testing.T) {
	b := benchFor(t, kits["mixed"])
	member := gmpls.Endpoint{Port: "c2", Resource: gmpls.Resource{Slots: gmpls.SlotsOf(7)}}
	all := list{add, {In: member, Out: vc12("east/1", 0)}, {In: whole("west/2"), Out: whole("east/2")}}
	start := transports["gNMI"](b)
	first := start().synced(nil, nil)
	for i, x := range all {
		if got := first.driver.(crossconnect.BridgeLimiter).CannotBridge(x); got != (i == 2) {
			t.Errorf("CannotBridge(%v) is %v", x, got)
		}
	}
	b.says(first.apply(nil, append(list{{In: at("west", 0), Out: vc12("west/1", 0)}}, all...)), "no such cross-connect")
	b.holds()
	b.must(first.apply(nil, all))
	b.holds(all...)
	first.stop()
	b.must(start().synced(all[:2], all[2:]).apply(all, nil))
	b.holds()
}
