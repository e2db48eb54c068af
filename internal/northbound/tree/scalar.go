package tree

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"

	"github.com/openconfig/gnmi/proto/gnmi"
	"github.com/openconfig/goyang/pkg/yang"
	"github.com/openconfig/ygot/ytypes"
)

// The models use these unsigned types, and decimal64, boolean, string and
// enumeration. The package's tests fail if they come to use another.
var bitsOf = map[yang.TypeKind]int{yang.Yuint8: 8, yang.Yuint16: 16, yang.Yuint32: 32, yang.Yuint64: 64}

// expected says what a string type takes, more clearly than its pattern does.
var expected = map[string]string{
	"name":         "a name of 1 to 255 characters",
	"duration":     "a duration such as 50ms, 2.5s or 5m",
	"spectrum":     "a range in THz such as 191.3-191.5",
	"area":         "an area such as 1 or 0.0.0.1",
	"client-port":  "a client port such as c1",
	"ipv4-address": "an IPv4 address such as 192.0.2.1",
	"router-id":    "a router ID such as 192.0.2.1",
}

// printable makes any text fit for a YANG string, a protobuf and a terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

// formatDecimal gives the canonical form of RFC 7950 §9.3.2.
func formatDecimal(value float64) string {
	text := strconv.FormatFloat(value, 'f', -1, 64)
	if !strings.Contains(text, ".") {
		text += ".0"
	}
	return text
}

// parseJSON reads a JSON value for a leaf. Any number may come as a string,
// since RFC 7951 §6.1 writes the large types so and clients differ over the rest.
func (s *Schema) parseJSON(value json.RawMessage) (string, error) {
	text, isString := string(value), value[0] == '"'
	switch kind := s.leaf.Kind; {
	case isString && kind == yang.Ybool:
		return "", errors.New("it takes true or false, without quotes")
	case isString:
		if err := json.Unmarshal(value, &text); err != nil {
			return "", err
		}
	case kind == yang.Ystring || kind == yang.Yenum:
		return "", fmt.Errorf("it takes a string, not %.40s", printable(text))
	}
	return s.parse(text)
}

// parse checks text against a leaf's type, and returns its canonical form.
func (s *Schema) parse(text string) (string, error) {
	t := s.leaf
	var want string
	switch t.Kind {
	case yang.Ybool:
		if text != "true" && text != "false" {
			want = "true or false"
		}
	case yang.Yenum:
		if !t.Enum.IsDefined(text) {
			want = "one of " + strings.Join(t.Enum.Names(), ", ")
		}
	case yang.Ystring:
		if text != printable(text) {
			want = "printable text"
		} else if ytypes.ValidateStringRestrictions(t, text) != nil {
			if want = expected[t.Name]; want == "" {
				want = "a valid " + t.Name
			}
		}
	case yang.Ydecimal64:
		return parseDecimal(t, text)
	default:
		n, err := strconv.ParseUint(text, 10, bitsOf[t.Kind])
		if err == nil && ytypes.ValidateUintRestrictions(t, n) == nil {
			return strconv.FormatUint(n, 10), nil
		}
		want = "a whole number in " + t.Range.String()
	}
	if want != "" {
		return "", fmt.Errorf("%.80q is not %s", text, want)
	}
	return text, nil
}

func parseDecimal(t *yang.YangType, text string) (string, error) {
	// A client's own arithmetic may leave this much of the last digit.
	const noise = 1e-3
	scale := math.Pow10(t.FractionDigits)
	value, err := strconv.ParseFloat(text, 64)
	digits := math.Round(value * scale)
	if err != nil || !(math.Abs(digits) < math.MaxInt64) || ytypes.ValidateDecimalRestrictions(t, digits/scale) != nil {
		return "", fmt.Errorf("%.80q is not a number in %v", text, t.Range)
	}
	if math.Abs(value*scale-digits) > noise {
		return "", fmt.Errorf("%.80q has more than %d decimal places", text, t.FractionDigits)
	}
	return formatDecimal(digits / scale), nil
}

// typed gives canonical text, which always parses, as a scalar (gNMI §2.2.3).
func (s *Schema) typed(text string) *gnmi.TypedValue {
	switch kind := s.leaf.Kind; {
	case kind == yang.Ybool:
		return &gnmi.TypedValue{Value: &gnmi.TypedValue_BoolVal{BoolVal: text == "true"}}
	case kind == yang.Ydecimal64:
		number, _ := strconv.ParseFloat(text, 64)
		return &gnmi.TypedValue{Value: &gnmi.TypedValue_DoubleVal{DoubleVal: number}}
	case bitsOf[kind] != 0:
		number, _ := strconv.ParseUint(text, 10, 64)
		return &gnmi.TypedValue{Value: &gnmi.TypedValue_UintVal{UintVal: number}}
	}
	return &gnmi.TypedValue{Value: &gnmi.TypedValue_StringVal{StringVal: text}}
}
