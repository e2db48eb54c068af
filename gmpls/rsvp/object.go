package rsvp

import (
	"errors"
	"fmt"
)

// Class is an object's Class-Num (RFC 2205 §3.1.2).
type Class uint8

// The classes that this package knows.
const (
	ClassNull                   Class = 0
	ClassSession                Class = 1
	ClassHop                    Class = 3
	ClassIntegrity              Class = 4
	ClassTimeValues             Class = 5
	ClassErrorSpec              Class = 6
	ClassScope                  Class = 7
	ClassStyle                  Class = 8
	ClassFlowspec               Class = 9
	ClassFilterSpec             Class = 10
	ClassSenderTemplate         Class = 11
	ClassSenderTspec            Class = 12
	ClassAdspec                 Class = 13
	ClassPolicyData             Class = 14
	ClassResvConfirm            Class = 15
	ClassLabel                  Class = 16
	ClassLabelRequest           Class = 19
	ClassExplicitRoute          Class = 20
	ClassRecordRoute            Class = 21
	ClassHello                  Class = 22
	ClassMessageID              Class = 23
	ClassMessageIDAck           Class = 24
	ClassMessageIDList          Class = 25
	ClassRecoveryLabel          Class = 34
	ClassUpstreamLabel          Class = 35
	ClassLabelSet               Class = 36
	ClassProtection             Class = 37
	ClassPrimaryPathRoute       Class = 38
	ClassSuggestedLabel         Class = 129
	ClassAcceptableLabelSet     Class = 130
	ClassRestartCap             Class = 131
	ClassCapability             Class = 134
	ClassNotifyRequest          Class = 195
	ClassAdminStatus            Class = 196
	ClassLSPAttributes          Class = 197
	ClassAssociation            Class = 199
	ClassSecondaryExplicitRoute Class = 200
	ClassSecondaryRecordRoute   Class = 201
	ClassSessionAttribute       Class = 207
	ClassExcludeRoute           Class = 232
)

// classes has a row for each known class. One without describe is kept as bytes.
var classes = [256]struct {
	name     string
	describe func(Object) (string, error)
}{
	ClassIntegrity:              {"INTEGRITY", shown(ParseIntegrity)},
	ClassChallenge:              {"CHALLENGE", shown(ParseChallenge)},
	ClassNull:                   {name: "NULL"},
	ClassSession:                {"SESSION", describeSession},
	ClassHop:                    {"RSVP_HOP", shown(parseHop)},
	ClassTimeValues:             {"TIME_VALUES", shown(parseRefresh)},
	ClassErrorSpec:              {"ERROR_SPEC", shown(parseErrorSpec)},
	ClassScope:                  {name: "SCOPE"},
	ClassStyle:                  {"STYLE", shown(parseStyle)},
	ClassFlowspec:               {"FLOWSPEC", shown(parseTraffic)},
	ClassFilterSpec:             {"FILTER_SPEC", describeSender},
	ClassSenderTemplate:         {"SENDER_TEMPLATE", describeSender},
	ClassSenderTspec:            {"SENDER_TSPEC", shown(parseTraffic)},
	ClassAdspec:                 {name: "ADSPEC"},
	ClassPolicyData:             {name: "POLICY_DATA"},
	ClassResvConfirm:            {"RESV_CONFIRM", shown(parseAddress)},
	ClassLabel:                  {"LABEL", shown(parseLabel)},
	ClassLabelRequest:           {"LABEL_REQUEST", shown(parseLabelRequest)},
	ClassExplicitRoute:          {"EXPLICIT_ROUTE", shown(parseRoute)},
	ClassRecordRoute:            {"RECORD_ROUTE", shown(parseRoute)},
	ClassHello:                  {"HELLO", shown(parseInstances)},
	ClassMessageID:              {"MESSAGE_ID", describeMessageID},
	ClassMessageIDAck:           {"MESSAGE_ID_ACK", describeMessageID},
	ClassMessageIDList:          {"MESSAGE_ID_LIST", shown(parseMessageIDList)},
	ClassRecoveryLabel:          {"RECOVERY_LABEL", shown(parseLabel)},
	ClassUpstreamLabel:          {"UPSTREAM_LABEL", shown(parseLabel)},
	ClassLabelSet:               {"LABEL_SET", shown(parseLabelSet)},
	ClassProtection:             {"PROTECTION", shown(parseProtection)},
	ClassPrimaryPathRoute:       {"PRIMARY_PATH_ROUTE", shown(parseRoute)},
	ClassSuggestedLabel:         {"SUGGESTED_LABEL", shown(parseLabel)},
	ClassAcceptableLabelSet:     {"ACCEPTABLE_LABEL_SET", shown(parseLabelSet)},
	ClassRestartCap:             {"RESTART_CAP", shown(parseRestartCap)},
	ClassCapability:             {"CAPABILITY", shown(parseCapability)},
	ClassNotifyRequest:          {"NOTIFY_REQUEST", shown(parseAddress)},
	ClassAdminStatus:            {"ADMIN_STATUS", shown(parseAdminStatus)},
	ClassLSPAttributes:          {"LSP_ATTRIBUTES", shown(parseLSPAttributes)},
	ClassAssociation:            {"ASSOCIATION", shown(parseAssociation)},
	ClassSecondaryExplicitRoute: {"SECONDARY_EXPLICIT_ROUTE", shown(parseRoute)},
	ClassSecondaryRecordRoute:   {"SECONDARY_RECORD_ROUTE", shown(parseRoute)},
	ClassSessionAttribute:       {"SESSION_ATTRIBUTE", shown(parseSessionAttribute)},
	ClassExcludeRoute:           {"EXCLUDE_ROUTE", describeExclusions},
}

