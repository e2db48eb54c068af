package oracle_test

import (
	"cmp"
	"go/build"
	"strings"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/internal/lab/labfile"
	"github.com/gmplsd/gmplsd/internal/lab/oracle"
)

const unexcused = "s lost its light, though no fault had struck its route"

// lit returns a bench on which s, with these keys, is up on the lowest channel of A B C.
func lit(t *testing.T, keys string) *bench {
	t.Helper()
	b := newBench(t, "defaults: {link: {channels: 2}}\n"+square)
	b.step("add: {name: s, from: A, to: C, " + keys + "}")
	b.connect("s", "A B C", channel(0))
	return b
}

func (b *bench) cut(link string) {
	b.step("cut: " + link)
	b.claim("s", service.Down, b.claims["s"].Reserved...)
}

func TestTheOracleCannotReachAController(t *testing.T) {
	self, err := build.ImportDir(".", 0)
	if err != nil {
		t.Fatal(err)
	}
	for _, path := range self.Imports {
		for _, barred := range []string{"/internal/node", "/lab/network", "/ted/route", "/signaling", "/crossconnect"} {
			if strings.HasSuffix(path, barred) {
				t.Errorf("it imports %s", path)
			}
		}
	}
}

func TestOnlyAFaultOnItsOwnRouteExcusesAnOutage(t *testing.T) {
	for step, want := range map[string]string{
		"cut: B-C": "", "cut: {link: A-B, from: B}": "", "reboot: B": "", "remove-by-hand: {node: B, port: B-C}": "",
		"cut: A-D": unexcused, "reboot: D": unexcused, "degrade: {link: A-B, db: 12}": unexcused, "drain: B": unexcused,
		"crash: B": unexcused, "control-loss: 1": unexcused, "restart: {node: A, disk: lost}": unexcused,
	} {
		t.Run(step, func(t *testing.T) {
			b := lit(t, "")
			b.step(step)
			if want != "" {
				b.disconnect("A B C")
			}
			b.wait(10 * time.Second)
			b.expect(labfile.Hitless, want)
			if got := b.oracle.Tally().Outages; got != 1 {
				t.Errorf("%d outages were counted", got)
			}
		})
	}
}

func TestAFaultExcusesNothingAfterTheRecovery(t *testing.T) {
	b := lit(t, "restore: true")
	b.cut("A-B")
	b.connect("s", "A D C", channel(0))
	b.expect(labfile.Hitless, "")
	b.wait(time.Second)
	b.step("repair: A-B")
	b.disconnect("A D C")
	b.connect("s", "A B C", channel(0))
	b.expect(labfile.Hitless, unexcused)
}

func TestAServiceThatEveryNodeHasForgottenMayBeRemoved(t *testing.T) {
	for others, want := range map[string]string{"restart: B, restart: C": "", "restart: C": unexcused} {
		b := lit(t, "")
		b.step("together: [restart: {node: A, disk: lost}, " + others + "]")
		b.disconnect("A B C")
		b.expect(labfile.Hitless, want)
	}
}

func TestAPreemptionMustBeByAStrongerServiceThatTakesTheResource(t *testing.T) {
	for _, c := range []struct {
		priority string
		channel  int
		want     string
	}{{"3", 0, ""}, {"4", 0, unexcused}, {"3", 1, unexcused}} {
		b := lit(t, "priority: 4")
		b.step("add: {name: rival, from: A, to: B, priority: " + c.priority + "}")
		b.oracle.Signalled(oracle.PathSent{Service: "rival", From: b.lab.Nodes[0].ID, To: b.lab.Nodes[1].ID})
		b.disconnect("A B C")
		b.connect("rival", "A B", channel(c.channel))
		b.wait(time.Second)
		b.expect(labfile.Hitless, c.want)
	}
}

func TestAPreemptorThatIsRefusedFurtherOnMustHaveCrossedTheVictimsLink(t *testing.T) {
	for next, want := range map[int]string{1: "", 3: unexcused} {
		b := lit(t, "")
		b.step("add: {name: rival, from: A, to: C, priority: 0}")
		b.oracle.Signalled(oracle.PathSent{Service: "rival", From: b.lab.Nodes[0].ID, To: b.lab.Nodes[next].ID})
		b.disconnect("A B C")
		b.wait(time.Second)
		b.expect(labfile.Hitless, want)
	}
}

