package document

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/gmplsd/gmplsd/internal/suggest"
	"github.com/gmplsd/gmplsd/internal/textfile"
)

// Text reads a single value as it was typed.
func Text(v *Value) (string, error) {
	switch {
	case v.kind == list || v.kind == mapping:
		return "", v.Errorf("%s must be a single value, but this is %s", v.subject(), v.describe())
	case strings.TrimSpace(v.text) == "":
		return "", v.Errorf("%s needs a value", v.subject())
	}
	return v.text, nil
}

// Name reads the name of something, in the letter case in which it was typed.
func Name(v *Value) (string, error) {
	text, err := Text(v)
	if err != nil {
		return "", err
	}
	name := textfile.Name(text)
	if err := textfile.CheckName(name); err != nil {
		return "", v.Errorf("%v", err)
	}
	return name, nil
}

// Word reads a single value in lower case.
func Word(v *Value) (string, error) {
	text, err := Text(v)
	return strings.ToLower(strings.TrimSpace(text)), err
}

// Keyword returns a reader of one of the choices, in any letter case.
func Keyword(choices []string) func(*Value) (string, error) {
	return func(v *Value) (string, error) {
		word, err := Word(v)
		if err != nil || slices.Contains(choices, word) {
			return word, err
		}
		return "", v.Errorf("unknown %s %s%s", v.subject(), v.describe(), suggest.Hint(word, choices))
	}
}

// Bool reads true or false, yes or no, on or off.
func Bool(v *Value) (bool, error) {
	word, err := Word(v)
	if err != nil {
		return false, err
	}
	switch word {
	case "true", "yes", "on":
		return true, nil
	case "false", "no", "off":
		return false, nil
	}
	return false, v.Errorf("%s must be true or false, not %s", v.subject(), v.describe())
}

// Units gives what each unit is worth, by its name in lower case.
type Units map[string]float64

var (
	quantity = regexp.MustCompile(`^([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)[\s\p{Zs}]*([\pL°]*)$`)
	timePart = regexp.MustCompile(`^(\d+\.?\d*|\.\d+)[\s\p{Zs}]*(\pL+)[\s\p{Zs}]*`)
)

// Number returns a reader of a number in a range, which one of the units may follow.
func Number(least, most float64, units Units) func(*Value) (float64, error) {
	return func(v *Value) (float64, error) {
		word, err := Word(v)
		if err != nil {
			return 0, err
		}
		match := quantity.FindStringSubmatch(strings.Replace(word, "−", "-", 1))
		switch {
		case match == nil && strings.Contains(word, ","):
			return 0, ambiguousComma(v)
		case match == nil:
			return 0, v.Errorf("%s must be a number, not %s", v.subject(), v.describe())
		}
		number, _ := strconv.ParseFloat(match[1], 64) // too large a number is infinite
		if unit := match[2]; unit != "" {
			if units[unit] == 0 {
				return 0, v.Errorf("%s %s has a unit that does not belong here", v.subject(), v.describe())
			}
			number *= units[unit]
		}
		if number < least || number > most {
			return 0, v.Errorf("%s must be from %s to %s, not %s", v.subject(), plain(least), plain(most), v.describe())
		}
		return number, nil
	}
}

func ambiguousComma(v *Value) error {
	return v.Errorf("%s %s is ambiguous: write a decimal point, and no commas", v.subject(), v.describe())
}

func plain(number float64) string { return strconv.FormatFloat(number, 'f', -1, 64) }

// Whole returns a reader of a whole number in a range.
func Whole[T ~int | ~uint8 | ~uint32](least, most T) func(*Value) (T, error) {
	return func(v *Value) (T, error) {
		number, err := Number(float64(least), float64(most), nil)(v)
		if err == nil && number != math.Trunc(number) {
			return 0, v.Errorf("%s must be a whole number, not %s", v.subject(), v.describe())
		}
		return T(number), err
	}
}

var timeUnits = func() map[string]time.Duration {
	units := map[string]time.Duration{}
	for unit, names := range map[time.Duration]string{
		time.Nanosecond:  "ns",
		time.Microsecond: "us µs μs usec microsecond microseconds",
		time.Millisecond: "ms msec millisecond milliseconds",
		time.Second:      "s sec secs second seconds",
		time.Minute:      "m min mins minute minutes",
		time.Hour:        "h hr hrs hour hours",
		24 * time.Hour:   "d day days",
	} {
		for name := range strings.FieldsSeq(names) {
			units[name] = unit
		}
	}
	return units
}()

// Duration returns a reader of a time from zero to most, such as 10ms, 2.5 s,
// 5 min or 1h30m. Only zero needs no unit.
func Duration(most time.Duration) func(*Value) (time.Duration, error) {
	return func(v *Value) (time.Duration, error) {
		rest, err := Word(v)
		if err != nil || rest == "0" {
			return 0, err
		}
		if rest[0] == '-' {
			return 0, v.Errorf("%s cannot be negative, as %s is", v.subject(), v.describe())
		}
		var total float64
		for rest != "" {
			match := timePart.FindStringSubmatch(rest)
			if match == nil || timeUnits[match[2]] == 0 {
				return 0, v.Errorf("%s must be a time with its unit, such as 10ms, 2.5s or 5m, not %s", v.subject(), v.describe())
			}
			number, _ := strconv.ParseFloat(match[1], 64)
			total += number * float64(timeUnits[match[2]])
			rest = rest[len(match[0]):]
		}
		if total > float64(most) {
			return 0, v.Errorf("%s can be at most %v, not %s", v.subject(), most, v.describe())
		}
		return time.Duration(math.Round(total)), nil
	}
}
