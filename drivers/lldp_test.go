package drivers_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/gmplsd/gmplsd/drivers"
	"github.com/gmplsd/gmplsd/gmpls"
)

func TestTheProbeSaysHowEachLinkWillBeVerified(t *testing.T) {
	for _, c := range []struct {
		lldp   bool
		quirks []string
		want   string
	}{
		{true, nil, `east: by LLDP, which shows port "west" of "A". If that is an amplifier`},
		{true, []string{"omits=lldp/.../neighbors"}, "east: by LLDP once a neighbour speaks it"},
		{true, []string{"lacks=lldp"}, "east: only by a pattern of light"},
		{false, nil, "east: only by a pattern of light"},
	} {
		b := newBench(t)
		b.serving.LLDP = c.lldp
		_, options := b.awkward(c.quirks...)
		driver, err := drivers.New(options)
		b.must(err)
		var lines []string
		for _, section := range driver.Probe(t.Context(), []gmpls.Port{"east"}).Sections {
			lines = append(lines, section.Lines...)
		}
		if driver.Close(); !slices.ContainsFunc(lines, func(line string) bool { return strings.HasPrefix(line, c.want) }) {
			t.Errorf("%v: no line begins %q in %q", c.quirks, c.want, lines)
		}
	}
}