func TestAnOutageMayLastOnlyAsLongAsItsSchemeNeeds(t *testing.T) {
	for _, c := range []struct {
		keys, before    string
		within, exceeds time.Duration
	}{
		{"protection: 1+1", "", 30 * time.Millisecond, 100 * time.Millisecond},
		{"protection: 1+1", "crash: D", 30 * time.Millisecond, 100 * time.Millisecond},
		{"protection: 1+1", "lag: {node: C, by: 2s}", 2 * time.Second, 7 * time.Second},
		{"protection: 1+1, hold-off: 2s", "", 2 * time.Second, 2100 * time.Millisecond},
		{"restore: true", "", 200 * time.Millisecond, time.Second},
		{"restore: true", "control-reach: neighbours", 200 * time.Millisecond, time.Second},
		{"restore: true", "restart: D", time.Minute, 5 * time.Minute},
	} {
		t.Run(c.keys+" "+c.before, func(t *testing.T) {
			b := lit(t, c.keys)
			if strings.Contains(c.keys, "1+1") {
				b.bridge("s", "A D C", channel(0))
			}
			b.step(cmp.Or(c.before, "control-loss: 0"))
			b.cut("A-B")
			b.wait(c.within)
			b.expect(labfile.Hitless, "")
			b.wait(c.exceeds - c.within)
			b.expect(labfile.Hitless, "s stayed dark for more than")
		})
	}
}

func TestRecoveryIsDueOnlyOverWhatWorksAndWhatTheOrderAllows(t *testing.T) {
	const due = "s is dark though the route A D C has free capacity"
	for _, c := range []struct{ keys, step, want string }{
		{"restore: true", "", due},
		{"class: rc3", "", due},
		{"restore: true, via: [B]", "", due},
		{"restore: true", "crash: B", due},
		{"restore: true", "control-loss: 0.05", due},
		{"restore: false", "", ""},
		{"restore: true, avoid: {nodes: [D]}", "", ""},
		{"restore: true, admin: down", "", ""},
		{"restore: true", "cut: {link: D-C, from: C}", ""},
		{"restore: true", "crash: D", ""},
		{"restore: true", "refuse: D", ""},
		{"restore: true", "isolate: A", ""},
		{"restore: true", "drain: A-D", ""},
		{"restore: true", "control-mtu: 200", ""},
	} {
		t.Run(c.keys+" "+c.step, func(t *testing.T) {
			b := lit(t, c.keys)
			b.step(cmp.Or(c.step, "control-loss: 0"))
			b.cut("A-B")
			b.expect(labfile.LitIfRoom, c.want)
		})
	}
}

func TestFreeCapacityComesFromTheTables(t *testing.T) {
	slots := func(first, count int, container gmpls.SignalType) gmpls.Resource {
		return gmpls.Resource{Slots: gmpls.SlotRange(first, count), Container: container}
	}
	for _, c := range []struct {
		name, defaults, signal string
		// onFirst and onSecond are taken on A-B and on B-C.
		onFirst, onSecond gmpls.Resource
		fits              bool
	}{
		{"one channel free throughout", "link: {channels: 2}", "", channel(0), channel(0), true},
		{"no channel continuous", "link: {channels: 2}", "", channel(0), channel(1), false},
		{"a converter", "link: {channels: 2}, node: {convert: true}", "", channel(0), channel(1), true},
		{"the frequency taken", "link: {channels: 2}", "thz: 191.35", channel(0), channel(0), false},
		{"a waveband", "link: {channels: 3}", "signal: waveband, channels: 2", channel(0), channel(0), true},
		{"a waveband split", "link: {channels: 3}", "signal: waveband, channels: 2", channel(1), channel(1), false},
		{"a slot", "link: {line: flexgrid, slots: 10}", "ghz: 75", channel(0), channel(0), true},
		{"a slot too wide", "link: {line: flexgrid, slots: 10}", "ghz: 87.5", channel(0), channel(0), false},
		{"a second fibre", "link: {line: fibre, fibres: 2}", "signal: fibre", gmpls.Resource{}, gmpls.Resource{}, true},
		{"no second fibre", "link: {line: fibre}", "signal: fibre", gmpls.Resource{}, gmpls.Resource{}, false},
		{"three VC-4s", "link: {line: stm-4}", "signal: vc-4-3v", slots(1, 1, "vc-3"), slots(5, 1, "vc-3"), true},
		{"no aligned VC-4", "link: {line: stm-1}", "signal: vc-4", slots(2, 1, "vc-3"), slots(2, 1, "vc-3"), false},
		{"three ODU1s", "link: {line: otu2}", "signal: odu1-3v", slots(2, 1, "odu0"), slots(4, 2, "odu1"), true},
		{"no ODU2", "link: {line: otu2}", "signal: odu2", slots(2, 1, "odu0"), slots(2, 1, "odu0"), false},
	} {
		t.Run(c.name, func(t *testing.T) {
			b := newBench(t, "defaults: {"+c.defaults+"}\nlinks: [ends: [A, B], ends: [B, C]]")
			b.step("add: {name: first, from: A, to: B}", "add: {name: second, from: B, to: C}", "add: {name: s, from: A, to: C, "+c.signal+"}")
			b.connect("first", "A B", c.onFirst)
			b.connect("second", "B C", c.onSecond)
			b.expect(labfile.LitIfRoom, map[bool]string{true: "s is dark though it could be set up over A B C"}[c.fits])
		})
	}
}