func shown[T fmt.Stringer](parse func(Object) (T, error)) func(Object) (string, error) {
	return func(o Object) (string, error) {
		value, err := parse(o)
		if err != nil {
			return "", err
		}
		return value.String(), nil
	}
}

func (c Class) String() string { return nameOr(classes[c].name, "class", int(c)) }

func (c Class) known() bool { return classes[c].name != "" }

// The two high bits of a class tell a node that does not know it what to do:
// 0b reject, 10 ignore, 11 forward (RFC 2205 §3.10).
func (c Class) essential() bool { return c&0x80 == 0 }
func (c Class) forwarded() bool { return c&0xc0 == 0xc0 }

type classSet [4]uint64

func (s *classSet) add(c Class)      { s[c/64] |= 1 << (c % 64) }
func (s *classSet) remove(c Class)   { s[c/64] &^= 1 << (c % 64) }
func (s *classSet) has(c Class) bool { return s[c/64]&(1<<(c%64)) != 0 }

// Object is an object of any class as it stands on the wire (RFC 2205 §3.1.2).
type Object struct {
	Class Class
	CType uint8
	// Body is what follows the header, in whole words. It is a string so that
	// objects are comparable and cannot be changed.
	Body string
}

// String gives the class and what the object says, on one line that is safe for
// a terminal. What cannot be interpreted is shown in hexadecimal.
func (o Object) String() string {
	name, problem := o.Class.String(), ""
	if o.Class == ClassMessageIDAck && o.CType == cTypeNack {
		name = "MESSAGE_ID_NACK"
	}
	if describe := classes[o.Class].describe; describe != nil {
		text, err := describe(o)
		if err == nil {
			return name + ": " + text
		}
		problem = when(!errors.Is(err, errUnknownCType), "malformed (%v)", err)
	}
	return name + ": " + phrase(fmt.Sprintf("C-Type %d", o.CType), problem, hexadecimal(o.Body))
}

// hexadecimal shows the start of some bytes.
func hexadecimal(s string) string {
	const most = 32
	if len(s) > most {
		return fmt.Sprintf("%#x... (%d bytes)", s[:most], len(s))
	}
	return fmt.Sprintf("%#x", s)
}
