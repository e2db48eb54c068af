package node

import (
	"time"

	"github.com/gmplsd/gmplsd/crossconnect"
)

// auditPeriod is how long a change by hand can go unnoticed on a switch that
// does not report it.
const auditPeriod = time.Minute

// The alarms about the switch itself.
const (
	// SwitchRefuses stands while the switch will not make a removal or a switchover.
	SwitchRefuses AlarmKind = "switch-refuses"
	// SwitchDrifted stands from an audit that had to mend cross-connects of ours,
	// until one that did not.
	SwitchDrifted AlarmKind = "switch-drifted"
	// SwitchOwnership is active while the switch has cross-connects that another
	// node made, or may have made.
	SwitchOwnership AlarmKind = "switch-ownership"
)

// scheduleAudit has the switch read again and again. The reconciler mends
// whatever a reading shows to be wrong.
func (n *Node) scheduleAudit() {
	if auditor, ok := n.world.Driver.(crossconnect.Auditor); ok {
		n.world.Clock.NewTimer(func() {
			auditor.Audit()
			n.scheduleAudit()
		}).StartIdle(auditPeriod)
	}
}

func (n *Node) troubled(trouble crossconnect.Trouble) {
	n.setAlarm(0, Alarm{Kind: SwitchRefuses, Text: errorText(trouble.Refusal)}, trouble.Refusal != nil)
	n.setAlarm(0, Alarm{Kind: SwitchDrifted, Text: errorText(trouble.Drift)}, trouble.Drift != nil)
	n.setAlarm(0, Alarm{Kind: SwitchOwnership, Text: errorText(trouble.Ownership)}, trouble.Ownership != nil)
}