func TestANewServiceIsDueOnlyWithItsProtectionAndItsDiversity(t *testing.T) {
	const due = "s is dark though it could be set up over"
	for _, c := range []struct{ keys, step, want string }{
		{"protection: 1+1", "", due},
		{"protection: 1+1", "cut: A-D", ""},
		{"diverse-from: partner", "", due + " A D C"},
		{"diverse-from: partner", "cut: A-D", ""},
	} {
		b := newBench(t, square)
		b.step("add: {name: partner, from: A, to: C}")
		b.connect("partner", "A B C", channel(0))
		b.step("add: {name: s, from: A, to: C, "+c.keys+"}", cmp.Or(c.step, "control-loss: 0"))
		b.expect(labfile.LitIfRoom, c.want)
	}
}

func TestAReservationBindsItsOwnerAndKeepsOthersOff(t *testing.T) {
	b := lit(t, "protection: shared-mesh")
	b.claim("s", service.Up, b.reservation("A D C", channel(0))...)
	b.step("add: {name: other, from: A, to: D, thz: 191.35, avoid: {nodes: [B]}}")
	b.expect(labfile.LitIfRoom, "")
	b.cut("A-B")
	b.expect(labfile.LitIfRoom, "s is dark though its reserved route A D C is healthy and free")
	b.connect("other", "A D", channel(0))
	b.expect(labfile.LitIfRoom, "")
}

func TestAServiceWithoutSharedProtectionCannotClaimAReservation(t *testing.T) {
	b := lit(t, "")
	b.claim("s", service.Up, b.reservation("A D C", channel(0))...)
	b.step("add: {name: other, from: A, to: D, thz: 191.35, avoid: {nodes: [B]}}")
	b.expect(labfile.LitIfRoom, "other is dark")
}

func TestASpanMustUseAHealthySpare(t *testing.T) {
	b := newBench(t, `links: [{ends: [A, B], fibres: 2, protection: "1:1"}]`)
	b.step("add: {name: s, from: A, to: B, protection: span}")
	b.connect("s", "A B", channel(0))
	b.cut("A-B/1")
	b.expect(labfile.LitIfRoom, "a spare fibre is healthy between A B")
	b.cut("A-B/2")
	b.expect(labfile.LitIfRoom, "")
}

func TestUpIsLit(t *testing.T) {
	const lie = "s was still said to be up"
	for _, c := range []struct{ step, cut, want string }{
		{"control-loss: 0", "B-C", lie},
		{"control-reach: neighbours", "{link: B-C, from: B}", lie},
		{"isolate: A", "B-C", lie},
		{"isolate: A", "{link: B-C, from: B}", ""}, // Its own receiver is lit, and no message reaches it.
		{"disconnect: A", "B-C", ""},
	} {
		b := lit(t, "")
		b.step(c.step, "cut: "+c.cut)
		b.expect(labfile.UpIsLit, "")
		b.wait(2 * time.Minute)
		b.expect(labfile.UpIsLit, c.want)
	}
}

func TestATeardownMustBePromptUnlessTheControlPlaneHasFailed(t *testing.T) {
	for step, want := range map[string]string{"cut: A-D": "after the deletion of s", "isolate: B": ""} {
		b := lit(t, "")
		b.step(step, "delete: s")
		b.expect(labfile.NothingLeft, "")
		b.wait(5 * time.Second)
		b.expect(labfile.NothingLeft, want)
	}
}

func TestTheTallyShowsWhatWasWaivedAndWhatWasTimed(t *testing.T) {
	b := lit(t, "restore: true")
	b.oracle.Check()
	b.cut("A-B")
	b.step("repair: A-B")
	b.oracle.Check() // A restoration may be under way.
	b.wait(time.Minute)
	b.oracle.Check()
	b.cut("A-B")
	b.connect("s", "A D C", channel(0))
	want := oracle.Tally{Lit: 3, Waived: 1, Outages: 2}
	want.Recoveries[oracle.Restoration] = 1
	if got := b.oracle.Tally(); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}
