package drivers_test

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/drivers"
	"github.com/gmplsd/gmplsd/drivers/device"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/simhw"
)

var (
	bonn = device.Owner{ID: 0xc0000202, Name: "Bonn"}
	rome = device.Owner{ID: 0xc0000203, Name: "Rome_1"}
)

const roadmProfile = `cross-connects:
  list: /openconfig-wavelength-router:wavelength-router/media-channels/channel
  keys: [index]
  config: {index: $index, config/index: $index, config/name: $name, source/config/port-name: $input, dest/config/port-name: $output,
    config/lower-frequency: $lower-mhz, config/upper-frequency: $upper-mhz}
  state: {state/name: $name, source/state/port-name: $input, dest/state/port-name: $output,
    state/lower-frequency: $lower-mhz, state/upper-frequency: $upper-mhz}
  types: {index: uint32, config/index: uint32, config/lower-frequency: uint64, config/upper-frequency: uint64}
signals:
  list: /openconfig-platform:components/component
  keys: [name]
  state: {name: $input, port/optical-port/state/input-power/instant: $power}
  types: {port/optical-port/state/input-power/instant: decimal}
`

// overEachMark runs a test on each model that has marks. Its argument starts a
// driver for an owner.
func overEachMark(t *testing.T, test func(b *bench, as func(device.Owner) *controller)) {
	t.Helper()
	described := kits["fixed grid"]
	described.driving = drivers.Options{Model: "profile", Profile: filepath.Join(t.TempDir(), "roadm.yaml")}
	if err := os.WriteFile(described.driving.Profile, []byte(roadmProfile), 0o600); err != nil {
		t.Fatal(err)
	}
	for name, k := range map[string]kit{"roadm": kits["fixed grid"], "tdm": kits["SDH"], "mixed": kits["mixed"], "profile": described} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			b := benchFor(t, k)
			options := b.serve(b.mock())
			test(b, func(owner device.Owner) *controller {
				options.Device.Owner = owner
				return b.dial(options)
			})
		})
	}
}

func (c *controller) leave(made ...gmpls.CrossConnect) {
	c.Helper()
	c.must(c.synced(nil, nil).apply(nil, made))
	c.stop()
}

func (c *controller) adopt(adopted ...gmpls.CrossConnect) {
	c.Helper()
	c.do(func() { c.driver.Apply(crossconnect.Batch{Adopt: adopted}) })
	c.must(next[crossconnect.Applied](c).Err)
}

func TestTheSwitchOfAnotherNodeIsNotDriven(t *testing.T) {
	overEachMark(t, func(b *bench, as func(device.Owner) *controller) {
		as(bonn).leave(b.add(), b.through())
		c := as(rome)
		wrong, ok := errors.AsType[*crossconnect.WrongSwitchError](next[crossconnect.Disconnected](c).Err)
		if !ok || !slices.Equal(wrong.Owners, []string{`"Bonn" (192.0.2.2)`}) {
			b.Fatalf("got %v", wrong)
		}
		c.send(list{b.add()}, list{b.drop()})
		c.stop()
		as(bonn).synced(list{b.add(), b.through()}, nil)
	})
}

func TestAnotherNodesCrossConnectCannotBeAdopted(t *testing.T) {
	overEachMark(t, func(b *bench, as func(device.Owner) *controller) {
		c := as(rome).synced(nil, nil)
		as(bonn).leave(b.add())
		if got := next[crossconnect.Synced](c); !sameSet(got.Foreign, list{b.add()}) || len(got.OtherOwners) != 1 {
			b.Fatalf("got %+v", got)
		}
		c.adopt(b.add())
		b.must(c.apply(list{b.add()}, nil))
		b.holds(b.add())
	})
}

