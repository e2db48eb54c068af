package rsvp_test

import (
	"slices"
	"testing"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
)

func channels(numbers ...int) gmpls.LabelSet {
	var labels gmpls.LabelSet
	for _, n := range numbers {
		labels = append(labels, channel(n))
	}
	return labels
}

func band(size int) gmpls.LabelSet {
	labels := make(gmpls.LabelSet, size)
	for n := range labels {
		labels[n] = channel(n)
	}
	return labels
}

func TestLabelSetsRFC3473Section2_6_1(t *testing.T) {
	set := func(a rsvp.Action, numbers ...int) rsvp.LabelSet { return rsvp.NewLabelSet(a, channels(numbers...)...) }
	unbounded := gmpls.LabelOf(0)
	for _, c := range []struct {
		name string
		sets rsvp.LabelSets
		want []int
	}{
		{"no object", nil, []int{0, 1, 2, 3, 4}},
		{"empty list", rsvp.Including(nil), nil},
		{"lists add up", rsvp.LabelSets{set(rsvp.IncludeList, 3), set(rsvp.IncludeList, 1)}, []int{1, 3}},
		{"only exclusions", rsvp.LabelSets{set(rsvp.ExcludeList, 0), set(rsvp.ExcludeRange, 2, 3)}, []int{1, 4}},
		{"exclusion wins", rsvp.LabelSets{set(rsvp.ExcludeList, 2), set(rsvp.IncludeRange, 1, 3)}, []int{1, 3}},
		{"no start", rsvp.LabelSets{rsvp.NewLabelSet(rsvp.IncludeRange, unbounded, channel(1))}, []int{0, 1}},
		{"no end", rsvp.LabelSets{rsvp.NewLabelSet(rsvp.IncludeRange, channel(3), unbounded)}, []int{3, 4}},
		{"backwards", rsvp.LabelSets{set(rsvp.IncludeRange, 3, 1)}, nil},
	} {
		if got := c.sets.Filter(band(5)); !slices.Equal(got, channels(c.want...)) {
			t.Errorf("%s: got %v, want channels %v", c.name, got, c.want)
		}
	}
	across := rsvp.LabelSets{set(rsvp.IncludeRange, -1, 1)}
	if got := across.Filter(channels(-2, -1, 0, 1, 2)); !slices.Equal(got, channels(-1, 0, 1)) {
		t.Errorf("a range across 193.1 THz allows %v", got)
	}
}

func TestLabelsOfSeveralWords(t *testing.T) {
	labels := gmpls.LabelSet{gmpls.LabelOf(1, 2), gmpls.LabelOf(3, 4)}
	sets := rsvp.Including(labels)
	if !sets.Allows(labels[1]) || sets.Allows(gmpls.LabelOf(2, 3)) || sets.Allows("") {
		t.Error("only whole labels should match")
	}
	if got := sets[0].Labels(2); !slices.Equal(got, labels) || sets[0].Labels(3) != nil || sets[0].Labels(0) != nil {
		t.Errorf("got %v, and want nothing for a width that does not divide", got)
	}
}
