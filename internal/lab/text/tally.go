package text

import (
	"fmt"
	"strings"

	"github.com/gmplsd/gmplsd/internal/lab/oracle"
)

// Tally says how much the oracle checked, and how much it let pass.
func Tally(t oracle.Tally) string {
	timed := 0
	var byMeans []string
	for means, count := range t.Recoveries {
		if timed += count; oracle.Means(means) != oracle.None {
			byMeans = append(byMeans, fmt.Sprintf("%v %d", oracle.Means(means), count))
		}
	}
	return fmt.Sprintf(`Checks of a lit service: %d, of which %d (%.1f%%) were waived.
Outages: %d, of which %d were preemptions, and %d more were presumed to be.
Recovery checks: %d (%s). In the other outages none was due, or a repair came first.
`, t.Lit, t.Waived, 100*float64(t.Waived)/float64(max(t.Lit, 1)), t.Outages, t.Preempted, t.PresumedPreempted, timed, strings.Join(byMeans, ", "))
}
