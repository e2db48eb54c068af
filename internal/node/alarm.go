package node

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
)

// AlarmKind says what is wrong.
type AlarmKind string

// The kinds of alarm.
const (
	// LinkFailed stands at both ends of the link that a fault was localised to.
	LinkFailed AlarmKind = "link-failed"
	// LinkDegraded does so for a signal degrade.
	LinkDegraded AlarmKind = "link-degraded"
	// ChannelMismatch stands while only one end of a link has some channel in use.
	ChannelMismatch AlarmKind = "channel-mismatch"
	// LinkMismatch stands while the two ends of a link disagree about it, or a
	// Test message or a trail trace shows its fibres to be misconnected.
	LinkMismatch AlarmKind = "link-mismatch"
	// ProtectionMismatch stands while they disagree about its span protection.
	ProtectionMismatch AlarmKind = "protection-mismatch"
	// LinkUnadvertised stands while OSPF cannot carry what a link has to say.
	LinkUnadvertised AlarmKind = "link-unadvertised"
	// ControlChannelDown is active for a channel that has gone down, or has not come up in time.
	ControlChannelDown AlarmKind = "control-channel-down"
	// SwitchUnreachable stands while the driver has lost the switch.
	SwitchUnreachable AlarmKind = "switch-unreachable"
)

// Alarm is a fault that stands.
type Alarm struct {
	Kind AlarmKind
	// Link or Neighbour names what the alarm is about, unless it is the switch.
	Link, Neighbour string
	// Port is set if the alarm is about one fibre pair of the link.
	Port gmpls.Port
	// Text is a sentence for the operator.
	Text  string
	Since time.Time
	// Affected counts the LSPs that the fault now harms, none of which has an
	// alarm of its own. It is zero while span protection carries them.
	Affected int
}

// alarmKey tells alarms of one kind apart, by the ID of a link, fibre or channel.
type alarmKey struct {
	kind    AlarmKind
	subject uint32
}

// setAlarm raises, rewords or clears an alarm.
func (n *Node) setAlarm(subject uint32, alarm Alarm, raised bool) {
	key := alarmKey{alarm.Kind, subject}
	old, stands := n.alarms[key]
	if raised != stands || raised && alarm.Text != old.Text {
		n.noteAdjacency()
	}
	switch {
	case raised && stands:
		alarm.Since = old.Since
		n.alarms[key] = alarm
	case raised:
		alarm.Since = n.world.Clock.Now()
		n.alarms[key] = alarm
		n.world.Observe(AlarmChanged{n.counted(alarm), true})
	case stands:
		delete(n.alarms, key)
		n.world.Observe(AlarmChanged{old, false})
	}
}

// counted fills in what an alarm affects, which changes as LSPs move away.
func (n *Node) counted(alarm Alarm) Alarm {
	if f := n.ports[alarm.Port]; f != nil {
		alarm.Affected = f.affectedBy(alarm.Kind)
	}
	return alarm
}

// Alarms returns the alarms that stand, by kind and then by subject.
func (n *Node) Alarms() []Alarm {
	keys := slices.SortedFunc(maps.Keys(n.alarms), func(a, b alarmKey) int {
		return cmp.Or(cmp.Compare(a.kind, b.kind), cmp.Compare(a.subject, b.subject))
	})
	alarms := make([]Alarm, len(keys))
	for i, key := range keys {
		alarms[i] = n.counted(n.alarms[key])
	}
	return alarms
}
