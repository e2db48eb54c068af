package suggest

import (
	"strings"
	"testing"
)

func TestHint(t *testing.T) {
	for _, c := range []struct{ word, choices, want string }{
		{"kms", "name km metric", `; did you mean "km"?`},
		{"form", "from to name", `; did you mean "from"?`},
		{"BERLIN", "Bern Berlin", `; did you mean "Berlin"?`},
		{"Koln", "Kiel Köln", `; did you mean "Köln"?`},
		{"s3", "s2 s1", `; did you mean "s1"?`},
		{"Q", "B A", "; choose from A, B"},
		{"Rome", "a b c d e f g h i j k l m", ""},
		{"Rome", "", ""},
	} {
		if got := Hint(c.word, strings.Fields(c.choices)); got != c.want {
			t.Errorf("%s among %s: got %q, want %q", c.word, c.choices, got, c.want)
		}
	}
}
