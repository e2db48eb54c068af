package device

import (
	"context"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/gmplsd/gmplsd/drivers/datatree"
)

const (
	// auditInterval is the wait between readings that check an ON_CHANGE stream.
	auditInterval = 30 * time.Second
	// notableChange is in dB. A device may well keep smaller changes of power to itself.
	notableChange = 3
)

// audit ends the session if a reading shows a change that the stream has still not
// brought after Timeout. Later sessions then sample.
func (f *feed) audit(ctx context.Context) error {
	for sleep(ctx, auditInterval) == nil {
		slowSets, suspects := f.slowSets.Load(), f.missed(ctx)
		if len(suspects) == 0 || sleep(ctx, f.options.Timeout) != nil {
			continue
		}
		again := f.missed(ctx)
		if f.setting.Load() > 0 || f.slowSets.Load() != slowSets {
			continue
		}
		for path, mirrored := range again {
			if before, suspect := suspects[path]; suspect && before == mirrored {
				f.past.silent.Store(true)
				return fmt.Errorf("the device accepts ON_CHANGE but did not send a change of %q, so contact is made anew to sample it", path)
			}
		}
	}
	return ctx.Err()
}

// missed reads the subtrees, and returns the mirror's value of each leaf that the
// reading contradicts, by its path.
func (f *feed) missed(ctx context.Context) map[string]string {
	read := datatree.New(f.schema)
	for _, subtree := range f.subtrees {
		_ = f.get(ctx, subtree, read) // What does not come contradicts nothing.
	}
	missed := map[string]string{}
	f.into.inspect(func(tree *datatree.Node) {
		for _, subtree := range f.subtrees {
			for _, node := range read.Entries(subtree.Path) {
				for leaf := range node.Leaves() {
					if mirrored := tree.Counterpart(leaf); mirrored != nil && contradicts(leaf.Text(""), mirrored.Text("")) {
						missed[leaf.String()] = mirrored.Text("")
					}
				}
			}
		}
	})
	return missed
}

// contradicts compares two values of a leaf. Whole numbers are counts and ages,
// which a device need not stream.
func contradicts(a, b string) bool {
	x, errA := strconv.ParseFloat(a, 64)
	y, errB := strconv.ParseFloat(b, 64)
	if errA != nil || errB != nil {
		return a != b
	}
	return strings.Contains(a, ".") && math.Abs(x-y) >= notableChange
}