func TestAMarkThatProvesNothingIsKeptUntilAdoptedAndThenRewrittenWithoutAHit(t *testing.T) {
	for name, former := range map[string]device.Owner{
		"the first release": {}, "renamed": {ID: bonn.ID, Name: "Beuel"}, "renumbered": {ID: 9, Name: bonn.Name},
	} {
		t.Run(name, func(t *testing.T) {
			overEachMark(t, func(b *bench, as func(device.Owner) *controller) {
				b.light()
				all := list{b.add(), b.drop(), b.through()}
				as(former).leave(all...)
				unproven := func(c *controller, want ...gmpls.CrossConnect) *controller {
					if got := next[crossconnect.Synced](c); !sameSet(got.Installed, all) || !sameSet(got.Unproven, want) {
						b.Fatalf("got %+v, want %v unproven", got, want)
					}
					return c
				}
				c := unproven(as(bonn), all...)
				b.must(c.apply(all, nil))
				b.holds(all...)
				c.adopt(b.add(), b.through())
				c.audit() // The marks are written before the next reading.
				unproven(c, b.drop()).audit()
				unproven(c, b.drop()).stop()
				unproven(as(bonn), b.drop())
				b.do(func() {
					if outages := b.plant.Outages("s"); len(outages) > 0 || !b.plant.Arrives("s") {
						b.Errorf("the signal had outages %v, or does not arrive", outages)
					}
				})
			})
		})
	}
}

func TestTheMarksOfAFormerOwnerAreOurs(t *testing.T) {
	overEachMark(t, func(b *bench, as func(device.Owner) *controller) {
		as(rome).leave(b.add())
		heir := bonn
		heir.Former = &device.FormerOwners{IDs: []gmpls.NodeID{rome.ID}}
		b.must(as(heir).synced(list{b.add()}, nil).apply(list{b.add()}, nil))
		b.holds()
	})
}

func TestTracesWaitUntilTheSwitchIsShownToBeOurs(t *testing.T) {
	t.Parallel()
	b := benchFor(t, kits["SDH"])
	options := b.serve(b.mock())
	b.dial(options).leave(b.add())
	options.Device.Owner = bonn
	c := b.dial(options).synced(list{b.add()}, nil)
	west := c.watchWest()
	b.do(func() { c.driver.(crossconnect.Tracer).SetTraces("east", "Bonn", "") })
	c.audit()
	c.synced(list{b.add()}, nil)
	b.do(func() {
		if traces, _ := b.hardware.Traces("east"); traces.Sent != "" {
			t.Errorf("the port sends %q", traces.Sent)
		}
	})
	c.adopt(b.add())
	west.becomes(crossconnect.Section{Received: "Bonn"})
}

func TestAMarkThatMayHaveBeenCutShortIsNotAnothers(t *testing.T) {
	overEachMark(t, func(b *bench, as func(device.Owner) *controller) {
		as(device.Owner{ID: bonn.ID}).leave(b.add()) // 192.0.2.2
		if got := next[crossconnect.Synced](as(device.Owner{ID: 0xc0000219, Name: "Ulm"})); !sameSet(got.Unproven, list{b.add()}) {
			b.Errorf("192.0.2.25 got %+v", got)
		}
	})
}

func TestALedgerStandsInForMarksOnItsOwnSwitchOnly(t *testing.T) {
	for name, k := range map[string]kit{"oxc": kits["fibre"], "profile": kits["Polatis"], "a ROADM that keeps no names": kits["fixed grid"]} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			ledger := filepath.Join(t.TempDir(), "made")
			serve := func() (*bench, drivers.Options) {
				b := benchFor(t, k)
				_, options := b.awkward("omits=wavelength-router/.../name")
				options.Device.Owner, options.Device.Ledger = bonn, ledger
				return b, options
			}
			b, right := serve()
			b.dial(right).leave(b.add())
			b.switchDirectly(simhw.Batch{Add: list{b.through()}})

			other, wrong := serve()
			other.switchDirectly(simhw.Batch{Add: list{b.add()}})
			other.dial(wrong).synced(nil, list{b.add()}).stop()

			b.must(b.dial(right).synced(list{b.add()}, list{b.through()}).apply(list{b.add()}, nil))
			b.holds(b.through())
		})
	}
}

func TestADeviceThatKeepsMarksIsLeftWithNoLedger(t *testing.T) {
	b, _, options := awkwardBench(t)
	options.Device.Ledger = filepath.Join(t.TempDir(), "made")
	c := b.dial(options).synced(nil, nil)
	b.must(c.apply(nil, list{add}))
	b.must(c.apply(nil, list{drop}))
	if _, err := os.Stat(options.Device.Ledger); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("looking for the file gave %v", err)
	}
}
