package technology_test

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/gmpls/technology/wdm"
)

func TestPositionsOfDifferentLengthsMix(t *testing.T) {
	of := func(members ...technology.Position) (set technology.Positions) {
		for _, p := range members {
			set.Add(p)
		}
		return set
	}
	want := func(set technology.Positions, members ...technology.Position) {
		t.Helper()
		got := slices.Collect(set.All())
		if !slices.Equal(got, members) || set.Len() != len(members) || set.IsEmpty() != (len(members) == 0) {
			t.Errorf("got %v, want %v", got, members)
		}
	}
	set := of(63, 0)
	set.Unite(of(64, 200))
	want(set, 0, 63, 64, 200)
	if !set.Has(200) || set.Has(1) || set.Has(-1) || set.Has(1000) {
		t.Error("Has disagrees with All")
	}
	set.Subtract(of(0, 500))
	want(set, 63, 64, 200)
	set.Intersect(of(1, 63, 64))
	want(set, 63, 64)
	set.Intersect(nil)
	want(set)
}

func TestSetAsksItsMembers(t *testing.T) {
	set := technology.Set{wdm.Technology{}}
	spec := technology.LineSpec{Name: "dwdm-100", Channels: 4}
	if line, err := set.Line(spec); err != nil || !reflect.DeepEqual(line.Spec(), spec) {
		t.Errorf("got %v, %v", line, err)
	}
	if forms, err := set.Traffic(gmpls.Signal{Type: gmpls.OpticalChannel}); len(forms) != 4 || err != nil {
		t.Errorf("got %v, %v", forms, err)
	}
	if _, err := set.Traffic(gmpls.Signal{Type: gmpls.OpticalChannel, Centre: gmpls.FromTHz(193.123)}); err == nil || !strings.Contains(err.Error(), "193.123") {
		t.Errorf("got %v, want the member's refusal", err)
	}
}

func TestSetNamesWhatIsKnownOnce(t *testing.T) {
	set := technology.Set{wdm.Technology{}, wdm.Technology{}}
	if _, err := set.Line(technology.LineSpec{Name: "dwdm"}); err == nil || err.Error() != `unknown line "dwdm" (known: dwdm-50, dwdm-100, cwdm, flexgrid)` {
		t.Errorf("got %v", err)
	}
	if _, err := set.Traffic(gmpls.Signal{Type: "vc-4"}); err == nil || err.Error() != `unknown signal "vc-4" (known: och, waveband)` {
		t.Errorf("got %v", err)
	}
}
