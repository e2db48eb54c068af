package rsvp

import (
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
)

// ClassAlarmSpec is that of ALARM_SPEC, which has the form of an IF_ID
// ERROR_SPEC (RFC 4783 §3.1).
const ClassAlarmSpec Class = 198

// CodeAlarms is the error code of RFC 4783 §3.1.3. We leave its value, a
// probable cause, at zero.
const CodeAlarms ErrorCode = 31

// The TLVs of RFC 4783 §3.1.1, and the impacts and severities that we use.
const (
	tlvSeverity        TLVType = 513
	tlvGlobalTimestamp TLVType = 514

	notServiceAffecting = 1
	serviceAffecting    = 2
	severityCritical    = 2
	severityMinor       = 4
)

// AlarmObject encodes an alarm, whose text must be short and in US-ASCII.
func AlarmObject(alarm gmpls.Alarm) Object {
	severity := uint32(notServiceAffecting<<8 | severityMinor)
	if alarm.Interrupts {
		severity = serviceAffecting<<8 | severityCritical
	}
	var w writer
	w.errorSpec(&ErrorSpec{
		Node: alarm.At.Node, Cause: CodeAlarms.With(0), Interface: alarm.At, Text: alarm.Text,
		Other: TLVs("").With(tlvSeverity, string(gmpls.LabelOf(severity))).With(tlvGlobalTimestamp, string(gmpls.LabelOf(uint32(alarm.Since.Unix())))),
	})
	return Object{Class: ClassAlarmSpec, CType: cTypeInterfaceID, Body: string(w.buf[objectHeaderLen:])}
}

// Alarms returns the ALARM_SPEC objects that can be read. A text is a
// stranger's, and may hold any bytes.
func (x Extras) Alarms() (alarms []gmpls.Alarm) {
	for _, o := range x.Forward {
		if o.Class != ClassAlarmSpec || o.CType != cTypeInterfaceID {
			continue
		}
		spec, err := parseErrorSpec(o)
		if err != nil {
			continue
		}
		alarm := gmpls.Alarm{At: gmpls.LinkEnd{Node: spec.Node, Link: spec.Interface.Link}, Text: spec.Text}
		for t, value := range spec.Other.All() {
			switch {
			case len(value) != 4:
			case t == tlvSeverity:
				alarm.Interrupts = value[2]&0x0f == serviceAffecting
			case t == tlvGlobalTimestamp:
				alarm.Since = time.Unix(int64(gmpls.Label(value).Word(0)), 0).UTC()
			}
		}
		alarms = append(alarms, alarm)
	}
	return alarms
}
