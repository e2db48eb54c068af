package lab

import (
	"strings"
	"testing"
)

// D cannot reach A, so none of its Notifies is ever acknowledged.
func TestNotifiesThatCannotBeDeliveredDoNotPileUp(t *testing.T) {
	messagesAfter := func(drains int) int {
		text := triangle + "  - control-reach: neighbours\n  - add: {name: s, from: A, to: D}\n" +
			strings.Repeat("  - drain: {link: C-D}\n  - undrain: {link: C-D}\n", drains)
		return run(t, text+"  - wait: 20m\n", Options{Seed: 1}).Messages - run(t, text, Options{Seed: 1}).Messages
	}
	// The Hellos are the same in both. Each further Notify would be repeated all the time.
	if once, often := messagesAfter(1), messagesAfter(9); often > once+50 {
		t.Errorf("20 minutes have %d messages after nine drains, and %d after one", often, once)
	}
}
