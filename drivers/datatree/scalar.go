package datatree

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/openconfig/gnmi/proto/gnmi"
)

// largestDecimal is about the most that a decimal64 with two digits holds.
const largestDecimal = 9e16

// noLight stands for a device's minus infinity, which is the dBm of darkness.
const noLight = -99

// FormatDecimal gives the canonical text of a Decimal leaf.
func FormatDecimal(value float64) string { return strconv.FormatFloat(value, 'f', 2, 64) }

// FormatRatio gives the canonical text of a Ratio leaf.
func FormatRatio(value float64) string { return strconv.FormatFloat(value, 'f', 18, 64) }

// scalar is a leaf's value as it arrived.
type scalar struct {
	text     string
	isString bool
}

func scalarOf(value *gnmi.TypedValue) (scalar, bool) {
	number := func(f float64) scalar { return scalar{text: strconv.FormatFloat(f, 'f', -1, 64)} }
	switch v := value.GetValue().(type) {
	case *gnmi.TypedValue_StringVal:
		return scalar{v.StringVal, true}, true
	case *gnmi.TypedValue_AsciiVal:
		return scalar{v.AsciiVal, true}, true
	case *gnmi.TypedValue_BoolVal:
		return scalar{text: strconv.FormatBool(v.BoolVal)}, true
	case *gnmi.TypedValue_UintVal:
		return scalar{text: strconv.FormatUint(v.UintVal, 10)}, true
	case *gnmi.TypedValue_IntVal:
		return scalar{text: strconv.FormatInt(v.IntVal, 10)}, true
	case *gnmi.TypedValue_DoubleVal:
		return number(v.DoubleVal), true
	case *gnmi.TypedValue_FloatVal:
		return number(float64(v.FloatVal)), true //nolint:staticcheck // Deprecated, but devices send it.
	case *gnmi.TypedValue_DecimalVal:
		d := v.DecimalVal //nolint:staticcheck // Deprecated, but devices send it.
		return number(float64(d.GetDigits()) / math.Pow10(int(d.GetPrecision()))), true
	}
	return scalar{}, false
}

// canonical reads a value for the leaf. A number may come as a string, since
// RFC 7951 §6.1 writes the large types so and devices differ over the rest.
func (s *Schema) canonical(value scalar, strict bool) (string, error) {
	switch s.leaf {
	case Uint32, Uint64:
		return s.whole(value.text, strict)
	case Decimal:
		f, err := strconv.ParseFloat(strings.TrimSpace(value.text), 64)
		if !strict && math.IsInf(f, -1) {
			return FormatDecimal(noLight), nil
		}
		if err != nil || math.IsNaN(f) || math.Abs(f) > largestDecimal {
			return "", fmt.Errorf("%q is not a decimal number", value.text)
		}
		return FormatDecimal(f), nil
	case Ratio:
		f, err := strconv.ParseFloat(strings.TrimSpace(value.text), 64)
		if err != nil || math.IsNaN(f) || math.Abs(f) > largestDecimal/1e16 {
			return "", fmt.Errorf("%q is not a ratio", value.text)
		}
		return FormatRatio(f), nil
	case Boolean:
		if value.text != "true" && value.text != "false" {
			return "", fmt.Errorf("%q is not true or false", value.text)
		}
		return value.text, nil
	}
	switch {
	case strict && !value.isString:
		return "", fmt.Errorf("%s is not a string", value.text)
	case strict && len(s.choices) > 0 && !slices.Contains(s.choices, value.text):
		return "", fmt.Errorf("%q is not one of %s", value.text, strings.Join(s.choices, ", "))
	}
	return value.text, nil
}

func (s *Schema) whole(text string, strict bool) (string, error) {
	bits := 64
	if s.leaf == Uint32 {
		bits = 32
	}
	if n, err := strconv.ParseUint(text, 10, bits); err == nil {
		return strconv.FormatUint(n, 10), nil
	}
	// A JSON library may write a large whole number as 1.93075e+08.
	if f, err := strconv.ParseFloat(text, 64); !strict && err == nil && f == math.Trunc(f) && f >= 0 && f < 1<<32 {
		return strconv.FormatUint(uint64(f), 10), nil
	}
	return "", fmt.Errorf("%q is not a uint%d", text, bits)
}

// typed gives a leaf as a scalar. Its text is canonical, so it parses.
func (n *Node) typed() *gnmi.TypedValue {
	switch n.schema.leaf {
	case Uint32, Uint64:
		number, _ := strconv.ParseUint(n.value, 10, 64)
		return &gnmi.TypedValue{Value: &gnmi.TypedValue_UintVal{UintVal: number}}
	case Decimal, Ratio:
		number, _ := strconv.ParseFloat(n.value, 64)
		return &gnmi.TypedValue{Value: &gnmi.TypedValue_DoubleVal{DoubleVal: number}}
	case Boolean:
		return &gnmi.TypedValue{Value: &gnmi.TypedValue_BoolVal{BoolVal: n.value == "true"}}
	}
	return &gnmi.TypedValue{Value: &gnmi.TypedValue_StringVal{StringVal: n.value}}
}
