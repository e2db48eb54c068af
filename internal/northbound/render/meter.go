package render

import (
	"math"
	"strconv"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/drivers/device"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/lmp"
	"github.com/gmplsd/gmplsd/models"
)

func facingOf(facing gmpls.Facing) models.E_Reading_Facing {
	if facing == gmpls.Output {
		return models.Reading_Facing_output
	}
	return models.Reading_Facing_input
}

// ReadingKey returns the key of a reading's entry.
func ReadingKey(at gmpls.Endpoint, facing gmpls.Facing) string {
	if facing == gmpls.Output {
		return "output:" + EndpointKey(at)
	}
	return "input:" + EndpointKey(at)
}

// Power shows the switch's readings, and what was measured at its inputs.
func Power(readings []device.Reading, measured map[gmpls.Endpoint]crossconnect.Measurement) *models.Gmpls {
	g := &models.Gmpls{}
	add := func(at gmpls.Endpoint, facing gmpls.Facing, dbm float64) *models.Gmpls_Reading {
		r := g.GetOrCreateReading(ReadingKey(at, facing))
		r.Port, r.Facing, r.Channel, r.Power = new(string(at.Port)), facingOf(facing), optionalText(at.Resource), power(dbm)
		return r
	}
	for _, reading := range readings {
		if power(reading.DBm) != nil {
			add(reading.At, reading.Facing, reading.DBm)
		}
	}
	for at, m := range measured {
		r := add(at, gmpls.Input, m.DBm)
		r.ErrorRatio, r.Errors = errorRatio(m.ErrorRatio), onlyIf(!m.PowerOnly, &m.Errors)
	}
	return g
}

// power is absent for what is no power, such as the minus infinity of darkness.
func power(dbm float64) *float64 {
	const beyondAnyMeter = 1000
	return onlyIf(math.Abs(dbm) < beyondAnyMeter, new(float64(int(math.Round(dbm*100)))/100))
}

// errorRatio keeps three digits, within the 18 places of the leaf. It is absent
// for zero, which a meter gives in the dark.
func errorRatio(ratio float64) *float64 {
	if !(ratio > 0) {
		return nil
	}
	ratio, _ = strconv.ParseFloat(strconv.FormatFloat(min(ratio, 1), 'e', 2, 64), 64)
	ratio, _ = strconv.ParseFloat(strconv.FormatFloat(ratio, 'f', 18, 64), 64)
	return &ratio
}

// Spans shows what line systems have said.
func Spans(spans map[gmpls.Port]lmp.Span) *models.Gmpls {
	g := &models.Gmpls{}
	for port, span := range spans {
		s := g.GetOrCreateSpan(string(port))
		s.Metres, s.ErrorRatio = optional(span.Metres), onlyIf(span.BER != 0, errorRatio(math.Pow10(-int(span.BER))))
		s.Srlg, s.Colours, s.Protection = convert[uint32](span.SRLGs), colours(span.Colours), flags(span.Protection, protectionTypes)
	}
	return g
}
