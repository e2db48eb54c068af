// Package suggest finds what someone meant by a misspelt name.
package suggest

import (
	"fmt"
	"slices"
	"strings"
)

// Hint returns the end of a message about an unknown word: the nearest choice
// if one is near, all of them if they are few, and otherwise nothing.
func Hint(word string, choices []string) string {
	const few = 12
	if nearest, ok := Nearest(word, choices); ok {
		return fmt.Sprintf("; did you mean %q?", nearest)
	}
	if len(choices) == 0 || len(choices) > few {
		return ""
	}
	return "; choose from " + strings.Join(slices.Sorted(slices.Values(choices)), ", ")
}

// Nearest returns the choice that is fewest slips of the keyboard from the
// word, if one is near enough to have been meant. Letter case costs nothing,
// and of equals the first in alphabetical order wins.
func Nearest(word string, choices []string) (nearest string, ok bool) {
	typed := []rune(strings.ToLower(word))
	least := len(typed)/3 + 1
	for _, choice := range choices {
		meant := []rune(strings.ToLower(choice))
		if max(len(typed)-len(meant), len(meant)-len(typed)) > least {
			continue
		}
		d := distance(typed, meant)
		if d >= max(len(typed), len(meant)) {
			continue // they have nothing in common
		}
		if d < least || d == least && (!ok || choice < nearest) {
			nearest, least, ok = choice, d, true
		}
	}
	return nearest, ok
}

// distance counts insertions, deletions, replacements and swaps of neighbours.
func distance(a, b []rune) int {
	older, previous, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		older, previous, row = previous, row, older
		row[0] = i + 1
		for j := range b {
			replace := previous[j]
			if a[i] != b[j] {
				replace++
			}
			row[j+1] = min(replace, row[j]+1, previous[j+1]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
	}
	return row[len(b)]
}
